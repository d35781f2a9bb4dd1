//! Products, inverses and other functions of matrices.

use std::rc::Rc;

use rks_rational::Rational;
use rks_slp::{Algebra, NodeId, Parsed, Scalar, fault, limit};

use crate::lists::{List, MOST_ENTRIES, Style, Value};

type Rows = Vec<Vec<NodeId>>;

fn transposed(rows: &Rows) -> Rows {
    (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column]).collect())
        .collect()
}

/// The rows of a matrix, or a list of expressions as one row.
fn rows_of(list: &List, purpose: &str) -> Parsed<Rows> {
    match list.depth {
        1 => Ok(vec![list.nodes()]),
        _ => list.rows(purpose),
    }
}

/// The columns of a matrix, or a list of expressions as one column.
fn columns_of(list: &List, purpose: &str) -> Parsed<Rows> {
    match list.depth {
        1 => Ok(vec![list.nodes()]),
        _ => Ok(transposed(&list.rows(purpose)?)),
    }
}

/// Refuses a matrix that is too large to be a list.
pub(crate) fn check_size(height: usize, width: usize, offset: u32) -> Parsed<()> {
    if height.saturating_mul(width) > MOST_ENTRIES {
        let message = format!("this matrix exceeds the limit of {MOST_ENTRIES} entries");
        return limit(offset, message);
    }
    Ok(())
}

/// The arithmetic of matrices, for one operator or function at `offset`.
pub(crate) struct Matrices<'a> {
    pub algebra: &'a mut Algebra,
    pub offset: u32,
}

impl<'a> Matrices<'a> {
    pub fn at(algebra: &'a mut Algebra, offset: u32) -> Self {
        Self { algebra, offset }
    }

    fn matrix(&self, rows: Rows, style: Style) -> Parsed<Value> {
        List::from_rows(rows, style, self.offset).map(Value::List)
    }

    fn vector(&self, rows: &Rows, style: Style) -> Parsed<Value> {
        List::from_entries(rows.concat(), style, self.offset).map(Value::List)
    }

    fn identity_rows(&mut self, size: usize) -> Parsed<Rows> {
        check_size(size, size, self.offset)?;
        let mut rows = vec![vec![self.algebra.integer(0, self.offset)?; size]; size];
        let one = self.algebra.integer(1, self.offset)?;
        (0..size).for_each(|place| rows[place][place] = one);
        Ok(rows)
    }

    pub fn identity(&mut self, size: usize, style: Style) -> Parsed<Value> {
        let rows = self.identity_rows(size)?;
        self.matrix(rows, style)
    }

    pub fn trace(&mut self, matrix: &List) -> Parsed<Value> {
        let mut sum = Scalar::constant(Rational::ZERO);
        for (place, row) in matrix.square_rows("a trace")?.iter().enumerate() {
            let entry = self.algebra.scalar(row[place]);
            sum = self.algebra.add(sum, entry, false, self.offset)?;
        }
        Ok(Value::Scalar(sum))
    }

    pub fn transpose(&self, matrix: &List) -> Parsed<Value> {
        self.matrix(transposed(&matrix.rows("a transpose")?), matrix.style)
    }

    fn times(&mut self, rows: &Rows, columns: &Rows) -> Parsed<Rows> {
        let [width, height] = [rows[0].len(), columns[0].len()];
        if width != height {
            let message =
                format!("this product has rows of {width} entries and columns of {height}");
            return fault(self.offset, message);
        }
        if (rows.len() * width).saturating_mul(columns.len()) > MOST_ENTRIES {
            let message = format!("this product exceeds the limit of {MOST_ENTRIES} operations");
            return limit(self.offset, message);
        }
        let mut entry = |row: &[NodeId], column: &[NodeId]| {
            let pairs = row.iter().zip(column).map(|(&a, &b)| [a, b]);
            self.algebra.sum_of_products(pairs, self.offset)
        };
        rows.iter()
            .map(|row| columns.iter().map(|column| entry(row, column)).collect())
            .collect()
    }

    /// A list of expressions is a row on the left and a column on the right, and takes a level off the result.
    pub fn product(&mut self, left: &List, right: &List) -> Parsed<Value> {
        let rows = rows_of(left, "a product")?;
        let rows = self.times(&rows, &columns_of(right, "a product")?)?;
        match [left.depth, right.depth] {
            [1, 1] => Ok(Value::Scalar(self.algebra.scalar(rows[0][0]))),
            [1, _] => self.vector(&rows, right.style),
            [_, 1] => self.vector(&rows, left.style),
            _ => self.matrix(rows, left.style),
        }
    }

    pub fn power(&mut self, matrix: &List, exponent: Scalar) -> Parsed<Value> {
        let exponent = self.algebra.seal(exponent, self.offset)?;
        let Some(exponent) = exponent.as_constant().and_then(Rational::to_i64) else {
            let message = "a power of a matrix must be an integer of at most 63 bits";
            return fault(self.offset, message);
        };
        let mut base = matrix.square_rows("a power")?;
        let mut power = self.identity_rows(base.len())?;
        if exponent < 0 {
            base = self.algebra.solution(base, &power, self.offset);
        }
        let magnitude = exponent.unsigned_abs();
        for bit in (0..u64::BITS - magnitude.leading_zeros()).rev() {
            power = self.times(&power, &transposed(&power))?;
            if magnitude >> bit & 1 == 1 {
                power = self.times(&power, &transposed(&base))?;
            }
        }
        self.matrix(power, matrix.style)
    }

    pub fn inverse(&mut self, matrix: &List) -> Parsed<Rc<List>> {
        let rows = matrix.square_rows("an inverse")?;
        let identity = self.identity_rows(rows.len())?;
        let inverse = self.algebra.solution(rows, &identity, self.offset);
        List::from_rows(inverse, matrix.style, self.offset)
    }

    /// The solution has the shape of the `right` side.
    pub fn linear_solve(&mut self, matrix: &List, right: &List) -> Parsed<Value> {
        let rows = matrix.square_rows("a solution within text")?;
        let sides = transposed(&columns_of(right, "a right side")?);
        let [size, height] = [rows.len(), sides.len()];
        if height != size {
            let message = format!("the matrix has {size} rows, and the right side {height}");
            return fault(self.offset, message);
        }
        let found = self.algebra.solution(rows, &sides, self.offset);
        match right.depth {
            1 => self.vector(&found, right.style),
            _ => self.matrix(found, matrix.style),
        }
    }

    /// det(t·1 − m), or det(m − t·1) if it `is_reversed`.
    pub fn characteristic(&mut self, matrix: &List, t: Scalar, is_reversed: bool) -> Parsed<Value> {
        let algebra = &mut *self.algebra;
        let offset = self.offset;
        let mut rows = matrix.square_rows("a characteristic polynomial")?;
        let t = algebra.node(t, offset)?;
        // Only the diagonal is changed, and the sign of the whole makes up for that.
        let one = algebra.integer(1, offset)?;
        let minus_one = algebra.integer(-1, offset)?;
        for (place, row) in rows.iter_mut().enumerate() {
            row[place] = algebra.sum_of_products([[one, row[place]], [minus_one, t]], offset)?;
        }
        let mut determinant = Scalar::Node(algebra.determinant(&rows, offset));
        if !is_reversed && rows.len() % 2 == 1 {
            determinant = algebra.negate(determinant, offset)?;
        }
        Ok(Value::Scalar(determinant))
    }
}
