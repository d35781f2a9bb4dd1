//! Polynomials and quotients from text, as the inverse of their `display`.

use rks_lift::{Lifter, Polynomial, Rational, RationalFunction};

use crate::{Compiler, Diagnostic};

/// Why a text is not one polynomial or quotient.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// The text cannot be read, or can be read in two ways. A [`Compiler`] takes the likelier of
    /// those where it can, and has notes on it.
    #[error(transparent)]
    Text(#[from] Diagnostic),
    /// The text has this many results.
    #[error("the text has {0} expressions where one was expected")]
    Several(usize),
    /// The text has a denominator.
    #[error("the text is not a polynomial")]
    NotPolynomial,
    /// The expansion failed.
    #[error(transparent)]
    Expansion(#[from] rks_lift::Error),
}

/// The polynomial over ℚ that `text` stands for, in these variables.
///
/// ```
/// let polynomial = rks_expr::parse_polynomial("(x - y/2)^2", &["x", "y"])?;
/// assert_eq!(polynomial.display(&["x", "y"]).to_string(), "x^2 - x*y + 1/4*y^2");
/// # Ok::<(), rks_expr::ParseError>(())
/// ```
///
/// # Errors
/// If the text is not exactly one polynomial in these variables, or that is too large.
pub fn parse_polynomial(
    text: &str,
    variables: &[impl AsRef<str>],
) -> Result<Polynomial<Rational>, ParseError> {
    let function = parse_function(text, variables)?;
    if !function.is_polynomial() {
        return Err(ParseError::NotPolynomial);
    }
    let [numerator, _] = function.into_parts();
    Ok(numerator)
}

/// The rational function over ℚ that `text` stands for, in these variables and in lowest terms.
///
/// ```
/// let function = rks_expr::parse_function("1/x + 1/(x + y)", &["x", "y"])?;
/// assert_eq!(function.display(&["x", "y"]).to_string(), "(2*x + y)/(x^2 + x*y)");
/// # Ok::<(), rks_expr::ParseError>(())
/// ```
///
/// # Errors
/// If the text is not exactly one expression in these variables, or that is too large.
pub fn parse_function(
    text: &str,
    variables: &[impl AsRef<str>],
) -> Result<RationalFunction<Rational>, ParseError> {
    let program = Compiler::new().variables(variables).compile(text)?;
    if let Some(note) = program.notes().first() {
        return Err(note.clone().into());
    }
    if program.output_names().len() != 1 {
        return Err(ParseError::Several(program.output_names().len()));
    }
    Ok(program.expand(&Lifter::default())?.into_results().remove(0))
}
