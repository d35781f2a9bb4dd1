//! Sparse Gaussian elimination, with Markowitz's choice of pivots to limit fill-in.

use rks_linalg::is_odd;

use super::calculator::Calculator;

/// The entries that may be non-zero, by ascending column.
pub(super) type Row<V> = Vec<(u32, V)>;

struct Pivot<V> {
    row: usize,
    column: usize,
    value: V,
    /// −1 over the value, if the elimination needed it.
    minus_inverse: Option<V>,
    /// The other entries of its row.
    rest: Row<V>,
}

pub(super) fn determinant<A: Calculator>(
    calculator: &mut A,
    rows: Vec<Row<A::Value>>,
    is_symmetric: bool,
) -> A::Value {
    let size = rows.len();
    let mut pivot_columns = vec![0; size];
    let mut product = calculator.unit(1);
    let is_regular = eliminate(
        calculator,
        rows,
        size,
        is_symmetric,
        &mut |calculator, pivot| {
            pivot_columns[pivot.row] = pivot.column;
            product = calculator.mul(product, pivot.value);
        },
    );
    let zero = calculator.unit(0);
    if !is_regular {
        zero
    } else if is_odd(pivot_columns) {
        calculator.sub(zero, product)
    } else {
        product
    }
}

/// X with A·X = B in row order, where `rows` have the `width` columns of B after those of A. `None` if A
/// is singular.
pub(super) fn solve<A: Calculator>(
    calculator: &mut A,
    rows: Vec<Row<A::Value>>,
    width: usize,
) -> Option<Vec<A::Value>> {
    let size = rows.len();
    let mut pivots = Vec::with_capacity(size);
    if !eliminate(calculator, rows, size + width, false, &mut |_, pivot| {
        pivots.push(pivot)
    }) {
        return None;
    }
    let zero = calculator.unit(0);
    let mut solution = vec![zero; size * width];
    for pivot in pivots.into_iter().rev() {
        let scale = pivot
            .minus_inverse
            .unwrap_or_else(|| minus_inverse(calculator, pivot.value));
        let mut sums = vec![zero; width];
        for (column, value) in pivot.rest {
            match (column as usize).checked_sub(size) {
                Some(side) => sums[side] = calculator.sub(sums[side], value),
                None => {
                    for (sum, &known) in sums.iter_mut().zip(&solution[column as usize * width..]) {
                        *sum = calculator.add_product(*sum, value, known);
                    }
                }
            }
        }
        for (entry, sum) in solution[pivot.column * width..].iter_mut().zip(sums) {
            *entry = calculator.mul(scale, sum);
        }
        if calculator.is_too_long() {
            return None;
        }
    }
    Some(solution)
}

pub(super) fn minus_inverse<A: Calculator>(calculator: &mut A, pivot: A::Value) -> A::Value {
    let zero = calculator.unit(0);
    let negated = calculator.sub(zero, pivot);
    calculator.invert(negated).expect("a pivot is not zero")
}

/// Hands over one pivot for each row, from the leading square. False if that is singular, or the work
/// has grown too long.
///
/// A symmetric matrix stays so while its pivots are on the diagonal, which halves the work.
fn eliminate<A: Calculator>(
    calculator: &mut A,
    mut rows: Vec<Row<A::Value>>,
    columns: usize,
    mut is_symmetric: bool,
    take: &mut dyn FnMut(&mut A, Pivot<A::Value>),
) -> bool {
    let mut column_counts = vec![0usize; columns];
    for &(column, _) in rows.iter().flatten() {
        column_counts[column as usize] += 1;
    }
    let mut open: Vec<usize> = (0..rows.len()).collect();
    while !open.is_empty() && !calculator.is_too_long() {
        let on_diagonal = is_symmetric
            .then(|| choose_pivot(calculator, &rows, &open, &column_counts, true).ok())
            .flatten();
        is_symmetric = on_diagonal.is_some();
        let (place, entry) = match on_diagonal.map_or_else(
            || choose_pivot(calculator, &rows, &open, &column_counts, false),
            Ok,
        ) {
            Ok(pivot) => pivot,
            Err(zero_row) => {
                for &(_, value) in &rows[zero_row] {
                    calculator.require_zero(value);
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
                let scale = *scale.get_or_insert_with(|| minus_inverse(calculator, value));
                let factor = calculator.mul(below, scale);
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
                    calculator,
                    &rows[other],
                    factor,
                    &rest,
                    &mirrored,
                    &mut column_counts,
                );
            }
        }
        take(
            calculator,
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
fn choose_pivot<A: Calculator>(
    calculator: &A,
    rows: &[Row<A::Value>],
    open: &[usize],
    column_counts: &[usize],
    on_diagonal: bool,
) -> Result<(usize, usize), usize> {
    let mut best = ((usize::MAX, true), (0, 0));
    for (place, &index) in open.iter().enumerate() {
        let usable = rows[index]
            .iter()
            .enumerate()
            .filter(|(_, entry)| (entry.0 as usize) < rows.len() && !calculator.is_zero(entry.1))
            .filter(|(_, entry)| !on_diagonal || entry.0 as usize == index);
        // A constant pivot needs no inversion at each point, which is worth a few products.
        let cost = |&(column, value): &(u32, A::Value)| {
            let fill = (rows[index].len() - 1) * (column_counts[column as usize] - 1);
            let varies = !calculator.is_constant(value);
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
fn add_multiple<A: Calculator>(
    calculator: &mut A,
    row: &[(u32, A::Value)],
    factor: A::Value,
    other: &[(u32, A::Value)],
    known: &dyn Fn(u32) -> Option<A::Value>,
    column_counts: &mut [usize],
) -> Row<A::Value> {
    let mut sum = Vec::with_capacity(row.len().max(other.len()));
    let mut own = row.iter().copied().peekable();
    for &(column, value) in other {
        sum.extend(std::iter::from_fn(|| own.next_if(|entry| entry.0 < column)));
        let before = own
            .next_if(|entry| entry.0 == column)
            .map(|entry| entry.1)
            .unwrap_or_else(|| {
                column_counts[column as usize] += 1;
                calculator.unit(0)
            });
        sum.push((
            column,
            known(column).unwrap_or_else(|| calculator.add_product(before, factor, value)),
        ));
    }
    sum.extend(own);
    sum
}
