//! Factorizations as text.

use std::fmt::{self, Display};

use rks_poly::{Notation, Polynomial};

use crate::Factorization;

/// What [`Factorization::display`] gives.
#[derive(Debug)]
pub struct FactorizationText<'a, C, N> {
    factorization: &'a Factorization<C>,
    names: &'a [N],
    notation: Notation,
}

impl<C: Display> Factorization<C> {
    /// As `(3*x*(x + y)^2)/(2*z)`, or without a denominator, with these names for the variables. Any beyond them
    /// are called `x` and their index.
    pub fn display<'a, N: AsRef<str>>(&'a self, names: &'a [N]) -> FactorizationText<'a, C, N> {
        FactorizationText {
            factorization: self,
            names,
            notation: Notation::Plain,
        }
    }
}

impl<C: Display, N: AsRef<str>> FactorizationText<'_, C, N> {
    /// Writes it for another system.
    #[must_use]
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// Writes a `number` times the factors whose exponents have this `sign`.
    fn side(&self, formatter: &mut fmt::Formatter<'_>, number: &str, sign: i64) -> fmt::Result {
        let factors = self.factorization.factors();
        let factors = factors.filter(|(_, exponent)| exponent.signum() == sign);
        let count = factors.clone().count();
        let constant = Polynomial::monomial(number, &[]);
        let constant = constant.display(self.names).notation(self.notation);
        let has_number = !matches!(number, "1" | "-1");
        let [first, times, last] = self.notation.product(count + usize::from(has_number));
        let mut separator = first;
        match number {
            _ if count == 0 => return constant.fmt(formatter),
            "1" => {}
            "-1" => formatter.write_str("-")?,
            _ => {
                write!(formatter, "{first}{constant}")?;
                separator = times;
            }
        }
        let [before_exponent, after_exponent] = self.notation.power();
        for (factor, exponent) in factors {
            let text = factor.display(self.names).notation(self.notation);
            let exponent = exponent.unsigned_abs();
            if factor.len() == 1 || (count == 1 && exponent == 1 && number == "1") {
                write!(formatter, "{separator}{text}")?;
            } else {
                write!(formatter, "{separator}({text})")?;
            }
            if exponent > 1 {
                write!(formatter, "{before_exponent}{exponent}{after_exponent}")?;
            }
            separator = times;
        }
        formatter.write_str(last)
    }
}

impl<C: Display, N: AsRef<str>> Display for FactorizationText<'_, C, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.factorization.unit.to_string();
        let (above, below) = unit.split_once('/').unwrap_or((&unit, "1"));
        let mut factors = self.factorization.factors();
        if factors.len() == 0 && self.notation != Notation::PolyRatFun {
            return self.side(formatter, &unit, 1);
        }
        let is_integral = below == "1" && factors.all(|(_, exponent)| exponent > 0);
        if is_integral && self.notation != Notation::PolyRatFun {
            return self.side(formatter, above, 1);
        }
        let [open, bar, close] = self.notation.fraction();
        formatter.write_str(open)?;
        self.side(formatter, above, 1)?;
        formatter.write_str(bar)?;
        self.side(formatter, below, -1)?;
        formatter.write_str(close)
    }
}

impl<C: Display> Display for Factorization<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display::<&str>(&[]).fmt(formatter)
    }
}
