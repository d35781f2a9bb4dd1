#![doc = include_str!("../README.md")]

mod arithmetic;
mod dense;
mod domain;
mod error;
mod gcd;
mod heap;
mod interpolation;
mod planner;
mod ring;

pub use arithmetic::{Arithmetic, Gcd};
pub use error::Error;
pub use planner::Strategy;
pub use ring::{Rationals, Ring};

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_interp::{Ark, Field, Interpolator, Polynomial, Report, Residue, Term, WordField};
pub use rks_lift::{BigInt, Rational};
pub use {rks_interp as interp, rks_lift as lift};
