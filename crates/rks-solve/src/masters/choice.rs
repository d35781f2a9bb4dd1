//! The search as a whole: solves the candidates and the sample on a line, and goes through the sectors.

use std::collections::BTreeMap;

use rks_field::{Field, Rng};
use rks_lift::{Interpolator, ModularBox};
use rks_poly::BlackBox;
use rks_quotient::engine::on_line;
use rks_univariate::Context;

use super::candidates::{Candidates, Sector};
use super::descent::{Descent, Fractions};
use super::rule::{Line, Size};
use crate::error::require;
use crate::plan::Planner;
use crate::replay::{Boxed, Replay};
use crate::sample::Fixed;
use crate::solver::{Chosen, Work};
use crate::{Error, Solver, System};

/// The choice must be the same in every run, for a checkpoint and for the ranks of a cluster.
const SEED: u64 = 0;
/// A rule that needs more points on the line is left out.
const MOST_POINTS: usize = 1024;
/// The work of a step grows with the square of the masters that it looks at.
const MOST_AT_ONCE: usize = 16;
/// A round that leaves more than this share of the cost is the last.
const LAST_ROUND: f64 = 0.85;

/// Looks for the free unknowns in which a system's targets have small rules.
#[derive(Clone, Debug)]
pub struct MasterSearch {
    sectors: Vec<Sector>,
    candidates: usize,
    rounds: usize,
}

/// The free unknowns that a [`MasterSearch`] has chosen.
#[derive(Clone, Debug)]
pub struct Masters {
    unknowns: Vec<usize>,
    gain: f64,
}

impl Masters {
    fn new(mut unknowns: Vec<usize>, gain: f64) -> Self {
        unknowns.sort_unstable();
        Self { unknowns, gain }
    }

    /// They ascend. They stay free if they are [eliminated last](System::reordered).
    pub fn unknowns(&self) -> &[usize] {
        &self.unknowns
    }

    /// How many times smaller the rules are in them than in the system's own order. It is a rough estimate.
    pub fn gain(&self) -> f64 {
        self.gain
    }
}

impl MasterSearch {
    /// The stage in which an [observer](Solver::observer) hears of sectors, and not of rows.
    pub const STAGE: &'static str = "choosing masters";

    /// For a system whose unknowns are in these `sectors`.
    pub fn new(sectors: impl IntoIterator<Item = Sector>) -> Self {
        Self {
            sectors: sectors.into_iter().collect(),
            candidates: 64,
            rounds: 6,
        }
    }

    /// Tries the last so many unknowns of each sector. The default is 64.
    #[must_use]
    pub fn candidates(mut self, most: usize) -> Self {
        self.candidates = most;
        self
    }

    /// Goes through the sectors at most this often. The default is 6.
    #[must_use]
    pub fn rounds(mut self, most: usize) -> Self {
        self.rounds = most;
        self
    }

    /// The masters for the targets of `solver`. They do not depend on its seed.
    ///
    /// # Errors
    /// Those of [`Solver::reduce`], and if there is not one sector for each unknown.
    pub fn run(
        &self,
        solver: &Solver,
        system: &System,
        coefficients: &dyn ModularBox,
    ) -> Result<Masters, Error> {
        let is_complete = self.sectors.len() == system.unknowns();
        require(is_complete, "there must be one sector for each unknown")?;
        let mut work = Work::new(solver, system, coefficients, SEED)?;
        match work.choose(true)? {
            Chosen::Word(black_box, fixed) => self.over(&mut work, black_box, fixed),
            Chosen::Extended(black_box, fixed, _) => self.over(&mut work, black_box, fixed),
        }
    }

