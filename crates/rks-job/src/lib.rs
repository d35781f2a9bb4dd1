#![doc = include_str!("../README.md")]

mod algebra;
mod base;
mod composed;
mod denominators;
mod error;
mod forms;
mod hints;
mod irreducible;
mod job;
mod lists;
mod masters;
pub mod memory;
mod operation;
mod outcome;
mod prepared;
mod reader;
mod rules;
mod run;
mod series;
mod source;
mod system;

pub use error::{Cause, Error};
pub use job::{Form, Job, Status};
pub use operation::{Operation, Unknowns};
pub use outcome::{Functions, Outcome, Results};
pub use prepared::Prepared;
pub use rules::{Rule, Rules};
pub use run::Route;
pub use source::Source;

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_expr as expr;
pub use rks_factor::Factorization;
pub use rks_interp::{Journal, Method, Optimize, Report, UnivariateKind};
pub use rks_lift::{Factored, ModularBox, Rational, RationalFunction, WordField};
