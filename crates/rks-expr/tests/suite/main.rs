//! Text is judged by the values of its program.

mod algebra;
mod cliffs;
mod equations;
mod evaluation;
mod fuzz;
mod planner;
mod readings;
mod scripts;
mod syntax;
mod tables;

use rks_expr::{Compiler, ParseError, Program};
use rks_field::{Field, Residue, Rng, WordField};
use rks_poly::{Meter, Points, Prober};

fn field() -> WordField {
    WordField::new(4_589_086_656_430_080_001).unwrap()
}

/// Each output at one point, or `None` if that is declined.
fn values_at(program: &Program, field: WordField, point: &[Residue]) -> Option<Vec<Residue>> {
    let (columns, declined) = Prober::new(&program.over(field)?, &Meter::default())
        .try_points(Points::new(point, 1))
        .unwrap();
    declined.is_empty().then(|| columns.concat())
}

/// The variables, and the values at one fixed point.
fn meaning(program: &Program) -> (Vec<String>, Option<Vec<Residue>>) {
    (
        program.variables().to_vec(),
        values_at(
            program,
            field(),
            &field().random_units(program.variables().len(), &mut Rng::new(1)),
        ),
    )
}

fn compile(text: &str) -> Program {
    Compiler::new()
        .compile(text)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}
