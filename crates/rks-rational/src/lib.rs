#![doc = include_str!("../README.md")]

mod big;
mod operators;
mod primes;
mod rational;
mod reconstruction;
#[cfg(feature = "serde")]
mod serialization;

pub use rational::Rational;

/// The steps that other rks crates build on. They may change in any release.
pub mod engine {
    pub use crate::big::{Divisor, gcd, mul};
    pub use crate::primes::{Primes, imaginary_unit};
    pub use crate::reconstruction::fraction;
}
