//! What the refinement needs of a field, and the trial division that all fields share.

use std::hash::Hash;

use rks_arith::{Arithmetic, Ring};
use rks_interp::Interpolator;
use rks_interp::engine::Session;
use rks_lift::Lifter;
use rks_poly::Polynomial;

use crate::Error;
use crate::factorization::{Power, Product};

/// Dense polynomials, lowest coefficient first, each with its multiplicity.
pub(crate) type DenseFactors<C> = Vec<(Vec<C>, usize)>;

pub(crate) trait Ground: Sync {
    type Number: Clone + Eq + Hash + Send + Sync;

    fn integer(&self, value: u8) -> Self::Number;

    /// `unit` times a power of a `base` that is not zero.
    fn times_power(
        &self,
        unit: &Self::Number,
        base: &Self::Number,
        exponent: i64,
        lifter: &Lifter,
    ) -> Result<Self::Number, Error>;

    /// An order that is the same in every run.
    fn compare(&self, a: &Self::Number, b: &Self::Number) -> std::cmp::Ordering;

    /// A polynomial that is not zero, as a constant and the multiple that is in normal form.
    fn normal(
        &self,
        polynomial: Polynomial<Self::Number>,
    ) -> (Self::Number, Polynomial<Self::Number>);

    /// The greatest degree that [`Ground::univariate`] takes for a polynomial with these `coefficients`.
    fn greatest_degree(&self, _coefficients: &[Self::Number]) -> usize {
        crate::univariate::GREATEST_DEGREE
    }

    /// The irreducible factors of a dense polynomial in normal form, up to constants.
    fn univariate(
        &self,
        session: &mut Session,
        polynomial: Vec<Self::Number>,
    ) -> Result<DenseFactors<Self::Number>, Error>;

    /// The irreducible factors of a polynomial in normal form that no variable divides, up to constants.
    fn multivariate(
        &self,
        session: &mut Session,
        lifter: &Lifter,
        polynomial: Polynomial<Self::Number>,
    ) -> Result<Product<Self::Number>, Error>;
}

/// Divides `rest` by a power of a factor, if that leaves a polynomial.
pub(crate) fn divide_out<R: Ring + Copy>(
    ring: R,
    session: &mut Session,
    options: &Interpolator,
    rest: &mut Polynomial<R::Coefficient>,
    (factor, exponent): &Power<R::Coefficient>,
) -> Result<bool, Error> {
    let options = options.clone().seed(session.rng().word());
    let mut arithmetic = Arithmetic::with_options(ring, options.error_bound(session.allowance()));
    let mut quotient = None;
    for _ in 0..*exponent {
        quotient = arithmetic.div_exact(quotient.as_ref().unwrap_or(rest), factor)?;
        if quotient.is_none() {
            return Ok(false);
        }
    }
    let chance = arithmetic.report().error_bound;
    if chance > 0.0 {
        session.spend(chance);
    }
    Ok(quotient.map(|quotient| *rest = quotient).is_some())
}

/// The `found` factors, and the `rest` unless it is constant.
pub(crate) fn with_rest<C>(mut found: Product<C>, rest: Polynomial<C>) -> Product<C> {
    found.extend((!rest.monomials().are_constant()).then_some((rest, 1)));
    found
}
