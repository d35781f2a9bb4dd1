#![doc = include_str!("../README.md")]

mod agreement;
mod axes;
mod base;
mod cramer;
mod direct;
mod dixon;
mod estimate;
mod expansion;
mod floor;
mod gaussian;
mod lifted;
mod matchings;
mod miller;
mod minors;
mod normal_form;
mod parts;
mod plan;
mod products;
mod program;
mod related;
mod solution;
mod task;
mod terms;
mod tower;
mod walk;

pub use program::Program;

/// The steps that `rks-expr` and `rks-job` build on. They may change in any release.
pub mod engine {
    pub use crate::agreement::agree;
    pub use crate::axes::{Axes, AxisImages};
    pub use crate::base::{BaseField, Found, FoundFactored};
    pub use crate::lifted::Lifted;
    pub use crate::normal_form::repacked;
    pub use crate::parts::{Parts, add_report};
    pub use crate::products::Products;
    pub use crate::program::{Labels, as_meant, relations, zero_tests};
    pub use crate::solution::program as solution_program;
    pub use crate::task::Task;
    pub use crate::tower::assemble;
    pub use rks_slp::HIDDEN_RELATION;
}
