//! Exact division, by whichever of a heap and interpolation is done first.

use rks_field::Field;
use rks_lift::Rational;
use rks_poly::Polynomial;

use crate::domain::{Domain, Integers};
use crate::interpolation::{self, Operation};
use crate::work::Work;
use crate::{Error, heap};

/// The first heap division may take this many products for each term of the operands.
const FIRST_BUDGET: usize = 40;
/// Interpolating a term costs about as much as this many products in a heap.
const PRODUCTS_PER_TERM: usize = 32;

/// A false quotient fails by a polynomial of the dividend's degree. Every check covers this much.
const CHECKED_DEGREE: u128 = 1 << 16;

/// A domain whose quotients can be interpolated.
pub(crate) trait Divisible: Domain {
    /// The quotient of the operands, if it has at most `terms` terms.
    fn interpolate_quotient(
        &self,
        work: &mut Work,
        operands: [&Polynomial<Self::Number>; 2],
        terms: usize,
    ) -> Result<Polynomial<Self::Number>, Error>;
}

impl<F: Field> Divisible for F {
    fn interpolate_quotient(
        &self,
        work: &mut Work,
        operands: [&Polynomial<F::Elem>; 2],
        terms: usize,
    ) -> Result<Polynomial<F::Elem>, Error> {
        interpolation::over_field(self, work, Operation::Quotient(terms), operands)
    }
}

impl Divisible for Integers {
    fn interpolate_quotient(
        &self,
        work: &mut Work,
        operands: [&Polynomial<Rational>; 2],
        terms: usize,
    ) -> Result<Polynomial<Rational>, Error> {
        // Divisors here are primitive, so by Gauss's lemma a quotient over ℚ is one over ℤ.
        interpolation::over_integers(work, Operation::Quotient(terms), operands)
    }
}

/// Exact division. A heap and interpolation take turns with growing budgets: only the heap can tell
/// that there is no quotient, and only interpolation follows the size of the result.
#[inline(never)]
pub(crate) fn divide<D: Divisible>(
    domain: &D,
    work: &mut Work,
    dividend: &Polynomial<D::Number>,
    divisor: &Polynomial<D::Number>,
) -> Result<Option<Polynomial<D::Number>>, Error> {
    let limit = work.limit::<D::Number>(dividend.monomials().layout().words());
    let is_checkable = || *dividend.degrees().total().end() <= CHECKED_DEGREE;
    let mut budget = FIRST_BUDGET * (dividend.len() + divisor.len()) + (1 << 18);
    loop {
        if let Some(verdict) = heap::divide(domain, dividend, divisor, budget, &limit)? {
            return Ok(verdict);
        }
        if !is_checkable() {
            budget = usize::MAX;
            continue;
        }
        match domain.interpolate_quotient(
            work,
            [dividend, divisor],
            (budget / PRODUCTS_PER_TERM).min(limit.terms),
        ) {
            Ok(quotient) => return Ok(Some(quotient)),
            Err(
                error @ Error::Interpolation(rks_interp::Error::Probe(
                    rks_poly::ProbeError::Cancelled,
                )),
            ) => {
                return Err(error);
            }
            Err(_) => budget = budget.saturating_mul(8),
        }
    }
}
