#![doc = include_str!("../README.md")]

mod analysis;
mod diagnostic;
mod direct;
mod forms;
mod graph;
mod kira;
mod linear_forms;
mod machine;
mod name_list;
mod parse;
mod places;
mod program;
mod syntax;
mod term_list;

pub use diagnostic::Diagnostic;
pub use kira::is_kira;
pub use linear_forms::LinearForms;
pub use machine::Evaluator;
pub use name_list::name_list;
pub use parse::{ParseError, parse_function, parse_polynomial};
pub use program::{Compiler, Program};
pub use syntax::{decode, natural_order, variable_name};

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_lift as lift;
pub use rks_lift::{
    BlackBox, Degrees, Factored, Field, Lifter, ModularBox, Polynomial, Rational, RationalFunction,
    WordField,
};
pub use rks_solve as solve;
