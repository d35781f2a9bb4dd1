//! Follows the parts of each output from curve to curve until Prony's method has read them all.
//!
//! Each part, divided by the pivot, gives one value on each curve: a *sequence*. A sequence whose
//! recurrence has settled predicts its later values, so it drops out of the curves' systems, and
//! each further curve is one probe cheaper.
//!
//! Which part is a single monomial cannot be seen from one curve. Under a false pivot the sequences
//! are those of quotients and never settle. So the first few curves try the four outermost parts,
//! and an output for which none works is left to other weights. Where that evidence leaves a doubt,
//! `pivot.rs` decides.

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, slices};
use rks_interp::engine::{Reader, Sequence};
use rks_poly::{Columns, Degrees, Layout, Polynomial, Progression, Span};
use rks_univariate::{Fraction, Recurrence};

use crate::curve::Curves;
use crate::function::without_monomial;
use crate::known_parts::complete;
use crate::part_solver::PartSolver;
use crate::parts::{DENOMINATOR, NUMERATOR, Part, Parts};
use crate::pivot::Secants;
use crate::{Error, RationalFunction};

/// What all outputs of one attempt share.
pub(crate) struct Plan<'a, F: Field> {
    pub curves: Curves<'a, F>,
    /// About the points that a line takes.
    pub line_points: usize,
    pub solver: PartSolver<'a, F>,
    pub reader: Reader<'a, F>,
    /// Exponents lie within this distance of zero. The reader gives them raised by it.
    pub radius: u64,
    /// The curves that are allowed without progress in any case.
    pub patience: usize,
}

/// What is learnt about one part.
struct PartSequence<F: Field> {
    prony: Sequence<F>,
    /// A guess at the part's monomials, and the values that it takes to solve for them all.
    dense: Option<(Degrees, usize)>,
}

/// The sequences of one output.
pub(crate) struct OutputSequences<F: Field> {
    parts: Parts<F::Elem>,
    sequences: Vec<PartSequence<F>>,
    /// The part that the others are divided by.
    pivot: usize,
    /// Whether a part of the other side has finished, which speaks for the pivot. One of the same side
    /// may only share a factor with it.
    is_anchored: bool,
    /// Whether the pivot is known to be a monomial.
    is_proven: bool,
    /// The number of curves when a part last finished.
    progressed_at: usize,
    /// The least raised exponent of each variable in the parts read so far.
    lowest: Vec<u64>,
}

/// An output, and its function unless the exponents were unreadable.
type Finding<E> = (usize, Option<RationalFunction<E>>);

/// What the curves have shown.
pub(crate) enum Followed<E> {
    Functions(Vec<Finding<E>>),
    /// That of every output, but for a monomial, since the numerators are large. `None` if one was unreadable.
    Denominators(Option<Vec<Polynomial<E>>>),
}

