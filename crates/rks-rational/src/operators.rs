//! The operators of [`Rational`] that take an operand by value, and its identities.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::{One, Zero};

use crate::Rational;

/// # Panics
/// If the divisor is zero. [`Rational::recip`] does not.
impl Div for &Rational {
    type Output = Rational;

    fn div(self, other: Self) -> Rational {
        if let Some([a, b]) = self.to_words()
            && let Some([c, d]) = other.to_words()
            && let Some(numerator) = a.checked_mul(d)
            && let Some(denominator) = b.checked_mul(c)
            && denominator != 0
        {
            return Rational::from_words(numerator, denominator);
        }
        Mul::mul(self, &other.recip().expect("the divisor is not zero"))
    }
}

macro_rules! by_value {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Rational {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                $operator::$method(&self, &other)
            }
        }
    )*};
}

by_value!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Rational {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl Zero for Rational {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }
}

impl One for Rational {
    fn one() -> Self {
        Self::ONE
    }
}
