//! Ranks, echelon forms, null spaces and maximal minors. All follow from the rank profile and one solution.

use crate::algebra::Algebra;
use crate::diagnostic::Parsed;
use crate::graph::NodeId;
use crate::rank_profile::RankProfile;

type Rows = Vec<Vec<NodeId>>;

fn submatrix(matrix: &[Vec<NodeId>], rows: &[usize], columns: &[usize]) -> Rows {
    let row = |&row: &usize| columns.iter().map(|&column| matrix[row][column]).collect();
    rows.iter().map(row).collect()
}

/// The pivot columns, the others, and for each pivot its row of the reduced form in those others.
struct Reduced {
    pivots: Vec<usize>,
    free: Vec<usize>,
    rows: Rows,
}

impl Algebra {
    /// That for general values of the variables.
    pub fn rank(&mut self, matrix: &[Vec<NodeId>], offset: u32) -> Parsed<usize> {
        let profile = self.profile(matrix, |a, b| a.rows.len() != b.rows.len(), offset)?;
        Ok(profile.rows.len())
    }

    /// The determinant of the first independent rows and columns, and which those are.
    pub fn maximal_minor(
        &mut self,
        matrix: &[Vec<NodeId>],
        offset: u32,
    ) -> Parsed<(NodeId, RankProfile)> {
        let profile = self.profile(matrix, RankProfile::ne, offset)?;
        let minor = match &submatrix(matrix, &profile.rows, &profile.columns)[..] {
            [] => self.integer(1, offset)?,
            rows => self.determinant(rows, offset),
        };
        Ok((minor, profile))
    }

    fn reduced(&mut self, matrix: &[Vec<NodeId>], offset: u32) -> Parsed<Reduced> {
        let profile = self.profile(matrix, |a, b| a.columns != b.columns, offset)?;
        let pivots = profile.columns;
        let is_free = |column: &usize| pivots.binary_search(column).is_err();
        let free: Vec<_> = (0..matrix[0].len()).filter(is_free).collect();
        let mut rows = submatrix(matrix, &profile.rows, &free);
        if !pivots.is_empty() && !free.is_empty() {
            rows = self.solution(submatrix(matrix, &profile.rows, &pivots), &rows, offset);
        }
        let zero = self.integer(0, offset)?;
        for (row, &pivot) in rows.iter_mut().zip(&pivots) {
            row[..free.partition_point(|&column| column < pivot)].fill(zero);
        }
        Ok(Reduced { pivots, free, rows })
    }

    /// The reduced row echelon form, with its zero rows.
    pub fn echelon_form(&mut self, matrix: &[Vec<NodeId>], offset: u32) -> Parsed<Rows> {
        let Reduced { pivots, free, rows } = self.reduced(matrix, offset)?;
        let mut form = vec![vec![self.integer(0, offset)?; matrix[0].len()]; matrix.len()];
        for ((target, row), pivot) in form.iter_mut().zip(rows).zip(pivots) {
            target[pivot] = self.integer(1, offset)?;
            for (&column, entry) in free.iter().zip(row) {
                target[column] = entry;
            }
        }
        Ok(form)
    }

    /// For each free column in turn, the vector of the null space with 1 there and 0 at the other free columns.
    pub fn null_space(&mut self, matrix: &[Vec<NodeId>], offset: u32) -> Parsed<Rows> {
        let Reduced { pivots, free, rows } = self.reduced(matrix, offset)?;
        let mut basis = vec![vec![self.integer(0, offset)?; matrix[0].len()]; free.len()];
        for (place, vector) in basis.iter_mut().enumerate() {
            vector[free[place]] = self.integer(1, offset)?;
            for (row, &pivot) in rows.iter().zip(&pivots) {
                vector[pivot] = self.negated(row[place], offset)?;
            }
        }
        Ok(basis)
    }
}
