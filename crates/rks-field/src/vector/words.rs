//! What an instruction set must offer on vectors of 64-bit words.

use pulp::NullaryFnOnce;

use crate::Residue;

/// Arithmetic wraps around, and is lane by lane.
pub(super) trait Words: Copy {
    type Vector: Copy;
    const WIDTH: usize;
    /// Whether [`Words::signed_high`] works on negative words.
    const SHIFTS_SIGNS: bool;

    /// Runs `call`, compiled with these instructions.
    fn enable<C: NullaryFnOnce>(self, call: C) -> C::Output;

    fn splat(self, word: u64) -> Self::Vector;
    fn load(self, source: &[Residue]) -> Self::Vector;
    fn store(self, vector: Self::Vector, target: &mut [Residue]);
    fn prefetch(self, address: *const Residue);
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    fn zip(self, even: Self::Vector, odd: Self::Vector) -> (Self::Vector, Self::Vector);

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The full product of the low halves.
    fn mul_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The product modulo 2⁶⁴, for a `short` below 2³².
    fn mul_short(self, short: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a mod 2³²`.
    fn low(self, a: Self::Vector) -> Self::Vector;
    /// `a / 2³²`.
    fn high(self, a: Self::Vector) -> Self::Vector;
    /// The same, rounded down, for a signed word.
    fn signed_high(self, a: Self::Vector) -> Self::Vector;
    /// The high half in both halves. That does for [`Words::mul_halves`], and leaves the shifter free.
    fn high_twice(self, a: Self::Vector) -> Self::Vector;
    /// `a · 2³²`.
    fn raised(self, a: Self::Vector) -> Self::Vector;
    /// The least residue of a signed `value` from −`modulus` up to `modulus`, which is below 2⁶³.
    fn non_negative(self, value: Self::Vector, modulus: Self::Vector) -> Self::Vector;
    /// `a − b`, plus `modulus` where that borrows.
    fn sub_modulo(self, a: Self::Vector, b: Self::Vector, modulus: Self::Vector) -> Self::Vector;
}
