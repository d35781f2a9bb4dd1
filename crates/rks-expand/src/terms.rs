//! What direct arithmetic needs of polynomials, or of estimates of them.

use rks_slp::Monomial;

use crate::cramer::IntegerSystem;
use crate::dixon::IntegerMatrix;
use crate::miller::LinePower;

/// Whether it is subtracted, and its factors.
pub(crate) type Product<'a, V> = (bool, [&'a V; 2]);

/// Each method gives `None` to give up.
pub(crate) trait Terms {
    type Value;

    fn leaf(&mut self, terms: &[Monomial]) -> Option<Self::Value>;
    fn sum_of_products(&mut self, products: &[Product<'_, Self::Value>]) -> Option<Self::Value>;
    /// The power of `base` with this exponent, given the power before that.
    fn next_power(
        &mut self,
        before: &Self::Value,
        base: &Self::Value,
        _exponent: u64,
    ) -> Option<Self::Value> {
        self.sum_of_products(&[(false, [before, base])])
    }

    fn integer_determinant(&mut self, matrix: &IntegerMatrix) -> Option<Self::Value>;
    fn integer_solution(&mut self, system: &IntegerSystem) -> Option<Vec<Self::Value>>;
    fn line_power(&mut self, power: &LinePower) -> Option<Self::Value>;
    /// Whether coefficients are residues. They do not grow, so the ways for long integers are of no use.
    fn is_modular(&self) -> bool;
    fn is_monomial(&self, value: &Self::Value) -> bool;
}
