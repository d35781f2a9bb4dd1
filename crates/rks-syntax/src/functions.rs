//! The values of the supported functions.

use std::rc::Rc;

use rks_slp::{Algebra, Parsed, Scalar, fault};

use crate::lists::{Counting, Item, List, Product, Style, Value};
use crate::matrices;
use crate::token::Function;

/// `name` is the function as the text spells it. A call may show that the text `is_maxima`'s.
pub(crate) fn call(
    function: Function,
    name: &str,
    mut arguments: Vec<Value>,
    algebra: &mut Algebra,
    is_maxima: &mut bool,
    offset: u32,
) -> Parsed<Value> {
    let takes = |what: &str| fault(offset, format!("the function `{name}` takes {what}"));
    match (function, &arguments[..]) {
        (Function::Det, [Value::List(matrix)]) => {
            Ok(Value::Scalar(Scalar::Node(matrix.determinant(algebra)?)))
        }
        (Function::Trace, [Value::List(matrix)]) => {
            matrices::trace(matrix, algebra, offset).map(Value::Scalar)
        }
        (Function::Transpose, [Value::List(matrix)]) => {
            matrices::transpose(matrix, offset).map(Value::List)
        }
        (Function::Inverse, [Value::List(matrix)]) => {
            matrices::inverse(matrix, algebra, offset).map(Value::List)
        }
        (Function::Det | Function::Trace | Function::Transpose | Function::Inverse, _) => {
            takes("one matrix")
        }
        (Function::MatrixPower, [Value::List(matrix), Value::Scalar(exponent)]) => {
            matrices::power(matrix, exponent.clone(), algebra, offset).map(Value::List)
        }
        (Function::MatrixPower, _) => takes("a matrix and an integer"),
        (Function::IdentityMatrix, [side]) if let Some(side) = size(side) => {
            matrices::identity(side, identity_style(name), algebra, offset).map(Value::List)
        }
        (Function::IdentityMatrix, _) => takes("a size"),
        (Function::LinearSolve, [Value::List(matrix), Value::List(right)]) => {
            matrices::linear_solve(matrix, right, algebra, offset).map(Value::List)
        }
        (Function::LinearSolve, _) => takes("a matrix and a right side"),
        (
            Function::Charpoly | Function::CharacteristicPolynomial,
            [Value::List(matrix), Value::Scalar(t)],
        ) => {
            let is_reversed = function == Function::CharacteristicPolynomial || *is_maxima;
            matrices::characteristic(
                matrix,
                t.clone(),
                if is_reversed { -1 } else { 1 },
                algebra,
                offset,
            )
            .map(Value::Scalar)
        }
        (Function::Charpoly | Function::CharacteristicPolynomial, _) => {
            takes("a matrix and a variable")
        }
        (Function::Resultant, [Value::Scalar(p), Value::Scalar(q), Value::Scalar(variable)]) => {
            algebra.resultant(p, q, variable, offset).map(Value::Scalar)
        }
        (Function::Resultant, _) => takes("two polynomials and a variable"),
        (Function::Discriminant, [Value::Scalar(p), Value::Scalar(variable)]) => {
            algebra.discriminant(p, variable, offset).map(Value::Scalar)
        }
        (Function::Discriminant, _) => takes("a polynomial and a variable"),
        (Function::Equation, _) => takes("two sides"),
        (Function::Identity, [_]) => Ok(arguments.swap_remove(0)),
        (Function::Identity, _) => takes("one argument only"),
        (Function::Matrix, [Value::List(_)]) if name == "MatrixForm" => {
            Ok(arguments.swap_remove(0))
        }
        (Function::Matrix, _) => match matrix(&arguments, name, is_maxima, offset)? {
            Some(matrix) => Ok(Value::List(matrix)),
            None => takes("rows, or a size and as many entries"),
        },
        (Function::Quotient | Function::Rat, [Value::Scalar(top), Value::Scalar(bottom)]) => {
            let inverse = algebra.invert(bottom.clone(), offset)?;
            algebra.mul(top.clone(), inverse, offset).map(Value::Scalar)
        }
        (Function::Quotient | Function::Rat, _) => takes("a numerator and a denominator"),
    }
}

fn size(value: &Value) -> Option<usize> {
    match value {
        Value::Scalar(scalar) => usize::try_from(scalar.as_constant()?.to_i64()?)
            .ok()
            .filter(|&size| size > 0),
        Value::List(_) => None,
    }
}

fn identity_style(name: &str) -> Style {
    let (counting, product) = match name {
        "IdentityMatrix" | "ident" => (Counting::FromOne, Product::ByEntries),
        "matid" => (Counting::FromOne, Product::OfMatrices),
        _ => (Counting::FromZero, Product::OfMatrices),
    };
    Style {
        counting: Some(counting),
        product,
        left_side: None,
    }
}

/// `Matrix(rows)`, Maxima's `matrix(row, row)`, or a size followed by rows or by all entries.
fn matrix(
    arguments: &[Value],
    name: &str,
    is_maxima: &mut bool,
    offset: u32,
) -> Parsed<Option<Rc<List>>> {
    let sizes: Vec<usize> = arguments.iter().map_while(size).collect();
    let lists: Option<Vec<&Rc<List>>> = arguments[sizes.len()..]
        .iter()
        .map(Value::as_list)
        .collect();
    let Some(lists) = lists.filter(|lists| !lists.is_empty()) else {
        return Ok(None);
    };
    // Around Python's lists, the constructor is SymPy's or Sage's.
    let counting = lists[0].counting().or(Some(Counting::FromZero));
    let has_rows = name == "matrix" && sizes.is_empty() && lists.len() > 1;
    *is_maxima |= has_rows;
    let product = if has_rows {
        Product::ByEntries
    } else {
        Product::OfMatrices
    };
    let style = Style {
        counting,
        product,
        left_side: None,
    };
    let from_entries = |entries: &List, width: usize| {
        let row = |row: &[Item]| List::new(row.to_vec(), style, offset).map(Item::List);
        entries
            .items()
            .chunks(width)
            .map(row)
            .collect::<Parsed<Vec<_>>>()
    };
    let rows = match (&sizes[..], &lists[..]) {
        ([], [only]) if only.depth() > 1 || only.items().len() > 1 => only.items().to_vec(),
        ([], rows) if rows.iter().all(|row| row.depth() == 1) => {
            rows.iter().map(|&row| Item::List(Rc::clone(row))).collect()
        }
        (&[height, width], [rows]) if rows.depth() == 2 && rows.shape() == (height, width) => {
            rows.items().to_vec()
        }
        (&[height, width], [entries])
            if entries.depth() == 1 && height.checked_mul(width) == Some(entries.items().len()) =>
        {
            from_entries(entries, width)?
        }
        // Sage takes a single size for the rows and Magma for the columns, so only a square is sure.
        (&[side], [entries])
            if entries.depth() == 1 && side.checked_mul(side) == Some(entries.items().len()) =>
        {
            from_entries(entries, side)?
        }
        _ => return Ok(None),
    };
    List::new(rows, style, offset).map(Some)
}
