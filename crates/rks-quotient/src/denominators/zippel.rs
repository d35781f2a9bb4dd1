//! Interpolates what is left of a denominator, one variable after the other, after Zippel.
//!
//! Coordinates are relative to the point where the axes meet, so a variable that has not been added is 1.
//! Suppose that N and L in N/L are known with some variables added. To add x, let those variables run
//! through a progression, and at each point fit the fraction in x. Each coefficient gives a *sequence*.
//!
//! - At x = 1 the sequences of a side add up to what is known. That fixes the fraction's common factor,
//!   with no need for a pivot, and gives the last sequence of each side for free.
//! - A sequence has only monomials that the known side has, and that leave room for its power of x. It
//!   is read once it has a value for each of those, or two for each term.
//!
//! So a dense quotient costs one probe a term in all. A sparse one can cost two for each variable,
//! which is why there is a budget. If N is not wanted, its sequences just stay open.

use rks_diversify::Scaling;
use rks_field::sorting::Order;
use rks_field::{Field, Rng, slices};
use rks_interp::Setback;
use rks_linalg::engine::solve_one;
use rks_poly::{Layout, Monomials, Polynomial, Progression};
use rks_subst::Substitution;
use rks_univariate::{Context, Fraction, Recurrence};

use super::axes::slope;
use super::matching::read_among;
use crate::Error;
use crate::curve::{Curves, Fractions};
use crate::part_solver::PartSolver;
use crate::parts::{DENOMINATOR, NUMERATOR, Part, Parts};

/// The numerator, if it is wanted, and the denominator.
pub(super) type Sides<E> = [Option<Polynomial<E>>; 2];

pub(super) struct Zippel<'a, F: Field> {
    /// On the cleared outputs.
    pub curves: Curves<'a, F>,
    pub center: &'a Scaling<F>,
    /// By variable and then by output.
    pub axes: &'a [Fractions<F>],
    /// The total degrees of each output's two sides.
    pub degrees: &'a [[u64; 2]],
    pub with_numerators: bool,
    /// The most probes.
    pub budget: usize,
}

