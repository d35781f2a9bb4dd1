#![doc = include_str!("../README.md")]

mod arithmetic;
mod bounds;
mod dense;
mod division;
mod domain;
mod error;
pub mod gaussian;
mod gcd;
mod heap;
mod interpolation;
mod limit;
mod planner;
mod ring;
mod work;

pub use arithmetic::Arithmetic;
pub use error::Error;
pub use gcd::Gcd;
pub use heap::Product;
pub use planner::Strategy;
pub use ring::{Rationals, Ring};

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_interp::{Ark, Field, Interpolator, Polynomial, Report, Residue, Term, WordField};
pub use rks_lift::{BigInt, Rational, RationalFunction};
pub use {rks_interp as interp, rks_lift as lift};
