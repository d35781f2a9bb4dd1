//! Montgomery's arithmetic on several limbs, with the modulus as a value.
//!
//! An arkworks field has its modulus in its type, so each would get its own copy of every algorithm. All fields of
//! one width share this one instead.

use ark_ff::{BigInt, BigInteger};
use num_bigint::BigUint;

use crate::{Field, Rng};

/// A prime field whose odd modulus has at most `N` limbs, and at least two.
#[derive(Clone, Copy, Debug)]
pub struct LimbField<const N: usize> {
    modulus: BigInt<N>,
    /// −1/p modulo 2⁶⁴.
    inverse: u64,
    /// The first three powers of Montgomery's radix.
    radices: [BigInt<N>; 3],
    digits: usize,
}

impl<const N: usize> LimbField<N> {
    /// The same field as `other`, a prime field of a suitable size.
    pub fn like<F: Field>(other: &F) -> Self {
        Self::new(&other.characteristic())
    }

    #[inline(never)]
    fn new(prime: &BigUint) -> Self {
        let limbs = |number: BigUint| BigInt::try_from(number).expect("the modulus fits");
        let modulus: BigInt<N> = limbs(prime.clone());
        // Each of Newton's steps doubles the bits that are right.
        let step = |inverse: u64, _| {
            inverse.wrapping_mul(2u64.wrapping_sub(modulus.0[0].wrapping_mul(inverse)))
        };
        Self {
            modulus,
            inverse: (0..6).fold(1, step).wrapping_neg(),
            radices: [1, 2, 3].map(|power| limbs((BigUint::ONE << (64 * N * power)) % prime)),
            digits: prime.bits().div_ceil(64) as usize,
        }
    }

    /// The least residue of `value`, plus the radix if it `overflows`, which is below twice the modulus.
    #[inline(always)]
    fn settled(&self, value: BigInt<N>, overflows: bool) -> BigInt<N> {
        let mut less = value;
        let borrows = less.sub_with_borrow(&self.modulus);
        select(borrows && !overflows, value, less)
    }

    /// `low` over the radix, plus `high`, which is below the modulus.
    #[inline(always)]
    fn reduced(&self, mut low: [u64; N], high: BigInt<N>) -> BigInt<N> {
        for _ in 0..N {
            let factor = low[0].wrapping_mul(self.inverse);
            let (_, mut carry) = factor.carrying_mul_add(self.modulus.0[0], low[0], 0);
            for place in 1..N {
                (low[place - 1], carry) =
                    factor.carrying_mul_add(self.modulus.0[place], low[place], carry);
            }
            low[N - 1] = carry;
        }
        let mut sum = BigInt(low);
        let overflows = sum.add_with_carry(&high);
        self.settled(sum, overflows)
    }

    /// A residue over 2^`bits`, for 1 to 63 of them.
    fn halved(&self, value: BigInt<N>, bits: u32) -> BigInt<N> {
        // This multiple of the modulus clears the low bits.
        let factor = value.0[0].wrapping_mul(self.inverse) & ((1 << bits) - 1);
        let mut sum = value.0;
        let mut carry = 0;
        for (limb, &modulus) in sum.iter_mut().zip(&self.modulus.0) {
            (*limb, carry) = factor.carrying_mul_add(modulus, *limb, carry);
        }
        shifted(sum, carry, bits)
    }
}

/// The `limbs`, with one more on `top`, without their lowest 1 to 63 `bits`.
#[inline(always)]
fn shifted<const N: usize>(limbs: [u64; N], top: u64, bits: u32) -> BigInt<N> {
    let next = |place: usize| limbs.get(place + 1).copied().unwrap_or(top);
    BigInt(std::array::from_fn(|place| {
        limbs[place] >> bits | next(place) << (64 - bits)
    }))
}

/// Without a branch, which could not be predicted.
#[inline(always)]
fn select<const N: usize>(is_first: bool, first: BigInt<N>, second: BigInt<N>) -> BigInt<N> {
    BigInt(std::array::from_fn(|place| {
        std::hint::select_unpredictable(is_first, first.0[place], second.0[place])
    }))
}

