//! A bound on degrees that stays small where the same divisors recur, as they do in repeated derivatives.
//!
//! Each reciprocal counts as a variable. A polynomial of degree e in those has the e-th power of all divisors as a
//! common denominator.

use crate::graph::{Graph, Node};

/// At least the total degree of the numerator of any product of outputs, or any sum of such, for each factor.
pub(crate) fn degree_bound(graph: &Graph) -> f64 {
    // For each node its degree, and how deeply its divisions are nested.
    let mut known: Vec<(f64, usize)> = Vec::with_capacity(graph.nodes.len());
    // For each depth, the degrees of all divisors together.
    let mut divisors: Vec<f64> = Vec::new();
    let mut room = Vec::new();
    for node in &graph.nodes {
        let mut highest = 0f64;
        let mut sum = 0.0;
        let mut depth = 0;
        node.for_each_operand(|operand| {
            let (degree, own) = known[operand as usize];
            highest = highest.max(degree);
            sum += degree;
            depth = depth.max(own);
        });
        let degree = match node {
            Node::Terms(terms) => {
                let terms = terms.list_in(&mut room).iter();
                let degrees =
                    terms.map(|term| term.powers.iter().map(|power| power.1 as f64).sum());
                degrees.fold(0.0, f64::max)
            }
            Node::Add(..) | Node::Sub(..) | Node::Entry(..) | Node::Inv(_) => highest,
            Node::Mul(..) => sum,
            Node::Pow(_, exponent) => highest * *exponent as f64,
            Node::Det(matrix) | Node::Solve(matrix, _) => highest * f64::from(matrix.size),
            Node::Resultant(sides) => highest * (sides[0].len() + sides[1].len()) as f64,
        };
        if matches!(node, Node::Inv(_) | Node::Solve(..)) && degree > 0.0 {
            divisors.resize(divisors.len().max(depth + 1), 0.0);
            divisors[depth] += degree;
            known.push((1.0, depth + 1));
        } else {
            known.push((degree, depth));
        }
    }
    let scale: f64 = divisors.iter().map(|degree| 1.0 + 2.0 * degree).product();
    let degrees = graph.outputs.iter().map(|&output| known[output as usize].0);
    degrees.fold(0.0, f64::max) * scale
}
