//! The numbers that decide which points are probed for a polynomial. `rks-quotient` and `rks-lift`
//! each have a schedule of their own.
//!
//! A checkpoint holds hashes of points, so it serves only a run that asks for the same points again.
//! A value here must therefore never change within a revision. The same holds for the order in which
//! the generator is used, for the formulas that these values enter, and for the few choices of the
//! lower crates that move a probe: how a `Recurrence` grows, how many values confirm it, the price of
//! a transform, the draws of root finding, and the line that bridges a declined point. The command's
//! tests pin all of them. Limits that can only refuse a job stand beside the code that refuses.

use std::time::Duration;

use rks_poly::Revision;

// The same in all revisions so far. A revision that changes one makes it a field.

/// When an image is doubled with an empty half in fewer than one bucket in this many, the probes saved are
/// not worth the time.
pub(crate) const EMPTY_HALF_SHARE: usize = 8;
/// In the test for a lattice, the sums of two sampled terms that would coincide if each sum of three were a term again.
pub(crate) const COINCIDENCES: usize = 2000;
/// With fewer expected coincidences, finding none says nothing.
pub(crate) const LEAST_TELLING: usize = 4;
/// Fewer occupied buckets lie in one coset by chance too often.
pub(crate) const LEAST_FOR_COSET: usize = 4;
/// The field's transforms count as its own if they reach this length.
pub(crate) const NATIVE_TRANSFORM: usize = 64;
/// A line may have this many declined points, and half of all besides.
pub(crate) const TOLERATED_GAPS: usize = 8;
/// From this cost on, the half probe a term that Prony's method saves outweighs its own time.
pub(crate) const SLOW_PROBE: Duration = Duration::from_micros(20);
/// A bound may be false, so a check also covers this total degree, or half a small field.
pub(crate) const DEGREE_ALWAYS_COVERED: f64 = 65_536.0;
/// The bits of the searches that are tried if no shorter one has room for a variable.
pub(crate) const LAST_RESORTS: std::ops::RangeInclusive<u32> = 24..=40;
/// The most table entries that counting the candidates exactly may take.
pub(crate) const COUNTING_WORK: u128 = 1 << 22;
/// The chance that a given term collides in a given image of the paper's procedure.
pub(crate) const PAPER_COLLISION: f64 = 0.25;
/// The chance that two terms collide in Klivans and Spielman's substitution, as for the paper's 2/3.
pub(crate) const KLIVANS_SPIELMAN_COLLISION: f64 = 1.0 / 3.0;

/// Every choice of one [`Revision`].
#[derive(Debug)]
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
    /// Images without roots of unity, in the revisions that have them.
    pub rough: Option<Rough>,
    /// Giving up on a box that shows no degree, in the revisions that do.
    pub patience: Option<Patience>,
    /// Solving for known monomials.
    pub known_support: KnownSupport,
}

/// How long a black box is followed of which nothing is stated. No few probes tell a hash from a large polynomial.
#[derive(Debug)]
#[non_exhaustive]
pub struct Patience {
    /// The terms from which guessed degrees are measured. A full image of an eighth as many points shows them.
    pub terms: usize,
    /// The exponents that one variable may then have. Beyond a word, a field without transforms of this length
    /// takes two probes for each term that it shows, so there these are the terms too.
    pub exponents: usize,
}

/// The points that a check takes whatever the degree.
///
/// A box that is no polynomial of modest degree, such as one that branches, can agree with a result
/// at half of all points. It seldom gets through a first attempt, but retries would give it a chance.
#[derive(Debug)]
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
pub struct Images {
    /// A probe and its share of peeling cost about as much as this many products in a transform.
    pub products_per_bucket: f64,
    /// The substitutions that are compared on a sample.
    pub draws: usize,
}

/// Estimating the number of terms from ever longer images.
#[derive(Debug)]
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
pub struct Prony {
    /// Probes are asked for in multiples of this, so that a box with several workers keeps them busy.
    pub granule: usize,
    /// The search of a logarithm beyond the smooth part.
    pub search: u64,
}

/// Prony's method in the buckets of one image, and the survey that prepares it.
#[derive(Debug)]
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

/// Prony's method in the coefficients of an image of low degree, for a field whose p − 1 is rough.
#[derive(Debug)]
pub struct Rough {
    /// With fewer candidates, splitting finds the roots soon enough.
    pub least_candidates: usize,
    /// About the image's degree. Each power costs a little time, and each term that shares one costs more.
    pub degree: u64,
    /// The degree is at most the candidates over this, so that a dense polynomial wastes few probes on it.
    pub candidate_load: usize,
    /// Weights that are drawn from fewer values would leave too many terms together.
    pub least_weights: u64,
    /// From this density on, solving for all candidates takes fewer probes.
    pub dense_share: f64,
    /// Random elements must spell a monomial with a chance of at most 2 to the minus this.
    pub sure_bits: i64,
    /// Up to this many terms of a bucket are tried before a further value has confirmed them.
    pub unconfirmed_terms: usize,
    /// What is left after this many goes to Prony's method on the black box.
    pub most_rounds: usize,
}

/// Solving for the coefficients of known monomials, bucket by bucket.
#[derive(Debug)]
pub struct KnownSupport {
    /// The terms in a bucket. More make each bucket's system slower, and fewer make each round slower.
    pub load: usize,
    /// Below this many terms, one system for all is as fast.
    pub least_split_terms: usize,
    /// Each round costs a transform, so a hash that piles up more terms than this is of no use.
    pub most_rounds: usize,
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
    rough: None,
    patience: None,
    known_support: KnownSupport {
        load: 24,
        least_split_terms: 1000,
        most_rounds: 960,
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
    ..FIRST
};

const THIRD: Schedule = Schedule {
    revision: Revision::new(3).expect("the revision exists"),
    rough: Some(Rough {
        least_candidates: 256,
        degree: 7 << 16,
        candidate_load: 8,
        least_weights: 4,
        dense_share: 0.55,
        sure_bits: 8,
        unconfirmed_terms: 4,
        most_rounds: 128,
    }),
    patience: Some(Patience {
        terms: 2_000_000,
        exponents: 1 << 17,
    }),
    ..SECOND
};

/// One for each revision, in order.
static SCHEDULES: [&Schedule; Revision::LATEST.number() as usize] = [&FIRST, &SECOND, &THIRD];

impl Schedule {
    /// The choices of `revision`.
    pub fn of(revision: Revision) -> &'static Self {
        SCHEDULES[revision.number() as usize - 1]
    }
}
