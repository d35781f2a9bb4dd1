//! Chooses a determinant's algorithm. Each has a file of its own.
//!
//! | Wanted | Matrix | Algorithm |
//! |---|---|---|
//! | Values | Sylvester's, of a large resultant, which has a node of its own | Euclid's, in `euclid.rs` |
//! | Values | Numbers, and one value added along the diagonal | The characteristic polynomial, in `hessenberg.rs` |
//! | Values | Mostly full, of Toeplitz's or Hankel's form | Schur's, in `toeplitz.rs` |
//! | Values | Numbers but for a few rows and columns | Dense elimination of those, in `constant_block.rs` |
//! | Values | Any other | Sparse elimination, in `markowitz.rs` |
//! | Terms | Large and dense, of small integers | Dixon's lifting, in `rks-expand`'s `dixon.rs` |
//! | Terms | Few entries in a row | Expansion by minors, in `rks-expand`'s `minors.rs` |
//! | Factors | Block triangular after a permutation | Dulmage and Mendelsohn's decomposition, in `blocks.rs` |

mod blocks;
mod constant_block;
mod euclid;
mod hessenberg;
mod markowitz;
mod toeplitz;

use rks_field::Field;

use crate::graph::{Graph, Matrix};
use crate::tracer::{Traced, Tracer};
pub use blocks::blocks;
pub(crate) use euclid::resultant;
pub(crate) use markowitz::solve;

/// The determinant at the tracer's point, given the `values` of all nodes. An algorithm that does not
/// suit the matrix gives `None`.
pub(crate) fn value<F: Field>(
    tracer: &mut Tracer<F>,
    graph: &Graph,
    matrix: &Matrix,
    values: &[Traced<F>],
) -> Traced<F> {
    hessenberg::determinant(tracer, graph, matrix, values)
        .or_else(|| toeplitz::determinant(tracer, matrix, values))
        .or_else(|| constant_block::determinant(tracer, matrix, values))
        .unwrap_or_else(|| {
            markowitz::determinant(tracer, matrix.rows(values), matrix.is_symmetric())
        })
}

/// How direct arithmetic expands a determinant.
#[derive(Debug)]
pub enum Expansion {
    /// By Dixon's lifting, for these entries in row order.
    Dixon(Vec<i64>),
    /// By minors.
    Minors,
}

/// The algorithm for the terms of `matrix`, which has `width` right sides. `None` if only its values can be had.
pub fn expansion(graph: &Graph, matrix: &Matrix, width: u32) -> Option<Expansion> {
    let size = matrix.size as usize;
    // For a smaller matrix, lifting costs more than the primes that it saves. With these sizes, a row times a
    // vector of residues stays within 128 bits.
    let suits_lifting =
        width == 0 && (32..=1 << 14).contains(&size) && 4 * matrix.entries.len() >= size * size;
    if suits_lifting && let Some(entries) = graph.integers(matrix, 0, 48) {
        return Some(Expansion::Dixon(entries));
    }
    // Longer rows give too many minors to list, and a set of columns has 128 bits.
    (matrix.size + width < u128::BITS && matrix.entries.len() <= 12 * size)
        .then_some(Expansion::Minors)
}
