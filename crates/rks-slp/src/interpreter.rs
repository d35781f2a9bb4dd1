//! Walks a graph once, at one point.

use rks_field::Field;
use rustc_hash::FxHashMap;

use crate::determinant;
use crate::graph::{Graph, Node};
use crate::leaves::Leaves;
use crate::obstacle::Obstacle;
use crate::tracer::{Traced, Tracer};

impl Graph {
    /// The value of each output at `point`.
    pub fn values_at<F: Field>(
        &self,
        field: &F,
        point: &[F::Elem],
    ) -> Result<Vec<F::Elem>, Obstacle> {
        evaluate(self, *field, Leaves::new(field, self)?.at(point))
    }
}

/// The value of each output, given those of the `leaves`.
pub(crate) fn evaluate<F: Field>(
    graph: &Graph,
    field: F,
    leaves: Vec<F::Elem>,
) -> Result<Vec<F::Elem>, Obstacle> {
    let all = vec![true; leaves.len()];
    let outputs = interpret(graph, &mut Tracer::new(field, leaves, all))?;
    Ok(outputs.iter().map(|value| value.sample).collect())
}

#[inline(never)]
pub(crate) fn interpret<F: Field>(
    graph: &Graph,
    tracer: &mut Tracer<F>,
) -> Result<Vec<Traced<F>>, Obstacle> {
    let mut values = Vec::with_capacity(graph.nodes.len());
    let mut leaves = 0..;
    let mut solutions = FxHashMap::<u32, Vec<_>>::default();
    let one = tracer.integer(1);
    for (id, node) in graph.nodes.iter().enumerate() {
        let value = |id: &u32| values[*id as usize];
        let result = match node {
            Node::Terms(_) => tracer.leaf(leaves.next().unwrap_or_default()),
            Node::Add(a, b) => tracer.add_product(value(a), one, value(b)),
            Node::Sub(a, b) => tracer.sub(value(a), value(b)),
            Node::Mul(a, b) => tracer.mul(value(a), value(b)),
            Node::Pow(a, exponent) => (0..exponent.ilog2()).rev().fold(value(a), |power, bit| {
                let square = tracer.mul(power, power);
                let is_set = exponent >> bit & 1 == 1;
                tracer.mul(square, if is_set { value(a) } else { one })
            }),
            Node::Inv(a) => {
                let negated = tracer.minus_inverse(value(a));
                tracer.signed(negated.ok_or(Obstacle::DividesByZero(id))?, true)
            }
            Node::Det(matrix) => determinant::value(tracer, graph, matrix, &values),
            Node::Resultant(sides) => determinant::resultant(
                tracer,
                sides
                    .each_ref()
                    .map(|side| side.iter().map(value).collect()),
            ),
            Node::Solve(matrix, width) => {
                let solution = determinant::solve(tracer, matrix.rows(&values), *width as usize);
                if !tracer.is_too_long() {
                    solutions.insert(id as u32, solution.ok_or(Obstacle::Singular(id))?);
                }
                one
            }
            Node::Entry(solution, index) => solutions[solution][*index as usize],
        };
        if tracer.is_too_long() {
            return Err(Obstacle::TooLong(id));
        }
        values.push(result);
    }
    let value = |&output: &u32| values[output as usize];
    Ok(graph.outputs.iter().map(value).collect())
}
