//! The state that all steps of one job share.

use std::sync::Arc;
use std::time::Instant;

use rks_field::Rng;
use rks_poly::{Hints, Meter, Revision};

use super::schedule::Schedule;
use crate::engine::schedule::SLOW_PROBE;
use crate::options::Options;
use crate::{Method, Optimize, Report, Setback};

/// One job, which may take many interpolations: its options, generator, meter and error budget.
///
/// Begin one with [`Interpolator::session`](crate::Interpolator::session).
#[derive(Debug)]
pub struct Session {
    pub(crate) options: Options,
    schedule: &'static Schedule,
    seed: u64,
    rng: Rng,
    meter: Arc<Meter>,
    started: Instant,
    /// The final checks so far, and the sum of their chances of passing a wrong result.
    checks: u64,
    error_bound: f64,
    setbacks: Vec<Setback>,
    /// A denominator may show only after this many points of a line, so no degree is guessed sooner.
    pub line_length: usize,
}

impl Session {
    pub(crate) fn new(options: Options) -> Self {
        let seed = options.seed.unwrap_or_else(Rng::fresh_seed);
        let meter = Meter::new(options.max_probes, options.observer.clone());
        Self {
            meter: Arc::new(meter.with_memory(options.max_memory)),
            options,
            schedule: Schedule::of(Revision::LATEST),
            seed,
            rng: Rng::new(seed),
            started: Instant::now(),
            checks: 0,
            error_bound: 0.0,
            setbacks: Vec::new(),
            line_length: 0,
        }
    }

    /// The source of all random choices.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// The meter that all probes go through.
    pub fn meter(&self) -> Arc<Meter> {
        Arc::clone(&self.meter)
    }

    /// The numbers that decide the probes.
    pub fn schedule(&self) -> &'static Schedule {
        self.schedule
    }

    /// The revision that the probes follow.
    pub fn revision(&self) -> Revision {
        self.schedule.revision
    }

    /// Changes to the revision that a black box asks for, if it asks for one.
    pub fn follow(&mut self, revision: Option<Revision>) {
        if let Some(revision) = revision {
            self.schedule = Schedule::of(revision);
        }
    }

    /// The report on the work so far. It ends the current stage.
    pub fn report(&self) -> Report {
        self.meter.end_stage();
        Report {
            probes: self.meter.probes(),
            method: self.options.method,
            seed: self.seed,
            error_bound: self.error_bound,
            primes: Vec::new(),
            elapsed: self.started.elapsed(),
            black_box_time: self.meter.black_box_time(),
            retries: self.setbacks.clone(),
            checkpoint_hits: self.meter.checkpoint_hits(),
            revision: self.schedule.revision,
            is_direct: false,
        }
    }

    /// Records why an attempt failed. All later checks are longer for it.
    pub fn note_setback(&mut self, cause: Setback) {
        self.meter.end_stage();
        tracing::info!(%cause, "an attempt failed");
        self.setbacks.push(cause);
    }

    pub(crate) fn has_had_setback(&self) -> bool {
        !self.setbacks.is_empty()
    }

    /// The chance of error that the next final check may add.
    ///
    /// Check k gets 1/(k(k + 1)) of the error bound, and these shares sum to 1.
    pub fn allowance(&self) -> f64 {
        self.options.error_bound / ((self.checks + 1) as f64 * (self.checks + 2) as f64)
    }

    /// Records that a final check could have passed a wrong result with this chance.
    pub fn spend(&mut self, chance: f64) {
        self.checks += 1;
        self.error_bound += chance.max(f64::MIN_POSITIVE);
    }

    /// The most terms that an output may have, if each takes about `bytes_per_term` of memory.
    pub fn term_limit(&self, bytes_per_term: usize) -> usize {
        let fitting = self.options.max_memory / bytes_per_term.max(1) as u64;
        self.options
            .max_terms
            .unwrap_or(crate::Interpolator::DEFAULT_MAX_TERMS)
            .min(usize::try_from(fitting).unwrap_or(usize::MAX))
    }

    /// Whether the options name a method, a bound, a limit on probes or the fewest probes, which only
    /// interpolation heeds.
    pub fn asks_for_interpolation(&self) -> bool {
        let options = &self.options;
        options.method != Method::Auto
            || options.optimize == Some(Optimize::Probes)
            || options.terms.is_some()
            || options.degree.is_some()
            || options.max_probes != crate::Interpolator::DEFAULT_MAX_PROBES
    }

    /// Whether a step of a larger job may leave a box with these hints to the default method for the least time.
    pub fn allows_peeling(&self, hints: &Hints) -> bool {
        let options = &self.options;
        let has_bounds =
            options.terms.is_some() || options.degree.is_some() || hints.terms().is_some();
        options.method == Method::Auto && self.goal(hints) == Optimize::Time && !has_bounds
    }

    /// What to minimize for a box with these hints.
    pub(crate) fn goal(&self, hints: &Hints) -> Optimize {
        let is_slow = hints.cost().is_some_and(|cost| cost >= SLOW_PROBE);
        self.options.optimize.unwrap_or(if is_slow {
            Optimize::Probes
        } else {
            Optimize::Time
        })
    }
}
