//! Scales polynomials over ℚ.

use std::collections::HashMap;

use num_bigint::BigInt;

use num_traits::One;
use rks_poly::Polynomial;
use rks_quotient::engine::{Factor, Origin, Power, Scalars, Table};

use crate::Rational;
use rks_rational::engine::gcd;

/// The arithmetic of [`Rational`], which copies no operand.
#[derive(Clone, Copy, Debug)]
pub struct Exact;

impl Scalars<Rational> for Exact {
    fn unit(&self) -> Rational {
        Rational::ONE
    }

    fn product(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }

    fn sum(&self, a: &Rational, b: &Rational) -> Option<Rational> {
        Some(a + b).filter(|sum| !sum.is_zero())
    }

    fn divided(
        &self,
        polynomial: Polynomial<Rational>,
        divisor: &Rational,
    ) -> Polynomial<Rational> {
        polynomial.map(|number| &number / divisor)
    }
}

fn common_denominator(polynomial: &Polynomial<Rational>) -> Rational {
    let fractions = polynomial
        .coefficients()
        .iter()
        .filter(|number| !number.is_integer());
    fractions
        .fold(BigInt::one(), |common, number| {
            let denominator = number.denominator();
            &denominator / gcd(&common, &denominator) * common
        })
        .into()
}

/// The multiple of `polynomial` whose coefficients are coprime integers, the leading one positive.
pub(crate) fn primitive(polynomial: Polynomial<Rational>) -> Polynomial<Rational> {
    let Some(leading) = polynomial.coefficients().first().cloned() else {
        return polynomial;
    };
    // The least common denominator of a monic polynomial leaves no common divisor.
    let monic = polynomial.map(|number| &number / &leading);
    let common = common_denominator(&monic);
    monic.map(|number| &number * &common)
}

/// Makes the numerators integer, by a constant factor in each denominator that needs one.
pub(crate) fn clear_fractions(table: &mut Table<Rational>) {
    let mut places = HashMap::new();
    for row in &mut table.rows {
        let common = common_denominator(&row.numerator);
        if common == Rational::ONE {
            continue;
        }
        let variables = row.numerator.variables();
        let numerator = std::mem::replace(&mut row.numerator, Polynomial::zero(variables));
        row.numerator = numerator.map(|number| &number * &common);
        let factor = *places.entry(common).or_insert_with_key(|common| {
            table.factors.push(Factor {
                polynomial: Polynomial::constant(common.clone(), variables),
                origin: Origin::Integers,
            });
            table.factors.len() - 1
        });
        row.powers.push(Power {
            factor,
            exponent: 1,
        });
    }
}
