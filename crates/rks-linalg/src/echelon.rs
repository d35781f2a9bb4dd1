//! The reduced row echelon form of a small dense matrix, which [`Lu`](crate::Lu) does not give.

use rks_field::{Field, slices};

/// Brings `rows` into that form, without its zero rows, and gives the column of each pivot.
pub fn reduce_rows<F: Field>(field: &F, rows: &mut Vec<Vec<F::Elem>>) -> Vec<usize> {
    let mut pivots = Vec::new();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let rank = pivots.len();
        let Some(place) = (rank..rows.len()).find(|&row| !field.is_zero(rows[row][column])) else {
            continue;
        };
        rows.swap(rank, place);
        let mut pivot = std::mem::take(&mut rows[rank]);
        let inverse = field.inv(pivot[column]).expect("it is not zero");
        slices::scale(field, &mut pivot[column..], inverse);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = field.neg(row[column]);
            slices::add_scaled(field, &mut row[column..], factor, &pivot[column..]);
        }
        rows[rank] = pivot;
        pivots.push(column);
    }
    rows.truncate(pivots.len());
    pivots
}
