#![doc = include_str!("../README.md")]

mod agreement;
mod base;
mod cramer;
mod direct;
mod dixon;
mod estimate;
mod expansion;
mod floor;
mod lifted;
mod matchings;
mod miller;
mod minors;
mod parts;
mod plan;
mod products;
mod program;
mod solution;
mod task;
mod terms;
mod walk;

pub use program::Program;

/// The steps that `rks-expr` and `rks-job` build on. They may change in any release.
pub mod engine {
    pub use crate::agreement::agree;
    pub use crate::base::{BaseField, Found, FoundFactored};
    pub use crate::parts::{Parts, add_report};
    pub use crate::products::Products;
    pub use crate::program::{Labels, assemble};
    pub use crate::solution::program as solution_program;
    pub use crate::task::Task;
}
