//! Elements of arkworks fields as the integers nearest to zero.

use std::fmt;

use ark_ff::PrimeField;

/// A coefficient that prints −3 as `-3`, and not as p − 3. With the feature `serde` it is also the form in
/// which an arkworks element is serialized.
///
/// ```
/// # #[derive(ark_ff::MontConfig)]
/// # #[modulus = "101"]
/// # #[generator = "2"]
/// # struct Config;
/// # type F = ark_ff::Fp64<ark_ff::MontBackend<Config, 1>>;
/// use rks_poly::{Polynomial, Signed};
///
/// let term = Polynomial::monomial(-F::from(3), &[2]);
/// assert_eq!(term.to_string(), "98*x0^2");
/// assert_eq!(term.map(Signed).to_string(), "-3*x0^2");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signed<P>(pub P);

impl<P: PrimeField> fmt::Display for Signed<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [own, negated] = [self.0, -self.0].map(P::into_bigint);
        formatter.pad_integral(own <= negated, "", &own.min(negated).to_string())
    }
}
