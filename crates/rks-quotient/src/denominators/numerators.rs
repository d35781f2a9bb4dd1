//! Interpolates the numerators, once all denominators are known, from one shared progression.
//!
//! A numerator is finished by whichever comes first: a value for each monomial within its bounds, or
//! two for each term, which settles its recurrence. So all cost what the largest does.
//!
//! Only the output with the most candidates, the *pilot*, is followed value by value. The others are
//! looked at when it finishes and whenever the values have doubled, and then drop out if they can.

use rks_diversify::Scaling;
use rks_field::parallel::{self, Tasks};
use rks_field::{Field, Rng};
use rks_interp::Setback;
use rks_interp::engine::{Finality, Reader, Session};
use rks_linalg::solve_vandermonde;
use rks_poly::wrapping::from_batch_fn;
use rks_poly::{Columns, Monomials, Polynomial, ProbeError, Progression};
use rks_univariate::Recurrence;
use rks_univariate::engine::span_of;
use rustc_hash::FxHashMap;

use super::axes::{AxisLines, FitRequest};
use super::bounds::{Bounds, Form};
use super::matching::read_among;
use super::measurement;
use super::state::{Output, State};
use crate::Error;
use crate::clearing::Clearing;
use crate::curve::Curves;
use crate::fitting::Shape;
use crate::schedule::LINES_AT_ONCE;

/// Recurrences of so many values in all are worth a task.
const VALUES_IN_A_TASK: usize = 512;

/// No run probes so many monomials. The numerator is then sparse, or out of reach.
const MOST_FORESEEN: u64 = 1 << 26;

/// An open numerator.
struct OpenNumerator<F: Field> {
    /// Its place among those that were asked for.
    row: usize,
    output: Output,
    values: Vec<F::Elem>,
    /// It lags behind the values, unless this is the pilot.
    recurrence: Recurrence<F>,
}

/// The open numerators with the same bounds.
struct Group<F: Field> {
    bounds: Bounds,
    /// The monomials within them, unless there are too many to be of use yet.
    candidates: Option<Monomials>,
    /// At least as many, or 0 if no bound is of use.
    bound: u64,
    members: Vec<OpenNumerator<F>>,
}

/// What a look at a numerator has shown.
enum Reading<F: Field> {
    Read(usize, Polynomial<F::Elem>),
    /// Its terms have to be read by logarithms.
    Settled(OpenNumerator<F>),
}

impl<F: Field> State<'_, F> {
    /// The numerators of these `outputs`, of which there is at least one.
    pub fn numerators_of(
        &self,
        outputs: &[Output],
        lines: &mut AxisLines<'_, F>,
        session: &mut Session,
    ) -> Result<Vec<Polynomial<F::Elem>>, Error> {
        let rng = &mut session.rng().fork();
        let curves = self.curves;
        let field = curves.field();
        curves.announce("bounding numerators");
        let degrees: Vec<u64> = outputs.iter().map(|one| self.degrees(one)[0]).collect();
        let job = Numerators {
            state: self,
            curves,
            highest_degree: degrees.iter().copied().max().unwrap_or(0),
            are_many: outputs.len() > self.schedule.few_outputs,
        };
        let clearing = self.clearing(outputs);
        let is_divisor = self.divisor_variables();
        let (forms, bounds) =
            measurement::measure(lines, job.request(&clearing), &degrees, &is_divisor)?;
        // Beyond a word, the roots of Prony's method take a hundred times as long as peeling.
        let is_large =
            |bounds: &Bounds| bounds.list(&forms, curves.schedule.peeled_terms).is_none();
        if curves.may_peel && !job.are_many && field.bits() > 64.0 && bounds.iter().any(is_large) {
            let degrees = bounds
                .iter()
                .map(Bounds::degrees)
                .reduce(|a, b| a.union(&b));
            let cleared = curves.prober.through(&clearing).viewed();
            let hints = cleared
                .hints()
                .with_degrees(degrees.expect("there is an output"));
            let bounded = from_batch_fn(
                *field,
                curves.variables(),
                outputs.len(),
                hints,
                |batch, answers| batch.ask(&*cleared, answers),
            );
            return Ok(session.interpolate(&*bounded, Finality::Provisional)?);
        }
        let members = outputs
            .iter()
            .enumerate()
            .map(|(row, &output)| OpenNumerator {
                row,
                output,
                values: Vec::new(),
                recurrence: Recurrence::new(field),
            });
        job.interpolate(grouped(members.collect(), bounds), forms, lines, rng)
    }

    /// For each variable, whether some factor has it.
    fn divisor_variables(&self) -> Vec<bool> {
        let mut is_divisor = vec![false; self.curves.variables()];
        for factor in &self.basis.factors {
            let highest = factor.polynomial.monomials().highest();
            for (is_divisor, degree) in is_divisor.iter_mut().zip(highest) {
                *is_divisor |= degree > 0;
            }
        }
        is_divisor
    }
}

