//! Cantor and Zassenhaus's splitting, with one exponentiation serving many splits.
//!
//! At every root, h = (z + a)^((q − 1)/M) is an M-th root of unity. The factors are told apart by
//! the digits of its logarithm, one prime factor of M at a time.

use rks_field::{Field, Rng};

use crate::quotient_ring::QuotientRing;
use crate::{Context, gcd};

/// Each round separates two roots with a chance of about a half or more.
const ROUNDS: usize = 100;
/// Splitting by a larger prime takes too many GCDs.
const LARGEST_PRIME: u64 = 16;

/// Appends the roots of the monic `polynomial` to `roots`; `None` if it does not split.
pub(super) fn split<F: Field>(
    context: &Context<F>,
    polynomial: Vec<F::Elem>,
    rng: &mut Rng,
    roots: &mut Vec<F::Elem>,
) -> Option<()> {
    let field = context.field();
    let mut open = vec![(polynomial, 0)];
    while let Some((factor, round)) = open.pop() {
        if factor.len() <= 2 {
            roots.extend((factor.len() == 2).then(|| field.neg(factor[0])));
            continue;
        }
        let mut primes = Vec::new();
        let mut order = 1u128;
        for &prime in context.group().factors() {
            if primes.is_empty() || prime <= LARGEST_PRIME && order < 4 * factor.len() as u128 {
                primes.push(prime);
                order *= u128::from(prime);
            }
        }
        if primes.is_empty() || round == ROUNDS {
            return None;
        }
        let quotient = QuotientRing::new(context.ring(), &factor);
        let exponent = (field.order() - 1u32) / order;
        let witness = quotient.pow(&[field.random(rng), field.one()], &exponent);
        let mut parts = Vec::new();
        Splitter {
            context,
            order,
            parts: &mut parts,
        }
        .by_digits(factor, &witness, &primes, 1, 0)?;
        open.extend(parts.into_iter().map(|part| (part, round + 1)));
    }
    Some(())
}

struct Splitter<'a, F: Field> {
    context: &'a Context<F>,
    order: u128,
    parts: &'a mut Vec<Vec<F::Elem>>,
}

impl<F: Field> Splitter<'_, F> {
    /// At all roots of `factor`, the logarithm of `witness` is `residue` modulo `place`.
    fn by_digits(
        &mut self,
        mut factor: Vec<F::Elem>,
        witness: &[F::Elem],
        primes: &[u64],
        place: u128,
        residue: u128,
    ) -> Option<()> {
        let Some((&prime, primes)) = primes.split_first().filter(|_| factor.len() > 2) else {
            self.parts.push(factor);
            return Some(());
        };
        let field = self.context.field();
        let ring = self.context.ring();
        let next_place = place * u128::from(prime);
        let witness = ring.div_rem(witness, &factor)?.1;
        let exponent = self.order / next_place;
        let mut power = QuotientRing::new(ring, &factor).pow(&witness, &exponent.into());
        power.resize(power.len().max(1), field.zero());
        let constant = power[0];
        let root = self.context.group().root_of_unity(next_place)?;
        for residue in (0..u128::from(prime)).map(|digit| residue + digit * place) {
            // Once the first digit has shown that the factor splits, the last class is what is left.
            let part = if place > 1 && residue + place >= next_place {
                factor.clone()
            } else {
                power[0] = field.sub(constant, field.pow(root, residue));
                gcd(ring, &factor, &power)
            };
            if part.len() > 1 {
                factor = ring.div_rem(&factor, &part)?.0;
                self.by_digits(part, &witness, primes, next_place, residue)?;
            }
        }
        // Only the root −a belongs to no class.
        (factor.len() <= 2).then(|| self.parts.push(factor))
    }
}
