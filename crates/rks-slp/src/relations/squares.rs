//! Which products of given elements are squares, told by their quadratic characters.

use rks_field::{Field, Rng};
use rks_rational::engine::Primes;

use super::points::largest_extension;
use super::{Relation, Relations};

/// One bit for each of many places, which is set where an element is no square.
pub(crate) type Characters = u128;

/// Elements that are independent modulo squares, in echelon form.
#[derive(Default)]
pub(crate) struct SquareClasses {
    /// The characters of a product, and one bit for each of its factors.
    rows: Vec<(Characters, u64)>,
}

impl SquareClasses {
    /// With more, the characters could agree by chance.
    pub const MOST: usize = 48;

    /// The elements, one bit for each, whose product with this one is a square. If there are none it becomes the next.
    pub fn express_or_insert(&mut self, mut characters: Characters) -> Option<u64> {
        let mut factors = 0;
        for &(row, own) in &self.rows {
            if characters ^ row < characters {
                characters ^= row;
                factors ^= own;
            }
        }
        if characters == 0 {
            return Some(factors);
        }
        self.rows.push((characters, factors | 1 << self.rows.len()));
        None
    }

    pub fn is_no_square<F: Field>(field: &F, element: F::Elem) -> bool {
        field.pow_big(element, &(field.order() >> 1u32)) == field.neg(field.one())
    }
}

impl Relations {
    /// Whether `quadratics` define a field, as they do by Kummer's theory if no product of their discriminants
    /// is a square. `None` if they are not all quadratic, one has another's root, or the characteristic is 2.
    pub fn are_independent(&self, quadratics: &[&Relation], rng: &mut Rng) -> Option<bool> {
        let is_root = |variable: &u32| self.binding().any(|other| other.root == *variable);
        let suits = |one: &&Relation| one.degree() == 2 && !one.parameters().iter().any(is_root);
        let is_even = self.modulus.is_some_and(|field| field.modulus() == 2);
        if is_even || quadratics.len() > SquareClasses::MOST || !quadratics.iter().all(suits) {
            return None;
        }
        // What is no square in the prime field stays none in an extension of odd degree.
        let extension = self
            .modulus
            .and_then(|base| largest_extension(base, |degree| degree % 2 == 1));
        let mut characters = vec![0; quadratics.len()];
        for _ in 0..Characters::BITS {
            match (extension, self.modulus) {
                (Some(field), _) => self.append(&field, quadratics, &mut characters, rng),
                (_, Some(field)) => self.append(&field, quadratics, &mut characters, rng),
                _ => self.append(
                    &Primes::new().uniform(rng),
                    quadratics,
                    &mut characters,
                    rng,
                ),
            }
        }
        let mut classes = SquareClasses::default();
        let is_new = |characters| classes.express_or_insert(characters).is_none();
        Some(characters.into_iter().all(is_new))
    }

    /// Appends the character of each discriminant at a random point.
    fn append<F: Field>(
        &self,
        field: &F,
        quadratics: &[&Relation],
        characters: &mut [Characters],
        rng: &mut Rng,
    ) {
        let point = field.random_units(self.variables, rng);
        for (relation, characters) in quadratics.iter().zip(characters) {
            let is_no_square = relation
                .coefficients
                .values_at(field, &point)
                .is_ok_and(|values| {
                    let product = field.mul(field.embed(4), field.mul(values[0], values[2]));
                    SquareClasses::is_no_square(
                        field,
                        field.sub(field.mul(values[1], values[1]), product),
                    )
                });
            *characters = *characters << 1 | Characters::from(is_no_square);
        }
    }
}
