//! The arithmetic of a [`WordField`], by Montgomery's reduction.

use std::hint::select_unpredictable;

use num_bigint::BigUint;

use crate::field::Scalar;
use crate::{Field, FieldError, Kernel, Residue, Rng, WordField, primes};

impl WordField {
    /// The integer of least size that `a` stands for.
    #[inline]
    pub fn signed_value(&self, a: Residue) -> i64 {
        let value = self.value(a);
        let excess = u64::from(value > self.modulus / 2) * self.modulus;
        value.wrapping_sub(excess) as i64
    }

    /// The field with `modulus` elements.
    ///
    /// # Errors
    /// If `modulus` is not a prime.
    pub fn new(modulus: u64) -> Result<Self, FieldError> {
        if primes::is_prime(modulus) {
            Ok(Self::ring(modulus))
        } else {
            Err(FieldError::NotPrime(modulus))
        }
    }

    /// The least non-negative integer that `a` stands for.
    #[inline]
    pub fn value(&self, a: Residue) -> u64 {
        self.mul(a, Residue(1)).0
    }
}

impl Field for WordField {
    type Elem = Residue;
    const IS_WORD: bool = true;

    fn characteristic(&self) -> BigUint {
        self.modulus.into()
    }

    #[inline(always)]
    fn zero(&self) -> Residue {
        Residue(0)
    }

    #[inline(always)]
    fn one(&self) -> Residue {
        self.one
    }

    #[inline(always)]
    fn add(&self, a: Residue, b: Residue) -> Residue {
        self.sub(a, Residue(self.modulus - b.0))
    }

    #[inline(always)]
    fn sub(&self, a: Residue, b: Residue) -> Residue {
        let (difference, borrow) = a.0.overflowing_sub(b.0);
        Residue(select_unpredictable(
            borrow,
            difference.wrapping_add(self.modulus),
            difference,
        ))
    }

    /// One factor may be any word, which is how integers come in.
    #[inline(always)]
    fn mul(&self, a: Residue, b: Residue) -> Residue {
        let product = u128::from(a.0) * u128::from(b.0);
        let quotient = (product as u64).wrapping_mul(self.inverse);
        let multiple = u128::from(quotient) * u128::from(self.modulus);
        self.sub(
            Residue((product >> 64) as u64),
            Residue((multiple >> 64) as u64),
        )
    }

    #[inline]
    fn inner_product(&self, left: &[Residue], right: &[Residue]) -> Residue {
        let mut sum = 0u128;
        let mut carries = 0;
        for (a, b) in left.iter().zip(right) {
            let (next, carry) = sum.overflowing_add(u128::from(a.0) * u128::from(b.0));
            sum = next;
            carries += u64::from(carry);
        }
        // The sum is divided by 2⁶⁴ word by word.
        let low = self.mul(Residue(sum as u64), Residue(1));
        let total = self.add(low, self.mul(Residue((sum >> 64) as u64), self.one));
        match carries {
            0 => total,
            _ => self.add(total, self.embed(carries)),
        }
    }

    /// Kaliski's binary algorithm, which needs only shifts and subtractions until its last step.
    fn inv(&self, a: Residue) -> Option<Residue> {
        if a.0 == 0 || self.modulus == 2 {
            return (a.0 != 0).then_some(a);
        }
        // Throughout, a·s = ±v·2ᵏ and a·r = ∓u·2ᵏ modulo p, and u·s + v·r = p, so nothing overflows.
        let mut k = a.0.trailing_zeros();
        let mut u = self.modulus;
        let mut v = a.0 >> k;
        let mut r = 0;
        let mut s = 1;
        let mut is_negated = false;
        while u != v {
            let swaps = u < v;
            let twos = u.wrapping_sub(v).trailing_zeros();
            let kept = select_unpredictable(swaps, r, s);
            (u, v) = (u.abs_diff(v) >> twos, u.min(v));
            (r, s) = (r + s, kept << twos);
            is_negated ^= swaps;
            k += twos;
        }
        // Now s = ±2ᵏ/a with k < 128, and the inverse in Montgomery's form is 2¹²⁸/a.
        let missing = 128 - k;
        let power = self.embed(1 << (missing % 64));
        let mut inverse = self.mul(Residue(s), power);
        for _ in 0..missing / 64 {
            inverse = self.embed(inverse.0);
        }
        Some(if is_negated {
            self.neg(inverse)
        } else {
            inverse
        })
    }

    #[inline(always)]
    fn embed(&self, value: u64) -> Residue {
        self.mul(Residue(value), self.radix)
    }

    fn random(&self, rng: &mut Rng) -> Residue {
        self.embed(rng.below(self.modulus))
    }

    #[inline]
    fn decompose(&self, a: Residue, digits: &mut [u64]) {
        digits[0] = self.value(a);
        digits[1..].iter_mut().for_each(|digit| *digit = 0);
    }

    #[inline]
    fn compose(&self, digits: &[u64]) -> Residue {
        let radix = if self.modulus == 2 {
            Residue(0)
        } else {
            self.radix
        };
        let limbs = digits.iter().rev().map(|&limb| self.embed(limb));
        limbs
            .reduce(|sum, limb| self.add(self.mul(sum, radix), limb))
            .unwrap_or_default()
    }

    #[inline]
    fn digit_count(&self) -> usize {
        1
    }

    fn as_word_field(&self) -> Option<Self> {
        Some(*self)
    }

    #[inline]
    fn vectorize<K: Kernel<Self>>(&self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        let kernel = match crate::vector::run(*self, kernel) {
            Ok(output) => return output,
            Err(kernel) => kernel,
        };
        kernel.run(*self, Scalar(*self))
    }
}
