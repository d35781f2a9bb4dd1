//! One result, as Python's side reads it.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rks_field::WordField;
use rks_lift::engine::gcd;
use rks_lift::{BigInt, Notation, Polynomial, Rational, RationalFunction};
use rks_quotient::engine::in_normal_form;
use rustc_hash::FxHashMap;

use crate::failure::Failure;

/// A numerator and a denominator.
type Fraction = (BigInt, BigInt);
/// Each term's coefficient and exponents.
type Terms = Vec<(Fraction, Vec<u64>)>;
/// The distinct powers of variables; and for each term its coefficient, and the places of its powers.
type Sparse<'py> = (
    Vec<(usize, u64)>,
    Vec<Bound<'py, PyAny>>,
    Vec<Bound<'py, PyTuple>>,
);

/// A rational function in normal form. Modulo a prime its coefficients are the least residues.
#[pyclass(frozen, eq, module = "pyrks._core")]
#[derive(Clone, PartialEq)]
pub struct Quotient {
    pub function: Arc<RationalFunction<Rational>>,
    pub field: Option<WordField>,
}

fn rational((numerator, denominator): Fraction) -> Result<Rational, Failure> {
    Rational::new(numerator, denominator).ok_or_else(|| Failure::input("a denominator is zero"))
}

fn terms(polynomial: &Polynomial<Rational>) -> Terms {
    let fraction = |number: &Rational| (number.numerator(), number.denominator());
    polynomial
        .terms()
        .map(|term| (fraction(term.coefficient()), term.exponents().collect()))
        .collect()
}

impl Quotient {
    fn of(&self, polynomial: Polynomial<Rational>) -> Self {
        Self {
            function: Arc::new(polynomial.into()),
            field: self.field,
        }
    }

    fn sides(&self) -> [&Polynomial<Rational>; 2] {
        [self.function.numerator(), self.function.denominator()]
    }
}

#[pymethods]
impl Quotient {
    /// The inverse of `state`.
    #[new]
    fn new(variables: usize, sides: [Terms; 2], modulus: Option<u64>) -> PyResult<Self> {
        let polynomial = |terms: Terms| -> Result<_, Failure> {
            if terms
                .iter()
                .any(|(_, exponents)| exponents.len() != variables)
            {
                let message = "a term does not have an exponent for each variable";
                return Err(Failure::input(message));
            }
            let term = |(number, exponents)| Ok((rational(number)?, exponents));
            let terms: Result<Vec<_>, Failure> = terms.into_iter().map(term).collect();
            Ok(rks_arith::Rationals::polynomial(variables, terms?))
        };
        let [numerator, denominator] = sides.map(polynomial);
        let sides = [numerator?, denominator?];
        if sides[1].coefficients().first() != Some(&Rational::ONE) {
            return Err(Failure::input("the denominator's leading coefficient is not 1").into());
        }
        Ok(Self {
            function: Arc::new(in_normal_form(sides)),
            field: crate::settings::field(modulus)?,
        })
    }

    /// Plain numbers from which it can be built again.
    fn state(&self) -> (usize, [Terms; 2], Option<u64>) {
        let variables = self.function.numerator().variables();
        (variables, self.sides().map(terms), self.modulus())
    }

    #[getter]
    fn modulus(&self) -> Option<u64> {
        self.field.map(|field| field.modulus())
    }

    #[getter]
    fn is_polynomial(&self) -> bool {
        self.function.is_polynomial()
    }

    /// The terms in the numerator and in the denominator.
    #[getter]
    fn lengths(&self) -> (usize, usize) {
        self.sides().map(Polynomial::len).into()
    }

    /// The numerator and the denominator. If `whole`, a quotient's are scaled to coprime integers.
    fn parts(&self, whole: bool) -> (Self, Self) {
        let mut common = BigInt::from(1);
        if whole && !self.is_polynomial() {
            let numbers = self.sides().into_iter().flat_map(Polynomial::coefficients);
            for number in numbers.filter(|number| !number.is_integer()) {
                let denominator = number.denominator();
                common = &denominator / gcd(&common, &denominator) * common;
            }
        }
        let common = Rational::from(common);
        self.sides()
            .map(|side| self.of(side.clone().map(|number| &number * &common)))
            .into()
    }

    /// Those of the numerator.
    fn terms(&self) -> Terms {
        terms(self.function.numerator())
    }

    /// The same in the form that builds SymPy's objects fastest. An integer coefficient comes as one.
    fn sparse<'py>(&self, py: Python<'py>) -> PyResult<Sparse<'py>> {
        let mut powers = Vec::new();
        let mut places = FxHashMap::default();
        let mut coefficients = Vec::new();
        let mut monomials = Vec::new();
        for term in self.function.numerator().terms() {
            let mut place_of = |power| {
                *places.entry(power).or_insert_with(|| {
                    powers.push(power);
                    powers.len() - 1
                })
            };
            let own = term.exponents().enumerate().filter(|power| power.1 > 0);
            let own: Vec<_> = own.map(&mut place_of).collect();
            monomials.push(PyTuple::new(py, own)?);
            let number = term.coefficient();
            coefficients.push(match number.to_i64() {
                Some(small) => small.into_bound_py_any(py)?,
                None if number.is_integer() => number.numerator().into_bound_py_any(py)?,
                None => (number.numerator(), number.denominator()).into_bound_py_any(py)?,
            });
        }
        Ok((powers, coefficients, monomials))
    }

    fn text(&self, py: Python<'_>, names: Vec<String>, is_latex: bool) -> String {
        let notation = if is_latex {
            Notation::Latex
        } else {
            Notation::Plain
        };
        py.detach(|| self.function.display(&names).notation(notation).to_string())
    }

    /// `None` at a pole.
    fn value(&self, py: Python<'_>, point: Vec<Fraction>) -> PyResult<Option<Fraction>> {
        if point.len() != self.function.numerator().variables() {
            return Err(Failure::input("a point has one coordinate for each variable").into());
        }
        let point = point.into_iter().map(rational);
        let point = point.collect::<Result<Vec<_>, _>>()?;
        let value = py.detach(|| match self.field {
            None => self.function.value_at(&point),
            Some(field) => {
                let point: Option<Vec<_>> =
                    point.iter().map(|number| number.residue(&field)).collect();
                let reduced = (*self.function)
                    .clone()
                    .map(|number| number.residue(&field).unwrap_or_default());
                Some(field.value(reduced.evaluate(&field, &point?)?).into())
            }
        });
        Ok(value.map(|value| (value.numerator(), value.denominator())))
    }
}
