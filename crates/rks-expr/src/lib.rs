#![doc = include_str!("../README.md")]

mod compiler;
mod linear_forms;
mod parse;

pub use compiler::Compiler;
pub use linear_forms::LinearForms;
pub use parse::{ParseError, parse_function, parse_polynomial};
pub use rks_expand::Program;
pub use rks_slp::{Diagnostic, Evaluator};
pub use rks_syntax::{
    decode, has_known_relations, is_kira, name_list, names_within, natural_order, variable_name,
};

// What the signatures above mention, so that this is the only rks crate that a user names.
pub use rks_lift as lift;
pub use rks_lift::{
    BlackBox, Degrees, Factored, Field, Lifter, ModularBox, Polynomial, Rational, RationalFunction,
    WordField,
};
pub use rks_solve as solve;