impl<F: Field> Plan<'_, F> {
    /// The findings for the outputs that the weights suit. If all must go `together`, one that they
    /// do not suit ends the attempt.
    pub fn run(
        &self,
        mut outputs: Vec<OutputSequences<F>>,
        together: bool,
        rng: &mut Rng,
    ) -> Result<Followed<F::Elem>, Error> {
        let schedule = self.curves.schedule;
        let mut curves = 1;
        let mut probes = 0;
        let mut may_prove = schedule.proves_pivots;
        let wanted = |outputs: &[OutputSequences<F>], curves| {
            outputs
                .iter()
                .filter_map(|one| one.wanted(self, curves))
                .min()
        };
        while let Some(len) = wanted(&outputs, curves) {
            if curves / 2 > self.curves.limit {
                return Err(rks_interp::Error::TermLimit(self.curves.limit).into());
            }
            let mut parts: Vec<_> = outputs.iter_mut().map(|output| &mut output.parts).collect();
            probes += len * parts.iter().map(|parts| parts.width()).max().unwrap_or(0);
            let starts = self.reader.progression(0, 0);
            self.solver
                .run(&mut parts, starts, curves..curves + len, rng)?;
            curves += len;
            let seed = rng.word();
            let before = outputs.len();
            let proofs = probes / (2 * self.line_points);
            let is_in_doubt =
                |output: &OutputSequences<F>| output.is_in_doubt(self, curves, proofs);
            if may_prove && outputs.iter().any(is_in_doubt) {
                may_prove = false;
                let secants = Secants::probe(self.curves, self.reader.progression(0, 3), rng)?;
                outputs.retain_mut(|output| output.find_true_pivot(self, &secants, curves));
                if together && outputs.len() < before {
                    return Ok(Followed::Functions(Vec::new()));
                }
            }
            let advance = |mut output: OutputSequences<F>| {
                output.advance(self, curves, seed).map(|()| output)
            };
            outputs = outputs.into_iter().par_map(advance).flatten().collect();
            if together && outputs.len() < before && curves <= schedule.trial_curves {
                return Ok(Followed::Functions(Vec::new()));
            }
            if self.has_only_large_numerators_left(&outputs, curves) {
                return self.denominators(outputs, rng).map(Followed::Denominators);
            }
        }
        self.finish(outputs, rng).map(Followed::Functions)
    }

    /// Whether peeling would be far quicker than going on. While half of a numerator's parts are open, most of
    /// its probes are still to come.
    fn has_only_large_numerators_left(
        &self,
        outputs: &[OutputSequences<F>],
        curves: usize,
    ) -> bool {
        let count = |output: &OutputSequences<F>, side| {
            let parts = output
                .parts
                .list
                .iter()
                .filter(move |part| part.side == side);
            (
                parts.clone().filter(|part| part.is_open()).count(),
                parts.count(),
            )
        };
        let is_large = |output| {
            let (open, all) = count(output, NUMERATOR);
            2 * open >= all && open * curves / 2 >= self.curves.schedule.peeled_terms
        };
        self.curves.may_peel
            && outputs.len() == self.curves.prober.outputs()
            && outputs.len() <= self.curves.schedule.denominators.few_outputs
            && outputs
                .iter()
                .all(|output| output.is_anchored && count(output, DENOMINATOR).0 == 0)
            && outputs.iter().any(is_large)
    }

    /// Reads the further bundles of the denominators alone.
    fn denominators(
        &self,
        mut outputs: Vec<OutputSequences<F>>,
        rng: &mut Rng,
    ) -> Result<Option<Vec<Polynomial<F::Elem>>>, Error> {
        let first_below =
            |parts: &Parts<_>| parts.list.partition_point(|part| part.side == NUMERATOR);
        let sequences = outputs
            .iter_mut()
            .flat_map(|output| output.sequences.split_off(first_below(&output.parts)));
        let sequences = sequences.map(|sequence| sequence.prony).collect();
        let evaluate = |progression: Progression<'_, F::Elem>| -> Result<Columns<F::Elem>, Error> {
            let mut reopened: Vec<_> = outputs.iter().map(OutputSequences::reopened).collect();
            let mut all: Vec<_> = reopened.iter_mut().collect();
            self.solver
                .run(&mut all, progression, 0..progression.len(), rng)?;
            let below = all
                .into_iter()
                .flat_map(|parts| parts.list.split_off(first_below(parts)));
            Ok(below.map(|part| part.values).collect())
        };
        let mut readings = self
            .reader
            .finish(sequences, evaluate, &mut Rng::new(0))?
            .into_iter();
        let denominator = |output: &OutputSequences<F>| {
            let count = output.parts.list.len() - first_below(&output.parts);
            let parts: Vec<_> = readings.by_ref().take(count).collect::<Option<_>>()?;
            let (monomials, coefficients) =
                Polynomial::concatenate(self.curves.variables(), &Vec::from_iter(&parts));
            Some(without_monomial(Polynomial::new(
                self.curves.field(),
                &monomials,
                &coefficients,
            )))
        };
        Ok(outputs.iter().map(denominator).collect())
    }

    /// Reads the further bundles of exponents, and puts each function together.
    fn finish(
        &self,
        mut outputs: Vec<OutputSequences<F>>,
        rng: &mut Rng,
    ) -> Result<Vec<Finding<F::Elem>>, Error> {
        let sequences = outputs
            .iter_mut()
            .flat_map(|output| std::mem::take(&mut output.sequences));
        let sequences = sequences.map(|sequence| sequence.prony).collect();
        let evaluate = |progression: Progression<'_, F::Elem>| -> Result<Columns<F::Elem>, Error> {
            let connections: Vec<_> = outputs.iter().map(OutputSequences::connections).collect();
            let mut reopened: Vec<_> = outputs.iter().map(OutputSequences::reopened).collect();
            complete(&self.solver, &mut reopened, &connections, progression, rng)?;
            let parts = reopened.into_iter().flat_map(|parts| parts.list);
            Ok(parts.map(|part| part.values).collect())
        };
        // All nodes are known by now, so this generator goes unused.
        let readings = self.reader.finish(sequences, evaluate, &mut Rng::new(0))?;
        let mut readings = readings.into_iter();
        let with_readings = outputs.iter().map(|output| {
            let own: Vec<_> = readings.by_ref().take(output.parts.list.len()).collect();
            (&output.parts, own)
        });
        let field = self.curves.field();
        Ok(with_readings
            .par_map(|(parts, readings)| (parts.output, assemble(field, parts, readings)))
            .collect())
    }
}

