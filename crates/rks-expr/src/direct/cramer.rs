//! The solution of a small system as a graph, so that the planner can weigh Cramer's rule.

use std::collections::BTreeMap;

use rks_lift::Rational;
use rks_solve::Reduction;

use crate::Program;
use crate::graph::{Graph, Matrix, Node, NodeId};
use crate::term_list::Monomial;

/// Its outputs are the entries of `reduction`. `None` if the system is too large.
pub(super) fn graph(reduction: &Reduction<Program>) -> Option<Graph> {
    let part = reduction.square_part()?;
    let pivots = part.pivots();
    let mut graph = reduction.coefficients().graph.clone();
    let coefficients = std::mem::take(&mut graph.outputs);
    let mut add = |node| {
        graph.nodes.push(node);
        graph.offsets.push(0);
        graph.nodes.len() as NodeId - 1
    };
    let mut sides: Vec<_> = reduction.entries().iter().map(|entry| entry.of()).collect();
    sides.sort_unstable();
    sides.dedup();

    let minus_one = add(Node::Terms(
        vec![Monomial {
            coefficient: -&Rational::ONE,
            ..Monomial::one()
        }]
        .into(),
    ));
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
    let matrix = Matrix {
        size: pivots.len() as u32,
        entries: entries
            .into_iter()
            .map(|((row, column), node)| (row, column, node))
            .collect(),
    };
    let solution = add(Node::Solve(Box::new(matrix), sides.len() as u32));
    let mut outputs = Vec::new();
    for entry in reduction.entries() {
        let row = pivots.binary_search(&entry.unknown()).ok()?;
        let side = sides.binary_search(&entry.of()).ok()?;
        outputs.push(add(Node::Entry(
            solution,
            (row * sides.len() + side) as u32,
        )));
    }
    Some(graph.keeping(outputs))
}
