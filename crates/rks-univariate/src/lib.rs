#![doc = include_str!("../README.md")]

mod algorithm;
mod ben_or_tiwari;
mod context;
mod dense;
mod fraction;
mod gcd;
mod quotient_ring;
mod recurrence;
mod roots;
mod short_sums;

pub use algorithm::{Bounds, Sampler, Terms, Univariate, UnivariateError};
pub use ben_or_tiwari::{BenOrTiwari, settle};
pub use context::Context;
pub use dense::Dense;
pub use fraction::{Fraction, FractionFit};
pub use gcd::{gcd, gcd_while};
pub use recurrence::Recurrence;
pub use roots::{roots, roots_in_field};
// Hidden: the tests of the second release name these here.
#[doc(hidden)]
pub use short_sums::{Recurrences, ShortSums};

/// The steps that other rks crates build on. They may change in any release.
pub mod engine {
    pub use crate::algorithm::{nonzero_terms, span_of};
    pub use crate::fraction::FractionFits;
    pub use crate::quotient_ring::QuotientRing;
    pub use crate::roots::quadratic::Quadratics;
    pub use crate::short_sums::{Recurrences, ShortSums};
}
