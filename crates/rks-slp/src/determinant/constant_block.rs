//! Determinants of large matrices that are mostly numbers.
//!
//! The entries that vary lie in a few rows and columns. The rest is eliminated at once in vectors, as
//! if those entries were zero. That only adds constants to them, and leaves a small matrix.

use rks_field::Field;
use rks_linalg::{eliminate_block, is_odd};

use super::markowitz::{self, SparseRow};
use crate::graph::Matrix;
use crate::tracer::{Traced, Tracer};

/// A smaller matrix gains nothing from vectors.
const LEAST_SIZE: usize = 12;
/// Beyond this size a dense matrix is made only if at least one entry in `LEAST_DENSITY` is not zero.
const ANY_DENSITY: usize = 512;
const LEAST_DENSITY: usize = 64;

/// `None` unless few rows or columns vary.
pub(super) fn determinant<F: Field>(
    tracer: &mut Tracer<F>,
    matrix: &Matrix,
    values: &[Traced<F>],
) -> Option<Traced<F>> {
    let size = matrix.size as usize;
    let entries = matrix.entries.len();
    if size < LEAST_SIZE || size > ANY_DENSITY && entries * LEAST_DENSITY < size * size {
        return None;
    }
    let rows = matrix.rows(values);
    let mut varying = Vec::new();
    let mut is_varying = [vec![false; size], vec![false; size]];
    for (row, entries) in rows.iter().enumerate() {
        for &(column, value) in entries.iter().filter(|entry| !entry.1.is_constant()) {
            varying.push((row, column as usize, value));
            is_varying[0][row] = true;
            is_varying[1][column as usize] = true;
        }
    }
    let count_constant = |marks: &Vec<bool>| marks.iter().filter(|&&mark| !mark).count();
    let [constant_rows, constant_columns] = is_varying.each_ref().map(count_constant);
    // What is left is dense, and must not cost more than the whole sparse matrix might.
    if (size - constant_rows.min(constant_columns)).pow(3) > entries * size / 4 {
        return None;
    }

    // The constant lines come first.
    let [row_places, column_places] = is_varying.map(|marks| {
        let mut next = [0, count_constant(&marks)];
        let place = |mark: bool| {
            next[usize::from(mark)] += 1;
            next[usize::from(mark)] - 1
        };
        marks.into_iter().map(place).collect::<Vec<_>>()
    });
    let field = tracer.field;
    let mut matrix = vec![field.zero(); size * size];
    for (entries, place) in rows.iter().zip(&row_places) {
        for &(column, value) in entries.iter().filter(|entry| entry.1.is_constant()) {
            matrix[place * size + column_places[column as usize]] = value.sample;
        }
    }
    let rest = eliminate_block(&field, &matrix, constant_rows, constant_columns);

    // The lines that vary were last, and still are.
    let rank = rest.pivots.len();
    let constants = |(_, entries): &(usize, Vec<_>)| {
        (0..)
            .zip(entries)
            .map(|(column, &entry)| (column, Traced::constant(entry)))
            .collect()
    };
    let mut small: Vec<SparseRow<F>> = rest.rows.iter().map(constants).collect();
    let one = tracer.integer(1);
    for (row, column, value) in varying {
        let entry = &mut small[row_places[row] - rank][column_places[column] - rank].1;
        *entry = tracer.add_product(*entry, one, value);
    }
    let mut matching = vec![0; size];
    let others = rest.rows.iter().map(|(row, _)| *row).zip(rest.columns);
    for (row, column) in rest.pivots.into_iter().chain(others) {
        matching[row] = column;
    }
    let is_negated = is_odd(matching) ^ is_odd(row_places) ^ is_odd(column_places);
    let factor = tracer.signed(Traced::constant(rest.product), is_negated);
    for row in &mut small {
        row.retain(|&(_, value)| !value.is_constant() || !tracer.is_zero(value));
    }
    let remaining = markowitz::determinant(tracer, small, false);
    Some(tracer.mul(factor, remaining))
}
