//! Factors of dense polynomials in one variable, over finite fields and over ℤ.

pub(crate) mod finite;
pub(crate) mod integers;
mod knapsack;
mod padic;
pub(crate) mod pattern;

/// The Frobenius map takes a matrix of this size.
pub(crate) const GREATEST_DEGREE: usize = 1 << 13;
