#![doc = include_str!("../README.md")]

mod closure;
mod conjugates;
mod content;
mod error;
mod exact;
mod lifter;
mod modular_box;
mod quotients;
mod request;
mod schedule;
mod working_field;

pub use closure::{
    Fallible, ModularFn, SelectiveModular, from_modular_fn, from_selective_modular_fn,
    try_from_modular_fn,
};
pub use error::Error;
pub use lifter::Lifter;
pub use modular_box::{Kind, ModularBox};
pub use quotients::Quotients;
pub use rks_rational::Rational;

/// The steps that the upper crates share with this crate. Like [`rks_interp::engine`], they
/// may change in any release.
pub mod engine {
    pub use crate::content::{
        Exact, clear_fractions, content, primitive, primitive_part, reduced, scaled,
    };
    pub use crate::exact::{Images, ModularImage, Numbers, Remainders, combine};
    pub use crate::schedule::Schedule;
    pub use crate::working_field::{extensions, generic_extension, reaches_field};
    pub use rks_rational::engine::{Primes, fraction, gcd, imaginary_unit};
}

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use rks_interp as interp;
pub use rks_interp::{
    Answers, Ark, BlackBox, BoxError, Degrees, Extension, Field, Hints, Interpolation,
    Interpolator, Journal, Notation, Optimize, Points, Polynomial, Report, Residue, Revision, Span,
    WordField, from_ark_fn, from_fn, try_from_fn,
};
pub use rks_poly::RelatedPoint;
pub use rks_quotient::{Factored, RationalFunction};
