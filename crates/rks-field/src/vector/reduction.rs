//! Montgomery products a·b·2⁻⁶⁴ from products of half words, in one way for each form of prime.

use super::words::Words;
use crate::{Lanes, Residue, WordField};

/// The lanes of one field.
#[derive(Clone, Copy)]
pub(super) struct Residues<W: Words, R> {
    words: W,
    reduction: R,
    modulus: W::Vector,
    modulus_high: W::Vector,
    /// p⁻¹ modulo 2⁶⁴.
    inverse: u64,
}

pub(super) trait Reduction: Copy {
    /// Whether the sum of two residues can exceed a word.
    const FILLS_THE_WORD: bool = false;

    fn mul<W: Words>(self, lanes: Residues<W, Self>, a: W::Vector, b: W::Vector) -> W::Vector;
}

/// Any odd prime below 2⁶², in ten products.
#[derive(Clone, Copy)]
pub(super) struct General;

/// Such a prime that is 1 modulo 2³², in six.
#[derive(Clone, Copy)]
pub(super) struct Fourier;

/// An odd prime below 2³¹, in five, or in three with AVX-512.
#[derive(Clone, Copy)]
pub(super) struct Half;

/// 2⁶⁴ − 2³² + 1, in five.
#[derive(Clone, Copy)]
pub(super) struct Goldilocks;

impl Reduction for General {
    #[inline(always)]
    fn mul<W: Words>(self, lanes: Residues<W, Self>, a: W::Vector, b: W::Vector) -> W::Vector {
        lanes.mul_in_halves::<false>(a, b)
    }
}

impl Reduction for Fourier {
    #[inline(always)]
    fn mul<W: Words>(self, lanes: Residues<W, Self>, a: W::Vector, b: W::Vector) -> W::Vector {
        lanes.mul_in_halves::<true>(a, b)
    }
}

impl Reduction for Half {
    /// Plantard's reduction. For x = a·b and q = −x/p modulo 2⁶⁴, the result is (q·p + x)/2⁶⁴. All that
    /// x and the low half of q add to that is the rounding up.
    #[inline(always)]
    fn mul<W: Words>(self, lanes: Residues<W, Self>, a: W::Vector, b: W::Vector) -> W::Vector {
        let words = lanes.words;
        // In this order the first product leaves a loop in which b is constant.
        let factor = words.mul_short(b, words.splat(lanes.inverse.wrapping_neg()));
        let quotient = words.high_twice(words.mul_short(a, factor));
        let multiple = words.mul_halves(quotient, lanes.modulus);
        words.high(words.add(multiple, words.splat(u32::MAX.into())))
    }
}

impl Reduction for Goldilocks {
    const FILLS_THE_WORD: bool = true;

    /// Modulo this prime 2⁻³² = −(2³² − 1) and 2⁻⁶⁴ = −2³², which settles the two lowest half words.
    #[inline(always)]
    fn mul<W: Words>(self, lanes: Residues<W, Self>, a: W::Vector, b: W::Vector) -> W::Vector {
        let words = lanes.words;
        let a_high = words.high_twice(a);
        let b_high = words.high_twice(b);
        let lowest = words.mul_halves(a, b);
        let cross = words.add(words.mul_halves(a_high, b), words.high(lowest));
        let middle = words.add(words.mul_halves(a, b_high), words.low(cross));
        let carries = words.add(words.high(cross), words.high(middle));
        let top = words.add(words.mul_halves(a_high, b_high), carries);
        let partial = lanes.sub(top, words.raised(lowest));
        lanes.sub(partial, words.mul_halves(middle, lanes.modulus_high))
    }
}

impl<W: Words, R: Reduction> Residues<W, R> {
    #[inline(always)]
    pub fn new(words: W, reduction: R, field: WordField) -> Self {
        Self {
            words,
            reduction,
            modulus: words.splat(field.modulus),
            modulus_high: words.splat(field.modulus >> 32),
            inverse: field.inverse,
        }
    }

    /// Two spare bits let the cross products be summed without a carry.
    #[inline(always)]
    fn mul_in_halves<const LOW_HALF_IS_ONE: bool>(self, a: W::Vector, b: W::Vector) -> W::Vector {
        let words = self.words;
        let a_high = words.high_twice(a);
        let b_high = words.high_twice(b);
        let cross = words.add(words.mul_halves(a, b_high), words.mul_halves(a_high, b));
        // Without a signed shift, adding p keeps the first step non-negative.
        let cross = if W::SHIFTS_SIGNS {
            cross
        } else {
            words.add(cross, self.modulus)
        };
        let lowest = words.mul_halves(a, b);
        let middle =
            self.reduce_half::<LOW_HALF_IS_ONE>(lowest, words.add(words.high(lowest), cross));
        let top = words.add(words.signed_high(middle), words.mul_halves(a_high, b_high));
        let product = self.reduce_half::<LOW_HALF_IS_ONE>(middle, top);
        words.non_negative(product, self.modulus)
    }

    /// `sum − ⌊q·p / 2³²⌋`, for the q below 2³² with which q·p has the same low half as `low`.
    #[inline(always)]
    fn reduce_half<const LOW_HALF_IS_ONE: bool>(self, low: W::Vector, sum: W::Vector) -> W::Vector {
        let words = self.words;
        if LOW_HALF_IS_ONE {
            return words.sub(sum, words.mul_halves(low, self.modulus_high));
        }
        let quotient = words.mul_halves(low, words.splat(self.inverse));
        let carry = words.high(words.mul_halves(quotient, self.modulus));
        words.sub(
            sum,
            words.add(words.mul_halves(quotient, self.modulus_high), carry),
        )
    }
}

impl<W: Words, R: Reduction> Lanes for Residues<W, R> {
    type Elem = Residue;
    type Vector = W::Vector;
    const WIDTH: usize = W::WIDTH;

    #[inline(always)]
    fn splat(self, value: Residue) -> W::Vector {
        self.words.splat(value.0)
    }

    #[inline(always)]
    fn load(self, source: &[Residue]) -> W::Vector {
        self.words.load(source)
    }

    #[inline(always)]
    fn store(self, vector: W::Vector, target: &mut [Residue]) {
        self.words.store(vector, target);
    }

    #[inline(always)]
    fn prefetch(self, elements: &[Residue], place: usize) {
        self.words.prefetch(elements.as_ptr().wrapping_add(place));
    }

    #[inline(always)]
    fn add(self, a: W::Vector, b: W::Vector) -> W::Vector {
        let words = self.words;
        if R::FILLS_THE_WORD {
            return words.sub_modulo(a, words.sub(self.modulus, b), self.modulus);
        }
        words.non_negative(words.sub(words.add(a, b), self.modulus), self.modulus)
    }

    #[inline(always)]
    fn sub(self, a: W::Vector, b: W::Vector) -> W::Vector {
        let words = self.words;
        if R::FILLS_THE_WORD {
            return words.sub_modulo(a, b, self.modulus);
        }
        words.non_negative(words.sub(a, b), self.modulus)
    }

    #[inline(always)]
    fn mul(self, a: W::Vector, b: W::Vector) -> W::Vector {
        self.reduction.mul(self, a, b)
    }

    #[inline(always)]
    fn unzip(self, a: W::Vector, b: W::Vector) -> (W::Vector, W::Vector) {
        self.words.unzip(a, b)
    }

    #[inline(always)]
    fn zip(self, even: W::Vector, odd: W::Vector) -> (W::Vector, W::Vector) {
        self.words.zip(even, odd)
    }
}
