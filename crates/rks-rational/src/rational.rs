use std::borrow::{Borrow, Cow};
use std::fmt;
use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rks_field::Field;

use crate::big::{gcd, mul};

/// A rational number of any size, in lowest terms. Integers of one word take no allocation.
#[derive(Clone, PartialEq, Eq)]
pub struct Rational(Repr);

#[derive(Clone, PartialEq, Eq)]
enum Repr {
    Small(i64),
    Large(Box<BigRational>),
}

impl Rational {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small(0));
    /// One.
    pub const ONE: Self = Self(Repr::Small(1));

    /// `numerator / denominator`, or `None` if the denominator is zero.
    pub fn new(numerator: BigInt, denominator: BigInt) -> Option<Self> {
        match (numerator.to_i64(), denominator.to_i64()) {
            (_, Some(0)) => None,
            (Some(numerator), Some(denominator)) => Some(Self::from_words(numerator, denominator)),
            _ => {
                let common = gcd(&numerator, &denominator) * denominator.signum();
                Some(BigRational::new_raw(numerator / &common, denominator / &common).into())
            }
        }
    }

    /// The same for a denominator that is not zero, with a GCD of words.
    pub(crate) fn from_words(numerator: i64, denominator: i64) -> Self {
        // One division first shortens the binary algorithm, as the denominator is mostly the smaller.
        let size = denominator.unsigned_abs();
        let common = size.gcd(&(numerator.unsigned_abs() % size));
        let sign = i128::from(denominator.signum());
        let [numerator, denominator] = [numerator, denominator].map(|part| {
            i128::from(part.unsigned_abs() / common) * i128::from(part.signum()) * sign
        });
        if denominator == 1 {
            return numerator.into();
        }
        Self(Repr::Large(Box::new(BigRational::new_raw(
            numerator.into(),
            denominator.into(),
        ))))
    }

    /// The numerator and the denominator, if each has one word.
    pub(crate) fn to_words(&self) -> Option<[i64; 2]> {
        match &self.0 {
            Repr::Small(value) => Some([*value, 1]),
            Repr::Large(value) => Some([value.numer().to_i64()?, value.denom().to_i64()?]),
        }
    }

    /// The numerator, which has the sign.
    pub fn numerator(&self) -> BigInt {
        self.borrowed_numerator().into_owned()
    }

    /// The same without a copy.
    pub fn into_numerator(self) -> BigInt {
        match self.0 {
            Repr::Small(value) => value.into(),
            Repr::Large(value) => value.into_raw().0,
        }
    }

    fn borrowed_numerator(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Small(value) => Cow::Owned((*value).into()),
            Repr::Large(value) => Cow::Borrowed(value.numer()),
        }
    }

    /// The denominator, which is positive.
    pub fn denominator(&self) -> BigInt {
        match &self.0 {
            Repr::Small(_) => 1.into(),
            Repr::Large(value) => value.denom().clone(),
        }
    }

    /// The value, if it is an integer of one word.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value) => Some(value),
            Repr::Large(_) => None,
        }
    }

    /// Whether it is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    /// Whether the denominator is one.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_) => true,
            Repr::Large(value) => value.is_integer(),
        }
    }

    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(value) => *value < 0,
            Repr::Large(value) => value.is_negative(),
        }
    }

    /// The bits of the numerator, plus those of the denominator unless that is one.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(value) => (u64::BITS - value.unsigned_abs().leading_zeros()).into(),
            Repr::Large(value) if value.is_integer() => value.numer().bits(),
            Repr::Large(value) => value.numer().bits() + value.denom().bits(),
        }
    }

    /// The reciprocal, or `None` for zero.
    pub fn recip(&self) -> Option<Self> {
        (!self.is_zero()).then(|| BigRational::from(self).recip().into())
    }

    /// This number raised to the power `exponent`.
    #[must_use]
    pub fn pow(&self, exponent: u32) -> Self {
        match self.to_i64().and_then(|value| value.checked_pow(exponent)) {
            Some(power) => power.into(),
            None => BigRational::new_raw(
                self.numerator().pow(exponent),
                self.denominator().pow(exponent),
            )
            .into(),
        }
    }

    /// Its image in `field`, or `None` if the characteristic divides the denominator.
    #[inline]
    pub fn residue<F: Field>(&self, field: &F) -> Option<F::Elem> {
        match &self.0 {
            Repr::Small(value) => Some(field.embed_signed(*value)),
            Repr::Large(value) if value.is_integer() => Some(field.embed_big(value.numer())),
            Repr::Large(value) => Some(field.mul(
                field.embed_big(value.numer()),
                field.inv(field.embed_big(value.denom()))?,
            )),
        }
    }

    /// The images in `field` of its numerator and its denominator.
    pub fn residues<F: Field>(&self, field: &F) -> [F::Elem; 2] {
        match &self.0 {
            Repr::Small(value) => [field.embed_signed(*value), field.one()],
            Repr::Large(value) => [value.numer(), value.denom()].map(|part| field.embed_big(part)),
        }
    }

    /// The sum of `numbers` times `values` in `field`, as a numerator and a denominator, which
    /// spares all inversions.
    pub fn combination<F: Field>(
        field: &F,
        numbers: impl IntoIterator<Item = impl Borrow<Self>>,
        values: &[F::Elem],
    ) -> [F::Elem; 2] {
        let mut top = field.zero();
        let mut bottom = field.one();
        for (number, &value) in numbers.into_iter().zip(values) {
            let [above, below] = number.borrow().residues(field);
            top = field.add(
                field.mul(top, below),
                field.mul(field.mul(above, value), bottom),
            );
            bottom = field.mul(bottom, below);
        }
        [top, bottom]
    }

    fn combine(
        &self,
        other: &Self,
        small: fn(i64, i64) -> Option<i64>,
        words: fn([i128; 2], [i128; 2]) -> [i128; 2],
        whole: fn(&BigInt, &BigInt) -> BigInt,
        any: fn([BigInt; 2], [BigInt; 2]) -> Self,
    ) -> Self {
        let integers = self.to_i64().zip(other.to_i64());
        if let Some(result) = integers.and_then(|(a, b)| small(a, b)) {
            return result.into();
        }
        // Fractions would spend most of their time on GCDs with one.
        if self.is_integer() && other.is_integer() {
            return whole(&self.borrowed_numerator(), &other.borrowed_numerator()).into();
        }
        if let Some(a) = self.to_words()
            && let Some(b) = other.to_words()
            && let [Ok(top), Ok(bottom)] =
                words(a.map(i128::from), b.map(i128::from)).map(i64::try_from)
        {
            return Self::from_words(top, bottom);
        }
        let parts = |number: &Self| [number.numerator(), number.denominator()];
        any(parts(self), parts(other))
    }
}

