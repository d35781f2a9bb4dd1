//! A basis of radicands that are independent modulo squares.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::Signed;
use rks_field::sorting::Order;
use rks_field::{Field, Rng, WordField};
use rks_rational::engine::Primes;

use crate::relations::{Characters, SquareClasses};

static PLACES: LazyLock<Vec<WordField>> = LazyLock::new(|| {
    let mut rng = Rng::new(0);
    let mut primes = Primes::new();
    (0..Characters::BITS)
        .map(|_| primes.uniform(&mut rng))
        .collect()
});

/// The radicands of a text.
#[derive(Default)]
pub struct Radicands {
    pub(super) basis: Vec<BigInt>,
    classes: SquareClasses,
    /// All radicands, without their squares.
    pub(super) seen: Vec<BigInt>,
}

impl Radicands {
    /// The radicands of the basis whose product with this one is a square.
    pub(super) fn partners(&mut self, radicand: &BigInt) -> Vec<BigInt> {
        let characters = PLACES.iter().fold(0, |characters: Characters, field| {
            characters << 1
                | Characters::from(SquareClasses::is_no_square(
                    field,
                    field.embed_big(radicand),
                ))
        });
        let Some(members) = self.classes.express_or_insert(characters) else {
            self.basis.push(radicand.clone());
            return vec![radicand.clone()];
        };
        let basis = self.basis.iter().enumerate();
        basis
            .filter(|(place, _)| members >> place & 1 == 1)
            .map(|(_, one)| one.clone())
            .collect()
    }

    /// The least radicands that give all others, unless they are the ones in use. They do not depend on the order
    /// of the text.
    pub fn better(&self) -> Option<Vec<BigInt>> {
        let mut seen = self.seen.clone();
        seen.order_by_key(|radicand| (radicand.abs(), radicand.is_negative()));
        let mut least = Radicands::default();
        for radicand in &seen {
            least.partners(radicand);
        }
        let is_in_use = least.basis.iter().all(|one| self.basis.contains(one));
        (!is_in_use).then_some(least.basis)
    }

    /// Takes these before any others.
    pub fn prefer(&mut self, radicands: &[BigInt]) {
        for radicand in radicands {
            self.partners(radicand);
        }
    }
}