    fn over<F: Field>(
        &self,
        work: &mut Work<'_>,
        coefficients: Boxed<'_, F>,
        fixed: Fixed<F::Elem>,
    ) -> Result<Masters, Error> {
        let field = coefficients.field();
        let mut rng = Rng::new(SEED + 1);
        // Without a variable to follow, as where relations fix them all, there are no degrees to judge by.
        let may_improve = self.rounds > 0 && fixed.len() < coefficients.variables();
        let (candidates, plan) = work.planning(&coefficients, fixed.clone(), |_, planner| {
            let (independent, echelon) = planner.independent()?;
            let most = self.candidates;
            let candidates = Candidates::new(
                &field,
                &echelon,
                planner.targets,
                &self.sectors,
                most,
                &mut rng,
            );
            if !may_improve {
                return Ok((candidates, None));
            }
            let blocks = candidates.blocks.iter().map(|block| &block.candidates);
            let mut wanted: Vec<usize> = blocks
                .chain([&candidates.sample])
                .flatten()
                .copied()
                .collect();
            wanted.sort_unstable();
            wanted.dedup();
            let work = echelon.reducer.work;
            drop(echelon);
            let planner = Planner {
                targets: &wanted,
                ..planner
            };
            Ok((candidates, Some(planner.record(independent, work)?)))
        })?;
        let columns = candidates.blocks.iter().flat_map(|block| &block.masters);
        let Some(plan) = plan else {
            return Ok(Masters::new(columns.copied().collect(), 1.0));
        };

        let span = tracing::info_span!("stage", name = Self::STAGE, gain = tracing::field::Empty);
        let mut origin = field.random_units(coefficients.variables(), &mut rng);
        let mut direction = field.random_units(origin.len(), &mut rng);
        for (variable, value) in fixed {
            origin[variable] = value;
            direction[variable] = field.zero();
        }
        let replay = Replay::boxed(&plan.tapes, coefficients).ok_or(Error::Undefined)?;
        let mut session = Interpolator::new().seed(SEED).session();
        let fractions = on_line(&mut session, &replay, origin, direction, MOST_POINTS)
            .map_err(rks_lift::Error::from)?;
        drop(replay);
        let constant = self.sectors.len();
        let mut rules = BTreeMap::<usize, Option<Fractions<F::Elem>>>::new();
        for (entry, fraction) in plan.entries.iter().zip(fractions) {
            let rule = rules.entry(entry.unknown()).or_insert(Some(Vec::new()));
            match (rule.as_mut(), fraction) {
                (Some(rule), Some(fraction)) => {
                    rule.push((entry.of().unwrap_or(constant), fraction))
                }
                _ => *rule = None,
            }
        }
        drop(plan);
        let rule = |unknown: &usize| rules.get(unknown)?.as_ref();

        let sample: Vec<_> = candidates.sample.iter().filter_map(rule).collect();
        let sizes = sample
            .iter()
            .copied()
            .flatten()
            .map(|(_, own)| Size::of(own));
        let points = sizes.map(Size::points).max().unwrap_or(1);
        let line = Line {
            context: &Context::new(&field),
            parameters: field.random_units(points, &mut rng),
        };
        let mut descent = Descent::new(&line, &sample);
        let first = descent.cost();
        for _ in 0..self.rounds {
            let before = descent.cost();
            for (done, block) in candidates.blocks.iter().enumerate() {
                work.watch
                    .report(Self::STAGE, done, candidates.blocks.len())?;
                let own = block
                    .candidates
                    .iter()
                    .filter_map(|unknown| Some((*unknown, rule(unknown)?)));
                let own: Vec<_> = own.collect();
                for masters in block
                    .masters
                    .chunks(MOST_AT_ONCE)
                    .filter(|_| !own.is_empty())
                {
                    descent.improve(masters, &own);
                }
            }
            if descent.cost() >= LAST_ROUND * before {
                break;
            }
        }
        let gain = first.max(1.0) / descent.cost().max(1.0);
        span.record("gain", gain.round());
        Ok(Masters::new(
            columns.map(|&column| descent.master_in(column)).collect(),
            gain,
        ))
    }
}
