use rks_lift::{Factored, Polynomial};

/// A polynomial, and an exponent that is not zero.
pub type Power<C> = (Polynomial<C>, i64);

/// A function as a product of powers, which need not be irreducible, distinct or more than constants.
pub type Product<C> = Vec<Power<C>>;

/// The numerator and the factors of the denominator.
pub fn of_factored<C: Clone>(function: &Factored<C>) -> Product<C> {
    let below = function.factors();
    let below = below.map(|(factor, exponent)| (factor.clone(), -(exponent as i64)));
    below.chain([(function.numerator().clone(), 1)]).collect()
}

/// A constant times powers of distinct irreducible polynomials.
///
/// Over ℚ a factor has coprime integer coefficients, of which the leading one is positive. Over a finite field it
/// is monic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factorization<C> {
    pub(crate) unit: C,
    pub(crate) factors: Product<C>,
    pub(crate) is_zero: bool,
}

impl<C> Factorization<C> {
    /// The constant.
    pub fn unit(&self) -> &C {
        &self.unit
    }

    /// Each factor with its exponent, which is negative in a denominator. The numerator's come first, and
    /// the short ones before the long. A constant has none.
    pub fn factors(&self) -> impl ExactSizeIterator<Item = (&Polynomial<C>, i64)> + Clone {
        let factors = self.factors.iter();
        factors.map(|(factor, exponent)| (factor, *exponent))
    }

    /// Whether the function is zero, and so its unit.
    pub fn is_zero(&self) -> bool {
        self.is_zero
    }

    /// The unit and the factors, without a copy.
    pub fn into_parts(self) -> (C, Vec<(Polynomial<C>, i64)>) {
        (self.unit, self.factors)
    }

    /// Converts each coefficient. The conversion must give zero for zero alone.
    pub fn map<D>(self, mut convert: impl FnMut(C) -> D) -> Factorization<D> {
        let unit = convert(self.unit);
        let factors = self.factors.into_iter();
        let factors = factors.map(|(factor, exponent)| (factor.map(&mut convert), exponent));
        Factorization {
            unit,
            factors: factors.collect(),
            is_zero: self.is_zero,
        }
    }
}
