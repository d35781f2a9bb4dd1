//! The solution of a system as a program, so that the planner can weigh other ways than probing it.

use std::collections::BTreeMap;

use rks_slp::{Graph, Matrix, Node};
use rks_solve::Reduction;

use crate::parts::{LEAST_OUTPUTS, LEAST_VARIABLES, Parts};
use crate::program::Program;

/// Its outputs are the entries of `reduction`. `None` unless the system is small, or may fall apart.
pub fn program(reduction: &Reduction<Program>) -> Option<Program> {
    let coefficients = reduction.coefficients();
    let is_wide = reduction.entries().len() >= LEAST_OUTPUTS
        && coefficients.graph.variables >= LEAST_VARIABLES;
    let eliminated = || coefficients.with_graph(reduction.graph(coefficients.graph.clone()));
    is_wide
        .then(eliminated)
        .flatten()
        .filter(|program| Parts::of(program, None).is_some())
        .or_else(|| coefficients.with_graph(by_cramer(reduction)?))
}

/// `None` if the system is too large.
fn by_cramer(reduction: &Reduction<Program>) -> Option<Graph> {
    let part = reduction.square_part()?;
    let pivots = part.pivots();
    let mut graph = reduction.coefficients().graph.clone();
    let coefficients = std::mem::take(&mut graph.outputs);
    let mut add = |node| graph.push(node);
    let mut sides: Vec<_> = reduction.entries().iter().map(|entry| entry.of()).collect();
    sides.sort_unstable();
    sides.dedup();

    let minus_one = add(Node::integer(-1));
    let mut entries = BTreeMap::new();
    for row in 0..pivots.len() {
        for (unknown, coefficient) in part.equations().terms(row) {
            let pivot = unknown.and_then(|unknown| pivots.binary_search(&unknown).ok());
            let (column, node) = match (pivot, sides.binary_search(&unknown)) {
                (Some(column), _) => (column, coefficients[coefficient]),
                (None, Ok(side)) => (
                    pivots.len() + side,
                    add(Node::Mul(minus_one, coefficients[coefficient])),
                ),
                (None, Err(_)) => continue,
            };
            entries
                .entry((row as u32, column as u32))
                .and_modify(|sum| *sum = add(Node::Add(*sum, node)))
                .or_insert(node);
        }
    }
    let flat = |((row, column), node)| (row, column, node);
    let matrix = Matrix {
        size: pivots.len() as u32,
        entries: entries.into_iter().map(flat).collect(),
    };
    let solution = add(Node::Solve(Box::new(matrix), sides.len() as u32));
    let mut outputs = Vec::new();
    for entry in reduction.entries() {
        let row = pivots.binary_search(&entry.unknown()).ok()?;
        let side = sides.binary_search(&entry.of()).ok()?;
        let place = row * sides.len() + side;
        outputs.push(add(Node::Entry(solution, place as u32)));
    }
    Some(graph.keeping(outputs))
}
