#![doc = include_str!("../README.md")]

mod adaptive;
mod check;
mod discovery;
mod driver;
mod encoding;
mod error;
mod interpolator;
mod journal;
mod methods;
mod over_words;
mod report;
mod session;
mod source;

pub use adaptive::Reader;
pub use error::Error;
pub use interpolator::{Interpolator, Method, Optimize, UnivariateKind, interpolate};
pub use journal::{Journal, JournalError, Journaled};
pub use methods::Procedure;
pub use report::{Interpolation, Report};
pub use rks_field::{Ark, Field, Residue, WordField};
pub use rks_poly::{
    Answers, Batching, BlackBox, BoxError, Degrees, Hints, Points, Polynomial, ProbeError, Progress,
    Progression, Span, from_ark_fn, from_fn,
};
pub use session::Session;
