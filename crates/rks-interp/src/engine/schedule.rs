//! The numbers that decide which points are probed.
//!
//! A checkpoint holds hashes of points, so it serves only a run that asks for the same points again.
//! A value here must therefore never change within a revision. The same holds for the order in which
//! the generator is used, and for the few choices of the lower crates that move a probe:
//! how a `Recurrence` grows, how many values confirm it, the price of a transform, the draws of root
//! finding, and the line that bridges a declined point. The command's tests pin all of them.

use rks_poly::Revision;

/// Every choice of one [`Revision`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Schedule {
    /// The revision that this is.
    pub revision: Revision,
    /// Runs of a method before it gives up. Each succeeds with a chance of 2/3 or much more, so this
    /// many failures are no accident.
    pub attempts: usize,
    /// The terms that were found are built on for this many attempts, and are then dropped.
    pub attempts_that_mend: usize,
    /// The points of a check.
    pub check: Check,
    /// Finding degrees.
    pub discovery: Discovery,
    /// Choosing images.
    pub images: Images,
    /// Counting terms.
    pub survey: Survey,
    /// Peeling.
    pub peeling: Peeling,
    /// Prony's method.
    pub prony: Prony,
    /// Prony's method in the buckets of one image, in the revisions that have it.
    pub rounds: Option<Rounds>,
    /// Leaving out one variable, in the revisions that try it.
    pub projection: Option<Projection>,
    /// Solving for known monomials.
    pub known_support: KnownSupport,
    /// Rational functions.
    pub quotient: Quotient,
    /// Finding denominators first, in the revisions that do.
    pub denominators: Option<Denominators>,
    /// Fields and primes.
    pub lifting: Lifting,
}

/// The points that a check takes whatever the degree.
///
/// A box that is no polynomial of modest degree, such as one that branches, can agree with a result
/// at half of all points. It seldom gets through a first attempt, but retries would give it a chance.
#[derive(Debug)]
#[non_exhaustive]
pub struct Check {
    /// In a final check.
    pub least_final: usize,
    /// In a provisional check.
    pub least_provisional: usize,
    /// In any check once something has failed.
    pub least_after_setback: usize,
}

/// Finding degrees, on one line for each variable.
#[derive(Debug)]
#[non_exhaustive]
pub struct Discovery {
    /// A line that is still open after this many probes may cost as much as the whole polynomial.
    pub race_length: usize,
    /// Beyond the race, a line grows by its length over this at a time.
    pub growth: usize,
    /// The least room that a guess gives a variable, which is known to have a degree in the hundreds.
    pub guessed_bits: f64,
    /// The search of a logarithm that the guesses may use up.
    pub guessed_search: u64,
    /// The coordinates in one batch of lines.
    pub batch_coordinates: usize,
}

/// Choosing images modulo zʳ − 1.
#[derive(Debug)]
#[non_exhaustive]
pub struct Images {
    /// A probe and its share of peeling cost about as much as this many products in a transform.
    pub products_per_bucket: f64,
    /// The substitutions that are compared on a sample.
    pub draws: usize,
}

/// Estimating the number of terms from ever longer images.
#[derive(Debug)]
#[non_exhaustive]
pub struct Survey {
    /// Up to this many candidates a survey cannot pay for itself.
    pub few_candidates: usize,
    /// The buckets of the first image.
    pub first_length: usize,
    /// The survey ends when one bucket in this many is empty, which is at four terms a bucket.
    pub empty_share: usize,
    /// From this many candidates in a bucket down, the empty buckets tell the density.
    pub candidate_load: usize,
    /// From this density on, solving for all candidates takes fewer probes than peeling does.
    pub dense_share: f64,
    /// Up to this many candidates, the first substitution is tried on a sample of them.
    pub sampled_candidates: usize,
    /// How often a substitution that reaches only a coset of the buckets is drawn again.
    pub redraws: usize,
    /// A survey that ends by this length hands over to Prony's method.
    pub short_length: usize,
    /// The same in a field without transforms of its own, where Prony's method is slower.
    pub short_length_without_transforms: usize,
    /// Prony's method then gets this many probes for each bucket, and for two buckets more.
    pub prony_probes_per_bucket: usize,
}

