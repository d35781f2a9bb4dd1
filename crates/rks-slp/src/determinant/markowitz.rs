//! Sparse Gaussian elimination, with Markowitz's choice of pivots to limit fill-in.
//!
//! `rks-solve` has another elimination, since a system's unknowns must go in their order, one equation at a
//! time. Here any pivot will do, and a good one saves most of the work.

use rks_field::Field;
use rks_linalg::is_odd;

use crate::tracer::{Traced, Tracer};

/// The entries that may be non-zero, by ascending column.
pub(super) type SparseRow<F> = Vec<(u32, Traced<F>)>;

struct Pivot<F: Field> {
    row: usize,
    column: usize,
    value: Traced<F>,
    /// −1 over the value, if the elimination needed it.
    minus_inverse: Option<Traced<F>>,
    /// The other entries of its row.
    rest: SparseRow<F>,
}

pub(super) fn determinant<F: Field>(
    tracer: &mut Tracer<F>,
    rows: Vec<SparseRow<F>>,
    is_symmetric: bool,
) -> Traced<F> {
    let size = rows.len();
    let mut pivot_columns = vec![0; size];
    let mut product = tracer.integer(1);
    let is_regular = eliminate(tracer, rows, size, is_symmetric, |tracer, pivot| {
        pivot_columns[pivot.row] = pivot.column;
        product = tracer.mul(product, pivot.value);
    });
    if !is_regular {
        return tracer.integer(0);
    }
    tracer.signed(product, is_odd(pivot_columns))
}

/// X with A·X = B in row order, where `rows` have the `width` columns of B after those of A. `None` if A
/// is singular.
pub(crate) fn solve<F: Field>(
    tracer: &mut Tracer<F>,
    rows: Vec<SparseRow<F>>,
    width: usize,
) -> Option<Vec<Traced<F>>> {
    let size = rows.len();
    let mut pivots = Vec::with_capacity(size);
    if !eliminate(tracer, rows, size + width, false, |_, pivot| {
        pivots.push(pivot)
    }) {
        return None;
    }
    let zero = tracer.integer(0);
    let mut solution = vec![zero; size * width];
    for pivot in pivots.into_iter().rev() {
        let scale = pivot
            .minus_inverse
            .or_else(|| tracer.minus_inverse(pivot.value));
        let scale = scale.expect("a pivot is not zero");
        let mut sums = vec![zero; width];
        for (column, value) in pivot.rest {
            match (column as usize).checked_sub(size) {
                Some(side) => sums[side] = tracer.sub(sums[side], value),
                None => {
                    for (sum, &known) in sums.iter_mut().zip(&solution[column as usize * width..]) {
                        *sum = tracer.add_product(*sum, value, known);
                    }
                }
            }
        }
        for (entry, sum) in solution[pivot.column * width..].iter_mut().zip(sums) {
            *entry = tracer.mul(scale, sum);
        }
        if tracer.is_too_long() {
            return None;
        }
    }
    Some(solution)
}

