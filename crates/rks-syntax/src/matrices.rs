//! Products, inverses and other functions of matrices.

use std::rc::Rc;

use rks_rational::Rational;
use rks_slp::{Algebra, NodeId, Parsed, Scalar, fault, limit};

use crate::lists::{Item, List, MOST_ENTRIES, Style, Value};

type Rows = Vec<Vec<NodeId>>;

fn transposed(rows: &Rows) -> Rows {
    (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column]).collect())
        .collect()
}

/// The rows of a matrix, or a list of expressions as one row.
fn rows_of(list: &List, purpose: &str) -> Parsed<Rows> {
    let node = |item: &Item| match item {
        Item::Node(id) => Some(*id),
        Item::List(_) => None,
    };
    match list.depth() {
        1 => Ok(vec![list.items().iter().filter_map(node).collect()]),
        _ => list.rows(purpose),
    }
}

/// The columns of a matrix, or a list of expressions as one column.
fn columns_of(list: &List, purpose: &str) -> Parsed<Rows> {
    let rows = rows_of(list, purpose)?;
    Ok(if list.depth() == 1 {
        rows
    } else {
        transposed(&rows)
    })
}

fn identity_rows(size: usize, algebra: &mut Algebra, offset: u32) -> Parsed<Rows> {
    if size.saturating_mul(size) > MOST_ENTRIES {
        return limit(
            offset,
            format!("this matrix exceeds the limit of {MOST_ENTRIES} entries"),
        );
    }
    let entries = [algebra.integer(0, offset)?, algebra.integer(1, offset)?];
    Ok((0..size)
        .map(|row| {
            (0..size)
                .map(|column| entries[usize::from(row == column)])
                .collect()
        })
        .collect())
}

pub(crate) fn identity(
    size: usize,
    style: Style,
    algebra: &mut Algebra,
    offset: u32,
) -> Parsed<Rc<List>> {
    List::from_rows(identity_rows(size, algebra, offset)?, style, offset)
}

pub(crate) fn trace(matrix: &List, algebra: &mut Algebra, offset: u32) -> Parsed<Scalar> {
    let mut sum = Scalar::constant(Rational::ZERO);
    for (place, row) in matrix.square_rows("a trace")?.iter().enumerate() {
        sum = algebra.add(sum, algebra.scalar(row[place]), false, offset)?;
    }
    Ok(sum)
}

pub(crate) fn transpose(matrix: &List, offset: u32) -> Parsed<Rc<List>> {
    List::from_rows(
        transposed(&matrix.rows("a transpose")?),
        matrix.style(),
        offset,
    )
}

fn times(rows: &Rows, columns: &Rows, algebra: &mut Algebra, offset: u32) -> Parsed<Rows> {
    let [width, height] = [rows[0].len(), columns[0].len()];
    if width != height {
        return fault(
            offset,
            format!("this product has rows of {width} entries and columns of {height}"),
        );
    }
    if (rows.len() * width).saturating_mul(columns.len()) > MOST_ENTRIES {
        return limit(
            offset,
            format!("this product exceeds the limit of {MOST_ENTRIES} operations"),
        );
    }
    let mut entry = |row: &[NodeId], column: &[NodeId]| {
        algebra.sum_of_products(row.iter().zip(column).map(|(&a, &b)| [a, b]), offset)
    };
    rows.iter()
        .map(|row| columns.iter().map(|column| entry(row, column)).collect())
        .collect()
}

/// A list of expressions is a row on the left and a column on the right, and takes a level off the result.
pub(crate) fn product(
    left: &List,
    right: &List,
    algebra: &mut Algebra,
    offset: u32,
) -> Parsed<Value> {
    let rows = times(
        &rows_of(left, "a product")?,
        &columns_of(right, "a product")?,
        algebra,
        offset,
    )?;
    match [left.depth(), right.depth()] {
        [1, 1] => Ok(Value::Scalar(algebra.scalar(rows[0][0]))),
        [1, _] => List::from_entries(rows.concat(), right.style(), offset).map(Value::List),
        [_, 1] => List::from_entries(rows.concat(), left.style(), offset).map(Value::List),
        _ => List::from_rows(rows, left.style(), offset).map(Value::List),
    }
}

pub(crate) fn power(
    matrix: &List,
    exponent: Scalar,
    algebra: &mut Algebra,
    offset: u32,
) -> Parsed<Rc<List>> {
    let Some(exponent) = algebra
        .seal(exponent, offset)?
        .as_constant()
        .and_then(Rational::to_i64)
    else {
        return fault(
            offset,
            "a power of a matrix must be an integer of at most 63 bits",
        );
    };
    let mut base = matrix.square_rows("a power")?;
    let mut power = identity_rows(base.len(), algebra, offset)?;
    if exponent < 0 {
        base = algebra.solution(base, &power, offset);
    }
    let magnitude = exponent.unsigned_abs();
    for bit in (0..u64::BITS - magnitude.leading_zeros()).rev() {
        power = times(&power, &transposed(&power), algebra, offset)?;
        if magnitude >> bit & 1 == 1 {
            power = times(&power, &transposed(&base), algebra, offset)?;
        }
    }
    List::from_rows(power, matrix.style(), offset)
}

pub(crate) fn inverse(matrix: &List, algebra: &mut Algebra, offset: u32) -> Parsed<Rc<List>> {
    let rows = matrix.square_rows("an inverse")?;
    let identity = identity_rows(rows.len(), algebra, offset)?;
    List::from_rows(
        algebra.solution(rows, &identity, offset),
        matrix.style(),
        offset,
    )
}

/// The solution has the shape of the `right` side.
pub(crate) fn linear_solve(
    matrix: &List,
    right: &List,
    algebra: &mut Algebra,
    offset: u32,
) -> Parsed<Rc<List>> {
    let rows = matrix.square_rows("a solution within text")?;
    let sides = transposed(&columns_of(right, "a right side")?);
    if sides.len() != rows.len() {
        return fault(
            offset,
            format!(
                "the matrix has {} rows, and the right side {}",
                rows.len(),
                sides.len()
            ),
        );
    }
    let found = algebra.solution(rows, &sides, offset);
    match right.depth() {
        1 => List::from_entries(found.concat(), right.style(), offset),
        _ => List::from_rows(found, matrix.style(), offset),
    }
}

/// det(`sign`·(t·1 − m)), for a sign of ±1.
pub(crate) fn characteristic(
    matrix: &List,
    t: Scalar,
    sign: i64,
    algebra: &mut Algebra,
    offset: u32,
) -> Parsed<Scalar> {
    let mut rows = matrix.square_rows("a characteristic polynomial")?;
    let t = algebra.node(t, offset)?;
    // Only the diagonal is changed, and the sign of the whole makes up for that.
    let one = algebra.integer(1, offset)?;
    let minus_one = algebra.integer(-1, offset)?;
    for (place, row) in rows.iter_mut().enumerate() {
        row[place] = algebra.sum_of_products([[one, row[place]], [minus_one, t]], offset)?;
    }
    let determinant = Scalar::Node(algebra.determinant(&rows, offset));
    if sign > 0 && rows.len() % 2 == 1 {
        algebra.negate(determinant, offset)
    } else {
        Ok(determinant)
    }
}
