//! Contents, primitive parts and modular images of polynomials over ℚ.

use std::borrow::Cow;
use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use rks_field::{Field, parallel};
use rks_poly::Polynomial;
use rks_quotient::engine::{Factor, Origin, Power, Quotient, Scalars, Table};
use rks_rational::engine::gcd;

use crate::Rational;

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

/// The positive rational c for which the coefficients over c are coprime integers; 0 for none.
pub fn content<'a>(coefficients: impl IntoIterator<Item = &'a Rational>) -> Rational {
    let mut small = 0u64;
    let mut numerator = BigInt::ZERO;
    let mut denominator = BigInt::one();
    for coefficient in coefficients {
        match coefficient.to_i64() {
            Some(_) if small == 1 => {}
            Some(value) => small = small.gcd(&value.unsigned_abs()),
            None => {
                if small != 1 && !numerator.is_one() {
                    numerator = gcd(&numerator, &coefficient.numerator());
                }
                if !coefficient.is_integer() {
                    let own = coefficient.denominator();
                    denominator = &own / gcd(&denominator, &own) * denominator;
                }
            }
        }
    }
    Rational::new(gcd(&numerator, &small.into()), denominator).expect("a denominator is not zero")
}

/// `factor · polynomial`, for a factor that is not zero.
pub fn scaled(polynomial: Polynomial<Rational>, factor: &Rational) -> Polynomial<Rational> {
    if *factor == Rational::ONE {
        return polynomial;
    }
    polynomial.map(|coefficient| &coefficient * factor)
}

/// The content, and the polynomial over it.
pub fn primitive_part(
    polynomial: &Polynomial<Rational>,
) -> (Rational, Cow<'_, Polynomial<Rational>>) {
    let content = content(polynomial.coefficients());
    match content.recip().filter(|inverse| *inverse != Rational::ONE) {
        Some(inverse) => (content, Cow::Owned(scaled(polynomial.clone(), &inverse))),
        None => (content, Cow::Borrowed(polynomial)),
    }
}

/// The primitive part, with a positive leading coefficient.
pub fn primitive(polynomial: Polynomial<Rational>) -> Polynomial<Rational> {
    let part = primitive_part(&polynomial).1.into_owned();
    let leading = part.coefficients().first();
    if leading.is_some_and(Rational::is_negative) {
        -part
    } else {
        part
    }
}

/// The image in `field` of a polynomial with integer coefficients.
pub fn reduced<F: Field>(field: &F, polynomial: &Polynomial<Rational>) -> Polynomial<F::Elem> {
    polynomial.filter_map(|integer| integer.residue(field).filter(|&c| !field.is_zero(c)))
}

/// Makes the numerators integer, by a constant factor in each denominator that needs one.
pub fn clear_fractions(table: &mut Table<Rational>) {
    let mut rows: Vec<_> = table
        .rows
        .iter_mut()
        .map(|row| (row, Rational::ONE))
        .collect();
    parallel::for_each_of(&mut rows, &|_, (row, constant)| {
        if !row
            .numerator
            .coefficients()
            .iter()
            .all(Rational::is_integer)
        {
            *constant = multiply(&table.factors, row, &Rational::ONE);
        }
    });
    let mut constants = Constants::default();
    for (row, constant) in rows {
        constants.divide(&mut table.factors, row, constant);
    }
}

/// The places of a table's factors that are constants. A row has at most one, as its last.
#[derive(Default)]
pub(crate) struct Constants(HashMap<Rational, usize>);

impl Constants {
    /// Gives a `row` that has no constant yet this positive integer.
    pub fn divide(
        &mut self,
        factors: &mut Vec<Factor<Rational>>,
        row: &mut Quotient<Rational>,
        constant: Rational,
    ) {
        if constant == Rational::ONE {
            return;
        }
        let factor = *self.0.entry(constant).or_insert_with_key(|constant| {
            factors.push(Factor {
                polynomial: Polynomial::constant(constant.clone(), row.numerator.variables()),
                origin: Origin::Integers,
            });
            factors.len() - 1
        });
        row.powers.push(Power::first(factor));
    }
}

/// Multiplies a `row` by a `ratio` that is not zero, and leaves it with an integer numerator and no constant. Gives
/// the constant that it then has to be divided by.
pub(crate) fn multiply(
    factors: &[Factor<Rational>],
    row: &mut Quotient<Rational>,
    ratio: &Rational,
) -> Rational {
    let is_constant =
        |power: &mut Power| factors[power.factor].polynomial.monomials().are_constant();
    let ratio = match row.powers.pop_if(is_constant) {
        Some(power) => ratio / &factors[power.factor].polynomial.coefficients()[0],
        None => ratio.clone(),
    };
    let constant = Rational::from((&content(row.numerator.coefficients()) * &ratio).denominator());
    let numerator = std::mem::replace(&mut row.numerator, Polynomial::zero(0));
    row.numerator = scaled(numerator, &(&ratio * &constant));
    constant
}
