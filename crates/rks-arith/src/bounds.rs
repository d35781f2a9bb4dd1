//! What can be said about a product before it is computed.

use rks_lift::Rational;
use rks_poly::{Monomials, Polynomial};

use crate::Error;

/// The greatest exponents of a product.
pub(crate) fn product_degrees(a: &Monomials, b: &Monomials) -> Result<Vec<u64>, Error> {
    let pairs = a.highest().into_iter().zip(b.highest());
    let sums = pairs.map(|(a, b)| a.checked_add(b).filter(|&sum| sum <= 1 << 63));
    sums.collect::<Option<_>>().ok_or(Error::DegreeOverflow)
}

/// The two polynomials of an operation.
pub(crate) type Operands<'a, C> = [&'a Polynomial<C>; 2];

/// The most bits in a coefficient.
pub(crate) fn bits(operand: &Polynomial<Rational>) -> u64 {
    let all = operand.coefficients().iter().map(Rational::bits);
    all.max().unwrap_or(0)
}

/// The binary logarithm of the number of monomials with exponents up to `highest`.
pub(crate) fn box_bits(highest: &[u64]) -> f64 {
    highest.iter().map(|&top| (top as f64 + 1.0).log2()).sum()
}

/// At least the bits of any coefficient of the product of two integer polynomials.
pub(crate) fn product_bits([a, b]: Operands<'_, Rational>) -> u64 {
    bits(a) + bits(b) + u64::from(a.len().min(b.len()).max(1).ilog2()) + 1
}
