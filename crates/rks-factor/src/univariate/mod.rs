//! Factors of dense polynomials in one variable, over finite fields and over ℤ.

pub(crate) mod cyclotomic;
pub(crate) mod finite;
mod frobenius;
pub(crate) mod integers;
mod knapsack;
mod lll;
mod padic;
pub(crate) mod pattern;

/// A dense polynomial of this degree takes minutes.
pub(crate) const GREATEST_DEGREE: usize = 1 << 15;