/// Hands over one pivot for each row, from the leading square. False if that is singular, or the work
/// has grown too long.
///
/// A symmetric matrix stays so while its pivots are on the diagonal, which halves the work.
fn eliminate<F: Field>(
    tracer: &mut Tracer<F>,
    mut rows: Vec<SparseRow<F>>,
    columns: usize,
    mut is_symmetric: bool,
    mut take: impl FnMut(&mut Tracer<F>, Pivot<F>),
) -> bool {
    let mut column_counts = vec![0usize; columns];
    for &(column, _) in rows.iter().flatten() {
        column_counts[column as usize] += 1;
    }
    let mut open: Vec<usize> = (0..rows.len()).collect();
    while !open.is_empty() && !tracer.is_too_long() {
        let choose = |on_diagonal| choose_pivot(tracer, &rows, &open, &column_counts, on_diagonal);
        let on_diagonal = is_symmetric.then(|| choose(true).ok()).flatten();
        is_symmetric = on_diagonal.is_some();
        let (place, entry) = match on_diagonal.map_or_else(|| choose(false), Ok) {
            Ok(pivot) => pivot,
            Err(zero_row) => {
                for &(_, value) in &rows[zero_row] {
                    tracer.require_zero(value);
                }
                return false;
            }
        };
        let row = open.swap_remove(place);
        let mut rest = std::mem::take(&mut rows[row]);
        for &(column, _) in &rest {
            column_counts[column as usize] -= 1;
        }
        let (column, value) = rest.remove(entry);
        let mut scale = None;
        // The rows that change are then the pivot row's columns, and each copies from the earlier ones.
        let changing = if is_symmetric {
            rest.iter().map(|entry| entry.0 as usize).collect()
        } else {
            open.clone()
        };
        for other in changing {
            let Some(position) = find(&rows[other], column) else {
                continue;
            };
            let below = rows[other].remove(position).1;
            if !rest.is_empty() {
                let scale = *scale.get_or_insert_with(|| {
                    tracer.minus_inverse(value).expect("a pivot is not zero")
                });
                let factor = tracer.mul(below, scale);
                let mirrored = |column: u32| {
                    let is_earlier = is_symmetric && (column as usize) < other;
                    let earlier = rows.get(column as usize).filter(|_| is_earlier)?;
                    Some(earlier[find(earlier, other as u32)?].1)
                };
                let own = &rows[other];
                rows[other] =
                    add_multiple(tracer, own, factor, &rest, &mirrored, &mut column_counts);
            }
        }
        let pivot = Pivot {
            row,
            column: column as usize,
            value,
            minus_inverse: scale,
            rest,
        };
        take(tracer, pivot);
    }
    open.is_empty()
}

fn find<V>(row: &[(u32, V)], column: u32) -> Option<usize> {
    row.binary_search_by_key(&column, |entry| entry.0).ok()
}

/// The pivot's place among the open rows and within its row, or else a row that has none.
fn choose_pivot<F: Field>(
    tracer: &Tracer<F>,
    rows: &[SparseRow<F>],
    open: &[usize],
    column_counts: &[usize],
    on_diagonal: bool,
) -> Result<(usize, usize), usize> {
    let mut best = ((usize::MAX, true), (0, 0));
    for (place, &index) in open.iter().enumerate() {
        let usable = rows[index]
            .iter()
            .enumerate()
            .filter(|(_, entry)| (entry.0 as usize) < rows.len() && !tracer.is_zero(entry.1))
            .filter(|(_, entry)| !on_diagonal || entry.0 as usize == index);
        // A constant pivot needs no inversion at each point, which is worth a few products.
        let cost = |&(column, value): &(u32, Traced<F>)| {
            let count = column_counts[column as usize];
            let fill = (rows[index].len() - 1) * (count - 1);
            let varies = !value.is_constant();
            let inversion = if varies && fill > 0 { 3 + count } else { 0 };
            (fill + inversion, varies)
        };
        let candidates = usable.map(|(entry, pair)| (cost(pair), (place, entry)));
        best = best.min(candidates.min().ok_or(index)?);
        if best.0.0 == 0 {
            break;
        }
    }
    Ok(best.1)
}

/// `row + factor·other`, where `known` may have an entry of that already.
fn add_multiple<F: Field>(
    tracer: &mut Tracer<F>,
    row: &[(u32, Traced<F>)],
    factor: Traced<F>,
    other: &[(u32, Traced<F>)],
    known: &dyn Fn(u32) -> Option<Traced<F>>,
    column_counts: &mut [usize],
) -> SparseRow<F> {
    let mut sum = Vec::with_capacity(row.len().max(other.len()));
    let mut own = row.iter().copied().peekable();
    for &(column, value) in other {
        sum.extend(std::iter::from_fn(|| own.next_if(|entry| entry.0 < column)));
        let before = own.next_if(|entry| entry.0 == column);
        column_counts[column as usize] += usize::from(before.is_none());
        let before = before.map_or_else(|| tracer.integer(0), |entry| entry.1);
        let after = known(column).unwrap_or_else(|| tracer.add_product(before, factor, value));
        sum.push((column, after));
    }
    sum.extend(own);
    sum
}