/// Adding images until peeling has emptied them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Peeling {
    /// Three random hashes peel from 1.222 buckets a term on; the rest covers uneven lengths.
    pub buckets_per_term: f64,
    /// The second image takes just under half of what is lacking, and the third makes up the rest.
    pub second_share: f64,
    /// After a stall, an image with this many buckets for each remaining term restarts peeling.
    pub restart_share: f64,
    /// The fewest buckets of a further image.
    pub least_length: usize,
    /// An image may be longer than wanted by its length over this, for the sake of a new length.
    pub length_slack: usize,
    /// After three images, so few remaining terms go to Prony's method, which cannot stall.
    pub leftover: usize,
    /// An image is fruitless if it frees at most one term for this many buckets.
    pub buckets_per_fruit: usize,
    /// Peeling gives up after more fruitless images than this.
    pub most_fruitless: usize,
    /// It also gives up after this many images.
    pub most_images: usize,
    /// The search of a logarithm beyond the smooth part. Every crowded bucket pays for it too.
    pub search: u64,
}

/// Ben-Or and Tiwari's form of Prony's method.
#[derive(Debug)]
#[non_exhaustive]
pub struct Prony {
    /// Probes are asked for in multiples of this, so that a box with several workers keeps them busy.
    pub granule: usize,
    /// The search of a logarithm beyond the smooth part.
    pub search: u64,
}

/// Prony's method in the buckets of one image, and the survey that prepares it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Rounds {
    /// More outputs are mostly small, and each would pay for the set-up.
    pub most_outputs: usize,
    /// In a field with fewer bits, too many sums vanish by chance.
    pub least_bits: u64,
    /// The buckets that are read to count single terms.
    pub sampled_buckets: usize,
    /// For the fewest probes, the survey ends when one bucket in this many has at most one term. That is
    /// at 3.7 to 7.4 terms a bucket: fewer would waste probes on empty buckets, and more would take longer.
    pub light_share: usize,
    /// If the exponents leave fewer bits of a logarithm unused, a crowded bucket is often read as one term.
    pub cramped_bits: u32,
    /// The survey then takes this many rounds, and counts the buckets with fewer than half as many terms.
    pub cramped_rounds: usize,
    /// Before the survey ends, a bucket is taken to have at least this many.
    pub heavy_load: usize,
    /// For the least time, it also ends when one bucket in this many has a single term. A hash that is
    /// like chance has ended it by then, but a very even one leaves no bucket empty.
    pub single_share: usize,
    /// With a stated bound, the buckets get at least this many terms of it, so that none is empty.
    pub stated_load: usize,
    /// From this many candidates in a bucket down, they are listed. Several bundles double it.
    pub listed_load: usize,
    /// A bucket is closed without a further value if the chance that any is closed wrongly is below 2 to
    /// the minus this.
    pub sure_bits: u32,
    /// A sum a + b − c of three terms' exponents is a term again once in this many times or more often,
    /// if the terms fill a block of a lattice. Peeling would then stall.
    pub lattice_share: usize,
    /// Buckets with more terms than fit side by side grow by their rounds over this at a time.
    pub growth: usize,
    /// Each round passes over all terms found. Beyond this many such steps for each probe, the rest goes
    /// to Prony's method on the black box.
    pub steps_per_probe: usize,
}

/// Finding the terms without the widest variable, in case the polynomial is dense in that one.
#[derive(Debug)]
#[non_exhaustive]
pub struct Projection {
    /// For a variable with fewer exponents, looking costs too much.
    pub least_steps: u64,
    /// It starts once the survey has this many buckets.
    pub least_length: usize,
    /// Whatever the density, the terms are found if that takes at most the survey's length over this.
    pub cheap_share: usize,
    /// Counting them takes as many buckets as suit a dense polynomial, and more up to the whole one's terms
    /// over this.
    pub count_share: usize,
}