/// Adds up the parts of each side, and divides out the monomial that all terms share.
fn assemble<F: Field>(
    field: &F,
    parts: &Parts<F::Elem>,
    readings: Vec<Option<Polynomial<F::Elem>>>,
) -> Option<RationalFunction<F::Elem>> {
    let polynomials: Vec<_> = readings.into_iter().collect::<Option<_>>()?;
    let filled = polynomials
        .iter()
        .filter(|polynomial| !polynomial.is_empty());
    let degrees = filled.map(Polynomial::degrees).reduce(|a, b| a.union(&b))?;
    let spans = degrees.spans();
    let layout = Layout::new(&spans.iter().map(Span::width).collect::<Vec<_>>());
    let side = |side: usize| {
        let own = (0..polynomials.len()).filter(|&place| parts.list[place].side == side);
        let own: Vec<_> = own.map(|place| &polynomials[place]).collect();
        let (raised, coefficients) = Polynomial::concatenate(spans.len(), &own);
        let lowered = raised.repack(layout.clone(), |packed, i| {
            raised.layout().get(packed, i) - spans[i].low()
        });
        Polynomial::new(field, &lowered, &coefficients)
    };
    RationalFunction::from_coprime(field, side(NUMERATOR), side(DENOMINATOR))
}

/// What speaks for a pivot, the strongest last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    None,
    /// It divides a part of its own side.
    SameSide,
    OtherSide,
}

impl<F: Field> OutputSequences<F> {
    /// The parts are those that do not vanish on the first curve, where `fraction` has their values.
    pub fn new(plan: &Plan<'_, F>, output: usize, fraction: &Fraction<F::Elem>) -> Self {
        let mut parts = Parts::new(output, Vec::new());
        parts.add_side(plan.curves.field(), NUMERATOR, fraction.numerator());
        parts.add_side(plan.curves.field(), DENOMINATOR, fraction.denominator());
        let mut sequences = Self {
            pivot: parts.list.len() - 1,
            parts,
            sequences: Vec::new(),
            is_anchored: false,
            is_proven: false,
            progressed_at: 0,
            lowest: Vec::new(),
        };
        sequences.divide_by(plan, sequences.pivot, 1);
        sequences
    }

    /// Makes `pivot` the constant one, and forgets what was learnt under another.
    fn divide_by(&mut self, plan: &Plan<'_, F>, pivot: usize, curves: usize) {
        let field = plan.curves.field();
        let ring = plan.curves.ring();
        for part in &mut self.parts.list {
            part.predict(ring, curves);
        }
        let mut inverses = self.parts.list[pivot].values[..curves].to_vec();
        slices::invert(field, &mut inverses);
        self.sequences.clear();
        for part in &mut self.parts.list {
            part.values.truncate(curves);
            slices::mul(field, &mut part.values, &inverses);
            part.connection = None;
            self.sequences.push(PartSequence {
                prony: Sequence::new(field),
                dense: None,
            });
        }
        self.pivot = pivot;
        self.parts.list[pivot].connection = Some(ring.annihilator(&[field.one()]));
        self.sequences[pivot].prony = Sequence::one(&plan.reader);
        self.lowest = vec![plan.radius; plan.solver.weights.weights().len()];
    }

