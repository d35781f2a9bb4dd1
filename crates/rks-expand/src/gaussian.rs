//! From a quotient in which the imaginary unit is a variable to its normal form over ℚ(i).

use rks_arith::{Rationals, gaussian};
use rks_field::Rng;
use rks_lift::engine::Exact;
use rks_lift::{Polynomial, Rational, RationalFunction};
use rks_quotient::engine::{Scalars, in_normal_form};

use crate::axes::Axes;

/// `None` if i² = −1 may let the two sides cancel, which takes an interpolation.
pub(crate) fn normal_form(
    function: RationalFunction<Rational>,
    unit: usize,
    rng: &mut Rng,
) -> Option<RationalFunction<Rational>> {
    let is_polynomial = function.is_polynomial();
    let [above, below] = function
        .into_parts()
        .map(|side| gaussian::reduced(side, unit));
    if is_polynomial || above.is_empty() && !below.is_empty() {
        return Some(above.into());
    }
    let axes = Axes::new(Rationals, above.variables(), Some(unit), rng);
    let [top, bottom] = [&above, &below].map(|side| axes.images::<Rationals>(side));
    axes.are_surely_coprime(top.as_ref(), bottom.as_ref())
        .then_some(())?;

    // The leading monomial in the other variables has the coefficient a + b·i, whose inverse is (a − b·i)/(a² + b²).
    let monomials = below.monomials();
    let others = |term: usize| {
        monomials
            .exponents(term)
            .enumerate()
            .filter(move |own| own.0 != unit)
    };
    let leading = (0..below.len()).max_by(|&a, &b| others(a).cmp(others(b)))?;
    let mut parts = [Rational::ZERO; 2];
    for term in (0..below.len()).filter(|&term| others(term).eq(others(leading))) {
        parts[monomials.layout().get(monomials.packed(term), unit) as usize] =
            below.coefficients()[term].clone();
    }
    let [real, imaginary] = &parts;
    let norm = &(real * real) + &(imaginary * imaginary);
    let power = |exponent| {
        (0..below.variables())
            .map(|own| exponent * u64::from(own == unit))
            .collect::<Vec<_>>()
    };
    let inverse = Rationals::polynomial(
        below.variables(),
        [(real / &norm, power(0)), (-&(imaginary / &norm), power(1))],
    );
    let scaled = |side: Polynomial<Rational>| {
        if parts == [Rational::ONE, Rational::ZERO] {
            return Some(side);
        }
        let product = side.product(
            &inverse,
            &|a, b| Exact.product(a, b),
            &|a, b| Exact.sum(a, b),
            usize::MAX,
        )?;
        Some(gaussian::reduced(product, unit))
    };
    Some(in_normal_form([scaled(above)?, scaled(below)?]))
}
