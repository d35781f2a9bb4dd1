//! Quotients that are given by their monomials and one list of all coefficients.

use rks_field::Field;
use rks_poly::{Degrees, Monomials};

/// The monomials of each output's numerator and denominator.
pub(super) type Supports = Vec<[Monomials; 2]>;

/// Takes the coefficients of `support` off the front of the `list`.
pub(super) fn take<'a, C>(list: &mut &'a [C], support: &Monomials) -> &'a [C] {
    let own = list.split_off(..support.len());
    own.expect("there is a coefficient for each monomial")
}

/// Whether numerator = value·denominator for each output's value at `point`. A denominator that is zero as
/// a polynomial would pass everywhere, so it admits nothing.
pub(super) fn admits<F: Field>(
    field: &F,
    supports: &Supports,
    mut list: &[F::Elem],
    point: &[F::Elem],
    values: &[F::Elem],
) -> bool {
    supports.iter().zip(values).all(|([top, bottom], &value)| {
        let numerator = top.evaluate(field, point, take(&mut list, top));
        let below = take(&mut list, bottom);
        below.iter().any(|&c| !field.is_zero(c))
            && numerator == field.mul(value, bottom.evaluate(field, point, below))
    })
}

/// Bounds for any of these numerators times any of these denominators.
pub(super) fn cross_degrees(supports: &Supports) -> Degrees {
    let [top, bottom] = [0, 1].map(|side| {
        let degrees = supports.iter().map(|parts| parts[side].degrees());
        degrees
            .reduce(|a, b| a.union(&b))
            .expect("there is an output")
    });
    top.plus(&bottom).unwrap_or(top)
}