    /// How many curves to take next, or `None` once all parts are known.
    fn wanted(&self, plan: &Plan<'_, F>, curves: usize) -> Option<usize> {
        let all = self.sequences.iter().zip(&self.parts.list);
        let open = all.filter(|(_, part)| part.is_open());
        let wanted = |(sequence, _): (&PartSequence<F>, _)| {
            if curves < 2 * plan.curves.schedule.trial_curves {
                return 1;
            }
            let until_dense = sequence.dense.as_ref().map_or(usize::MAX, |(_, needed)| {
                needed.saturating_sub(curves).max(1)
            });
            sequence.prony.wanted(&plan.reader).clamp(1, until_dense)
        };
        open.map(wanted).min()
    }

    /// Whether a proof of the pivot is due, now that the curves have cost as much as this many `proofs`.
    fn is_in_doubt(&self, plan: &Plan<'_, F>, curves: usize, proofs: usize) -> bool {
        let schedule = plan.curves.schedule;
        let is_due = if self.is_anchored {
            let stall = schedule.trial_curves + self.progressed_at * schedule.stall_factor;
            proofs >= schedule.proof_share && curves >= self.progressed_at + stall
        } else {
            proofs >= 1 && curves >= schedule.trial_curves
        };
        is_due && self.parts.has_open()
    }

    /// Divides by a part that is a monomial. It is `false` if there is none.
    fn find_true_pivot(&mut self, plan: &Plan<'_, F>, secants: &Secants<F>, curves: usize) -> bool {
        if !self.parts.has_open() {
            return true;
        }
        let Some(monomials) = secants.monomials(plan.curves.field(), &self.parts) else {
            return true;
        };
        let Some(&first) = monomials.first() else {
            return false;
        };
        if !monomials.contains(&self.pivot) {
            self.divide_by(plan, first, curves);
        }
        self.is_anchored = true;
        self.is_proven = true;
        true
    }

    /// Takes in the latest curves. `None` if these weights do not suit the output.
    fn advance(&mut self, plan: &Plan<'_, F>, curves: usize, seed: u64) -> Option<()> {
        if !self.parts.has_open() {
            return Some(());
        }
        if !self.is_anchored
            && let Some(pivot) = self.better_pivot(plan, curves)
        {
            self.divide_by(plan, pivot, curves);
        }
        let pivot_side = self.parts.list[self.pivot].side;
        let all = self.sequences.iter_mut().zip(&mut self.parts.list);
        let open = all.filter(|(_, part)| part.is_open());
        let outcomes =
            open.par_map(|(sequence, part)| (part.side, sequence.advance(plan, part, seed)));
        let mut has_progressed = false;
        for (side, has_finished) in outcomes {
            if has_finished? {
                has_progressed = true;
                self.is_anchored |= side != pivot_side;
            }
        }
        if has_progressed {
            self.progressed_at = curves;
            self.plan_dense_parts(plan);
        }
        let allowed = if self.is_proven {
            usize::MAX
        } else if self.is_anchored {
            plan.patience + plan.curves.schedule.longest_gap * self.progressed_at
        } else {
            plan.curves.schedule.trial_curves + plan.curves.context.confirmations() - 1
        };
        (curves < allowed).then_some(())
    }

    /// An outermost part that divides another, if the evidence for it is better than for the pivot.
    fn better_pivot(&mut self, plan: &Plan<'_, F>, curves: usize) -> Option<usize> {
        let ring = plan.curves.ring();
        for part in &mut self.parts.list {
            part.predict(ring, curves);
        }
        let list = &self.parts.list;
        let split = list.partition_point(|part| part.side == NUMERATOR);
        let outermost = [split, list.len() - 1, 0, split - 1];
        let mut best = (self.evidence(plan, self.pivot, outermost, curves), None);
        for pivot in outermost {
            let evidence = self.evidence(plan, pivot, outermost, curves);
            if evidence > best.0 {
                best = (evidence, Some(pivot));
            }
        }
        best.1
    }

