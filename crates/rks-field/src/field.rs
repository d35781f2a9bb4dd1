//! The field trait, and the kernels that a field can run on its vector lanes.

use std::fmt::Debug;
use std::hash::Hash;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use crate::{Lanes, Rng, WordField};

/// A finite field. The value holds the modulus, so that elements stay plain data.
///
/// Equal elements must have equal representations.
///
/// ```
/// use rks_field::{Field, WordField};
///
/// fn half<F: Field>(field: &F) -> Option<F::Elem> {
///     field.inv(field.embed(2))
/// }
/// let field = WordField::new(7)?;
/// assert_eq!(half(&field), Some(field.embed(4)));
/// # Ok::<(), rks_field::FieldError>(())
/// ```
pub trait Field: Copy + Debug + Send + Sync + 'static {
    /// An element.
    type Elem: Copy + Eq + Hash + Debug + Send + Sync + 'static;

    /// Whether this is a prime field whose modulus fits in a word, so that a [`WordField`] can stand in.
    const IS_WORD: bool = false;

    /// The limbs of its modulus, if this is a prime field for which a [`LimbField`](crate::LimbField) may stand in.
    const LIMBS: Option<usize> = None;

    /// The prime p.
    fn characteristic(&self) -> BigUint;
    /// The additive identity.
    fn zero(&self) -> Self::Elem;
    /// The multiplicative identity.
    fn one(&self) -> Self::Elem;
    /// `a + b`.
    fn add(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;
    /// `a - b`.
    fn sub(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;
    /// `a * b`.
    fn mul(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem;
    /// `1 / a`, or `None` for zero.
    fn inv(&self, a: Self::Elem) -> Option<Self::Elem>;
    /// The image of an integer.
    fn embed(&self, value: u64) -> Self::Elem;
    /// A uniform element.
    fn random(&self, rng: &mut Rng) -> Self::Elem;

    /// Writes the canonical digits of `a`, lowest first, and pads with zeros.
    ///
    /// In a prime field these are the 64-bit limbs of the least residue. In an extension they are
    /// the coordinates over the prime field. `digits` must have room for [`Field::digit_count`].
    fn decompose(&self, a: Self::Elem, digits: &mut [u64]);

    /// The inverse of [`Field::decompose`]. It takes any number of digits, of any size.
    fn compose(&self, digits: &[u64]) -> Self::Elem;

    /// The degree over the prime field.
    fn degree(&self) -> usize {
        1
    }

    /// The same field with the fastest kernels, if [`Field::IS_WORD`] holds.
    fn as_word_field(&self) -> Option<WordField> {
        None
    }

    /// Runs `kernel` on the widest lanes that this field and this processor have.
    #[inline]
    fn vectorize<K: Kernel<Self>>(&self, kernel: K) -> K::Output {
        kernel.run(*self, Scalar(*self))
    }

    /// How many digits [`Field::decompose`] needs.
    fn digit_count(&self) -> usize {
        self.degree() * self.characteristic().bits().div_ceil(64) as usize
    }

    /// The number of elements.
    fn order(&self) -> BigUint {
        self.characteristic().pow(self.degree() as u32)
    }

    /// The binary logarithm of the number of elements.
    fn bits(&self) -> f64 {
        let order = self.order();
        let excess = order.bits().saturating_sub(64);
        (order >> excess).to_f64().map_or(0.0, f64::log2) + excess as f64
    }

    /// `-a`.
    #[inline(always)]
    fn neg(&self, a: Self::Elem) -> Self::Elem {
        self.sub(self.zero(), a)
    }

    /// The sum of `left[i] * right[i]`, as far as the shorter goes. A field may reduce it only once.
    #[inline]
    fn inner_product(&self, left: &[Self::Elem], right: &[Self::Elem]) -> Self::Elem {
        let products = left.iter().zip(right).map(|(&a, &b)| self.mul(a, b));
        products.fold(self.zero(), |a, b| self.add(a, b))
    }

    /// Whether `a` is zero.
    #[inline(always)]
    fn is_zero(&self, a: Self::Elem) -> bool {
        a == self.zero()
    }

    /// `a` to the power `exponent`, with 0⁰ = 1.
    fn pow(&self, mut a: Self::Elem, mut exponent: u128) -> Self::Elem {
        let mut power = if exponent & 1 == 1 { a } else { self.one() };
        while exponent > 1 {
            exponent >>= 1;
            a = self.mul(a, a);
            if exponent & 1 == 1 {
                power = self.mul(power, a);
            }
        }
        power
    }

    /// [`Field::pow`] for an exponent of any size.
    fn pow_big(&self, a: Self::Elem, exponent: &BigUint) -> Self::Elem {
        (0..exponent.bits()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(power, power);
            if exponent.bit(bit) {
                self.mul(square, a)
            } else {
                square
            }
        })
    }

    /// The image of an integer that may be negative.
    #[inline]
    fn embed_signed(&self, value: i64) -> Self::Elem {
        let size = self.embed(value.unsigned_abs());
        if value < 0 { self.neg(size) } else { size }
    }

    /// The image of an integer of any size.
    fn embed_big(&self, value: &BigInt) -> Self::Elem {
        let radix = self.add(self.embed(u64::MAX), self.one());
        let limbs = value.iter_u64_digits().rev();
        let magnitude = limbs.fold(self.zero(), |sum, limb| {
            self.add(self.mul(sum, radix), self.embed(limb))
        });
        if value.sign() == Sign::Minus {
            self.neg(magnitude)
        } else {
            magnitude
        }
    }

    /// A uniform element other than zero.
    fn random_unit(&self, rng: &mut Rng) -> Self::Elem {
        loop {
            let candidate = self.random(rng);
            if !self.is_zero(candidate) {
                return candidate;
            }
        }
    }

    /// `count` independent draws of [`Field::random_unit`].
    fn random_units(&self, count: usize, rng: &mut Rng) -> Vec<Self::Elem> {
        (0..count).map(|_| self.random_unit(rng)).collect()
    }
}

/// A computation written once for every vector width, to be run by [`Field::vectorize`].
///
/// Mark `run`, and whatever it calls with the lanes, `#[inline(always)]`: only inlined code is
/// compiled with the processor's vector instructions.
pub trait Kernel<F: Field> {
    /// What it returns.
    type Output;
    /// The most lanes that it can work with. Set it to 8 to get AVX-512.
    const WIDEST: usize = 4;
    /// Does the work.
    fn run<L: Lanes<Elem = F::Elem>>(self, field: F, lanes: L) -> Self::Output;
}

/// One lane: the path that every field has.
#[derive(Clone, Copy)]
pub(crate) struct Scalar<F>(pub F);

impl<F: Field> Lanes for Scalar<F> {
    type Elem = F::Elem;
    type Vector = F::Elem;
    const WIDTH: usize = 1;

    #[inline(always)]
    fn splat(self, value: F::Elem) -> F::Elem {
        value
    }
    #[inline(always)]
    fn load(self, source: &[F::Elem]) -> F::Elem {
        source[0]
    }
    #[inline(always)]
    fn store(self, vector: F::Elem, target: &mut [F::Elem]) {
        target[0] = vector;
    }
    #[inline(always)]
    fn add(self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.0.add(a, b)
    }
    #[inline(always)]
    fn sub(self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.0.sub(a, b)
    }
    #[inline(always)]
    fn mul(self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.0.mul(a, b)
    }
    #[inline(always)]
    fn unzip(self, a: F::Elem, b: F::Elem) -> (F::Elem, F::Elem) {
        (a, b)
    }
    #[inline(always)]
    fn zip(self, even: F::Elem, odd: F::Elem) -> (F::Elem, F::Elem) {
        (even, odd)
    }
}
