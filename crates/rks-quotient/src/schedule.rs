//! The numbers that decide which points are probed for a rational function.
//!
//! The rules of [`rks_interp::engine::schedule`] hold here too: no value may change within a revision.

use rks_poly::Revision;

// The same in all revisions so far. A revision that changes one makes it a field.

/// A smaller field has too few points to tell a quotient from a polynomial.
pub(crate) const TINY_BITS: f64 = 8.0;
/// The points of one line. Its fit takes quadratic time, which here is some seconds.
pub(crate) const MOST_POINTS: usize = 1 << 14;
/// All outputs are looked at after this many points at the latest, and after each doubling.
pub(crate) const FIRST_SWEEP: usize = 32;
/// From this many curves on, a progression for each t beats one batch of all points.
pub(crate) const LONG_RUN: usize = 24;
/// Curves probed and solved together, which bounds the memory.
pub(crate) const LONGEST_RUN: usize = 1 << 14;
/// The lines that are followed side by side, which bounds the memory.
pub(crate) const LINES_AT_ONCE: usize = 64;
/// With up to this many candidates, trying each is faster than finding roots.
pub(crate) const TRIED_CANDIDATES: usize = 4096;
/// Listing a numerator's candidates recurses once for each variable whose exponent varies.
pub(crate) const MOST_VARYING: usize = 512;

/// Every choice of one [`Revision`]. Those that stand here directly are for the curves.
pub(crate) struct Schedule {
    /// The sets of weights that are tried.
    pub attempts: usize,
    /// Until this attempt, weights are used only if they suit every output, so that all share probes.
    pub shared_attempts: usize,
    /// The attempts after the first add 1 to all their weights, until this one. That keeps the parts
    /// as small as the first attempt's, so that a pivot is soon recognized.
    pub raised_attempts: usize,
    /// But not after a first curve with more coefficients, as it makes curves longer.
    pub raised_length: u64,
    /// Up to here a curve's points come one at a time, so that none is wasted.
    pub single_points: usize,
    /// A box that shows no denominator in this many points of a curve is taken for a polynomial.
    pub polynomial_points: usize,
    /// A curve grows by its length over these at a time, before and after `polynomial_points`.
    pub growth: [usize; 2],
    /// The curves within which a part of the other side must turn out to be a multiple of the pivot.
    pub trial_curves: usize,
    /// The curves that the first attempt may take without progress. Each attempt gets four times more.
    pub first_patience: usize,
    /// With a true pivot, parts keep finishing. A gap of this many times the curves so far suggests
    /// a false one.
    pub longest_gap: usize,
    /// Whether two lines decide on a pivot that is in doubt.
    pub proves_pivots: bool,
    /// A pivot that seemed true is in doubt after a stall, once the curves have cost this many such proofs.
    pub proof_share: usize,
    /// Dense parts finish at growing intervals, so such a stall must also last this many times the curves before it.
    pub stall_factor: usize,
    /// The search of a logarithm that guessed exponents may use up.
    pub guessed_search: u64,
    /// Exponents are guessed only if one logarithm has room for this much either side of zero.
    pub least_guessed_radius: u64,
    /// A guess need never be larger than this.
    pub largest_guessed_radius: u64,
    /// Whether the axes are asked for a denominator that a sparse first curve may hide, as it does a
    /// homogeneous one.
    pub searches_axes: bool,
    /// The search of a logarithm for a polynomial over a monomial.
    pub monomial_search: u64,
    /// The most that such a monomial's exponents can be, where the field has room.
    pub largest_monomial_power: u64,
    /// With more terms in one variable, a further prime gets a dense fit in quadratic time instead of
    /// a linear system in cubic time.
    pub most_solved_terms: usize,
    /// Whether the denominators are found first, where that suits the box.
    pub has_denominators_first: bool,
    pub denominators: Denominators,
    /// For the least time, a numerator that is known to have this many terms is left to the polynomial engine
    /// once its denominator is found.
    pub peeled_terms: usize,
}

