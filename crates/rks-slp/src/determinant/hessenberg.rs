//! Characteristic polynomials: matrices of numbers with one varying value added along the diagonal.
//!
//! The numbers are brought to Hessenberg's form once, in cubic time. That gives the polynomial's coefficients,
//! so each point costs only Horner's rule.

use rks_field::{Field, slices};

use crate::graph::{Graph, Matrix, Node, NodeId};
use crate::term_list::Monomial;
use crate::tracer::{Traced, Tracer};

/// A smaller matrix is eliminated as quickly.
const LEAST_SIZE: usize = 8;
/// A matrix with fewer than one entry in this many is left to sparse elimination, unless it is small.
const LEAST_DENSITY: usize = 16;
const ANY_DENSITY: usize = 128;

/// `None` unless the matrix has that form.
pub(super) fn determinant<F: Field>(
    tracer: &mut Tracer<F>,
    graph: &Graph,
    matrix: &Matrix,
    values: &[Traced<F>],
) -> Option<Traced<F>> {
    let size = matrix.size as usize;
    let is_in_place = |&(row, column, node): &(u32, u32, NodeId)| {
        (row == column) != values[node as usize].is_constant()
    };
    let is_sparse = size > ANY_DENSITY && matrix.entries.len() * LEAST_DENSITY < size * size;
    if size < LEAST_SIZE || is_sparse || !matrix.entries.iter().all(is_in_place) {
        return None;
    }
    let diagonal: Vec<_> = matrix
        .entries
        .iter()
        .filter(|entry| entry.0 == entry.1)
        .map(|entry| entry.2)
        .collect();
    let varying = varying_part(graph, *diagonal.first()?, values);
    if diagonal.len() < size
        || diagonal
            .iter()
            .any(|&node| varying_part(graph, node, values) != varying)
    {
        return None;
    }
    // The matrix is t·1 − A, where t is its first entry.
    let field = tracer.field;
    let t = values[diagonal[0] as usize];
    let mut rows = vec![vec![field.zero(); size]; size];
    for &(row, column, node) in &matrix.entries {
        let own = if row == column {
            t.sample
        } else {
            field.zero()
        };
        rows[row as usize][column as usize] = field.sub(own, values[node as usize].sample);
    }
    reduce(&field, &mut rows);
    let horner = |sum, coefficient| tracer.add_product(Traced::constant(coefficient), sum, t);
    let descending = characteristic_polynomial(&field, &rows).into_iter().rev();
    Some(descending.fold(Traced::constant(field.zero()), horner))
}

/// Nodes with equal parts differ by a constant.
#[derive(PartialEq)]
enum Part {
    Terms(Vec<Monomial>),
    Node { id: NodeId, is_negated: bool },
}

fn varying_part<F: Field>(graph: &Graph, mut id: NodeId, values: &[Traced<F>]) -> Part {
    let is_constant = |id: NodeId| values[id as usize].is_constant();
    let mut is_negated = false;
    loop {
        id = match graph.nodes[id as usize] {
            Node::Add(a, b) | Node::Sub(a, b) if is_constant(b) => a,
            Node::Add(a, b) if is_constant(a) => b,
            Node::Sub(a, b) if is_constant(a) => {
                is_negated = !is_negated;
                b
            }
            Node::Terms(ref terms) => {
                let mut terms = terms.list().into_owned();
                terms.retain(|term| !term.powers.is_empty());
                for term in terms.iter_mut().filter(|_| is_negated) {
                    term.coefficient = -&term.coefficient;
                }
                return Part::Terms(terms);
            }
            _ => return Part::Node { id, is_negated },
        }
    }
}

/// Makes the matrix a similar one with zeros below its subdiagonal. Those are not written.
fn reduce<F: Field>(field: &F, rows: &mut [Vec<F::Elem>]) {
    for next in 1..rows.len() {
        let column = next - 1;
        let Some(pivot) = (next..rows.len()).find(|&row| !field.is_zero(rows[row][column])) else {
            continue;
        };
        rows.swap(next, pivot);
        rows.iter_mut().for_each(|row| row.swap(next, pivot));
        let inverse = field
            .inv(rows[next][column])
            .expect("the pivot is not zero");
        let (upper, lower) = rows.split_at_mut(next + 1);
        let factors: Vec<_> = lower
            .iter()
            .map(|row| field.mul(row[column], inverse))
            .collect();
        for (row, &factor) in lower.iter_mut().zip(&factors) {
            slices::add_scaled(
                field,
                &mut row[next..],
                field.neg(factor),
                &upper[next][next..],
            );
        }
        // The inverse steps on the columns keep the matrix similar.
        for row in rows.iter_mut() {
            row[next] = field.add(row[next], slices::dot(field, &factors, &row[next + 1..]));
        }
    }
}

/// That of a matrix in Hessenberg's form, lowest first, from those of its leading blocks.
fn characteristic_polynomial<F: Field>(field: &F, rows: &[Vec<F::Elem>]) -> Vec<F::Elem> {
    let mut blocks = vec![vec![field.one()]];
    for last in 0..rows.len() {
        let mut next = [&[field.zero()], &blocks[last][..]].concat();
        let mut chain = field.neg(field.one());
        for row in (0..=last).rev() {
            slices::add_scaled(
                field,
                &mut next[..=row],
                field.mul(chain, rows[row][last]),
                &blocks[row],
            );
            chain = field.mul(chain, rows[row][row.saturating_sub(1)]);
        }
        blocks.push(next);
    }
    blocks.swap_remove(rows.len())
}
