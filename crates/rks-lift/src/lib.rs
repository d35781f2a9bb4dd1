#![doc = include_str!("../README.md")]

mod error;
mod exact;
mod function;
mod lifter;
mod modular_box;
mod quotient;
mod rational;
#[cfg(feature = "serde")]
mod serialization;
mod working_field;

pub use error::Error;
pub use exact::{Primes, Remainders};
pub use function::RationalFunction;
pub use lifter::Lifter;
pub use modular_box::{Kind, ModularBox, ModularFn, from_modular_fn};
pub use rational::Rational;
pub use rks_field::{Extension, Field, Residue, WordField};
pub use rks_interp::{Interpolation, Interpolator, Journal, Optimize, Report};
pub use rks_poly::{BlackBox, Polynomial};
pub use working_field::extensions;
