//! The fields that factors have their coefficients in.

pub(crate) mod finite;
mod integer_line;
pub(crate) mod rationals;
pub(crate) mod words;

mod interface;

pub(crate) use interface::{DenseFactors, Ground, divide_out, with_rest};