struct Numerators<'a, F: Field> {
    state: &'a State<'a, F>,
    curves: Curves<'a, F>,
    /// The greatest total degree of any.
    highest_degree: u64,
    are_many: bool,
}

impl<'a, F: Field> Numerators<'a, F> {
    /// The numerator of each member of the `groups`, by its row.
    fn interpolate(
        &self,
        mut groups: Vec<Group<F>>,
        mut forms: Vec<Form>,
        lines: &AxisLines<'_, F>,
        rng: &mut Rng,
    ) -> Result<Vec<Polynomial<F::Elem>>, Error> {
        let curves = self.curves;
        let schedule = self.state.schedule;
        let degrees = groups.iter().map(|group| group.bounds.degrees());
        let degrees = degrees.reduce(|a, b| a.union(&b)).expect("there is a row");
        let start = Scaling::random(curves.field(), curves.variables(), rng);
        let polynomials = curves.polynomial_schedule;
        let reader = Reader::new(curves.context, polynomials, &degrees, start.clone(), rng)?;
        let progression = reader.progression(0, 0);

        let count = groups.iter().map(|group| group.members.len()).sum();
        let mut found = vec![Polynomial::zero(0); count];
        let mut settled = Vec::new();
        let mut may_narrow = true;
        let mut horizon = 0;
        while let Some(taken) = groups.first().map(|group| group.members[0].values.len()) {
            if taken / 2 > curves.limit {
                return Err(rks_interp::Error::TermLimit(curves.limit).into());
            }
            if taken >= horizon {
                horizon = schedule.first_horizon.max(2 * taken);
                if may_narrow && let Some(subsets) = self.worthwhile_subsets(&groups, taken) {
                    groups = self.narrowed(lines, groups, &subsets, &mut forms)?;
                    may_narrow = false;
                }
                let most = schedule.listed_candidates.max(2 * horizon);
                let unlisted = groups.iter_mut().filter(|group| group.candidates.is_none());
                unlisted.par_each(|group| group.candidates = group.bounds.list(&forms, most));
            }
            let open: usize = groups.iter().map(|group| group.members.len()).sum();
            let outputs = self.state.numerators.len();
            let meter = curves.prober.meter();
            meter.count_outputs(outputs - open, outputs);
            let most = groups.iter().map(Group::foreseen).max().unwrap_or(0);
            meter.announce(
                "interpolating numerators",
                most.saturating_sub(taken as u64),
            );
            self.follow_pilot(&mut groups, progression, horizon)?;
            let seed = rng.word();
            let look = |group: &mut Group<F>| self.look(group, &start, progression.ratio(), seed);
            for outcomes in groups.iter_mut().par_map(look) {
                for outcome in outcomes.ok_or(Setback::Coincidence)? {
                    match outcome {
                        Reading::Read(row, numerator) => found[row] = numerator,
                        Reading::Settled(member) => settled.push(member),
                    }
                }
            }
            groups.retain(|group| !group.members.is_empty());
        }

        if !settled.is_empty() {
            curves.announce("reading exponents");
            let clearing = self.clearing(&mut settled.iter());
            let split = |member: OpenNumerator<F>| (member.row, member.recurrence.into());
            let (rows, sequences): (Vec<_>, Vec<_>) = settled.into_iter().map(split).unzip();
            let readings =
                reader.finish(sequences, |further| self.probe(&clearing, further), rng)?;
            for (row, reading) in rows.into_iter().zip(readings) {
                found[row] = reading.ok_or(Setback::NoPolynomialFits)?;
            }
        }
        Ok(found)
    }

