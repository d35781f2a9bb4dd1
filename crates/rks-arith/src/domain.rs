//! The coefficient domains that the algorithms are written over: the integers and finite fields.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use rks_field::Field;
use rks_lift::Rational;

use crate::bounds::Operands;
use crate::error::Computed;
use crate::interpolation::{self, Operation};
use crate::work::Work;

/// Unlike the coefficients' operators, it lets the heaps add up products without normalizing each.
pub(crate) trait Domain {
    type Number: Clone + PartialEq + Send + Sync;
    /// A sum of products.
    type Sum;
    /// A number made ready to divide by.
    type Divisor;

    fn sum(&self) -> Self::Sum;
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Number, b: &Self::Number);
    /// The sum, unless it is zero.
    fn finish(&self, sum: Self::Sum) -> Option<Self::Number>;
    fn unit(&self) -> Self::Number;
    fn negated(&self, number: &Self::Number) -> Self::Number;
    fn divisor(&self, number: &Self::Number) -> Self::Divisor;
    /// `-number / divisor`, if that exists.
    fn negated_quotient(
        &self,
        number: &Self::Number,
        divisor: &Self::Divisor,
    ) -> Option<Self::Number>;
    fn interpolate(
        &self,
        work: &mut Work,
        operation: Operation,
        operands: Operands<'_, Self::Number>,
    ) -> Computed<Self::Number>;
}

impl<F: Field> Domain for F {
    type Number = F::Elem;
    type Sum = F::Elem;
    type Divisor = F::Elem;

    #[inline]
    fn sum(&self) -> F::Elem {
        self.zero()
    }

    #[inline]
    fn add_product(&self, sum: &mut F::Elem, a: &F::Elem, b: &F::Elem) {
        *sum = self.add(*sum, self.mul(*a, *b));
    }

    #[inline]
    fn finish(&self, sum: F::Elem) -> Option<F::Elem> {
        (!self.is_zero(sum)).then_some(sum)
    }

    fn unit(&self) -> F::Elem {
        self.one()
    }

    fn negated(&self, number: &F::Elem) -> F::Elem {
        self.neg(*number)
    }

    fn divisor(&self, number: &F::Elem) -> F::Elem {
        self.neg(self.inv(*number).expect("a coefficient is not zero"))
    }

    fn negated_quotient(&self, number: &F::Elem, divisor: &F::Elem) -> Option<F::Elem> {
        Some(self.mul(*number, *divisor))
    }

    fn interpolate(
        &self,
        work: &mut Work,
        operation: Operation,
        operands: Operands<'_, F::Elem>,
    ) -> Computed<F::Elem> {
        interpolation::over_field(self, work, operation, operands)
    }
}

/// [`Rational`]s whose denominator is one.
pub(crate) struct Integers;

impl Domain for Integers {
    type Number = Rational;
    /// What fits in two words, and the rest.
    type Sum = (i128, Option<BigInt>);
    type Divisor = BigInt;

    #[inline]
    fn sum(&self) -> Self::Sum {
        (0, None)
    }

    #[inline]
    fn add_product(&self, sum: &mut Self::Sum, a: &Rational, b: &Rational) {
        #[cold]
        fn add_large(rest: &mut Option<BigInt>, a: &Rational, b: &Rational) {
            *rest.get_or_insert_default() += (a * b).into_numerator();
        }
        match a
            .to_i64()
            .zip(b.to_i64())
            .and_then(|(a, b)| sum.0.checked_add(i128::from(a) * i128::from(b)))
        {
            Some(small) => sum.0 = small,
            None => add_large(&mut sum.1, a, b),
        }
    }

    #[inline]
    fn finish(&self, (small, rest): Self::Sum) -> Option<Rational> {
        match rest {
            None => (small != 0).then(|| small.into()),
            Some(rest) => Some(Rational::from(rest + small)).filter(|sum| !sum.is_zero()),
        }
    }

    fn unit(&self) -> Rational {
        Rational::ONE
    }

    fn negated(&self, number: &Rational) -> Rational {
        -number
    }

    fn divisor(&self, number: &Rational) -> BigInt {
        -number.numerator()
    }

    fn negated_quotient(&self, number: &Rational, divisor: &BigInt) -> Option<Rational> {
        if let Some(number) = number.to_i64().filter(|&number| number != i64::MIN)
            && let Ok(divisor) = i64::try_from(divisor)
        {
            return (number % divisor == 0).then(|| (number / divisor).into());
        }
        let (quotient, remainder) = number.numerator().div_rem(divisor);
        remainder.is_zero().then(|| quotient.into())
    }

    /// Divisors here are primitive, so by Gauss's lemma a quotient over ℚ is one over ℤ.
    fn interpolate(
        &self,
        work: &mut Work,
        operation: Operation,
        operands: Operands<'_, Rational>,
    ) -> Computed<Rational> {
        interpolation::over_integers(work, operation, operands)
    }
}
