//! Lifts the factors of an integer polynomial from a prime to its powers, by Newton's method.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use rks_field::parallel::Tasks;
use rks_field::{PolyRing, Residue, WordField};

use crate::dense;

/// A dense polynomial over ℤ, lowest coefficient first.
pub(crate) type Integers = Vec<BigInt>;

struct Lifted {
    /// It is monic.
    factor: Integers,
    cofactor: Integers,
    /// That of the cofactor modulo the factor, to half the precision.
    inverse: Integers,
}

/// The irreducible factors of a polynomial modulo a power of a prime.
pub(super) struct Padic<'a> {
    polynomial: &'a [BigInt],
    modulus: BigInt,
    lifted: Vec<Lifted>,
}

impl<'a> Padic<'a> {
    /// From the monic `factors` of its `image`, which is square-free and has kept the degree.
    pub fn new(
        polynomial: &'a [BigInt],
        ring: &PolyRing<WordField>,
        image: &[Residue],
        factors: &[Vec<Residue>],
    ) -> Self {
        let field = ring.field();
        let integers = |residues: &[Residue]| {
            let values = residues.iter().map(|&residue| field.value(residue));
            values.map(BigInt::from).collect()
        };
        let lifted = factors.iter().map(|factor| {
            let cofactor = dense::quotient(ring, image, factor);
            let inverse = dense::inverse(ring, &cofactor, factor);
            Lifted {
                factor: integers(factor),
                cofactor: integers(&cofactor),
                inverse: integers(&inverse.expect("the image is square-free")),
            }
        });
        Self {
            polynomial,
            modulus: field.modulus().into(),
            lifted: lifted.collect(),
        }
    }

    pub fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    pub fn degree(&self, factor: usize) -> usize {
        self.lifted[factor].factor.len() - 1
    }

    /// Squares the modulus.
    pub fn lift(&mut self) {
        let old = &self.modulus;
        let new = old * old;
        self.lifted.iter_mut().par_each(|lifted| {
            let factor = &lifted.factor;
            let reduced = |a: Integers| divide(a, factor, old).1;
            let cofactor = reduced(lifted.cofactor.clone());
            let mut correction = reduced(mul(&cofactor, &lifted.inverse));
            correction.iter_mut().for_each(|c| *c = -&*c);
            correction[0] += 2;
            lifted.inverse = reduced(mul(&lifted.inverse, &correction));
            let error = divide(self.polynomial.to_vec(), factor, &new).1;
            let error: Vec<_> = error.iter().map(|c| c / old).collect();
            let step = reduced(mul(&error, &lifted.inverse));
            for (coefficient, step) in lifted.factor.iter_mut().zip(step) {
                *coefficient += step * old;
            }
            lifted.cofactor = divide(self.polynomial.to_vec(), &lifted.factor, &new).0;
        });
        self.modulus = new;
    }

    /// For each factor g, the coefficient of z^`power` in f·g′/g. These add up over a product.
    pub fn logarithmic_derivatives(&self, power: usize) -> impl Iterator<Item = BigInt> {
        self.lifted.iter().map(move |lifted| {
            let terms = lifted.factor.iter().enumerate().skip(1).take(power + 1);
            let products = terms.filter_map(|(exponent, coefficient)| {
                Some(lifted.cofactor.get(power + 1 - exponent)? * coefficient * exponent)
            });
            products.sum::<BigInt>().mod_floor(&self.modulus)
        })
    }

    /// The `leading` coefficient times these `factors`, with coefficients of least size.
    pub fn product(&self, leading: &BigInt, factors: &[usize]) -> Integers {
        let half: BigInt = &self.modulus >> 1;
        let least = |c: BigInt| (c + &half).mod_floor(&self.modulus) - &half;
        factors
            .iter()
            .fold(vec![leading.clone()], |product, &next| {
                let product = mul(&product, &self.lifted[next].factor);
                product.into_iter().map(least).collect()
            })
    }
}

fn mul(a: &[BigInt], b: &[BigInt]) -> Integers {
    let mut product = vec![BigInt::ZERO; (a.len() + b.len()).saturating_sub(1)];
    for (shift, a) in a.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
        for (sum, b) in product[shift..].iter_mut().zip(b) {
            *sum += a * b;
        }
    }
    product
}

/// The quotient and the remainder by a monic `divisor`, modulo an integer.
fn divide(mut rest: Integers, divisor: &[BigInt], modulus: &BigInt) -> (Integers, Integers) {
    let degree = divisor.len() - 1;
    let mut quotient = Vec::new();
    while rest.len() > degree {
        let top = rest.pop().unwrap_or_default().mod_floor(modulus);
        let shift = rest.len() - degree;
        for (entry, coefficient) in rest[shift..].iter_mut().zip(divisor) {
            *entry -= &top * coefficient;
        }
        quotient.push(top);
    }
    quotient.reverse();
    rest.iter_mut().for_each(|c| *c = c.mod_floor(modulus));
    (quotient, rest)
}