impl<F: Field> Zippel<'_, F> {
    /// The sides of each output, or `None` if the budget does not suffice.
    pub fn interpolate(mut self, rng: &mut Rng) -> Result<Option<Vec<Sides<F::Elem>>>, Error> {
        let field = self.curves.field();
        let variables = self.axes.len();
        let mut all = Vec::new();
        for fraction in &self.axes[0] {
            let values = first_values(field, fraction).ok_or(Setback::Coincidence)?;
            let constant = |side: usize| {
                Polynomial::monomial(slices::sum(field, &values[side]), &vec![0; variables])
            };
            all.push([
                self.with_numerators.then(|| constant(NUMERATOR)),
                Some(constant(DENOMINATOR)),
            ]);
        }
        let mut ratio = vec![field.one(); variables];
        for variable in 0..variables {
            let mut stages = Vec::new();
            for (output, sides) in all.iter_mut().enumerate() {
                let images = self.axes[variable][output].sides();
                if (0..2).any(|side| sides[side].is_some() && images[side].len() > 1) {
                    let stage = self.stage(variable, output, std::mem::take(sides), &ratio);
                    stages.push(stage.ok_or(Setback::Coincidence)?);
                }
            }
            let before = self.budget;
            if !self.follow(variable, &mut stages, &ratio, rng)? {
                return Ok(None);
            }
            // A later variable seldom costs less, so it is better to give up now.
            let has_denominator =
                |axis: &&Fractions<F>| axis.iter().any(|image| image.denominator().len() > 1);
            let later = self.axes[variable + 1..].iter().filter(has_denominator);
            if (before - self.budget).saturating_mul(later.count()) > self.budget {
                return Ok(None);
            }
            for stage in stages {
                all[stage.parts.output] = stage
                    .sides
                    .map(|side| Some(side?.extended(field, variable, &stage.parts)));
            }
            ratio[variable] = field.random_unit(rng);
        }
        let back = self.center.inverse();
        let unscale = |sides: Sides<_>| sides.map(|side| Some(back.apply(side?)));
        Ok(Some(all.into_iter().map(unscale).collect()))
    }

    /// The stage that adds `variable` to the `known` sides of an output.
    fn stage(
        &self,
        variable: usize,
        output: usize,
        known: Sides<F::Elem>,
        ratio: &[F::Elem],
    ) -> Option<Stage<F>> {
        let context = self.curves.context;
        let field = context.field();
        let mut parts = Parts::new(output, Vec::new());
        let mut sides = [None, None];
        let images = first_values(field, &self.axes[variable][output])?;
        for (side, known) in known.into_iter().enumerate() {
            let first = parts.list.len();
            parts.add_side(field, side, &images[side]);
            let Some(known) = known else { continue };
            let degree = self.degrees[output][side];
            let mut new = Side::new(field, known, ratio, degree, first, &parts.list[first..]);
            if self.follows_from_degree(variable, output, side) {
                new.homogenize(context, &mut parts);
            }
            parts.totals[side] = Some(Vec::new());
            sides[side] = Some(new);
        }
        Some(Stage { parts, sides })
    }

    /// Whether `variable` is the last one of a homogeneous side. By Euler's identity, a side is
    /// homogeneous if its slopes add up to its degree times its value.
    fn follows_from_degree(&self, variable: usize, output: usize, side: usize) -> bool {
        let field = self.curves.field();
        let images = || self.axes.iter().map(|axis| axis[output].sides()[side]);
        let degree = self.degrees[output][side];
        if images().skip(variable + 1).any(|image| image.len() > 1)
            || field.characteristic() <= degree.into()
        {
            return false;
        }
        let sum = images().try_fold(field.zero(), |sum, image| {
            let inverse = field.inv(slices::sum(field, image))?;
            Some(field.add(sum, field.mul(slope(self.curves.ring(), image), inverse)))
        });
        sum == Some(field.embed(degree))
    }

    /// Takes curves until all sequences are read. False if the budget does not suffice.
    fn follow(
        &mut self,
        variable: usize,
        stages: &mut [Stage<F>],
        ratio: &[F::Elem],
        rng: &mut Rng,
    ) -> Result<bool, Error> {
        let context = self.curves.context;
        let weights = (0..ratio.len()).map(|other| u64::from(other == variable));
        let weights = Substitution::new(weights.collect());
        let solver = PartSolver::new(self.curves, &weights, rng);
        let starts = Progression::new(self.center.factors(), ratio, 0);
        let mut open: Vec<&mut Stage<F>> = stages.iter_mut().collect();
        let mut curves = 1;
        loop {
            let mut len = usize::MAX;
            let mut unfinished = Vec::new();
            for stage in open {
                let mut wanted = usize::MAX;
                for side in stage.sides.iter_mut().flatten() {
                    let own = side.advance(context, &mut stage.parts, rng);
                    wanted = wanted.min(own.ok_or(Setback::Coincidence)?);
                }
                len = len.min(wanted);
                unfinished.extend((wanted < usize::MAX).then_some(stage));
            }
            open = unfinished;
            let Some(width) = open.iter().map(|stage| stage.parts.width()).max() else {
                return Ok(true);
            };
            let Some(rest) = self.budget.checked_sub(width * len) else {
                return Ok(false);
            };
            self.budget = rest;
            let mut parts: Vec<_> = open
                .iter_mut()
                .map(|stage| stage.with_totals(context, curves + len))
                .collect();
            solver.run(&mut parts, starts, curves..curves + len, rng)?;
            curves += len;
        }
    }
}

/// Both sides of a fraction on an axis, scaled so that the denominator is 1 at the center.
fn first_values<F: Field>(field: &F, fraction: &Fraction<F::Elem>) -> Option<[Vec<F::Elem>; 2]> {
    let scale = field.inv(slices::sum(field, fraction.denominator()))?;
    Some(fraction.sides().map(|side| {
        let mut values = side.to_vec();
        slices::scale(field, &mut values, scale);
        values
    }))
}

/// One output while a variable is added.
struct Stage<F: Field> {
    parts: Parts<F::Elem>,
    sides: [Option<Side<F>>; 2],
}

impl<F: Field> Stage<F> {
    /// The parts, with totals for at least this many curves.
    fn with_totals(&mut self, context: &Context<F>, curves: usize) -> &mut Parts<F::Elem> {
        for (side, totals) in self.sides.iter().zip(&mut self.parts.totals) {
            if let (Some(side), Some(totals)) = (side, totals)
                && totals.len() < curves
            {
                *totals = context
                    .ring()
                    .power_sums(&side.nodes, &side.coefficients, 2 * curves);
            }
        }
        &mut self.parts
    }
}

/// What is known of one side, by ascending total degree, and its sequences.
struct Side<F: Field> {
    monomials: Monomials,
    coefficients: Vec<F::Elem>,
    nodes: Vec<F::Elem>,
    /// By ascending power, and so with ever fewer candidates.
    sequences: Vec<CoefficientSequence<F>>,
}

struct CoefficientSequence<F: Field> {
    /// Its place in the list of parts.
    part: usize,
    /// It has only the first so many known monomials, and the first `below` of them leave it degree to spare.
    candidates: usize,
    below: usize,
    recurrence: Recurrence<F>,
    /// The places of its monomials, and their coefficients.
    terms: Option<(Vec<usize>, Vec<F::Elem>)>,
}

