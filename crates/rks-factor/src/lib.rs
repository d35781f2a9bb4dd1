#![doc = include_str!("../README.md")]

mod black_box;
mod dense;
mod error;
mod factorization;
mod factorizer;
mod ground;
mod multivariate;
mod refinement;
mod text;
mod univariate;

pub use error::Error;
pub use factorization::Factorization;
pub use factorizer::{Factorizer, factor};
pub use text::FactorizationText;

/// The steps that `rks-job` builds on. Like [`rks_interp::engine`], they may change in any release.
pub mod engine {
    pub use crate::black_box::subject::Plain;
    pub use crate::factorization::{Power, Product, of_factored};
    pub use crate::factorizer::Stages;
}

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_lift::{
    Ark, BlackBox, Field, Interpolation, Interpolator, Lifter, ModularBox, Notation, Polynomial,
    Rational, Report, Residue, WordField, from_ark_fn, from_fn, from_modular_fn,
};
pub use {rks_interp as interp, rks_lift as lift};
