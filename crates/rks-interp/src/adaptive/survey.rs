//! Estimates the number of terms from the share of empty buckets in ever longer images.
//!
//! Multiplying the length keeps every earlier probe, and the last image goes on to the engine, so
//! the survey itself costs next to nothing. If Prony's method in the buckets may follow, each image
//! is probed at enough scalings to read the buckets that hold a single term.

use num_integer::Integer;
use rks_field::{Field, Rng};
use rks_poly::Monomials;
use rks_subst::{Evenness, Family};

use super::candidates::Candidates;
use super::growth::GrowingImage;
use super::imager::{ImageSums, ImageValues, Imager};
use super::loads;
use super::singletons::{Sample, Singletons};
use crate::engine::schedule;
use crate::engine::schedule::{LEAST_FOR_COSET, NATIVE_TRANSFORM};
use crate::residual::TermCap;
use crate::{Error, Optimize};

/// Without an empty bucket, an image of more than this length has at least this many terms in each.
const FULL_IMAGE: (usize, usize) = (1 << 10, 8);

pub(super) enum Finding<F: Field> {
    /// Probably so few terms that this many probes of Prony's method will do.
    Few(usize),
    /// A large share of these candidates are terms.
    Dense(ImageValues<F>, Monomials),
    /// This image has about four terms in a bucket, and suits peeling.
    Sparse(ImageSums<F>),
    /// This image suits Prony's method in its buckets, which may be among these few candidates.
    Rounds(ImageSums<F>, Option<Monomials>),
    /// The field has no longer transform.
    NoTransform,
}

pub(super) struct Survey<'a, F: Field> {
    imager: &'a Imager<'a, F>,
    schedule: &'static schedule::Survey,
    goal: Optimize,
    growth: GrowingImage<'a, F>,
    /// It is there whenever the goal is the fewest probes.
    singletons: Option<&'a Singletons<'a, F>>,
    candidates: Candidates<'a, F>,
    redraws_left: usize,
    /// Up to this length peeling does not pay. [`Finding::Few`] is tried only once.
    short_length: usize,
}

impl<'a, F: Field> Survey<'a, F> {
    pub fn new(
        imager: &'a Imager<'a, F>,
        goal: Optimize,
        candidates: Candidates<'a, F>,
        singletons: Option<&'a Singletons<'a, F>>,
        rng: &mut Rng,
    ) -> Self {
        let schedule = &imager.residual.schedule.survey;
        let ring = imager.residual.context.ring();
        let has_transforms = ring.ntt(NATIVE_TRANSFORM).is_some();
        let scalings = singletons.map_or_else(|| vec![imager.alpha.clone()], Singletons::scalings);
        let first_length = if goal == Optimize::Time {
            schedule.first_length
        } else {
            1
        };
        let substitution = candidates.spread(imager.family.draw(rng));
        let mut growth = GrowingImage::new(imager, scalings, first_length, substitution);
        growth.spares_probes = goal == Optimize::Probes;
        let count = candidates.count().unwrap_or(usize::MAX);
        let mut survey = Self {
            imager,
            schedule,
            goal,
            growth,
            singletons,
            candidates,
            redraws_left: schedule.redraws,
            short_length: if has_transforms {
                schedule.short_length
            } else {
                schedule.short_length_without_transforms
            },
        };
        if count <= schedule.sampled_candidates {
            // A dense polynomial ends the survey at this length, where an uneven hash would waste probes.
            let growth = &survey.growth;
            let mut lengths =
                std::iter::successors(growth.next_length(), |&len| growth.length_after(Some(len)));
            if let Some(len) = lengths.find(|&len| count <= survey.candidate_load() * len) {
                let sample = imager.space.sample(imager.family.sample_size(len), rng);
                survey
                    .growth
                    .restart(imager.choose(len, &sample, Evenness::Best, rng));
            }
        }
        survey
    }

