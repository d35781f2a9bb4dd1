//! A quotient of polynomials.

use std::ops::{Div, Neg};

use rks_field::Field;
use rks_poly::{Number, Polynomial};

/// A quotient of polynomials in normal form: lowest terms, and the denominator's leading term in
/// lexicographic order has the coefficient 1. A polynomial therefore has the denominator 1.
///
/// To build one from polynomials that may share a factor, use `Arithmetic::fraction` in `rks-arith`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalFunction<C> {
    parts: [Polynomial<C>; 2],
}

/// One function for each output.
pub(crate) type Functions<F> = Vec<RationalFunction<<F as Field>::Elem>>;

/// The function with this numerator and denominator, which the caller knows to be in normal form.
pub fn in_normal_form<C>(parts: [Polynomial<C>; 2]) -> RationalFunction<C> {
    RationalFunction { parts }
}

impl<C> RationalFunction<C> {
    /// The polynomial over `one`.
    pub fn from_polynomial(numerator: Polynomial<C>, one: C) -> Self {
        let denominator = Polynomial::monomial(one, &vec![0; numerator.variables()]);
        Self {
            parts: [numerator, denominator],
        }
    }

    /// The numerator.
    pub fn numerator(&self) -> &Polynomial<C> {
        &self.parts[0]
    }

    /// The denominator.
    pub fn denominator(&self) -> &Polynomial<C> {
        &self.parts[1]
    }

    /// Whether the denominator is 1.
    pub fn is_polynomial(&self) -> bool {
        self.denominator().monomials().are_constant()
    }

    /// The numerator and the denominator.
    pub fn into_parts(self) -> [Polynomial<C>; 2] {
        self.parts
    }

    /// See [`Polynomial::among`].
    #[must_use]
    pub fn among(self, places: &[usize], variables: usize) -> Self {
        Self {
            parts: self.parts.map(|part| part.among(places, variables)),
        }
    }

    pub(crate) fn parts(&self) -> &[Polynomial<C>; 2] {
        &self.parts
    }

    /// Converts each coefficient. The conversion must give 1 for 1, and 0 for nothing.
    pub fn map<D>(self, mut convert: impl FnMut(C) -> D) -> RationalFunction<D> {
        RationalFunction {
            parts: self.parts.map(|part| part.map(&mut convert)),
        }
    }
}

/// Over a finite field whose elements have the type `C`.
impl<C: Copy + Send + Sync> RationalFunction<C> {
    /// The quotient of polynomials that have no common factor, scaled to the normal form. `None` if
    /// the denominator is zero, or the two differ in their number of variables.
    pub fn from_coprime<F: Field<Elem = C>>(
        field: &F,
        numerator: Polynomial<C>,
        denominator: Polynomial<C>,
    ) -> Option<Self> {
        let scale = field.inv(*denominator.coefficients().first()?)?;
        (numerator.variables() == denominator.variables()).then(|| Self {
            parts: [numerator, denominator].map(|part| part.scaled(field, scale)),
        })
    }

    /// The value at `point`, or `None` where the denominator is zero.
    ///
    /// # Panics
    /// If the point does not have one coordinate for each variable.
    pub fn evaluate<F: Field<Elem = C>>(&self, field: &F, point: &[C]) -> Option<C> {
        let inverse = field.inv(self.denominator().evaluate(field, point))?;
        Some(field.mul(self.numerator().evaluate(field, point), inverse))
    }
}

impl<C: Number + Div<Output = C>> RationalFunction<C> {
    /// The value at `point` in the coefficients' own arithmetic, or `None` where the denominator is zero.
    ///
    /// # Panics
    /// If the point does not have one coordinate for each variable.
    pub fn value_at(&self, point: &[C]) -> Option<C> {
        let denominator = self.denominator().value_at(point);
        (!denominator.is_zero()).then(|| self.numerator().value_at(point) / denominator)
    }
}

impl<C: Number> From<Polynomial<C>> for RationalFunction<C> {
    fn from(polynomial: Polynomial<C>) -> Self {
        Self::from_polynomial(polynomial, C::one())
    }
}

impl<C: Number> Neg for RationalFunction<C> {
    type Output = Self;

    fn neg(self) -> Self {
        let [numerator, denominator] = self.parts;
        Self {
            parts: [-numerator, denominator],
        }
    }
}

/// The polynomial divided by the greatest monomial that divides all its terms, as a [`Task`](crate::engine::Task) wants it.
pub fn without_monomial<C>(polynomial: Polynomial<C>) -> Polynomial<C> {
    let lowest = polynomial.monomials().lowest();
    polynomial.shifted(&vec![0; lowest.len()], &lowest)
}
