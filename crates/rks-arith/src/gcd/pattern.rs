//! The GCD of two long images with few terms, once an earlier pair has shown which powers of t occur.
//!
//! If a = g·u and b = g·v, then a·v = b·u. That is linear in the coefficients of u and v, and g = a/u is
//! then linear in those of g. So two small systems take the place of a GCD whose time grows with the degree.
//! Spare equations test the solution, and the caller's exact divisions prove it in the end.

use rks_field::{Field, slices};
use rks_linalg::Lu;
use rks_poly::Meter;
use rks_univariate::{Context, gcd_while};

/// Shorter images have a quick GCD in any case.
const LEAST_LENGTH: usize = 1024;
/// The systems pay while the cube of their size is at most this many times the length.
const CUBE_PER_LENGTH: usize = 500;
const SPARE_EQUATIONS: usize = 2;

/// The monic GCD of two images and their two cofactors, as dense polynomials.
pub(super) type Factors<E> = [Vec<E>; 3];

/// The exponents of each of the [`Factors`], ascending.
pub(super) struct Pattern([Vec<usize>; 3]);

/// The exponents whose coefficients are not zero.
pub(super) fn support<F: Field>(field: &F, polynomial: &[F::Elem]) -> Vec<usize> {
    let exponents = 0..polynomial.len();
    exponents
        .filter(|&exponent| !field.is_zero(polynomial[exponent]))
        .collect()
}

/// The factors of the first two `images` modulo a prime. The `pattern` of an earlier prime is tried, and is
/// replaced by their own if it does not fit.
pub(super) fn first_factors<F: Field>(
    context: &Context<F>,
    pattern: &mut Option<Pattern>,
    images: [&[F::Elem]; 2],
    meter: &Meter,
) -> Option<Factors<F::Elem>> {
    if let Some(factors) = pattern
        .as_ref()
        .and_then(|pattern| pattern.factors(context, images))
    {
        return Some(factors);
    }
    let ring = context.ring();
    let divisor = gcd_while(ring, images[0], images[1], &|| meter.poll().is_ok())?;
    let [left, right] = images.map(|image| Some(ring.div_rem(image, &divisor)?.0));
    let factors = [divisor, left?, right?];
    *pattern = Pattern::of(context.field(), &factors);
    Some(factors)
}

impl Pattern {
    /// `None` unless `factors` are long and sparse.
    fn of<F: Field>(field: &F, factors: &Factors<F::Elem>) -> Option<Self> {
        let length = factors[0].len() + factors[1].len().min(factors[2].len());
        if length < LEAST_LENGTH {
            return None;
        }
        let supports = factors.each_ref().map(|factor| support(field, factor));
        let size: usize = supports.iter().map(Vec::len).sum();
        let pays = size.saturating_pow(3) <= CUBE_PER_LENGTH * length;
        (pays && supports.iter().all(|support| !support.is_empty())).then_some(Self(supports))
    }

    /// `None` if the `images` do not have this pattern.
    pub fn factors<F: Field>(
        &self,
        context: &Context<F>,
        images: [&[F::Elem]; 2],
    ) -> Option<Factors<F::Elem>> {
        let field = context.field();
        let [of_gcd, of_left, of_right] = &self.0;
        let count = of_gcd.len().max(of_left.len() + of_right.len()) + SPARE_EQUATIONS;
        // The equations are those at the first powers of one element.
        let node = |&exponent: &usize| field.pow(context.group().large_element(), exponent as u128);
        let values = |exponents: &[usize], coefficients: &[F::Elem]| {
            let nodes: Vec<_> = exponents.iter().map(node).collect();
            context.ring().power_sums(&nodes, coefficients, count)
        };
        let columns = |exponents: &[usize], values: &[F::Elem]| -> Vec<_> {
            let column = |exponent| {
                let mut column = values.to_vec();
                slices::twist(field, &mut column, field.one(), node(exponent));
                column
            };
            exponents.iter().map(column).collect()
        };
        let [a, mut b] = images.map(|image| {
            let exponents = support(field, image);
            let coefficients: Vec<_> = exponents.iter().map(|&exponent| image[exponent]).collect();
            values(&exponents, &coefficients)
        });

        // The leading coefficient of u is taken as 1, and its column goes to the right side.
        let mut known = columns(&of_left[of_left.len() - 1..], &b);
        slices::scale(field, &mut b, field.neg(field.one()));
        let mut unknown = columns(of_right, &a);
        unknown.extend(columns(&of_left[..of_left.len() - 1], &b));
        let mut right = combination(field, &unknown, &known.pop()?)?;
        let mut left = right.split_off(of_right.len());
        left.push(field.one());
        let mut gcd = combination(field, &columns(of_gcd, &values(of_left, &left)), &a)?;

        let leading = *gcd.last()?;
        slices::scale(field, &mut gcd, field.inv(leading)?);
        slices::scale(field, &mut left, leading);
        slices::scale(field, &mut right, leading);
        let dense = |exponents: &[usize], coefficients: Vec<F::Elem>| {
            let mut polynomial = vec![field.zero(); exponents[exponents.len() - 1] + 1];
            for (&exponent, coefficient) in exponents.iter().zip(coefficients) {
                polynomial[exponent] = coefficient;
            }
            polynomial
        };
        Some([
            dense(of_gcd, gcd),
            dense(of_left, left),
            dense(of_right, right),
        ])
    }
}

/// The weights with which `columns` add up to `target`, if there is exactly one choice.
fn combination<F: Field>(
    field: &F,
    columns: &[Vec<F::Elem>],
    target: &[F::Elem],
) -> Option<Vec<F::Elem>> {
    let weights = Lu::from_columns(field, target.len(), columns)
        .solve(target)
        .ok()?;
    let mut sum = vec![field.zero(); target.len()];
    for (column, &weight) in columns.iter().zip(&weights) {
        slices::add_scaled(field, &mut sum, weight, column);
    }
    (sum == target).then_some(weights)
}

#[cfg(test)]
mod tests {
    use rks_field::{Rng, WordField};

    use super::*;

    #[test]
    fn a_pattern_gives_the_factors_of_other_images_and_refuses_what_does_not_fit() {
        let field = WordField::new(0xffff_ffff_0000_0001).unwrap();
        let context = Context::new(&field);
        let mut rng = Rng::new(1);
        let mut draw = || -> Factors<_> {
            let supports: [&[usize]; 3] = [&[0, 17, 900, 1500], &[0, 1201], &[3, 4, 777]];
            let mut factors = supports.map(|support| {
                let mut factor = vec![field.zero(); support[support.len() - 1] + 1];
                support
                    .iter()
                    .for_each(|&exponent| factor[exponent] = field.random_unit(&mut rng));
                factor
            });
            factors[0][1500] = field.one();
            factors
        };
        let pattern = Pattern::of(&field, &draw()).unwrap();
        let factors = draw();
        let mut a = context.ring().mul(&factors[0], &factors[1]);
        let b = context.ring().mul(&factors[0], &factors[2]);
        assert_eq!(factors[0], rks_univariate::gcd(context.ring(), &a, &b));
        assert_eq!(pattern.factors(&context, [&a, &b]), Some(factors));
        a[5] = field.one();
        assert_eq!(pattern.factors(&context, [&a, &b]), None);
    }
}
