//! Determinants of matrices that are constant along their diagonals, or across them.
//!
//! Elimination keeps such a matrix within two rows and two columns of data. Schur's algorithm updates only
//! those, in 2n² products instead of n³/3, and in half as many if the matrix is symmetric.

use crate::tracer::{Traced, Tracer};
use rks_field::Field;

use crate::graph::{Matrix, NodeId};

/// A smaller matrix takes no more products by elimination.
const LEAST_SIZE: usize = 6;

/// What the elimination still needs of one triangle. `inner` starts with the pivot, and `outer` with the
/// entry that the pivot removes next.
struct Triangle<F: Field> {
    inner: Vec<Traced<F>>,
    outer: Vec<Traced<F>>,
}

impl<F: Field> Triangle<F> {
    /// From its diagonals, with the main one first.
    fn new(diagonals: &[Traced<F>]) -> Self {
        Self {
            inner: diagonals[..diagonals.len() - 1].to_vec(),
            outer: diagonals[1..].to_vec(),
        }
    }

    /// One step, with the multipliers that clear the next entry of this triangle and of the opposite one.
    fn step(
        &mut self,
        tracer: &mut Tracer<F>,
        own: Traced<F>,
        opposite: Traced<F>,
        pivot: Traced<F>,
    ) {
        let len = self.inner.len() - 1;
        for place in 1..=len {
            let inner = self.inner[place];
            let outer = self.outer[place];
            self.outer[place - 1] = tracer.add_product(outer, own, inner);
            if place < len {
                self.inner[place] = tracer.add_product(inner, opposite, outer);
            }
        }
        self.inner[0] = pivot;
        self.inner.truncate(len);
        self.outer.truncate(len);
    }
}

/// `None` unless `matrix` is a mostly full Toeplitz or Hankel matrix whose pivots are not zero.
pub(super) fn determinant<F: Field>(
    tracer: &mut Tracer<F>,
    matrix: &Matrix,
    values: &[Traced<F>],
) -> Option<Traced<F>> {
    let size = matrix.size as usize;
    // A narrow band is cheaper by sparse elimination.
    if size < LEAST_SIZE || 4 * matrix.entries.len() < 3 * size * size {
        return None;
    }
    let zero = tracer.integer(0);
    let straight = diagonals(matrix, |column| column);
    let is_negated = straight.is_none() && size / 2 % 2 == 1;
    let nodes = straight.or_else(|| diagonals(matrix, |column| size - 1 - column))?;
    let value = |node: &Option<NodeId>| node.map_or(zero, |node| values[node as usize]);
    let upper: Vec<_> = nodes[size - 1..].iter().map(value).collect();
    let lower: Vec<_> = nodes[..size].iter().rev().map(value).collect();
    let is_symmetric = nodes.iter().eq(nodes.iter().rev());
    let lower = (!is_symmetric).then(|| Triangle::new(&lower));
    let product = pivot_product(tracer, Triangle::new(&upper), lower)?;
    Some(tracer.signed(product, is_negated))
}

/// The entry of each diagonal from the lowest on, if each has only one once the columns are at their `place`.
fn diagonals(matrix: &Matrix, place: impl Fn(usize) -> usize) -> Option<Vec<Option<NodeId>>> {
    let size = matrix.size as usize;
    let mut nodes = vec![None; 2 * size - 1];
    let mut filled = 0;
    for &(row, column, node) in &matrix.entries {
        let row = row as usize;
        let column = place(column as usize);
        match nodes[size - 1 + column - row].replace(node) {
            None => filled += size - row.abs_diff(column),
            Some(other) if other != node => return None,
            Some(_) => {}
        }
    }
    (filled == matrix.entries.len()).then_some(nodes)
}

/// Without a `lower` triangle, that mirrors the upper one.
fn pivot_product<F: Field>(
    tracer: &mut Tracer<F>,
    mut upper: Triangle<F>,
    mut lower: Option<Triangle<F>>,
) -> Option<Traced<F>> {
    let mut product = upper.inner[0];
    while let Some(&pivot) = upper.inner.first() {
        let scale = tracer
            .minus_inverse(pivot)
            .filter(|_| !tracer.is_too_long())?;
        let across = tracer.mul(upper.outer[0], scale);
        let down = match &lower {
            Some(lower) => tracer.mul(lower.outer[0], scale),
            None => across,
        };
        let next = tracer.add_product(pivot, down, upper.outer[0]);
        upper.step(tracer, across, down, next);
        if let Some(lower) = &mut lower {
            lower.step(tracer, down, across, next);
        }
        product = tracer.mul(product, next);
    }
    Some(product)
}

#[cfg(test)]
mod tests {
    use rks_field::{Rng, WordField};

    use super::super::markowitz;
    use super::*;

    #[test]
    fn it_agrees_with_elimination_or_stands_back() {
        let mut rng = Rng::new(1);
        let mut taken = [0; 3];
        for round in 0..3000 {
            let field = WordField::new([7, 1_000_003][round % 2]).unwrap();
            let size = 5 + rng.below(8) as u32;
            let shape = round % 3;
            let missing = rng.below(40) as u32;
            let node = |row: u32, column: u32| {
                [row.abs_diff(column), size + row - column, row + column][shape]
            };
            let cells = (0..size * size).map(|cell| (cell / size, cell % size));
            let mut entries: Vec<_> = cells
                .map(|(row, column)| (row, column, node(row, column)))
                .collect();
            entries.retain(|entry| entry.2 != missing);
            let flawed = rng.below(entries.len() as u64) as usize;
            match rng.below(4) {
                0 => entries[flawed].2 = 0,
                1 => _ = entries.remove(flawed),
                _ => {}
            }
            let matrix = Matrix { size, entries };
            let values: Vec<_> = (0..2 * size)
                .map(|_| Traced::constant(field.random(&mut rng)))
                .collect();
            let mut plain = Tracer::new(field, Vec::new(), Vec::new());
            if let Some(found) = determinant(&mut plain, &matrix, &values) {
                let expected = markowitz::determinant(&mut plain, matrix.rows(&values), false);
                assert_eq!(found.sample, expected.sample, "{matrix:?}");
                taken[shape] += 1;
            }
        }
        assert!(taken.iter().all(|&count| count > 200), "{taken:?}");
    }
}
