//! Exact division, by whichever of a heap and interpolation is done first.

use rks_interp::Error::Probe;
use rks_poly::{Polynomial, ProbeError};

use crate::bounds::Operands;
use crate::domain::Domain;
use crate::interpolation::Operation;
use crate::work::Work;
use crate::{Error, heap};

/// The first heap division may take this many products for each term of the operands.
const FIRST_BUDGET: usize = 40;
/// Interpolating a term costs about as much as this many products in a heap.
const PRODUCTS_PER_TERM: usize = 32;

/// A false quotient fails by a polynomial of the dividend's degree. Every check covers this much.
const CHECKED_DEGREE: u128 = 1 << 16;

/// Exact division. A heap and interpolation take turns with growing budgets: only the heap can tell
/// that there is no quotient, and only interpolation follows the size of the result.
#[inline(never)]
pub(crate) fn divide<D: Domain>(
    domain: &D,
    work: &mut Work,
    [dividend, divisor]: Operands<'_, D::Number>,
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
        let quotient = Operation::Quotient((budget / PRODUCTS_PER_TERM).min(limit.terms));
        match domain.interpolate(work, quotient, [dividend, divisor]) {
            Ok(quotient) => return Ok(Some(quotient)),
            Err(error @ Error::Interpolation(Probe(ProbeError::Cancelled))) => return Err(error),
            Err(_) => budget = budget.saturating_mul(8),
        }
    }
}
