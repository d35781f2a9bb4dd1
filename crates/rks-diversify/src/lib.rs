#![doc = include_str!("../README.md")]

mod requirement;
mod scaling;
mod set;

pub use requirement::Requirement;
pub use scaling::Scaling;
pub use set::{DiversifyError, DiversifyingSet};
