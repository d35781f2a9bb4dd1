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
pub use rks_field::{Ark, Field, WordField};
pub use rks_interp::{Interpolator, Report};
pub use rks_lift::Rational;
pub use rks_poly::Polynomial;