impl<F: Field> Side<F> {
    /// `parts` are its own, and begin at the place `first` in the list.
    fn new(
        field: &F,
        known: Polynomial<F::Elem>,
        ratio: &[F::Elem],
        degree: u64,
        first: usize,
        parts: &[Part<F::Elem>],
    ) -> Self {
        let totals = known.monomials().weighted_degrees(&vec![1; ratio.len()]);
        let mut order: Vec<usize> = (0..totals.len()).collect();
        order.order_by_key(|&term| totals[term]);
        let monomials = known.monomials().select(order.iter().copied());
        let sequence = |(part, own): (usize, &Part<F::Elem>)| CoefficientSequence {
            part,
            candidates: order.partition_point(|&term| totals[term] + own.power <= degree),
            below: order.partition_point(|&term| totals[term] + own.power < degree),
            recurrence: Recurrence::new(field),
            terms: None,
        };
        let coefficients = order.iter().map(|&term| known.coefficients()[term]);
        Self {
            coefficients: coefficients.collect(),
            nodes: monomials.values(field, ratio),
            monomials,
            sequences: (first..).zip(parts).map(sequence).collect(),
        }
    }

    /// Gives each known term the power that makes up the total degree.
    fn homogenize(&mut self, context: &Context<F>, parts: &mut Parts<F::Elem>) {
        for index in 1..self.sequences.len() {
            let places = self.sequences[index].below..self.sequences[index].candidates;
            let weights = self.coefficients[places.clone()].to_vec();
            self.close(context, parts, index, places.collect(), weights);
        }
    }

    fn close(
        &mut self,
        context: &Context<F>,
        parts: &mut Parts<F::Elem>,
        index: usize,
        places: Vec<usize>,
        weights: Vec<F::Elem>,
    ) {
        let nodes: Vec<_> = places.iter().map(|&place| self.nodes[place]).collect();
        let part = &mut parts.list[self.sequences[index].part];
        if part.values.len() < nodes.len() {
            part.values = context.ring().power_sums(&nodes, &weights, nodes.len());
        }
        part.connection = Some(context.ring().annihilator(&nodes));
        self.sequences[index].terms = Some((places, weights));
    }

    /// Reads the sequences that have enough values, but never the last one that is open. Gives the curves
    /// to take next, which is `usize::MAX` if it needs none, or `None` after a coincidence.
    fn advance(
        &mut self,
        context: &Context<F>,
        parts: &mut Parts<F::Elem>,
        rng: &mut Rng,
    ) -> Option<usize> {
        let is_open = |sequence: &&CoefficientSequence<F>| sequence.terms.is_none();
        let mut open = self.sequences.iter().filter(is_open).count();
        let mut wanted = usize::MAX;
        for index in (0..self.sequences.len()).rev() {
            let sequence = &mut self.sequences[index];
            if open == 1 || sequence.terms.is_some() {
                continue;
            }
            let values = &parts.list[sequence.part].values;
            let nodes = &self.nodes[..sequence.candidates];
            let (places, weights) = if nodes.len() <= values.len() {
                let weights = solve_one(context.ring(), nodes, values)?;
                ((0..nodes.len()).collect(), weights)
            } else {
                let recurrence = &mut sequence.recurrence;
                recurrence.catch_up(context.ring(), values);
                let missing = recurrence.wanted(context);
                if missing > 0 {
                    wanted = wanted.min(missing).min(nodes.len() - values.len());
                    continue;
                }
                read_among(context, recurrence, nodes, rng)?
            };
            self.close(context, parts, index, places, weights);
            open -= 1;
        }
        Some(if open == 1 { usize::MAX } else { wanted })
    }

    /// The side with `variable` added.
    fn extended(self, field: &F, variable: usize, parts: &Parts<F::Elem>) -> Polynomial<F::Elem> {
        let power = |sequence: &CoefficientSequence<F>| parts.list[sequence.part].power;
        let mut highest = self.monomials.highest();
        highest[variable] = self.sequences.last().map_or(0, power);
        let layout = Layout::new(&highest);
        let known = self.monomials.in_layout(&layout);
        let mut rest = self.coefficients;
        for (places, weights) in self.sequences.iter().flat_map(|sequence| &sequence.terms) {
            for (&place, &weight) in places.iter().zip(weights) {
                rest[place] = field.sub(rest[place], weight);
            }
        }
        let last = ((0..rest.len()).collect(), rest);
        let mut words = Vec::new();
        let mut coefficients = Vec::new();
        for sequence in &self.sequences {
            let (places, weights) = sequence.terms.as_ref().unwrap_or(&last);
            for &place in places {
                let start = words.len();
                words.extend_from_slice(known.packed(place));
                layout.add(&mut words[start..], variable, power(sequence));
            }
            coefficients.extend_from_slice(weights);
        }
        Polynomial::new(field, &Monomials::from_packed(layout, words), &coefficients)
    }
}
