//! Rational functions as text.

use std::fmt::{self, Display};

use rks_poly::Notation;

use crate::{Factored, RationalFunction};

/// A rational function with names for its variables. See [`RationalFunction::display`].
#[derive(Debug)]
pub struct FunctionText<'a, C, N> {
    function: &'a RationalFunction<C>,
    names: &'a [N],
    notation: Notation,
}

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

impl<C, N> FunctionText<'_, C, N> {
    /// Writes it for another system.
    #[must_use]
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }
}

impl<C: Display, N: AsRef<str>> Display for FunctionText<'_, C, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [numerator, denominator] = self
            .function
            .parts()
            .each_ref()
            .map(|part| part.display(self.names).notation(self.notation));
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

/// A factored quotient with names for its variables. See [`Factored::display`].
#[derive(Debug)]
pub struct FactoredText<'a, C, N> {
    function: &'a Factored<C>,
    names: &'a [N],
    notation: Notation,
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

impl<C, N> FactoredText<'_, C, N> {
    /// Writes it for another system.
    #[must_use]
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }
}

impl<C: Display, N: AsRef<str>> Display for FactoredText<'_, C, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numerator = self
            .function
            .numerator()
            .display(self.names)
            .notation(self.notation);
        let [open, bar, close] = self.notation.fraction();
        match self.function.factors().len() {
            0 if self.notation == Notation::PolyRatFun => {
                return write!(formatter, "{open}{numerator}{bar}1{close}");
            }
            0 => return numerator.fmt(formatter),
            _ => {}
        }
        let [before_exponent, after_exponent] = self.notation.power();
        let [first, times, last] = self.notation.product(self.function.factors().len());
        write!(formatter, "{open}{numerator}{bar}")?;
        for (place, (factor, exponent)) in self.function.factors().enumerate() {
            let star = if place == 0 { first } else { times };
            let text = factor.display(self.names).notation(self.notation);
            // A factor of one term is a variable or a positive number.
            if factor.len() == 1 || (self.function.factors().len() == 1 && exponent == 1) {
                write!(formatter, "{star}{text}")?;
            } else {
                write!(formatter, "{star}({text})")?;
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
