//! Bounds on degrees and coefficients, read off the program.

mod facts;
mod known;

use std::borrow::Cow;

use rks_poly::Degrees;

use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{Graph, Matrix, Node, NodeId};
use crate::term_list::DEGREE_TOO_LARGE;
use facts::Facts;
use known::Known;

/// Up to this degree a resultant has the bounds of its matrix, on which stored probes depend.
const MOST_DEGREE_FOR_COLUMNS: usize = 1000;

/// What can be read off a graph.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// `None` if something is divided by a variable.
    pub degrees: Option<Degrees>,
    /// At least the bits of a polynomial's coefficients over their common denominator, that included.
    pub coefficient_bits: f64,
    /// Whether nothing is divided.
    pub is_integral: bool,
    /// At least the total degrees of any output's numerator and denominator together.
    pub quotient_degree: f64,
    /// The same for any intermediate result.
    pub inner_degree: f64,
}

/// Each term of a determinant takes one entry from every row, and one from every column.
fn determinant(matrix: &Matrix, known: &mut Known) -> Option<Facts> {
    let mut lines = [(); 2].map(|()| vec![Facts::zero(); matrix.size as usize]);
    for &(row, column, entry) in &matrix.entries {
        for (lines, index) in lines.iter_mut().zip([row, column]) {
            lines[index as usize].add(known.get(entry));
        }
        known.release(entry);
    }
    of_lines(lines)
}

fn of_lines(lines: [Vec<Facts>; 2]) -> Option<Facts> {
    let product = |lines: Vec<Facts>| {
        let mut product = Facts::default();
        for line in &lines {
            product.multiply(line)?;
        }
        Some(product)
    };
    match lines.map(product) {
        [Some(rows), Some(columns)] => Some(rows.meet(columns)),
        [rows, columns] => rows.or(columns),
    }
}

/// The bounds of Sylvester's matrix, whose rows are two sums again and again.
fn resultant(sides: &[Vec<NodeId>; 2], known: &mut Known) -> Option<Facts> {
    let sum = |parts: &mut dyn Iterator<Item = &NodeId>| {
        let mut sum = Facts::zero();
        parts.for_each(|&id| sum.add(known.get(id)));
        sum
    };
    let [p, q] = sides;
    let [m, n] = [p.len() - 1, q.len() - 1];
    let rows = [vec![sum(&mut p.iter()); n], vec![sum(&mut q.iter()); m]].concat();
    // Going down a column, the coefficients of each side run backwards.
    let column = |column: usize| {
        let within =
            |len: usize, rows: usize| (column + 1).saturating_sub(rows)..len.min(column + 1);
        sum(&mut p[within(m + 1, n)]
            .iter()
            .rev()
            .chain(q[within(n + 1, m)].iter().rev()))
    };
    // The columns take quadratic time.
    let columns = if m.max(n) <= MOST_DEGREE_FOR_COLUMNS {
        (0..m + n).map(column).collect()
    } else {
        rows.clone()
    };
    sides.iter().flatten().for_each(|&id| known.release(id));
    of_lines([rows, columns])
}

/// By Cramer's rule each entry of a solution is a quotient of two determinants, once all entries of a
/// row are over one denominator. Only the heights are of use.
fn solution(matrix: &Matrix, known: &mut Known) -> Facts {
    let mut highest = vec![0f64; matrix.size as usize];
    let mut denominators = 0.0;
    for &(row, _, entry) in &matrix.entries {
        let [top, bottom] = known.get(entry).heights;
        known.release(entry);
        highest[row as usize] = highest[row as usize].max(top);
        denominators += bottom;
    }
    let mut facts = Facts::default();
    facts.heights = [highest.iter().sum::<f64>() + denominators; 2];
    facts
}

/// The bounds of `graph`, unless a degree is too large, or a coefficient may have more bits than allowed.
pub fn analyze(graph: &Graph, max_coefficient_bits: Option<u64>) -> Parsed<Analysis> {
    bounds(graph, max_coefficient_bits, None)
}

/// The degrees of a graph of polynomials in which one variable stands for a `number`.
pub fn degrees_without(graph: &Graph, number: u32) -> Option<Degrees> {
    bounds(graph, None, Some(number)).ok()?.degrees
}

fn bounds(
    graph: &Graph,
    max_coefficient_bits: Option<u64>,
    number: Option<u32>,
) -> Parsed<Analysis> {
    let mut known = Known::new(graph);
    let mut monomials = Vec::new();
    let mut term = Facts::default();
    let mut is_polynomial = true;
    let mut is_integral = true;
    let mut inner_degree = 0f64;
    for (node, &offset) in graph.nodes.iter().zip(&graph.offsets) {
        let slot = match *node {
            Node::Terms(ref terms) => {
                let slot = known.vacant();
                let mut terms = Cow::Borrowed(terms.list_in(&mut monomials));
                if let Some(number) = number {
                    for own in terms.to_mut() {
                        own.powers.retain(|power| power.0 != number);
                    }
                }
                known.in_slot(slot).set_to_sum(&terms, &mut term);
                Some(slot)
            }
            Node::Add(a, b) | Node::Sub(a, b) => known.combine(a, b, |sum, other| {
                sum.add(other);
                Some(())
            }),
            Node::Mul(a, b) => known.combine(a, b, Facts::multiply),
            Node::Pow(a, exponent) => {
                let slot = known.take(a);
                known.in_slot(slot).raise(exponent).map(|()| slot)
            }
            Node::Det(ref matrix) => {
                determinant(matrix, &mut known).map(|facts| known.store(facts))
            }
            Node::Resultant(ref sides) => {
                resultant(sides, &mut known).map(|facts| known.store(facts))
            }
            Node::Solve(ref matrix, _) => {
                is_polynomial = false;
                is_integral = false;
                let facts = solution(matrix, &mut known);
                Some(known.store(facts))
            }
            Node::Entry(solution, _) => Some(known.take(solution)),
            Node::Inv(a) => {
                is_polynomial = is_polynomial && known.get(a).total.1 == 0;
                is_integral = false;
                let slot = known.take(a);
                known.in_slot(slot).invert();
                Some(slot)
            }
        };
        let Some(slot) = slot else {
            return fault(offset, DEGREE_TOO_LARGE);
        };
        let facts = known.in_slot(slot);
        if let Some(most) = max_coefficient_bits.filter(|&most| facts.size > most as f64) {
            let size = facts.size;
            let message =
                format!("coefficients of about {size:.1e} bits exceed the limit of {most} bits");
            return limit(offset, message);
        }
        is_integral &= facts.denominator == 0.0;
        inner_degree = inner_degree.max(facts.heights[0] + facts.heights[1]);
        known.assign(slot);
    }

    let mut union = Facts::zero();
    let mut coefficient_bits = 0f64;
    let mut quotient_degree = 0f64;
    for &output in &graph.outputs {
        let facts = known.get(output);
        coefficient_bits = coefficient_bits.max(facts.size + 2.0 * facts.denominator + 1.0);
        quotient_degree = quotient_degree.max(facts.heights[0] + facts.heights[1]);
        union.add(facts);
    }
    let spans = (0..graph.variables as u32)
        .map(|variable| union.spans.get(&variable).copied().unwrap_or_default());
    let degrees = is_polynomial
        .then(|| Degrees::new(spans.collect()).with_total(union.total.0..=union.total.1));
    Ok(Analysis {
        degrees,
        coefficient_bits,
        is_integral,
        quotient_degree,
        inner_degree,
    })
}
