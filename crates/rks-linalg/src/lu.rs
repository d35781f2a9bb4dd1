use ndarray::{Array2, ArrayView2};
use rks_field::{Field, slices};

use crate::{SolveError, is_odd};

/// An LU factorization of the first linearly independent rows of a matrix of any shape.
#[derive(Clone, Debug)]
pub struct Lu<F: Field> {
    field: F,
    rows: usize,
    /// Row i has the multipliers that reduced the i-th independent row, and then its pivot's inverse.
    lower: Array2<F::Elem>,
    /// The reduced rows, with pivots of one.
    upper: Array2<F::Elem>,
    independent: Vec<usize>,
    pivots: Vec<usize>,
}

impl<F: Field> Lu<F> {
    /// Factors `matrix`. It stops reading rows once they span all columns.
    #[inline(never)]
    pub fn new(field: &F, matrix: ArrayView2<'_, F::Elem>) -> Self {
        let (rows, columns) = matrix.dim();
        let zeros = |width| Array2::from_elem((rows.min(columns), width), field.zero());
        let mut lower = zeros(rows.min(columns));
        let mut upper = zeros(columns);
        let mut independent = Vec::new();
        let mut pivots = Vec::<usize>::new();
        for (index, row) in matrix.rows().into_iter().enumerate() {
            let rank = pivots.len();
            let mut row = row.to_vec();
            if rank == columns {
                break;
            }
            for (i, &pivot) in pivots.iter().enumerate() {
                lower[(rank, i)] = row[pivot];
                if field.is_zero(row[pivot]) {
                    continue;
                }
                let reduced = upper.row(i).to_slice().expect("rows are contiguous");
                slices::add_scaled(
                    field,
                    &mut row[pivot..],
                    field.neg(lower[(rank, i)]),
                    &reduced[pivot..],
                );
            }
            if let Some((pivot, inverse)) = row
                .iter()
                .enumerate()
                .find_map(|(j, &entry)| Some((j, field.inv(entry)?)))
            {
                slices::scale(field, &mut row, inverse);
                lower[(rank, rank)] = inverse;
                upper.row_mut(rank).assign(&ndarray::aview1(&row));
                independent.push(index);
                pivots.push(pivot);
            }
        }
        Self {
            field: *field,
            rows,
            lower,
            upper,
            independent,
            pivots,
        }
    }

    /// Factors the matrix with these `columns`, each of which has so many `rows`.
    pub fn from_columns(field: &F, rows: usize, columns: &[impl AsRef<[F::Elem]>]) -> Self {
        let entry = |(row, column): (usize, usize)| columns[column].as_ref()[row];
        Self::new(
            field,
            Array2::from_shape_fn((rows, columns.len()), entry).view(),
        )
    }

    /// The rank of the matrix.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The indices of the rows that are independent of those above them.
    pub fn independent_rows(&self) -> &[usize] {
        &self.independent
    }

    /// The pivot's column in each of those rows. As a set they are the first independent columns.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The determinant, if the matrix is square.
    pub fn determinant(&self) -> Option<F::Elem> {
        let field = &self.field;
        if self.rows != self.upper.ncols() {
            return None;
        }
        if self.rank() < self.rows {
            return Some(field.zero());
        }
        let sign = field.embed_signed(if is_odd(self.pivots.clone()) { -1 } else { 1 });
        field.inv((0..self.rows).fold(sign, |inverse, i| field.mul(inverse, self.lower[(i, i)])))
    }

    /// The one vector that satisfies the independent rows. `right` has an entry for every row.
    ///
    /// # Errors
    /// If the rank is below the number of columns, or `right` has another length.
    #[inline(never)]
    pub fn solve(&self, right: &[F::Elem]) -> Result<Vec<F::Elem>, SolveError> {
        let field = &self.field;
        let rank = self.rank();
        if right.len() != self.rows {
            return Err(SolveError::Shape);
        }
        if rank < self.upper.ncols() {
            return Err(SolveError::Singular);
        }
        let minus_dot = |start, row: ndarray::ArrayView1<'_, F::Elem>, vector: &[F::Elem]| {
            row.iter()
                .zip(vector)
                .fold(start, |sum, (&a, &b)| field.sub(sum, field.mul(a, b)))
        };
        let mut reduced = Vec::with_capacity(rank);
        for (i, &row) in self.independent.iter().enumerate() {
            reduced.push(field.mul(
                minus_dot(right[row], self.lower.row(i), &reduced),
                self.lower[(i, i)],
            ));
        }
        let mut solution = vec![field.zero(); rank];
        for (i, &pivot) in self.pivots.iter().enumerate().rev() {
            solution[pivot] = minus_dot(reduced[i], self.upper.row(i), &solution);
        }
        Ok(solution)
    }
}