/// a/b + c/d. Only a factor that the denominators share can cancel.
fn sum([a, b]: [BigInt; 2], [c, d]: [BigInt; 2]) -> Rational {
    let shared = gcd(&b, &d);
    let b = b / &shared;
    let numerator = a * (&d / &shared) + c * &b;
    let common = gcd(&numerator, &shared);
    BigRational::new_raw(numerator / &common, b * (d / common)).into()
}

/// a/b · c/d.
fn product([a, b]: [BigInt; 2], [c, d]: [BigInt; 2]) -> Rational {
    let left = gcd(&a, &d);
    let right = gcd(&c, &b);
    BigRational::new_raw(a / &left * (c / &right), b / right * (d / left)).into()
}

impl std::hash::Hash for Rational {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Small(value) => value.hash(state),
            // The fraction's own hash recurses through its continued fraction.
            Repr::Large(value) => (value.numer(), value.denom()).hash(state),
        }
    }
}

/// The conversions from integers that fit in a signed word.
macro_rules! from_small {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Rational {
            #[inline]
            fn from(value: $integer) -> Self {
                Self(Repr::Small(value.into()))
            }
        }
    )*};
}

from_small!(i32, u32, i64);

impl From<i128> for Rational {
    #[inline]
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| BigInt::from(value).into(), Self::from)
    }
}

impl From<u64> for Rational {
    fn from(value: u64) -> Self {
        i128::from(value).into()
    }
}

/// Reads `7` or `-1/2`.
impl std::str::FromStr for Rational {
    type Err = num_rational::ParseRatioError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<BigRational>().map(Self::from)
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        value
            .to_i64()
            .map_or_else(|| Self(Repr::Large(Box::new(value.into()))), Self::from)
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        if value.is_integer() {
            value.into_raw().0.into()
        } else {
            Self(Repr::Large(Box::new(value)))
        }
    }
}

impl From<&Rational> for BigRational {
    fn from(value: &Rational) -> Self {
        Self::new_raw(value.numerator(), value.denominator())
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: Self) -> Rational {
        self.combine(
            other,
            i64::checked_add,
            |[a, b], [c, d]| [a * d + c * b, b * d],
            |a, b| a + b,
            sum,
        )
    }
}

impl std::ops::Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: Self) -> Rational {
        self.combine(
            other,
            i64::checked_sub,
            |[a, b], [c, d]| [a * d - c * b, b * d],
            |a, b| a - b,
            |left, [c, d]| sum(left, [-c, d]),
        )
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        match (self.to_i64(), other.to_i64()) {
            (Some(1), _) => other.clone(),
            (_, Some(1)) => self.clone(),
            _ => self.combine(
                other,
                i64::checked_mul,
                |[a, b], [c, d]| [a * c, b * d],
                mul,
                product,
            ),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        self.to_i64()
            .and_then(i64::checked_neg)
            .map_or_else(|| (-BigRational::from(self)).into(), Rational::from)
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(formatter),
            Repr::Large(value) => value.fmt(formatter),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
