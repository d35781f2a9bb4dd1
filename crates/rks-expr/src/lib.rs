#![doc = include_str!("../README.md")]

mod analysis;
mod diagnostic;
mod graph;
mod machine;
mod program;
mod syntax;

pub use diagnostic::Diagnostic;
pub use machine::Evaluator;
pub use program::{Compiler, Program};
pub use syntax::{decode, natural_order, variable_name};
