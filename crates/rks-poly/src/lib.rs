#![doc = include_str!("../README.md")]

#[cfg(feature = "ark-poly")]
mod ark_poly;
mod batch;
mod black_box;
mod canonical;
mod closure;
mod cutting;
mod degrees;
mod error;
mod expanded;
mod hash;
mod hints;
mod latex;
mod layout;
mod lots;
mod meter;
mod monomials;
mod operators;
mod polynomial;
mod prober;
mod product;
mod related_point;
mod revision;
#[cfg(feature = "serde")]
mod serialization;
mod signed;
mod tables;
mod text;
pub mod wrapping;

pub use batch::{Answers, Columns, Listener, Points, Progression};
pub use black_box::BlackBox;
pub use closure::{
    FnBox, Selective, TryFnBox, from_ark_fn, from_fn, from_fn_mut, from_selective_fn, try_from_fn,
};
pub use degrees::{Degrees, Span};
pub use error::{BoxError, ProbeError};
pub use expanded::Expanded;
pub use hash::LinearHash;
pub use hints::{Batching, Hints};
pub use layout::Layout;
pub use meter::{Meter, Observer, Progress};
pub use monomials::Monomials;
pub use operators::Number;
pub use polynomial::{Polynomial, Term};
pub use prober::Prober;
pub use related_point::RelatedPoint;
pub use revision::Revision;
pub use signed::Signed;
pub use text::{Notation, PolynomialText};