    fn clearing(&self, members: &mut dyn Iterator<Item = &OpenNumerator<F>>) -> Clearing<'a, F> {
        let outputs: Vec<_> = members.map(|member| member.output).collect();
        self.state.clearing(&outputs)
    }

    fn request<'c>(&self, clearing: &'c Clearing<'c, F>) -> FitRequest<'c, F> {
        FitRequest {
            clearing,
            shape: Shape::Polynomial,
            coefficients: self.highest_degree as usize + 1,
        }
    }

    fn probe(
        &self,
        clearing: &Clearing<'_, F>,
        progression: Progression<'_, F::Elem>,
    ) -> Result<Columns<F::Elem>, ProbeError> {
        let prober = self.curves.prober.through(clearing);
        prober
            .bridging(self.highest_degree.into())
            .progression(progression)
    }

    /// Takes values until the pilot is finished, or there are `horizon` of them.
    fn follow_pilot(
        &self,
        groups: &mut [Group<F>],
        progression: Progression<'_, F::Elem>,
        horizon: usize,
    ) -> Result<(), Error> {
        let curves = self.curves;
        let schedule = self.state.schedule;
        let clearing = self.clearing(&mut groups.iter().flat_map(|group| &group.members));
        let hardest = hardest(groups);
        let end = groups[hardest].count().min(horizon);
        loop {
            let pilot = &mut groups[hardest].members[0];
            let taken = pilot.values.len();
            if taken >= end {
                return Ok(());
            }
            let granule = curves.polynomial_schedule.prony.granule;
            let mut len = pilot.wanted(curves).next_multiple_of(granule);
            if len == 0 {
                return Ok(());
            }
            if self.are_many && taken >= schedule.first_horizon {
                let batches = taken / schedule.batch_share / schedule.least_batch;
                len = len.max(schedule.least_batch * batches.max(1));
            }
            let first = progression.point(curves.field(), taken);
            let next = Progression::new(&first, progression.ratio(), len.min(end - taken));
            let members = groups.iter_mut().flat_map(|group| &mut group.members);
            let mut all: Vec<_> = members.zip(self.probe(&clearing, next)?).collect();
            parallel::for_each_of(&mut all, &|_, (member, column)| {
                member.values.extend(std::mem::take(column))
            });
        }
    }

    /// Takes the members that have enough values out of `group`. `None` after a coincidence.
    fn look(
        &self,
        group: &mut Group<F>,
        start: &Scaling<F>,
        ratio: &[F::Elem],
        seed: u64,
    ) -> Option<Vec<Reading<F>>> {
        let context = self.curves.context;
        let field = context.field();
        let is_dense = group.count() <= group.members[0].values.len();
        if !is_dense {
            let grain = VALUES_IN_A_TASK.div_ceil(group.members[0].values.len().max(1));
            let catch_up = |member: &mut OpenNumerator<F>| _ = member.wanted(self.curves);
            group
                .members
                .chunks_mut(grain)
                .par_each(|members| members.iter_mut().for_each(catch_up));
        }
        let is_finished =
            |member: &mut OpenNumerator<F>| is_dense || member.wanted(self.curves) == 0;
        let finished: Vec<_> = group.members.extract_if(.., is_finished).collect();
        let Some(candidates) = group.candidates.as_ref().filter(|_| !finished.is_empty()) else {
            return Some(finished.into_iter().map(Reading::Settled).collect());
        };
        let nodes = candidates.values(field, ratio);
        let unscaling = candidates.values(field, start.inverse().factors());
        let read = |member: &OpenNumerator<F>, places: &[usize], mut weights: Vec<F::Elem>| {
            for (weight, &place) in weights.iter_mut().zip(places) {
                *weight = field.mul(*weight, unscaling[place]);
            }
            let monomials = candidates.select(places.iter().copied());
            Reading::Read(member.row, Polynomial::new(field, &monomials, &weights))
        };
        let mut outcomes = Vec::with_capacity(finished.len());
        if is_dense {
            let places: Vec<usize> = (0..nodes.len()).collect();
            let values: Vec<_> = finished.iter().map(|member| &member.values[..]).collect();
            let solutions = solve_vandermonde(context.ring(), &nodes, &values).ok()?;
            for (member, weights) in finished.iter().zip(solutions) {
                outcomes.push(read(member, &places, weights));
            }
        } else {
            let among = |member: &OpenNumerator<F>| {
                read_among(context, &member.recurrence, &nodes, &mut Rng::new(seed))
            };
            for (member, found) in finished
                .iter()
                .zip(parallel::map_each_of(&finished, &among))
            {
                let (places, weights) = found?;
                outcomes.push(read(member, &places, weights));
            }
        }
        Some(outcomes)
    }

    /// The subsets whose degrees to measure, once their price is a small share of what was `taken`.
    /// Whether they help is not known beforehand, and this bounds the loss if they do not.
    fn worthwhile_subsets(&self, groups: &[Group<F>], taken: usize) -> Option<Vec<Vec<usize>>> {
        let pilot = &groups[hardest(groups)];
        let (subsets, price) = measurement::telling_subsets(self.state.schedule, &pilot.bounds);
        let is_worthwhile = price > 0
            && taken >= self.state.schedule.subset_patience * price
            && pilot.count() > taken + 2 * price;
        is_worthwhile.then_some(subsets)
    }

    /// Adds a form for each of `subsets`, and groups the members by their narrower bounds.
    fn narrowed(
        &self,
        lines: &AxisLines<'_, F>,
        groups: Vec<Group<F>>,
        subsets: &[Vec<usize>],
        forms: &mut Vec<Form>,
    ) -> Result<Vec<Group<F>>, Error> {
        let mut members = Vec::new();
        let mut bounds = Vec::new();
        for group in groups {
            bounds.resize(bounds.len() + group.members.len(), group.bounds);
            members.extend(group.members);
        }
        self.curves.announce("bounding numerators");
        let clearing = self.clearing(&mut members.iter());
        for subsets in subsets.chunks(LINES_AT_ONCE) {
            let lines = lines.fit_subsets(subsets, self.request(&clearing))?;
            for (subset, images) in subsets.iter().zip(lines) {
                let weight = |variable| i64::from(subset.contains(&variable));
                forms.push((0..self.curves.variables()).map(weight).collect());
                for (bounds, image) in bounds.iter_mut().zip(images) {
                    let span = span_of(self.curves.field(), image.numerator())
                        .ok_or(Setback::Coincidence)?;
                    let range = [span.low() as i64, span.high() as i64];
                    bounds.ranges.push(Some(range));
                }
            }
        }
        Ok(grouped(members, bounds))
    }
}