    /// Ends the survey.
    pub fn into_candidates(self) -> Candidates<'a, F> {
        self.candidates
    }

    /// From this many candidates in a bucket down, they are listed.
    fn candidate_load(&self) -> usize {
        self.singletons
            .map_or(self.schedule.candidate_load, Singletons::listed_load)
    }

    /// Goes on to longer images until there is a finding.
    pub fn run(&mut self, rng: &mut Rng) -> Result<Finding<F>, Error> {
        let imager = self.imager;
        let field = imager.residual.field();
        imager.residual.prober.meter().announce("counting terms", 0);
        let mut next = self.growth.next_length();
        while let Some(len) = next {
            self.growth.grow(len)?;
            let image = self.growth.sums(usize::MAX);
            let counts = image.sums[0]
                .iter()
                .map(|sums| sums.iter().filter(|&&sum| !field.is_zero(sum)).count());
            let (fullest, occupied) = counts
                .enumerate()
                .max_by_key(|&(_, count)| count)
                .expect("there is an output");
            self.check_term_cap(len, occupied)?;
            let may_redraw = self.redraws_left > 0 && occupied >= LEAST_FOR_COSET;
            if may_redraw
                && self.suits_redraw(&image, fullest)
                && in_one_coset(field, &image.sums[0][fullest])
            {
                self.redraws_left -= 1;
                self.growth
                    .restart(self.candidates.spread(imager.family.draw(rng)));
                continue;
            }
            let finding = match (self.goal, self.singletons) {
                (Optimize::Probes, Some(singletons)) => self.for_probes(singletons, image, rng)?,
                _ => self.for_time(image, fullest, len - occupied, rng)?,
            };
            if let Some(finding) = finding {
                return Ok(finding);
            }
            next = self.growth.next_length();
        }
        Ok(Finding::NoTransform)
    }

    /// Prony's method in the buckets needs no random hash. For it, probes are given up only if they are
    /// few, and no term is alone in its bucket.
    fn suits_redraw(&self, image: &ImageSums<F>, output: usize) -> bool {
        self.singletons.is_none_or(|singletons| {
            let len = image.cyclic.buckets();
            self.goal == Optimize::Time
                && (len > self.short_length
                    || singletons.sample(image, output).singletons.is_empty())
        })
    }

    fn for_probes(
        &mut self,
        singletons: &Singletons<'_, F>,
        image: ImageSums<F>,
        rng: &mut Rng,
    ) -> Result<Option<Finding<F>>, Error> {
        let schedule = singletons.schedule;
        let len = image.cyclic.buckets();
        let has_room = |output| singletons.has_room(&image, output);
        let is_last = match (self.growth.next_length(), self.imager.residual.terms) {
            (Some(next), TermCap::Stated(terms)) if next * schedule.stated_load > terms => true,
            (Some(next), _) if next == 2 * len => (0..self.imager.residual.outputs()).all(has_room),
            _ => true,
        };
        let load = if is_last { 0 } else { schedule.heavy_load };
        let candidates =
            self.candidates
                .take_if_few(self.candidate_load(), len, load * len, rng)?;
        Ok((is_last || candidates.is_some()).then_some(Finding::Rounds(image, candidates)))
    }

    /// The output `fullest` has the fewest `empty` buckets.
    fn for_time(
        &mut self,
        image: ImageSums<F>,
        fullest: usize,
        empty: usize,
        rng: &mut Rng,
    ) -> Result<Option<Finding<F>>, Error> {
        let len = image.cyclic.buckets();
        let terms = loads::terms(len, empty.max(len / self.schedule.empty_share));
        let sample = self
            .singletons
            .map(|singletons| singletons.sample(&image, fullest));
        let listed = self
            .candidates
            .take_if_few(self.candidate_load(), len, terms, rng)?;
        if let Some(monomials) = listed {
            let loads = loads::of(&image.cyclic, &monomials);
            if self.is_dense(&loads, empty, sample.as_ref()) {
                return Ok(Some(Finding::Dense(self.growth.take_values(), monomials)));
            }
        }
        let has_room = empty >= (len / self.schedule.empty_share).max(2);
        let Some((singletons, sample)) = self.singletons.zip(sample) else {
            let probes = self.schedule.prony_probes_per_bucket * (len + 2);
            return Ok(has_room.then(|| {
                if len > std::mem::take(&mut self.short_length) {
                    Finding::Sparse(image)
                } else {
                    Finding::Few(probes)
                }
            }));
        };
        // On a block of a lattice the hash can be so even that no bucket is empty. This ends the survey
        // there, though sometimes one doubling late.
        let is_even = sample.singletons.len()
            > (sample.buckets / singletons.schedule.single_share).max(singletons.least_telling());
        if !has_room && !is_even && self.growth.next_length().is_some() {
            return Ok(None);
        }
        // In one variable all images of one length are alike, so peeling would stall.
        let suits_peeling = has_room
            && len > self.short_length
            && self.imager.space.free().count() > 1
            && !singletons.suggest_lattice(&sample.singletons, terms);
        Ok(Some(if suits_peeling {
            Finding::Sparse(image)
        } else {
            Finding::Rounds(image, None)
        }))
    }

    /// Each occupied bucket proves a term. For a mere limit, a likely excess is enough to stop early.
    fn check_term_cap(&self, len: usize, occupied: usize) -> Result<(), Error> {
        let cap = self.imager.residual.terms;
        let (long, load) = FULL_IMAGE;
        let may_exceed_limit = matches!(cap, TermCap::Limit(limit) if self.candidates.count().is_some_and(|count| count > limit));
        let least_terms = if may_exceed_limit && occupied == len && len > long {
            load * len
        } else {
            occupied
        };
        if least_terms > cap.get() {
            Err(cap.exceeded())
        } else {
            Ok(())
        }
    }

    /// Whether no more buckets are `empty` than if the dense share of the candidates were terms, which
    /// have these `loads`. A `sample` tells more, as it has the buckets with a single term too.
    fn is_dense(&self, loads: &[u32], empty: usize, sample: Option<&Sample>) -> bool {
        let share = self.schedule.dense_share;
        let fullest = loads.iter().max().map_or(0, |&load| load as usize);
        let chances: Vec<f64> =
            std::iter::successors(Some(1.0), |chance| Some(chance * (1.0 - share)))
                .take(fullest + 1)
                .collect();
        let chance_of_none = |load: u32| chances[load as usize];
        let Some(sample) = sample else {
            return empty as f64
                <= loads.iter().map(|&load| chance_of_none(load)).sum::<f64>() + 0.5;
        };
        let chance_of_light =
            |&load: &u32| chance_of_none(load) * (1.0 + f64::from(load) * share / (1.0 - share));
        let expected = loads.iter().map(chance_of_light).sum::<f64>() * sample.buckets as f64
            / loads.len() as f64;
        (sample.empty + sample.singletons.len()) as f64 <= expected + 0.5
    }
}

/// Whether the occupied buckets all agree modulo a divisor of their number. The empty buckets then
/// come from the hash, and say nothing about the number of terms.
fn in_one_coset<F: Field>(field: &F, sums: &[F::Elem]) -> bool {
    let mut occupied = (0..sums.len()).filter(|&bucket| !field.is_zero(sums[bucket]));
    let first = occupied.next().unwrap_or(0);
    let mut step = sums.len();
    occupied.all(|bucket| {
        step = step.gcd(&(bucket - first));
        step > 1
    })
}
