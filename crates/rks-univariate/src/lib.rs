#![doc = include_str!("../README.md")]

mod algorithm;
mod ben_or_tiwari;
mod context;
mod dense;
mod fraction;
mod gcd;
mod recurrence;
mod roots;
mod short_sums;

pub use algorithm::{Bounds, Sampler, Terms, Univariate, UnivariateError};
pub use ben_or_tiwari::{BenOrTiwari, settle};
pub use context::Context;
pub use dense::Dense;
#[doc(hidden)]
pub use fraction::FractionFits;
pub use fraction::{Fraction, FractionFit};
pub use gcd::{gcd, gcd_while};
pub use recurrence::Recurrence;
pub use roots::{roots, roots_in_field};
#[doc(hidden)]
pub use short_sums::{Recurrences, ShortSums};
