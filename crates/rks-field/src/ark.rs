use std::marker::PhantomData;

use ark_ff::PrimeField;
use num_bigint::BigUint;

use crate::{Field, Rng, WordField};

/// An arkworks prime field as a [`Field`]. Its elements are the arkworks values themselves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ark<P>(PhantomData<P>);

impl<P: PrimeField> Ark<P> {
    /// The field whose elements have the type `P`.
    pub const fn new() -> Self {
        Self(PhantomData)
    }

    /// The element with these limbs, if they are below the modulus.
    fn from_limbs(limbs: &[u64]) -> Option<P> {
        let mut integer = P::BigInt::default();
        integer.as_mut()[..limbs.len()].copy_from_slice(limbs);
        P::from_bigint(integer)
    }
}

impl<P: PrimeField> Field for Ark<P> {
    type Elem = P;
    const IS_WORD: bool = P::MODULUS_BIT_SIZE <= 64;
    const LIMBS: Option<usize> = Some(P::MODULUS_BIT_SIZE.div_ceil(64) as usize);

    fn characteristic(&self) -> BigUint {
        P::MODULUS.into()
    }

    #[inline(always)]
    fn zero(&self) -> P {
        P::ZERO
    }

    #[inline(always)]
    fn one(&self) -> P {
        P::ONE
    }

    #[inline(always)]
    fn add(&self, a: P, b: P) -> P {
        a + b
    }

    #[inline(always)]
    fn sub(&self, a: P, b: P) -> P {
        a - b
    }

    #[inline]
    fn mul(&self, a: P, b: P) -> P {
        a * b
    }

    fn inv(&self, a: P) -> Option<P> {
        a.inverse()
    }

    #[inline]
    fn embed(&self, value: u64) -> P {
        Self::from_limbs(&[value]).unwrap_or_else(|| P::from(value))
    }

    fn random(&self, rng: &mut Rng) -> P {
        // Two spare limbs make the bias at most 2⁻¹²⁸.
        let limbs: Vec<u64> = (0..self.digit_count() + 2).map(|_| rng.word()).collect();
        self.compose(&limbs)
    }

    #[inline]
    fn decompose(&self, a: P, digits: &mut [u64]) {
        let integer = a.into_bigint();
        let limbs = integer.as_ref().iter().copied().chain(std::iter::repeat(0));
        digits
            .iter_mut()
            .zip(limbs)
            .for_each(|(digit, limb)| *digit = limb);
    }

    fn compose(&self, digits: &[u64]) -> P {
        if digits.len() <= self.digit_count()
            && let Some(element) = Self::from_limbs(digits)
        {
            return element;
        }
        // A piece with one limb fewer than the modulus is already reduced.
        let piece = self.digit_count() - 1;
        if piece == 0 {
            let radix = P::from(u64::MAX) + P::ONE;
            return digits
                .iter()
                .rev()
                .fold(P::ZERO, |sum, &limb| sum * radix + P::from(limb));
        }
        let mut radix = P::BigInt::default();
        radix.as_mut()[piece] = 1;
        let radix = P::from_bigint(radix).expect("the modulus has a higher limb");
        let pieces = digits
            .chunks(piece)
            .rev()
            .map(|limbs| Self::from_limbs(limbs).expect("a piece is reduced"));
        pieces
            .reduce(|sum, piece| sum * radix + piece)
            .unwrap_or(P::ZERO)
    }

    #[inline]
    fn digit_count(&self) -> usize {
        P::MODULUS_BIT_SIZE.div_ceil(64) as usize
    }

    fn as_word_field(&self) -> Option<WordField> {
        Self::IS_WORD.then(|| WordField::ring(P::MODULUS.as_ref()[0]))
    }
}