/// The low and the high half of a product.
#[inline(always)]
fn product<const N: usize>(a: &BigInt<N>, b: &BigInt<N>) -> [BigInt<N>; 2] {
    let mut low = [0; N];
    let mut high = [0; N];
    for (limb, &factor) in low.iter_mut().zip(&a.0) {
        let mut carry;
        (*limb, carry) = factor.carrying_mul_add(b.0[0], high[0], 0);
        for place in 1..N {
            (high[place - 1], carry) = factor.carrying_mul_add(b.0[place], high[place], carry);
        }
        high[N - 1] = carry;
    }
    [BigInt(low), BigInt(high)]
}

impl<const N: usize> Field for LimbField<N> {
    type Elem = BigInt<N>;

    fn characteristic(&self) -> BigUint {
        self.modulus.into()
    }

    #[inline(always)]
    fn zero(&self) -> BigInt<N> {
        BigInt::zero()
    }

    #[inline(always)]
    fn one(&self) -> BigInt<N> {
        self.radices[0]
    }

    #[inline(always)]
    fn add(&self, mut a: BigInt<N>, b: BigInt<N>) -> BigInt<N> {
        let overflows = a.add_with_carry(&b);
        self.settled(a, overflows)
    }

    #[inline(always)]
    fn sub(&self, mut a: BigInt<N>, b: BigInt<N>) -> BigInt<N> {
        let borrows = a.sub_with_borrow(&b);
        a.add_with_carry(&select(borrows, self.modulus, BigInt::zero()));
        a
    }

    #[inline]
    fn mul(&self, a: BigInt<N>, b: BigInt<N>) -> BigInt<N> {
        let [low, high] = product(&a, &b);
        self.reduced(low.0, high)
    }

    /// The products are added up as they are, and reduced once.
    #[inline]
    fn inner_product(&self, left: &[BigInt<N>], right: &[BigInt<N>]) -> BigInt<N> {
        let [mut low, mut high] = [BigInt::zero(); 2];
        for (a, b) in left.iter().zip(right) {
            let [own_low, mut own_high] = product(a, b);
            own_high.add_with_carry(&u64::from(low.add_with_carry(&own_low)).into());
            high = self.add(high, own_high);
        }
        self.reduced(low.0, high)
    }

    /// By the binary algorithm of Euclid, in which each number is `a` times its cofactor.
    fn inv(&self, a: BigInt<N>) -> Option<BigInt<N>> {
        if a.is_zero() {
            return None;
        }
        let mut odd = (self.modulus, BigInt::zero());
        let mut other = (a, BigInt::one());
        while !other.0.is_zero() {
            while other.0.is_even() {
                let bits = other.0.0[0].trailing_zeros().min(63);
                other = (shifted(other.0.0, 0, bits), self.halved(other.1, bits));
            }
            if other.0 < odd.0 {
                std::mem::swap(&mut odd, &mut other);
            }
            other.0.sub_with_borrow(&odd.0);
            other.1 = self.sub(other.1, odd.1);
        }
        Some(self.mul(odd.1, self.radices[2]))
    }

    #[inline]
    fn embed(&self, value: u64) -> BigInt<N> {
        self.mul(value.into(), self.radices[1])
    }

    /// As [`Ark`](crate::Ark) draws, so that a seed gives the same probes in both.
    fn random(&self, rng: &mut Rng) -> BigInt<N> {
        let limbs: Vec<u64> = (0..self.digits + 2).map(|_| rng.word()).collect();
        self.compose(&limbs)
    }

    #[inline]
    fn decompose(&self, a: BigInt<N>, digits: &mut [u64]) {
        let limbs = self
            .reduced(a.0, BigInt::zero())
            .0
            .into_iter()
            .chain(std::iter::repeat(0));
        digits
            .iter_mut()
            .zip(limbs)
            .for_each(|(digit, limb)| *digit = limb);
    }

    fn compose(&self, digits: &[u64]) -> BigInt<N> {
        let pieces = digits.chunks(N).rev().map(|limbs| {
            let piece = std::array::from_fn(|place| limbs.get(place).copied().unwrap_or(0));
            self.mul(BigInt(piece), self.radices[1])
        });
        let shift_in = |sum, piece| self.add(self.mul(sum, self.radices[1]), piece);
        pieces.reduce(shift_in).unwrap_or_default()
    }

    #[inline]
    fn digit_count(&self) -> usize {
        self.digits
    }
}
