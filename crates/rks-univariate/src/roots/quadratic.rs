//! The roots of a quadratic by the school formula, with Tonelli and Shanks's square root. That takes one power in
//! the field, where splitting takes one modulo the polynomial.

use num_bigint::BigUint;
use rks_field::{Field, Subgroup};

/// What all square roots in one field of odd order share.
#[derive(Clone, Debug)]
pub struct Quadratics<F: Field> {
    field: F,
    half: F::Elem,
    /// The units have the order 2^`twos`·(2·`exponent` + 1), and `root` has the order 2^`twos`.
    twos: u32,
    exponent: BigUint,
    root: F::Elem,
}

impl<F: Field> Quadratics<F> {
    /// `None` if the order of the field is even, or one less is divisible by a huge power of two.
    pub fn new(field: &F) -> Option<Self> {
        let half = field.inv(field.embed(2))?;
        let group = Subgroup::two_adic(field);
        group.cofactor().bit(0).then_some(Self {
            field: *field,
            half,
            twos: group.order().ilog2(),
            exponent: group.cofactor() >> 1,
            root: group.root_of_unity(group.order())?,
        })
    }

    /// The roots of z² + `linear`·z + `constant`, if there are two.
    pub fn roots(&self, constant: F::Elem, linear: F::Elem) -> Option<[F::Elem; 2]> {
        let field = &self.field;
        let mean = field.neg(field.mul(linear, self.half));
        let distance = self.square_root(field.sub(field.mul(mean, mean), constant))?;
        Some([field.add(mean, distance), field.sub(mean, distance)])
    }

    /// `None` for zero too.
    fn square_root(&self, square: F::Elem) -> Option<F::Elem> {
        let field = &self.field;
        let squared = |value: F::Elem| field.mul(value, value);
        let power = field.pow_big(square, &self.exponent);
        // The guess squared is the square times the error, whose order falls with each step.
        let mut guess = field.mul(power, square);
        let mut error = field.mul(power, guess);
        let mut root = self.root;
        let mut twos = self.twos as usize;
        while error != field.one() {
            let squares = std::iter::successors(Some(error), |&value| Some(squared(value)));
            let own = squares.take(twos).position(|value| value == field.one())?;
            let correction = (own + 1..twos).fold(root, |value, _| squared(value));
            root = squared(correction);
            guess = field.mul(guess, correction);
            error = field.mul(error, root);
            twos = own;
        }
        Some(guess)
    }
}

#[cfg(test)]
mod tests {
    use rks_field::WordField;

    use super::*;

    #[test]
    fn it_finds_what_trying_all_elements_finds() {
        for prime in [3, 13, 17, 43, 97] {
            let field = WordField::new(prime).unwrap();
            let quadratics = Quadratics::new(&field).unwrap();
            for (constant, linear) in (0..prime * prime).map(|both| (both / prime, both % prime)) {
                let tried: Vec<u64> = (0..prime)
                    .filter(|z| (z * z + linear * z + constant) % prime == 0)
                    .collect();
                let found = quadratics.roots(field.embed(constant), field.embed(linear));
                let mut found: Vec<u64> = found
                    .into_iter()
                    .flatten()
                    .map(|root| field.value(root))
                    .collect();
                found.sort_unstable();
                assert_eq!(found, if tried.len() == 2 { tried } else { Vec::new() });
            }
        }
    }
}
