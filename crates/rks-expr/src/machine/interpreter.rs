//! Walks a graph once, on values that are either plain or recorded.

use rks_field::Field;
use rustc_hash::FxHashMap;

use super::calculator::Calculator;
use super::constant_block::determinant;
use super::elimination::{Row, solve};
use super::toeplitz;
use crate::graph::{Graph, Matrix, Node};

/// Why a graph has no value, and at which node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Obstacle {
    DividesByZero(usize),
    Singular(usize),
    TooLong(usize),
}

/// The value of each output.
pub(super) fn interpret<A: Calculator>(
    graph: &Graph,
    calculator: &mut A,
) -> Result<Vec<A::Value>, Obstacle> {
    let mut values = Vec::with_capacity(graph.nodes.len());
    let mut leaves = 0..;
    let mut solutions = FxHashMap::<u32, Vec<A::Value>>::default();
    let one = calculator.unit(1);
    for (id, node) in graph.nodes.iter().enumerate() {
        let value = |id: &u32| values[*id as usize];
        let result = match node {
            Node::Terms(_) => calculator.leaf(leaves.next().unwrap_or_default()),
            Node::Add(a, b) => calculator.add_product(value(a), one, value(b)),
            Node::Sub(a, b) => calculator.sub(value(a), value(b)),
            Node::Mul(a, b) => calculator.mul(value(a), value(b)),
            Node::Pow(a, exponent) => (0..exponent.ilog2()).rev().fold(value(a), |power, bit| {
                let square = calculator.mul(power, power);
                if exponent >> bit & 1 == 1 {
                    calculator.mul(square, value(a))
                } else {
                    square
                }
            }),
            Node::Inv(a) => calculator
                .invert(value(a))
                .ok_or(Obstacle::DividesByZero(id))?,
            Node::Det(matrix) => {
                toeplitz::determinant(calculator, matrix, &values).unwrap_or_else(|| {
                    determinant(calculator, rows(matrix, &values), matrix.is_symmetric())
                })
            }
            Node::Solve(matrix, width) => {
                let solution = solve(calculator, rows(matrix, &values), *width as usize);
                if !calculator.is_too_long() {
                    solutions.insert(id as u32, solution.ok_or(Obstacle::Singular(id))?);
                }
                one
            }
            Node::Entry(solution, index) => solutions[solution][*index as usize],
        };
        if calculator.is_too_long() {
            return Err(Obstacle::TooLong(id));
        }
        values.push(result);
    }
    Ok(graph
        .outputs
        .iter()
        .map(|&output| values[output as usize])
        .collect())
}

pub(super) fn rows<V: Copy>(matrix: &Matrix, values: &[V]) -> Vec<Row<V>> {
    let mut rows = vec![Vec::new(); matrix.size as usize];
    for entries in matrix.entries.chunk_by(|a, b| a.0 == b.0) {
        rows[entries[0].0 as usize].extend(
            entries
                .iter()
                .map(|&(_, column, entry)| (column, values[entry as usize])),
        );
    }
    rows
}

/// Field elements at one point.
pub(super) struct Plain<'a, F: Field> {
    pub field: &'a F,
    pub leaves: &'a [F::Elem],
}

impl<F: Field> Calculator for Plain<'_, F> {
    type Value = F::Elem;
    type Field = F;

    fn field(&self) -> F {
        *self.field
    }

    fn sample(&self, a: F::Elem) -> F::Elem {
        a
    }

    fn constant(&self, value: F::Elem) -> F::Elem {
        value
    }

    fn unit(&mut self, sign: i8) -> F::Elem {
        [
            self.field.neg(self.field.one()),
            self.field.zero(),
            self.field.one(),
        ][(sign + 1) as usize]
    }

    fn leaf(&mut self, leaf: usize) -> F::Elem {
        self.leaves[leaf]
    }

    fn sub(&mut self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.field.sub(a, b)
    }

    fn add_product(&mut self, sum: F::Elem, a: F::Elem, b: F::Elem) -> F::Elem {
        self.field.add(sum, self.field.mul(a, b))
    }

    fn invert(&mut self, a: F::Elem) -> Option<F::Elem> {
        self.field.inv(a)
    }

    fn is_zero(&self, a: F::Elem) -> bool {
        self.field.is_zero(a)
    }

    fn is_constant(&self, _: F::Elem) -> bool {
        true
    }

    fn require_zero(&mut self, _: F::Elem) {}

    fn is_too_long(&self) -> bool {
        false
    }
}
