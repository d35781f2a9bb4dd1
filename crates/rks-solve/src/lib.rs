#![doc = include_str!("../README.md")]

mod accumulator;
mod blocks;
mod echelon;
mod error;
mod masters;
mod plan;
mod recording;
mod reduction;
mod replay;
mod sample;
mod solver;
mod square_part;
mod system;
mod tapes;
mod witness;

pub use error::Error;
pub use masters::{MasterSearch, Masters, Sector};
pub use plan::Entry;
pub use reduction::Reduction;
pub use solver::Solver;
pub use square_part::SquarePart;
pub use system::System;

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_lift as lift;
pub use rks_lift::{
    Factored, Interpolation, Interpolator, Lifter, ModularBox, Polynomial, Quotients, Rational,
    RationalFunction, WordField, from_modular_fn,
};
