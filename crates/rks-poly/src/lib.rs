#![doc = include_str!("../README.md")]

#[cfg(feature = "ark-poly")]
mod ark_poly;
mod batch;
mod black_box;
mod closure;
mod degrees;
mod expanded;
mod layout;
mod meter;
mod monomials;
mod polynomial;
mod prober;
#[cfg(feature = "serde")]
mod serialization;
mod tables;

pub use batch::{Answers, Columns, Listener, Points, Progression};
pub use black_box::{Batching, BlackBox, BoxError, Hints};
pub use closure::{FnBox, from_ark_fn, from_fn};
pub use degrees::{Degrees, Span};
pub use expanded::Expanded;
pub use layout::Layout;
pub use meter::{Meter, Observer, Progress};
pub use monomials::Monomials;
pub use polynomial::{Polynomial, Term};
pub use prober::{ProbeError, Prober};
pub use tables::LinearHash;
