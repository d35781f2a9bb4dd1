#![doc = include_str!("../README.md")]

mod canonical;
mod clearing;
mod curve;
mod denominators;
mod driver;
mod equations;
mod error;
mod expansion;
mod factored;
mod fitting;
mod function;
mod known_parts;
mod part_solver;
mod parts;
mod pivot;
mod plain;
mod schedule;
mod search;
mod sequences;
#[cfg(feature = "serde")]
mod serialization;
mod table;
mod table_refit;
mod text;

pub use driver::{reconstruct, reconstruct_factored};
pub use error::Error;
pub use factored::Factored;
pub use function::RationalFunction;
pub use text::{FactoredText, FunctionText, QuotientText};

/// The steps that `rks-lift` builds its jobs from. Like [`rks_interp::engine`], they may change in
/// any release.
pub mod engine {

    pub use crate::curve::{Expectation, on_line, term_limit};
    pub use crate::driver::{Denominators, Task, table};
    pub use crate::expansion::{Finite, Scalars};
    pub use crate::function::{in_normal_form, without_monomial};
    pub use crate::known_parts::refit;
    pub use crate::plain::polynomials;
    pub use crate::table::{Factor, Origin, Power, Quotient, Table};
    pub use crate::table_refit::{Refitted, refit_table};
}

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_interp as interp;
pub use rks_interp::{
    Ark, BlackBox, Field, Hints, Interpolation, Interpolator, Notation, Polynomial, Residue,
    WordField, from_ark_fn, from_fn, try_from_fn,
};
pub use rks_poly::from_selective_fn;
