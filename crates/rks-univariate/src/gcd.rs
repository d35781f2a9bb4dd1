use rks_field::{Field, PolyRing, slices, trim};

use crate::recurrence::Recurrence;

/// Up to this degree Euclid's algorithm on vector kernels beats the quasi-linear one.
const EUCLID_DEGREE: usize = 1500;
/// Polynomials are sparse if they have fewer terms than one in this many.
const SPARSE_SHARE: usize = 16;
/// The passes over a polynomial that one fast division costs, and that a quarter of a quasi-linear GCD does.
const DIVISION_PASSES: usize = 100;
const TRIED_PASSES: usize = 1500;

/// Scaling a remainder this short is cheaper than an inversion.
const SHORT: usize = 256;

/// The monic greatest common divisor of two dense polynomials, in quasi-linear time.
pub fn gcd<F: Field>(ring: &PolyRing<F>, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    gcd_while(ring, a, b, &|| true).expect("nothing stops it")
}

/// [`gcd`], or `None` once `goes_on` says no. That is asked now and then if the degrees are high.
#[inline(never)]
pub fn gcd_while<F: Field>(
    ring: &PolyRing<F>,
    a: &[F::Elem],
    b: &[F::Elem],
    goes_on: &dyn Fn() -> bool,
) -> Option<Vec<F::Elem>> {
    let field = ring.field();
    let mut a = a.to_vec();
    let mut b = b.to_vec();
    trim(field, &mut a);
    trim(field, &mut b);
    if a.len() < b.len() {
        std::mem::swap(&mut a, &mut b);
    }
    let terms = a.iter().chain(&b).filter(|&&term| !field.is_zero(term));
    if a.len() > EUCLID_DEGREE && terms.count() * SPARSE_SHARE < a.len() {
        first_steps(ring, &mut a, &mut b, goes_on);
    }
    if a.len() > EUCLID_DEGREE && !b.is_empty() {
        let remainder = ring.div_rem(&a, &b).expect("b is trimmed").1;
        a = b;
        b = remainder;
    }
    let mut divisor = if b.len() > EUCLID_DEGREE / field.digit_count() {
        by_recurrence(ring, &a, b, goes_on)?
    } else {
        euclid(field, a, b)
    };
    if let Some(scale) = divisor.last().and_then(|&leading| field.inv(leading)) {
        slices::scale(field, &mut divisor, scale);
    }
    Some(divisor)
}

/// Takes as many of Euclid's steps as cost little beside the quasi-linear algorithm.
///
/// If the exponents lie in clusters, such as all near multiples of 10⁵, the degrees fall in a few leaps. The
/// number of steps then depends on the width of the clusters, and not on the degree.
fn first_steps<F: Field>(
    ring: &PolyRing<F>,
    a: &mut Vec<F::Elem>,
    b: &mut Vec<F::Elem>,
    goes_on: &dyn Fn() -> bool,
) {
    let field = ring.field();
    // The passes take products of elements, which cost far more than transforms do if those have many digits.
    let mut budget = TRIED_PASSES * a.len() / field.digit_count().pow(2);
    while !b.is_empty() && goes_on() {
        let passes = a.len() - b.len() + 1;
        let Some(rest) = budget.checked_sub(passes.min(DIVISION_PASSES) * a.len()) else {
            return;
        };
        budget = rest;
        if passes > DIVISION_PASSES {
            *a = ring.div_rem(a, b).expect("b is trimmed").1;
        }
        reduce(field, [a], [b], SHORT);
        std::mem::swap(a, b);
    }
}

fn euclid<F: Field>(field: &F, mut a: Vec<F::Elem>, mut b: Vec<F::Elem>) -> Vec<F::Elem> {
    while !b.is_empty() {
        reduce(field, [&mut a], [&b], SHORT);
        std::mem::swap(&mut a, &mut b);
    }
    a
}

/// One step of Euclid's algorithm: replaces `a[0]` by a multiple of its remainder by `b[0]`, which is trimmed
/// and not zero. Any further polynomials are cofactors, which follow. Up to the length `short` it takes no inverse.
pub(crate) fn reduce<F: Field, const N: usize>(
    field: &F,
    mut a: [&mut Vec<F::Elem>; N],
    b: [&Vec<F::Elem>; N],
    short: usize,
) {
    let leading = b[0][b[0].len() - 1];
    let inverse = (a[0].len() > short).then(|| field.inv(leading)).flatten();
    while let Some(shift) = a[0].len().checked_sub(b[0].len()) {
        let top = field.neg(a[0][a[0].len() - 1]);
        let factor = inverse.map_or(top, |inverse| field.mul(top, inverse));
        for (a, b) in a.iter_mut().zip(b) {
            if inverse.is_none() {
                slices::scale(field, a, leading);
            }
            a.resize(a.len().max(shift + b.len()), field.zero());
            slices::add_scaled(field, &mut a[shift..], factor, b);
        }
        trim(field, a[0]);
    }
}

/// The series of b/a in 1/z obeys the recurrence of the fraction in lowest terms, which is a/gcd.
fn by_recurrence<F: Field>(
    ring: &PolyRing<F>,
    a: &[F::Elem],
    mut b: Vec<F::Elem>,
    goes_on: &dyn Fn() -> bool,
) -> Option<Vec<F::Elem>> {
    goes_on().then_some(())?;
    b.resize(a.len().max(b.len()), ring.field().zero());
    b.reverse();
    let reversed: Vec<_> = a.iter().rev().copied().collect();
    let series = ring
        .divide_series(&b, &reversed, 2 * a.len() - 1)
        .expect("a is trimmed");
    let mut recurrence = Recurrence::new(ring.field());
    recurrence.extend_while(ring, &series[1..], goes_on)?;
    Some(ring.div_rem(a, &recurrence.characteristic_polynomial())?.0)
}
