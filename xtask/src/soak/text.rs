//! Expands the text of a case.

use anyhow::Result;
use rks_expr::{Compiler, Program};
use rks_field::WordField;
use rks_interp::Interpolator;
use rks_lift::{Lifter, Rational};

use super::naive::{Naive, Shape};

/// What a case was about, unless it failed.
pub type Ending = Result<&'static str>;

pub fn compiler(shape: &Shape) -> Compiler {
    Compiler::new().variables((0..shape.variables).map(|i| format!("x{i}")))
}

pub fn compile(shape: &Shape, text: &str) -> Result<Program> {
    Ok(compiler(shape).compile(text)?)
}

pub fn solve(
    options: Interpolator,
    program: &Program,
    modulus: Option<WordField>,
) -> Result<Vec<[Naive; 2]>, rks_lift::Error> {
    // The planner takes direct arithmetic for some of the cases that name no method.
    let lifter = Lifter::new(options);
    let functions = match modulus {
        Some(field) => program
            .expand_modulo(&lifter, field)?
            .into_results()
            .into_iter()
            .map(|f| f.map(|c| Rational::from(i128::from(field.value(c)))))
            .collect(),
        None => program.expand(&lifter)?.into_results(),
    };
    Ok(functions
        .into_iter()
        .map(|function| {
            function
                .into_parts()
                .map(|part| Naive::of(&part, Clone::clone))
        })
        .collect())
}
