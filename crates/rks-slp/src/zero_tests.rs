//! The account of a text's zero tests.

use rks_field::WordField;

/// The field and the budget of a text's zero tests, and what they have cost.
#[derive(Clone, Copy, Debug)]
pub struct ZeroTests {
    /// The prime field, or else ℚ.
    pub modulus: Option<WordField>,
    /// The most that `chance` may be.
    pub error_bound: f64,
    /// A bound on the chance that one has gone wrong.
    pub chance: f64,
    /// The evaluations so far.
    pub probes: u64,
}

impl Default for ZeroTests {
    fn default() -> Self {
        Self {
            modulus: None,
            error_bound: 0.5f64.powi(42),
            chance: 0.0,
            probes: 0,
        }
    }
}
