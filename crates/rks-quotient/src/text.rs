//! Rational functions as text.

use std::fmt::{self, Display};

use rks_poly::{Notation, Polynomial};

use crate::{Factored, RationalFunction};

/// A quotient of the type `Q` with names for its variables.
#[derive(Debug)]
pub struct QuotientText<'a, Q, N> {
    function: &'a Q,
    names: &'a [N],
    notation: Notation,
}

/// What [`RationalFunction::display`] gives.
pub type FunctionText<'a, C, N> = QuotientText<'a, RationalFunction<C>, N>;

/// What [`Factored::display`] gives.
pub type FactoredText<'a, C, N> = QuotientText<'a, Factored<C>, N>;

impl<C: Display> RationalFunction<C> {
    /// The function as `(numerator)/(denominator)`, or as a polynomial, with these names for its
    /// variables. Any beyond them are called `x` and their index.
    pub fn display<'a, N: AsRef<str>>(&'a self, names: &'a [N]) -> FunctionText<'a, C, N> {
        FunctionText {
            function: self,
            names,
            notation: Notation::Plain,
        }
    }
}

impl<Q, N> QuotientText<'_, Q, N> {
    /// Writes it for another system.
    #[must_use]
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }
}

impl<'a, C: Display, N: AsRef<str>> Display for FunctionText<'a, C, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |part: &'a Polynomial<C>| part.display(self.names).notation(self.notation);
        let [numerator, denominator] = self.function.parts().each_ref().map(text);
        if self.function.is_polynomial() && self.notation != Notation::PolyRatFun {
            numerator.fmt(formatter)
        } else {
            let [open, bar, close] = self.notation.fraction();
            write!(formatter, "{open}{numerator}{bar}{denominator}{close}")
        }
    }
}

impl<C: Display> Display for RationalFunction<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display::<&str>(&[]).fmt(formatter)
    }
}

impl<C: Display> Factored<C> {
    /// The quotient as `(numerator)/(x^2*(x + y)^3)`, or as a polynomial, with these names for its
    /// variables. Any beyond them are called `x` and their index.
    pub fn display<'a, N: AsRef<str>>(&'a self, names: &'a [N]) -> FactoredText<'a, C, N> {
        FactoredText {
            function: self,
            names,
            notation: Notation::Plain,
        }
    }
}

impl<'a, C: Display, N: AsRef<str>> Display for FactoredText<'a, C, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |part: &'a Polynomial<C>| part.display(self.names).notation(self.notation);
        let numerator = text(self.function.numerator());
        let count = self.function.factors().len();
        let [open, bar, close] = self.notation.fraction();
        if count == 0 && self.notation == Notation::PolyRatFun {
            return write!(formatter, "{open}{numerator}{bar}1{close}");
        } else if count == 0 {
            return numerator.fmt(formatter);
        }
        let [before_exponent, after_exponent] = self.notation.power();
        let [first, times, last] = self.notation.product(count);
        write!(formatter, "{open}{numerator}{bar}")?;
        for (place, (factor, exponent)) in self.function.factors().enumerate() {
            let separator = if place == 0 { first } else { times };
            let text = text(factor);
            // A factor of one term is a variable or a positive number.
            if factor.len() == 1 || (count == 1 && exponent == 1) {
                write!(formatter, "{separator}{text}")?;
            } else {
                write!(formatter, "{separator}({text})")?;
            }
            if exponent > 1 {
                write!(formatter, "{before_exponent}{exponent}{after_exponent}")?;
            }
        }
        write!(formatter, "{last}{close}")
    }
}

impl<C: Display> Display for Factored<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display::<&str>(&[]).fmt(formatter)
    }
}
