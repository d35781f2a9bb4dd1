#![doc = include_str!("../README.md")]

mod adaptive;
mod discovery;
mod driver;
mod encoding;
pub mod engine;
mod error;
mod interpolator;
mod journal;
mod methods;
mod options;
mod procedure;
mod refit;
mod report;
mod residual;
mod setback;
mod stand_in;

pub use error::Error;
pub use interpolator::{Interpolator, interpolate, interpolate_mut};
pub use journal::{Journal, JournalError, Journaled};
pub use options::{Method, Optimize, UnivariateKind};
pub use procedure::Procedure;
pub use report::{Interpolation, Report};
pub use setback::Setback;

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_field::{Ark, Extension, Field, FieldError, Residue, Rng, WordField};
pub use rks_poly::{
    Answers, Batching, BlackBox, BoxError, Degrees, FnBox, Hints, Monomials, Notation, Points,
    Polynomial, ProbeError, Progress, Progression, Revision, Signed, Span, Term, TryFnBox,
    from_ark_fn, from_fn, from_fn_mut, try_from_fn,
};
pub use rks_univariate as univariate;