/// Solving for the coefficients of known monomials, bucket by bucket.
#[derive(Debug)]
#[non_exhaustive]
pub struct KnownSupport {
    /// The terms in a bucket. More make each bucket's system slower, and fewer make each round slower.
    pub load: usize,
    /// Below this many terms, one system for all is as fast.
    pub least_split_terms: usize,
    /// Each round costs a transform, so a hash that piles up more terms than this is of no use.
    pub most_rounds: usize,
}

/// Rational functions, from curves.
#[derive(Debug)]
#[non_exhaustive]
pub struct Quotient {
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
}

/// Rational functions, from the factors of their denominators.
#[derive(Debug)]
#[non_exhaustive]
pub struct Denominators {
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
    /// Up to this many candidates, or four for each probe, are listed.
    pub listed_candidates: usize,
    /// In up to this many variables, the degree in each subset of them can be measured.
    pub subset_variables: usize,
    /// That is done once the numerators have taken this many times what it costs.
    pub subset_patience: usize,
}

/// The choice of fields and primes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Lifting {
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
}

const FIRST: Schedule = Schedule {
    revision: Revision::FIRST,
    attempts: 10,
    attempts_that_mend: 4,
    check: Check {
        least_final: 4,
        least_provisional: 1,
        least_after_setback: 40,
    },
    discovery: Discovery {
        race_length: 300,
        growth: 16,
        guessed_bits: 12.0,
        guessed_search: 1 << 20,
        batch_coordinates: 1 << 22,
    },
    images: Images {
        products_per_bucket: 150.0,
        draws: 5,
    },
    survey: Survey {
        few_candidates: 64,
        first_length: 8,
        empty_share: 50,
        candidate_load: 8,
        dense_share: 0.41,
        sampled_candidates: 1 << 25,
        redraws: 6,
        short_length: 128,
        short_length_without_transforms: 16,
        prony_probes_per_bucket: 16,
    },
    peeling: Peeling {
        buckets_per_term: 1.26,
        second_share: 0.47,
        restart_share: 0.3,
        least_length: 32,
        length_slack: 8,
        leftover: 24,
        buckets_per_fruit: 200,
        most_fruitless: 2,
        most_images: 16,
        search: 1 << 22,
    },
    prony: Prony {
        granule: 16,
        search: 1 << 30,
    },
    rounds: None,
    projection: None,
    known_support: KnownSupport {
        load: 24,
        least_split_terms: 1000,
        most_rounds: 960,
    },
    quotient: Quotient {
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
    },
    denominators: None,
    lifting: Lifting {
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
    },
};

const SECOND: Schedule = Schedule {
    revision: Revision::new(2).expect("the revision exists"),
    rounds: Some(Rounds {
        most_outputs: 16,
        least_bits: 30,
        sampled_buckets: 1 << 13,
        light_share: 200,
        cramped_bits: 7,
        cramped_rounds: 8,
        heavy_load: 7,
        single_share: 8,
        stated_load: 10,
        listed_load: 16,
        sure_bits: 20,
        lattice_share: 25,
        growth: 32,
        steps_per_probe: 2000,
    }),
    projection: Some(Projection {
        least_steps: 32,
        least_length: 128,
        cheap_share: 8,
        count_share: 200,
    }),
    quotient: Quotient {
        raised_attempts: 2,
        searches_axes: true,
        proves_pivots: true,
        ..FIRST.quotient
    },
    lifting: Lifting {
        single_primes: 256,
        fraction_looks: &[(17, 8), (257, 5), (2048, 2)],
        wary_margin: Some(44),
        ..FIRST.lifting
    },
    denominators: Some(Denominators {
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
        listed_candidates: 1024,
        subset_variables: 10,
        subset_patience: 8,
    }),
    ..FIRST
};

/// One for each revision, in order.
static SCHEDULES: [&Schedule; Revision::LATEST.number() as usize] = [&FIRST, &SECOND];

impl Schedule {
    /// The choices of `revision`.
    pub fn of(revision: Revision) -> &'static Self {
        SCHEDULES[revision.number() as usize - 1]
    }
}
