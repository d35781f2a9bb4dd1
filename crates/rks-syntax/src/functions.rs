//! The values of the supported functions.

use std::rc::Rc;

use rks_slp::{Parsed, Scalar, fault};

use crate::derivatives;
use crate::lists::{Counting, Item, List, Product, Style, Value};
use crate::matrices::Matrices;
use crate::token::Function;

/// `name` is the function as the text spells it. A call may show that the text `is_maxima`'s.
pub(crate) fn call(
    function: Function,
    name: &str,
    mut arguments: Vec<Value>,
    mut matrices: Matrices<'_>,
    is_maxima: &mut bool,
) -> Parsed<Value> {
    let offset = matrices.offset;
    let takes = |what: &str| fault(offset, format!("the function `{name}` takes {what}"));
    match (function, &arguments[..]) {
        (Function::Det, [Value::List(matrix)]) => {
            let determinant = matrix.determinant(matrices.algebra)?;
            Ok(Value::Scalar(Scalar::Node(determinant)))
        }
        (Function::Trace, [Value::List(matrix)]) => matrices.trace(matrix),
        (Function::Transpose, [Value::List(matrix)]) => matrices.transpose(matrix),
        (Function::Inverse, [Value::List(matrix)]) => matrices.inverse(matrix).map(Value::List),
        (Function::Det | Function::Trace | Function::Transpose | Function::Inverse, _) => {
            takes("one matrix")
        }
        (Function::MatrixPower, [Value::List(matrix), Value::Scalar(exponent)]) => {
            matrices.power(matrix, exponent.clone())
        }
        (Function::MatrixPower, _) => takes("a matrix and an integer"),
        (Function::IdentityMatrix, [side]) if let Some(side) = size(side) => {
            matrices.identity(side, identity_style(name))
        }
        (Function::IdentityMatrix, _) => takes("a size"),
        (Function::LinearSolve, [Value::List(matrix), Value::List(right)]) => {
            matrices.linear_solve(matrix, right)
        }
        (Function::LinearSolve, _) => takes("a matrix and a right side"),
        (
            Function::Charpoly | Function::CharacteristicPolynomial,
            [Value::List(matrix), Value::Scalar(t)],
        ) => {
            let is_reversed = function == Function::CharacteristicPolynomial || *is_maxima;
            matrices.characteristic(matrix, t.clone(), is_reversed)
        }
        (Function::Charpoly | Function::CharacteristicPolynomial, _) => {
            takes("a matrix and a variable")
        }
        (Function::Resultant, [Value::Scalar(p), Value::Scalar(q), Value::Scalar(variable)]) => {
            let resultant = matrices.algebra.resultant(p, q, variable, offset);
            resultant.map(Value::Scalar)
        }
        (Function::Resultant, _) => takes("two polynomials and a variable"),
        (Function::Discriminant, [Value::Scalar(p), Value::Scalar(variable)]) => {
            let discriminant = matrices.algebra.discriminant(p, variable, offset);
            discriminant.map(Value::Scalar)
        }
        (Function::Discriminant, _) => takes("a polynomial and a variable"),
        (Function::Rank, [Value::List(matrix)]) => {
            let rank = matrices.algebra.rank(&matrix.rows("a rank")?, offset)?;
            Ok(Value::Scalar(Scalar::constant((rank as u64).into())))
        }
        (Function::Rank, _) => takes("one matrix"),
        (Function::Derivative, [_, _, ..]) => {
            derivatives::derivative(matrices.algebra, name, arguments, offset)
        }
        (Function::Derivative, _) => takes("an expression and a variable"),
        (Function::Jacobian, [functions, Value::List(variables)]) => derivatives::jacobian(
            matrices.algebra,
            functions,
            variables,
            name == "Grad",
            offset,
        ),
        (Function::Jacobian, _) => takes("a list of expressions and a list of variables"),
        (Function::SquareRoot, [Value::Scalar(value)]) => matrices
            .algebra
            .square_root(value.clone(), offset)
            .map(Value::Scalar),
        (Function::Elementary(function), [Value::Scalar(value)]) => matrices
            .algebra
            .elementary(function, value.clone(), offset)
            .map(Value::Scalar),
        (Function::SquareRoot | Function::Elementary(_), _) => takes("one expression"),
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
            let quotient = matrices.algebra.div(top.clone(), bottom.clone(), offset);
            quotient.map(Value::Scalar)
        }
        (Function::Quotient | Function::Rat, _) => takes("a numerator and a denominator"),
    }
}

fn size(value: &Value) -> Option<usize> {
    let size = usize::try_from(value.as_constant()?.to_i64()?).ok()?;
    (size > 0).then_some(size)
}

fn identity_style(name: &str) -> Style {
    let (counting, product) = match name {
        "IdentityMatrix" | "ident" => (Counting::FromOne, Product::ByEntries),
        "matid" => (Counting::FromOne, Product::OfMatrices),
        _ => (Counting::FromZero, Product::OfMatrices),
    };
    Style::new(Some(counting), product)
}

/// `Matrix(rows)`, Maxima's `matrix(row, row)`, or a size followed by rows or by all entries.
fn matrix(
    arguments: &[Value],
    name: &str,
    is_maxima: &mut bool,
    offset: u32,
) -> Parsed<Option<Rc<List>>> {
    let sizes: Vec<usize> = arguments.iter().map_while(size).collect();
    let rest = arguments[sizes.len()..].iter();
    let lists: Option<Vec<&Rc<List>>> = rest.map(Value::as_list).collect();
    let Some(lists) = lists.filter(|lists| !lists.is_empty()) else {
        return Ok(None);
    };
    // Around Python's lists, the constructor is SymPy's or Sage's.
    let counting = lists[0].style.counting.or(Some(Counting::FromZero));
    let has_rows = name == "matrix" && sizes.is_empty() && lists.len() > 1;
    *is_maxima |= has_rows;
    let product = if has_rows {
        Product::ByEntries
    } else {
        Product::OfMatrices
    };
    let style = Style::new(counting, product);
    // Sage takes a single size for the rows and Magma for the columns, so only a square is sure.
    let shape = match sizes[..] {
        [side] => Some((side, side)),
        [height, width] => Some((height, width)),
        _ => None,
    };
    let rows = match (&sizes[..], &lists[..]) {
        ([], [only]) if only.depth > 1 || only.items.len() > 1 => only.items.to_vec(),
        ([], rows) if rows.iter().all(|row| row.depth == 1) => {
            rows.iter().map(|&row| Item::List(Rc::clone(row))).collect()
        }
        (&[height, width], [rows]) if rows.depth == 2 && rows.shape() == (height, width) => {
            rows.items.to_vec()
        }
        (_, [entries])
            if let Some((height, width)) = shape
                && entries.depth == 1
                && height.checked_mul(width) == Some(entries.items.len()) =>
        {
            let row = |row: &[Item]| List::new(row.to_vec(), style, offset).map(Item::List);
            let rows = entries.items.chunks(width).map(row);
            rows.collect::<Parsed<_>>()?
        }
        _ => return Ok(None),
    };
    List::new(rows, style, offset).map(Some)
}
