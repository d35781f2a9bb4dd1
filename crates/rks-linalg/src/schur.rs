//! Dense Gaussian elimination of a leading block, which leaves its Schur complement.
//!
//! Unlike [`Lu`](crate::Lu) it keeps no multipliers, restricts its pivots, and pads rows to whole vectors.

use rks_field::{Field, slices};

/// A row with its number in the matrix.
type NumberedRow<E> = (usize, Vec<E>);

/// What is left of a square matrix once its leading block has no further pivot.
#[derive(Clone, Debug)]
pub struct Complement<E> {
    /// The product of the pivots.
    pub product: E,
    /// The row and the column of each pivot.
    pub pivots: Vec<(usize, usize)>,
    /// The other columns.
    pub columns: Vec<usize>,
    /// The other rows, with their entries in those columns.
    pub rows: Vec<NumberedRow<E>>,
}

/// Eliminates with pivots from the first `pivot_rows` rows and `pivot_columns` columns of `matrix`, which
/// has its rows one after the other.
///
/// Each row is reduced by all earlier pivot rows in turn, so that it stays in the first-level cache.
#[inline(never)]
pub fn eliminate_block<F: Field>(
    field: &F,
    matrix: &[F::Elem],
    pivot_rows: usize,
    pivot_columns: usize,
) -> Complement<F::Elem> {
    /// Starting at a multiple of this leaves no scalar tail. The entries before the pivot are zero.
    const VECTOR: usize = 8;
    let size = matrix.len().isqrt();
    let width = size.next_multiple_of(VECTOR);
    let mut columns: Vec<usize> = (0..size).collect();
    let mut product = field.one();
    // Pivot rows are scaled to −1 on the diagonal.
    let mut upper: Vec<NumberedRow<F::Elem>> = Vec::new();
    let mut others: Vec<NumberedRow<F::Elem>> = Vec::new();
    for (index, entries) in matrix.chunks_exact(size.max(1)).enumerate() {
        let mut row: Vec<_> = columns.iter().map(|&column| entries[column]).collect();
        row.resize(width, field.zero());
        for (place, (_, pivot_row)) in upper.iter().enumerate() {
            let factor = row[place];
            if !field.is_zero(factor) {
                let first = place / VECTOR * VECTOR;
                slices::add_scaled(field, &mut row[first..], factor, &pivot_row[first..]);
            }
        }
        let rank = upper.len();
        let pivot =
            (rank..pivot_columns).find(|&column| index < pivot_rows && !field.is_zero(row[column]));
        let Some(pivot) = pivot else {
            // It is zero wherever a later pivot can be, so it is finished.
            others.push((index, row));
            continue;
        };
        if pivot > rank {
            columns.swap(rank, pivot);
            row.swap(rank, pivot);
            upper
                .iter_mut()
                .chain(&mut others)
                .for_each(|(_, row)| row.swap(rank, pivot));
        }
        product = field.mul(product, row[rank]);
        let scale = field
            .inv(field.neg(row[rank]))
            .expect("a pivot is not zero");
        slices::scale(field, &mut row[rank / VECTOR * VECTOR..], scale);
        upper.push((index, row));
    }
    let rank = upper.len();
    Complement {
        product,
        pivots: upper
            .iter()
            .map(|(row, _)| *row)
            .zip(columns.iter().copied())
            .collect(),
        columns: columns.split_off(rank),
        rows: others
            .into_iter()
            .map(|(index, row)| (index, row[rank..size].to_vec()))
            .collect(),
    }
}
