//! The numbers that decide which fields and primes are probed.
//!
//! The rules of [`rks_interp::engine::schedule`] hold here too: no value may change within a revision.

use rks_poly::Revision;

// The same in all revisions so far. A revision that changes one makes it a field.

/// A wrong guess passes for a right one about once in 2²⁰ times, and then only wastes a check.
pub(crate) const MARGIN_BITS: u64 = 20;
/// The bits after the first in which the sizes of unrelated integers are expected to differ.
pub(crate) const LEADING_BITS: u32 = 4;
/// A block of primes has the primes so far over this, which bounds the share of primes that were not needed.
pub(crate) const BLOCK_GROWTH: usize = 8;
/// A number that is this much shorter than the product of its primes is no accident, even among millions.
pub(crate) const SURE_MARGIN: u64 = 30;
/// But the first prime is 1 more than a smooth number, so a large power of two is congruent to a short
/// fraction. That still has more bits than this.
pub(crate) const SURE_AT_ONE_PRIME: u64 = 12;
/// With fewer doubtful rows, a failed check is too rare to be worth a probe.
pub(crate) const LEAST_DOUBTFUL: usize = 8;
/// What a box that states no bound is assumed to exceed the candidate's coefficients by.
pub(crate) const UNSTATED_BITS: u64 = 1 << 16;
/// With transforms this long an extension can peel a few million terms.
pub(crate) const AMPLE_TRANSFORM: f64 = (1 << 21) as f64;

/// Every choice of one [`Revision`].
#[derive(Debug)]
pub struct Schedule {
    /// In a smaller prime field, chance coincidences cost more than an extension's slower arithmetic.
    pub comfortable_prime: u64,
    /// The bits of the smallest extension that is worked in.
    pub least_extension_bits: f64,
    /// A longer search in each logarithm costs more than an extension does.
    pub comfortable_search: u64,
    /// From this partial degree on, a prime of 62 bits may be too small.
    pub wide_degree: u64,
    /// From this total degree on, a check in a prime field needs so many points that a quadratic
    /// extension is better.
    pub extension_degree: u128,
    /// The primes that may turn out unlucky in one job. For a box that is not built to, one is rare.
    pub unlucky_primes: usize,
    /// The primes at which the box may decline too many points.
    pub declined_primes: usize,
    /// Beyond this many primes, numbers are put together and looked at only after each eighth more.
    pub single_primes: usize,
    /// From each of these numbers of primes on, fractions are looked for once the primes have grown by one part
    /// in the second number. A look costs ever more beside a prime.
    pub fraction_looks: &'static [(usize, usize)],
    /// The spare bits that numbers must leave once a guess at them has been wrong. All primes are 1 modulo 2³²,
    /// so 1/2ᵏ looks like an integer with up to 32 spare bits, however many primes there are.
    pub wary_margin: Option<u64>,
    /// Whether an output that is finished drops out of further primes.
    pub lifts_by_rows: bool,
    /// From this many outputs on, those that are multiples of others are looked for.
    pub many_outputs: usize,
}

const FIRST: Schedule = Schedule {
    comfortable_prime: 1 << 24,
    least_extension_bits: 32.0,
    comfortable_search: 1 << 28,
    wide_degree: 1 << 61,
    extension_degree: 1 << 56,
    unlucky_primes: 24,
    declined_primes: 4,
    single_primes: usize::MAX,
    fraction_looks: &[(17, 8)],
    wary_margin: None,
    lifts_by_rows: false,
    many_outputs: usize::MAX,
};

const SECOND: Schedule = Schedule {
    single_primes: 256,
    fraction_looks: &[(17, 8), (257, 5), (2048, 2)],
    wary_margin: Some(44),
    lifts_by_rows: true,
    ..FIRST
};

const THIRD: Schedule = Schedule {
    many_outputs: 1024,
    ..SECOND
};

impl Schedule {
    /// Whether these partial degrees need a prime of 64 bits.
    pub fn is_wide(&self, highest: &[u64]) -> bool {
        highest.iter().any(|&degree| degree >= self.wide_degree)
    }

    /// The choices of `revision`.
    pub fn of(revision: Revision) -> &'static Self {
        static ALL: [&Schedule; Revision::LATEST.number() as usize] = [&FIRST, &SECOND, &THIRD];
        ALL[revision.number() as usize - 1]
    }
}
