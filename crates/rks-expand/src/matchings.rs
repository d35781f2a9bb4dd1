//! Lower bounds on the terms of a determinant whose entries have variables of their own.
//!
//! Each perfect matching among such entries gives terms that nothing cancels. Their number is a
//! permanent, which the bounds of van der Waerden and of Schrijver limit from below.

use rks_slp::{Graph, Matrix, Monomial, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

/// A smaller matrix has too few permutations to matter.
const LEAST_SIZE: u32 = 8;
/// Sinkhorn's scaling may visit this many entries, and ends when all sums are this close to 1.
const MOST_STEPS: usize = 1 << 24;
const TOLERANCE: f64 = 1e-7;

pub(crate) struct Matchings {
    /// The determinant has at least this many terms.
    pub terms: f64,
    /// Whether one irreducible factor has them all, and divides no minor with a column of the right side.
    pub is_irreducible: bool,
}

/// For a matrix of polynomials. `survives` tells the terms that are not zero, and `is_odd` whether
/// 2 is not.
pub(crate) fn count(
    graph: &Graph,
    matrix: &Matrix,
    survives: &dyn Fn(&Monomial) -> bool,
    is_odd: bool,
) -> Option<Matchings> {
    if matrix.size < LEAST_SIZE {
        return None;
    }
    let is_square = |entry: &&(u32, u32, NodeId)| entry.1 < matrix.size;
    let square: Vec<_> = matrix.entries.iter().filter(is_square).copied().collect();
    let has_mirror = |&(row, column, node): &(u32, u32, NodeId)| {
        square.binary_search(&(column, row, node)).is_ok()
    };
    let is_symmetric = is_odd && square.iter().all(has_mirror);
    let entries = matrix.entries.iter();
    let counted = entries.filter(|entry| !is_symmetric || entry.0 <= entry.1);
    let occurrences = occurrences(graph, counted.map(|entry| entry.2));
    let has_own_variable = |node: NodeId| {
        let Node::Terms(terms) = &graph.nodes[node as usize] else {
            return false;
        };
        let is_own =
            |&(variable, exponent): &(u32, u64)| exponent == 1 && occurrences[&variable] == 1;
        let counts = |term: &Monomial| term.powers.iter().any(is_own) && survives(term);
        terms.list().iter().any(counts)
    };
    let edges: Vec<[usize; 2]> = square
        .iter()
        .filter(|entry| has_own_variable(entry.2))
        .map(|entry| [entry.0 as usize, (matrix.size + entry.1) as usize])
        .collect();
    let size = matrix.size as usize;
    let weights = doubly_stochastic(&edges, size)?;
    let sum = |term: fn(f64) -> f64| weights.iter().map(|&weight| term(weight)).sum::<f64>();
    let entropy = sum(|weight| -weight * weight.ln());
    let schrijver = sum(|weight| (1.0 - weight) * (1.0 - weight).max(f64::MIN_POSITIVE).ln());
    let waerden: f64 = (1..=size).map(|k| (k as f64 / size as f64).ln()).sum();
    // In a symmetric matrix, each cycle of three or more gives the same term both ways round.
    let cycles = if is_symmetric { size / 3 } else { 0 };
    let reversals = cycles as f64 * 2f64.ln();
    let slack = 1e3 * TOLERANCE * size as f64;
    // Between the blocks of a reducible matrix, all weights together are within the tolerance.
    let is_heavy = |&(_, &weight): &(_, &f64)| weight > 2.0 * TOLERANCE * size as f64;
    let heavy = edges.iter().zip(&weights).filter(is_heavy);
    let heavy: Vec<_> = heavy.map(|(&edge, _)| edge).collect();
    let logarithm = entropy + schrijver.max(waerden) - reversals - slack;
    Some(Matchings {
        terms: logarithm.exp().min(1e30),
        is_irreducible: is_connected(&heavy, 2 * size),
    })
}

/// In how many terms of these entries each variable occurs. Within any other operation it counts as often.
fn occurrences(graph: &Graph, entries: impl Iterator<Item = NodeId>) -> FxHashMap<u32, usize> {
    let mut occurrences = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let mut stack: Vec<_> = entries.map(|entry| (entry, 1)).collect();
    while let Some((id, weight)) = stack.pop() {
        match &graph.nodes[id as usize] {
            Node::Terms(terms) => {
                for &(variable, _) in terms.list().iter().flat_map(|term| &term.powers) {
                    *occurrences.entry(variable).or_default() += weight;
                }
            }
            node => node.for_each_operand(|operand| {
                stack.extend(seen.insert(operand).then_some((operand, 2)))
            }),
        }
    }
    occurrences
}

/// Weights for the edges that sum to 1 in each row and column. `None` if none are found.
fn doubly_stochastic(edges: &[[usize; 2]], size: usize) -> Option<Vec<f64>> {
    let mut weights = vec![1.0; edges.len()];
    for round in 0..(MOST_STEPS / edges.len().max(1)).min(200 * size) {
        let side = round % 2;
        let mut sums = vec![0.0; 2 * size];
        for (edge, weight) in edges.iter().zip(&weights) {
            sums[edge[side]] += weight;
        }
        let own = &sums[side * size..][..size];
        if own.contains(&0.0) {
            return None;
        }
        if round > 0 && own.iter().all(|sum| (sum - 1.0f64).abs() < TOLERANCE) {
            return Some(weights);
        }
        for (edge, weight) in edges.iter().zip(&mut weights) {
            *weight = (*weight / sums[edge[side]]).max(f64::MIN_POSITIVE);
        }
    }
    None
}

fn is_connected(edges: &[[usize; 2]], vertices: usize) -> bool {
    let mut neighbours = vec![Vec::new(); vertices];
    for &[a, b] in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    if neighbours.iter().any(Vec::is_empty) {
        return false;
    }
    let mut stack = vec![0];
    while let Some(vertex) = stack.pop() {
        stack.append(&mut neighbours[vertex]);
    }
    neighbours.iter().all(Vec::is_empty)
}
