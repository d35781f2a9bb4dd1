//! Sparse Gaussian elimination, with Markowitz's choice of pivots to limit fill-in.
//!
//! `rks-solve` has another elimination, since a system's unknowns must go in their order, one equation at a
//! time. Here any pivot will do, and a good one saves most of the work.

use rks_field::Field;
use rks_linalg::is_odd;

use crate::tracer::{Traced, Tracer};

/// The entries that may be non-zero, by ascending column.
pub(super) type SparseRow<V> = Vec<(u32, V)>;

struct Pivot<V> {
    row: usize,
    column: usize,
    value: V,
    /// −1 over the value, if the elimination needed it.
    minus_inverse: Option<V>,
    /// The other entries of its row.
    rest: SparseRow<V>,
}

pub(super) fn determinant<F: Field>(
    tracer: &mut Tracer<F>,
    rows: Vec<SparseRow<Traced<F::Elem>>>,
    is_symmetric: bool,
) -> Traced<F::Elem> {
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
    rows: Vec<SparseRow<Traced<F::Elem>>>,
    width: usize,
) -> Option<Vec<Traced<F::Elem>>> {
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
        let scale = pivot.minus_inverse.unwrap_or_else(|| {
            tracer
                .minus_inverse(pivot.value)
                .expect("a pivot is not zero")
        });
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
    mut rows: Vec<SparseRow<Traced<F::Elem>>>,
    columns: usize,
    mut is_symmetric: bool,
    mut take: impl FnMut(&mut Tracer<F>, Pivot<Traced<F::Elem>>),
) -> bool {
    let mut column_counts = vec![0usize; columns];
    for &(column, _) in rows.iter().flatten() {
        column_counts[column as usize] += 1;
    }
    let mut open: Vec<usize> = (0..rows.len()).collect();
    while !open.is_empty() && !tracer.is_too_long() {
        let on_diagonal = is_symmetric
            .then(|| choose_pivot(tracer, &rows, &open, &column_counts, true).ok())
            .flatten();
        is_symmetric = on_diagonal.is_some();
        let (place, entry) = match on_diagonal.map_or_else(
            || choose_pivot(tracer, &rows, &open, &column_counts, false),
            Ok,
        ) {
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
            let Ok(position) = rows[other].binary_search_by_key(&column, |entry| entry.0) else {
                continue;
            };
            let below = rows[other].remove(position).1;
            if !rest.is_empty() {
                let scale = *scale.get_or_insert_with(|| {
                    tracer.minus_inverse(value).expect("a pivot is not zero")
                });
                let factor = tracer.mul(below, scale);
                let mirrored = |column: u32| {
                    let earlier = rows
                        .get(column as usize)
                        .filter(|_| is_symmetric && (column as usize) < other)?;
                    Some(
                        earlier[earlier
                            .binary_search_by_key(&(other as u32), |entry| entry.0)
                            .ok()?]
                        .1,
                    )
                };
                rows[other] = add_multiple(
                    tracer,
                    &rows[other],
                    factor,
                    &rest,
                    &mirrored,
                    &mut column_counts,
                );
            }
        }
        take(
            tracer,
            Pivot {
                row,
                column: column as usize,
                value,
                minus_inverse: scale,
                rest,
            },
        );
    }
    open.is_empty()
}

/// The pivot's place among the open rows and within its row, or else a row that has none.
fn choose_pivot<F: Field>(
    tracer: &Tracer<F>,
    rows: &[SparseRow<Traced<F::Elem>>],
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
        let cost = |&(column, value): &(u32, Traced<F::Elem>)| {
            let fill = (rows[index].len() - 1) * (column_counts[column as usize] - 1);
            let varies = !value.is_constant();
            (
                fill + if varies && fill > 0 {
                    3 + column_counts[column as usize]
                } else {
                    0
                },
                varies,
            )
        };
        best = best.min(
            usable
                .map(|(entry, pair)| (cost(pair), (place, entry)))
                .min()
                .ok_or(index)?,
        );
        if best.0.0 == 0 {
            break;
        }
    }
    Ok(best.1)
}

/// `row + factor·other`, where `known` may have an entry of that already.
fn add_multiple<F: Field>(
    tracer: &mut Tracer<F>,
    row: &[(u32, Traced<F::Elem>)],
    factor: Traced<F::Elem>,
    other: &[(u32, Traced<F::Elem>)],
    known: &dyn Fn(u32) -> Option<Traced<F::Elem>>,
    column_counts: &mut [usize],
) -> SparseRow<Traced<F::Elem>> {
    let mut sum = Vec::with_capacity(row.len().max(other.len()));
    let mut own = row.iter().copied().peekable();
    for &(column, value) in other {
        sum.extend(std::iter::from_fn(|| own.next_if(|entry| entry.0 < column)));
        let before = own
            .next_if(|entry| entry.0 == column)
            .map(|entry| entry.1)
            .unwrap_or_else(|| {
                column_counts[column as usize] += 1;
                tracer.integer(0)
            });
        sum.push((
            column,
            known(column).unwrap_or_else(|| tracer.add_product(before, factor, value)),
        ));
    }
    sum.extend(own);
    sum
}