impl<F: Field> OpenNumerator<F> {
    /// Brings the recurrence up to date, and gives the values that it wants next.
    fn wanted(&mut self, curves: Curves<'_, F>) -> usize {
        self.recurrence.catch_up(curves.ring(), &self.values);
        self.recurrence.wanted(curves.context)
    }
}

impl<F: Field> Group<F> {
    /// The values that are enough in any case.
    fn count(&self) -> usize {
        self.candidates.as_ref().map_or(usize::MAX, Monomials::len)
    }

    /// The same before the candidates are listed, as far as it is quickly told.
    fn foreseen(&self) -> u64 {
        self.candidates
            .as_ref()
            .map_or(self.bound, |candidates| candidates.len() as u64)
    }
}

/// The place of the pilot's group.
fn hardest<F: Field>(groups: &[Group<F>]) -> usize {
    let difficulty = |&place: &usize| (groups[place].count(), groups[place].bounds.total()[1]);
    (0..groups.len()).max_by_key(difficulty).unwrap_or(0)
}

fn grouped<F: Field>(members: Vec<OpenNumerator<F>>, bounds: Vec<Bounds>) -> Vec<Group<F>> {
    let mut places = FxHashMap::default();
    let mut groups = Vec::new();
    for (member, bounds) in members.into_iter().zip(bounds) {
        let place = *places.entry(bounds).or_insert_with_key(|bounds| {
            groups.push(Group {
                bounds: bounds.clone(),
                candidates: None,
                bound: Some(Reader::<F>::candidates(&bounds.degrees()) as u64)
                    .filter(|&count| count < MOST_FORESEEN)
                    .unwrap_or(0),
                members: Vec::new(),
            });
            groups.len() - 1
        });
        groups[place].members.push(member);
    }
    groups
}
