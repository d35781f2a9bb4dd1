//! Euclid's algorithm, with runs of short quotients taken at once.
//!
//! The leading 2h bits of two numbers decide the steps that shorten them by about h bits. Those steps
//! are found recursively, and applied to the whole numbers as one matrix. They are the true ones as
//! long as the remainder and the difference of the leading parts stay far above the matrix's entries.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::product::mul;

/// A quotient of more bits is left to the caller.
const LONGEST_QUOTIENT: u64 = 32;
/// How far the leading parts' remainders stay above the matrix's entries.
const GUARD_BITS: u64 = 4;
/// Leading parts of this many bits are worked on in machine words.
const WORD_BITS: u64 = 124;
/// Up to this many bits to remove, Lehmer's passes with machine words beat the recursion.
const LEHMER_BITS: u64 = 4000;

/// Two remainders, the larger first, and pairs of numbers that go through the same steps.
pub(crate) struct Euclid {
    pub remainders: [BigInt; 2],
    pub cofactors: Vec<[BigInt; 2]>,
}

impl Euclid {
    /// Takes one step, and gives its quotient. The smaller remainder is not zero.
    pub fn step(&mut self) -> BigInt {
        let (quotient, rest) = self.remainders[0].div_rem(&self.remainders[1]);
        self.advance(&quotient, rest);
        quotient
    }

    fn advance(&mut self, quotient: &BigInt, rest: BigInt) {
        self.remainders[0] = rest;
        self.remainders.swap(0, 1);
        for pair in &mut self.cofactors {
            pair[0] -= mul(quotient, &pair[1]);
            pair.swap(0, 1);
        }
    }

    /// Takes steps whose quotients have at most `longest` bits, while the smaller remainder and the
    /// difference keep more than `floor` bits. It gives whether it took any.
    pub fn short_steps(&mut self, longest: u64, floor: u64) -> bool {
        let longest = longest.min(LONGEST_QUOTIENT);
        let half = self.remainders[0].bits().saturating_sub(floor) / 2;
        let mut has_moved = false;
        while self.remainders[1].bits() > floor
            && self.remainders[0].bits() <= self.remainders[1].bits() + longest
        {
            let bits = self.remainders[0].bits();
            let removed = (bits - floor)
                .min(half)
                .min((bits / 2).saturating_sub(GUARD_BITS));
            let has_leapt = if removed > LEHMER_BITS {
                self.leap(removed, longest)
            } else {
                self.leap_in_words((bits - floor).min(WORD_BITS / 2 - GUARD_BITS), longest)
            };
            if !has_leapt {
                let (quotient, rest) = self.remainders[0].div_rem(&self.remainders[1]);
                if quotient.bits() > longest
                    || rest.bits() <= floor
                    || (&self.remainders[1] - &rest).bits() <= floor
                {
                    break;
                }
                self.advance(&quotient, rest);
            }
            has_moved = true;
        }
        has_moved
    }

    /// Removes up to `removed` bits, less one, by the steps of the leading parts.
    fn leap(&mut self, removed: u64, longest: u64) -> bool {
        let shift = self.remainders[0].bits() - 2 * removed - GUARD_BITS;
        let mut leading = Self {
            remainders: self
                .remainders
                .each_ref()
                .map(|remainder| remainder >> shift),
            cofactors: vec![[BigInt::one(), BigInt::ZERO], [BigInt::ZERO, BigInt::one()]],
        };
        let has_moved = leading.short_steps(longest, removed + GUARD_BITS + 1);
        if has_moved {
            let [left, right] = [&leading.cofactors[0], &leading.cofactors[1]];
            self.apply(|row, [x, y]| mul(x, &left[row]) + mul(y, &right[row]));
        }
        has_moved
    }

    /// The same for at most half of [`WORD_BITS`].
    fn leap_in_words(&mut self, removed: u64, longest: u64) -> bool {
        let bits = self.remainders[0].bits();
        let shift = bits.saturating_sub(WORD_BITS);
        let [mut x, mut y] = self
            .remainders
            .each_ref()
            .map(|remainder| (remainder >> shift).to_u128().expect("it was shortened"));
        let floor = 2 << (bits - shift - removed);
        let mut rows = [[1i64, 0], [0, 1]];
        while y >= floor {
            let (quotient, rest) = x.div_rem(&y);
            if quotient >> longest > 0 || rest < floor || y - rest < floor {
                break;
            }
            [x, y] = [y, rest];
            rows = [
                rows[1],
                [0, 1].map(|column| rows[0][column] - quotient as i64 * rows[1][column]),
            ];
        }
        let has_moved = rows[0][1] != 0;
        if has_moved {
            self.apply(|row, [x, y]| x * rows[row][0] + y * rows[row][1]);
        }
        has_moved
    }

    fn apply(&mut self, row_times: impl Fn(usize, &[BigInt; 2]) -> BigInt) {
        for pair in self.cofactors.iter_mut().chain([&mut self.remainders]) {
            *pair = [row_times(0, pair), row_times(1, pair)];
        }
    }
}

/// The greatest common divisor, which is not negative.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let mut remainders = [a.abs(), b.abs()];
    remainders.sort_by(|a, b| b.cmp(a));
    let mut euclid = Euclid {
        remainders,
        cofactors: Vec::new(),
    };
    while !euclid.remainders[1].is_zero() {
        if let [Some(a), Some(b)] = euclid.remainders.each_ref().map(ToPrimitive::to_u128) {
            return a.gcd(&b).into();
        }
        euclid.short_steps(LONGEST_QUOTIENT, u128::BITS as u64 / 2);
        euclid.step();
    }
    let [divisor, _] = euclid.remainders;
    divisor
}
