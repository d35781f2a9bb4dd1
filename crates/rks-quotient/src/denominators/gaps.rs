//! Tells quotients of few terms and high degree, for which every further line is a waste.

use rks_field::Field;
use rks_univariate::Fraction;
use rks_univariate::engine::nonzero_terms;

use crate::curve::Curves;

/// Whether most coefficients between the first and the last term of an image are zero. A product of
/// small factors leaves no such gaps.
pub(super) fn is_gappy<F: Field>(curves: Curves<'_, F>, image: &[F::Elem]) -> bool {
    let terms = nonzero_terms(curves.field(), image);
    let lowest = terms.first().map_or(image.len(), |term| term.0 as usize);
    let gaps = image.len() - lowest - terms.len();
    gaps >= curves.schedule.denominators.least_gaps && gaps >= 3 * terms.len()
}

/// Whether outputs with these `fractions` on the first curve are better left to the curves.
pub(crate) fn suits_curves<F: Field>(
    curves: Curves<'_, F>,
    fractions: &[Fraction<F::Elem>],
) -> bool {
    let schedule = &curves.schedule.denominators;
    let is_sparse = |fraction: &Fraction<F::Elem>| {
        let [top, bottom] = fraction.sides();
        is_gappy(curves, bottom) || (top.len() > schedule.long_numerator && is_gappy(curves, top))
    };
    fractions.len() <= schedule.few_outputs && fractions.iter().any(is_sparse)
}
