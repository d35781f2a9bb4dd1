//! Finds a bound on the terms, for the methods that need one beforehand.

use rks_diversify::Scaling;
use rks_field::{Field, Rng};
use rks_subst::Family;

use crate::residual::{Residual, TermCap};
use crate::{Error, Setback};

/// The stated bound on the terms, or one found from images under `family(bound)`.
///
/// A found bound is likely but not certain, so it grows with each failed `attempt`.
pub(super) fn term_bound<F: Field>(
    residual: Residual<'_, F>,
    attempt: usize,
    family: impl Fn(usize) -> Result<Box<dyn Family>, Error>,
    rng: &mut Rng,
) -> Result<usize, Error> {
    let TermCap::Limit(limit) = residual.terms else {
        return Ok(residual.terms.get());
    };
    let alpha = Scaling::random(residual.field(), residual.variables(), rng);
    let mut bound = 2;
    loop {
        let substitution = family(bound)?.draw(rng);
        let before = residual.prober.meter().probes();
        let images = residual.image(&alpha, &substitution, limit, rng);
        let taken = residual.prober.meter().probes() - before;
        // A recurrence that has not settled after two values for each allowed term has too many.
        if matches!(images, Err(Error::Unlucky(_))) && taken / 2 >= limit as u64 {
            return Err(residual.terms.exceeded());
        }
        let images = images?;
        // Under a false degree bound every dense image is full, and the bound would grow without end.
        if !residual.confirms(&images, &alpha, &substitution, rng)? {
            return Err(Setback::NoPolynomialFits.into());
        }
        let seen = images.iter().map(Vec::len).max().unwrap_or(0);
        if seen > limit {
            return Err(residual.terms.exceeded());
        }
        // At the right bound, collisions hide about an eighth of the terms at most.
        if seen + seen / 6 < bound {
            return Ok(bound + attempt * bound / 2);
        }
        bound = seen + seen / 4 + 2;
    }
}
