//! Reads the buckets of a survey that hold a single term, and judges the support by them.

use rks_diversify::Scaling;
use rks_field::{Field, Rng, slices};
use rks_poly::Monomials;
use rks_univariate::engine::Recurrences;

use super::imager::ImageSums;
use crate::Optimize;
use crate::engine::schedule::{COINCIDENCES, LEAST_TELLING};
use crate::engine::{Reader, schedule};

pub(super) struct Singletons<'a, F: Field> {
    pub reader: &'a Reader<'a, F>,
    pub schedule: &'static schedule::Rounds,
    /// The points of the first progression that each image of the survey is probed at.
    pub rounds: usize,
    log_fill: i64,
}

/// What some buckets of one output hold.
pub(super) struct Sample {
    pub buckets: usize,
    pub empty: usize,
    /// The terms that are alone in theirs.
    pub singletons: Monomials,
}

impl<'a, F: Field> Singletons<'a, F> {
    pub fn new(
        reader: &'a Reader<'a, F>,
        schedule: &'static schedule::Rounds,
        goal: Optimize,
    ) -> Self {
        let log_fill = reader.encoding().log_fill();
        let is_cramped = goal == Optimize::Probes
            && reader.bundles() == 1
            && -log_fill < schedule.cramped_bits.into();
        Self {
            reader,
            schedule,
            rounds: if is_cramped {
                schedule.cramped_rounds
            } else {
                2
            },
            log_fill,
        }
    }

    /// What an image must be probed at: the rounds of the first progression, and one point of each other.
    pub fn scalings(&self) -> Vec<Scaling<F>> {
        let first = (0..self.rounds).map(|round| (0, round));
        let further = (1..self.reader.bundles()).map(|bundle| (bundle, 0));
        first
            .chain(further)
            .map(|(bundle, index)| self.reader.scaling(bundle, index))
            .collect()
    }

    /// Whether so many buckets of this output have few terms that a longer image would waste probes.
    pub fn has_room(&self, image: &ImageSums<F>, output: usize) -> bool {
        let share = self.schedule.light_share;
        if self.rounds > 2 {
            // A crowded bucket would pass for a single term too often, but a short recurrence is certain.
            let count = image.cyclic.buckets().min(self.schedule.sampled_buckets);
            let rows: Vec<_> = image
                .sums
                .iter()
                .map(|sums| &sums[output][..count])
                .collect();
            let recurrences = Recurrences::new(self.reader.context().field(), &rows);
            return recurrences.degenerate().count() > count / share;
        }
        let sample = self.sample(image, output);
        let is_telling = sample.empty > 0 || sample.singletons.len() >= self.least_telling();
        is_telling && sample.empty + sample.singletons.len() > sample.buckets / share
    }

    /// From this many candidates in a bucket down, they are listed. A list spares all further bundles.
    pub fn listed_load(&self) -> usize {
        self.schedule.listed_load * self.reader.bundles().min(2)
    }

    /// Whether it is out of the question that any of `len` crowded buckets passes for one with `terms` terms.
    pub fn is_sure(&self, len: usize, terms: usize) -> bool {
        // Each of the terms must spell a monomial, which must hash to that bucket.
        let bits = i64::from(len.ilog2());
        let orders: i64 = (1..=terms).map(|factor| i64::from(factor.ilog2())).sum();
        (bits - self.log_fill) * terms as i64 + orders - bits >= self.schedule.sure_bits.into()
    }

    /// So many singletons in one image are no accident.
    pub fn least_telling(&self) -> usize {
        (1..)
            .find(|&count| self.is_sure(1, count))
            .expect("the factorial grows")
    }

    #[inline(never)]
    pub fn sample(&self, image: &ImageSums<F>, output: usize) -> Sample {
        let field = self.reader.context().field();
        let len = image.cyclic.buckets();
        // Evenly spaced buckets would make sums of their terms coincide far too often.
        let spacing = len.div_ceil(self.schedule.sampled_buckets);
        let mut rng = Rng::new(0);
        let mut buckets: Vec<usize> = (0..len / spacing)
            .map(|i| i * spacing + rng.below(spacing as u64) as usize)
            .collect();
        let sampled = buckets.len();
        buckets.retain(|&bucket| !field.is_zero(image.sums[0][output][bucket]));
        let at_buckets =
            |sums: &Vec<Vec<F::Elem>>| buckets.iter().map(|&bucket| sums[output][bucket]).collect();
        let mut weights: Vec<Vec<F::Elem>> = image.sums.iter().map(at_buckets).collect();
        let mut nodes = weights[0].clone();
        slices::invert(field, &mut nodes);
        slices::mul(field, &mut nodes, &weights.remove(1));
        let weights: Vec<_> = weights.iter().map(Vec::as_slice).collect();
        let decoder = self.reader.encoding().decoder(nodes.len() / 4);
        let mut reading = self.reader.decode(&decoder, &nodes, &weights);
        let layout = self.reader.encoding().space().layout();
        let hash = image.cyclic.hash(layout, reading.survivors.len());
        reading.retain_at_home(&hash, |place| buckets[place]);
        Sample {
            buckets: sampled,
            empty: sampled - buckets.len(),
            singletons: Monomials::from_packed(layout.clone(), reading.packed),
        }
    }

    /// Whether about `terms` terms, of which these are a sample, may fill a block of a lattice.
    ///
    /// No linear hash is like chance on such a block. It shows in how often a + b = c + d.
    pub fn suggest_lattice(&self, sample: &Monomials, terms: usize) -> bool {
        let size = (8 * COINCIDENCES * terms).isqrt().isqrt().min(sample.len());
        let pairs = size * size.saturating_sub(1) / 2;
        let telling = pairs * pairs / 2 / terms / self.schedule.lattice_share;
        if telling < LEAST_TELLING {
            return true;
        }
        // Singletons come in the order of their buckets, so they are thinned out at random.
        let mut rng = Rng::new(0);
        let weights: Vec<u64> = (0..sample.layout().variables())
            .map(|_| rng.word())
            .collect();
        let mut keys = sample.weighted_degrees(&weights);
        let mut sums = Vec::with_capacity(pairs);
        for place in 0..size {
            let other = place + rng.below((keys.len() - place) as u64) as usize;
            keys.swap(place, other);
            sums.extend(
                keys[..place]
                    .iter()
                    .map(|key| key.wrapping_add(keys[place])),
            );
        }
        sums.sort_unstable();
        let coincidences: usize = sums
            .chunk_by(u64::eq)
            .map(|run| run.len() * (run.len() - 1) / 2)
            .sum();
        coincidences >= telling
    }
}