    /// Tries `pivot` on the outermost parts and their neighbours, which have the fewest terms. It
    /// divides a part if the quotient of their values obeys a recurrence.
    fn evidence(
        &self,
        plan: &Plan<'_, F>,
        pivot: usize,
        outermost: [usize; 4],
        curves: usize,
    ) -> Evidence {
        let context = plan.curves.context;
        let field = context.field();
        let list = &self.parts.list;
        let mut inverses = list[pivot].values[..curves].to_vec();
        slices::invert(field, &mut inverses);
        let mut evidence = Evidence::None;
        let neighbours = outermost.map(|end| [end.saturating_sub(1), end, end + 1]);
        for other in neighbours.into_iter().flatten() {
            let Some(part) = list.get(other).filter(|_| other != pivot) else {
                continue;
            };
            let mut quotients = inverses.clone();
            slices::mul(field, &mut quotients, &part.values);
            let mut recurrence = Recurrence::new(field);
            recurrence.extend(context.ring(), &quotients);
            if recurrence.wanted(context) == 0 {
                evidence = evidence.max(if part.side == list[pivot].side {
                    Evidence::SameSide
                } else {
                    Evidence::OtherSide
                });
            }
        }
        evidence
    }

    /// A part of one total degree has few enough monomials that solving for all can beat Prony's
    /// method. The lowest exponents read so far stand in for the pivot's, and further values confirm
    /// the solution.
    fn plan_dense_parts(&mut self, plan: &Plan<'_, F>) {
        let before = self.lowest.clone();
        let sequences = self.sequences.iter().map(|sequence| &sequence.prony);
        for polynomial in sequences.filter_map(Sequence::polynomial) {
            for (lowest, low) in self.lowest.iter_mut().zip(polynomial.monomials().lowest()) {
                *lowest = low.min(*lowest);
            }
        }
        let parts_are_homogeneous = plan.solver.weights.weights().iter().all(|&w| w == 1);
        let is_planned = before == self.lowest
            && self
                .sequences
                .iter()
                .any(|sequence| sequence.dense.is_some());
        if plan.reader.bundles() > 1 || !parts_are_homogeneous || is_planned {
            return;
        }
        let floor = self.lowest.iter().sum::<u64>();
        let pivot_power = self.parts.list[self.pivot].power;
        let guess = |power: u64| {
            let total =
                (plan.radius * self.lowest.len() as u64 + power).checked_sub(pivot_power)?;
            let spare = total.checked_sub(floor)?;
            let span = |&low| Span::new(low..=low + spare, 1);
            let degrees = Degrees::new(self.lowest.iter().map(span).collect())
                .with_total(total.into()..=total.into());
            let needed = Reader::<F>::candidates(&degrees)
                .checked_add(plan.curves.context.confirmations())?;
            Some((degrees, needed))
        };
        for (sequence, part) in self.sequences.iter_mut().zip(&self.parts.list) {
            if part.is_open() {
                sequence.dense = guess(part.power);
            }
        }
    }

    fn connections(&self) -> Columns<F::Elem> {
        let parts = self.parts.list.iter();
        parts.filter_map(|part| part.connection.clone()).collect()
    }

    /// The same parts with no values, for another progression.
    fn reopened(&self) -> Parts<F::Elem> {
        let reopen = |part: &Part<_>| Part::open(part.side, part.power, Vec::new());
        let mut list: Vec<_> = self.parts.list.iter().map(reopen).collect();
        list[self.pivot] = self.parts.list[self.pivot].clone();
        Parts::new(self.parts.output, list)
    }
}

impl<F: Field> PartSequence<F> {
    /// Whether the part has become known. `None` if its values are no polynomial's.
    fn advance(&mut self, plan: &Plan<'_, F>, part: &mut Part<F::Elem>, seed: u64) -> Option<bool> {
        let known = part.values.len();
        if let Some((degrees, _)) = self.dense.take_if(|(_, needed)| *needed <= known) {
            part.connection = self.prony.try_dense(&plan.reader, &degrees, &part.values);
        }
        if part.is_open() {
            self.prony.catch_up(&plan.reader, &part.values);
            if self.prony.wanted(&plan.reader) == 0 {
                part.connection = Some(self.prony.settle(&plan.reader, &mut Rng::new(seed))?);
            }
        }
        Some(!part.is_open())
    }
}