/// The choices for finding the denominators first.
pub(crate) struct Denominators {
    /// The tries, before the curves take over.
    pub attempts: usize,
    /// In a field with fewer bits, too many roots on a line coincide.
    pub least_bits: u64,
    /// Up to this many outputs gain little from sharing their factors.
    pub few_outputs: usize,
    /// In up to this many variables, taking them one by one is never much worse than the curves.
    pub few_variables: usize,
    /// An image with this many zeros between its terms, and three for each term, is *gappy*.
    pub least_gaps: usize,
    /// From this length on, a gappy numerator makes the lines cost more than they can save.
    pub long_numerator: usize,
    /// The generic line may be this much longer than twice the first curve.
    pub spare_points: usize,
    /// In more variables, no relation can stand out in a lattice.
    pub lattice_variables: usize,
    /// The first lattice gives a false relation about once in 2 to this power.
    pub lattice_margin: u32,
    /// The linear and the other factors that every denominator is divided by. Later ones are looked up.
    pub tried_factors: [usize; 2],
    /// The further factors of many variables may take as many probes as this many generic lines, for few
    /// and for many outputs. Then the curves take over.
    pub budget_lines: [usize; 2],
    /// Each variable adds this many probes to that budget.
    pub budget_per_variable: usize,
    /// All numerators are looked at after this many probes at the latest, and after each doubling.
    pub first_horizon: usize,
    /// Beyond that, more than a few outputs get at least this many values at a time, which fills the
    /// vector lanes of two threads.
    pub least_batch: usize,
    /// Or the values so far over this, if that is more. Many threads then have work, and few probes are wasted.
    pub batch_share: usize,
    /// Up to this many candidates, or four for each probe, are listed.
    pub listed_candidates: usize,
    /// In up to this many variables, the degree in each subset of them can be measured.
    pub subset_variables: usize,
    /// That is done once the numerators have taken this many times what it costs.
    pub subset_patience: usize,
}

const FIRST: Schedule = Schedule {
    attempts: 14,
    shared_attempts: 4,
    raised_attempts: 0,
    raised_length: 512,
    single_points: 128,
    polynomial_points: 1 << 11,
    growth: [16, 4],
    trial_curves: 13,
    first_patience: 64,
    longest_gap: 8,
    proves_pivots: false,
    proof_share: 4,
    stall_factor: 2,
    guessed_search: 1 << 16,
    least_guessed_radius: 24,
    largest_guessed_radius: 1_000_000,
    searches_axes: false,
    monomial_search: 1 << 26,
    largest_monomial_power: 1 << 44,
    most_solved_terms: 200,
    has_denominators_first: false,
    peeled_terms: usize::MAX,
    denominators: Denominators {
        attempts: 2,
        least_bits: 25,
        few_outputs: 8,
        few_variables: 4,
        least_gaps: 12,
        long_numerator: 256,
        spare_points: 1024,
        lattice_variables: 16,
        lattice_margin: 16,
        tried_factors: [128, 64],
        budget_lines: [16, 64],
        budget_per_variable: 8,
        first_horizon: 128,
        least_batch: 32,
        batch_share: usize::MAX,
        listed_candidates: 1024,
        subset_variables: 10,
        subset_patience: 8,
    },
};

const SECOND: Schedule = Schedule {
    raised_attempts: 2,
    searches_axes: true,
    proves_pivots: true,
    has_denominators_first: true,
    ..FIRST
};

const THIRD: Schedule = Schedule {
    peeled_terms: 400,
    denominators: Denominators {
        batch_share: 24,
        ..SECOND.denominators
    },
    ..SECOND
};

impl Schedule {
    /// The choices of `revision`.
    pub fn of(revision: Revision) -> &'static Self {
        static ALL: [&Schedule; Revision::LATEST.number() as usize] = [&FIRST, &SECOND, &THIRD];
        ALL[revision.number() as usize - 1]
    }
}
