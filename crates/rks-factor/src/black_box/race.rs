//! A search for factors races against plain interpolation, until it shows that the function splits.
//!
//! The interpolation gets 10 probes for each 3 of the search, and repeats none. So a function that does not split
//! costs at most 1.3 times as many as it would alone.

use std::sync::atomic::Ordering;

use rks_interp::{Interpolation, Interpolator, Report};
use rks_lift::Lifter;
use rks_poly::ProbeError;

use super::gate::Gate;
use super::memo::Memo;
use super::subject::{Products, Subject};
use crate::Error;

const SEARCH_SHARE: f64 = 0.3;
/// The probes of the first interpolation.
const FIRST_BUDGET: u64 = 1000;
/// A probe serves all outputs in an interpolation, but only one in a search.
const MOST_OUTPUTS: usize = 16;

struct Race<'a, C> {
    subject: &'a dyn Subject<C>,
    lifter: Lifter,
    limit: u64,
    memo: Memo,
    /// The probes that the search has asked for, and that the last interpolation was given.
    admitted: u64,
    budget: u64,
    is_open: bool,
    finished: Option<Products<C>>,
}

impl<C> Gate for Race<'_, C> {
    fn admit(&mut self, probes: usize) -> Result<(), Error> {
        if self.is_open {
            return Ok(());
        }
        self.admitted += probes as u64;
        let due = (self.admitted as f64 / SEARCH_SHARE) as u64;
        if due <= self.budget {
            return Ok(());
        }
        self.budget = due.max(FIRST_BUDGET).max(self.budget + self.budget / 4);
        let options = self.lifter.settings().0.clone();
        let allowed = self.budget.min(self.limit.saturating_sub(self.admitted));
        let options = self.memo.tally.step(options.max_probes(allowed), true);
        let lifter = self.lifter.with_options(options);
        self.memo.is_keeping.store(true, Ordering::Relaxed);
        let found = self.subject.interpolate(&lifter, &[], &self.memo);
        self.memo.is_keeping.store(false, Ordering::Relaxed);
        use rks_interp::Error::{Probe, TermLimit};
        use rks_lift::Error::{DegreeLimit, Interpolation};
        match found {
            Ok(found) => {
                self.finished = Some(found);
                return Err(ProbeError::Cancelled.into());
            }
            Err(Interpolation(Probe(ProbeError::Limit(_)))) => {}
            // The factors may well be within these limits.
            Err(DegreeLimit(_) | Interpolation(TermLimit(_) | Probe(ProbeError::Memory(_)))) => {
                self.budget = u64::MAX;
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    fn open(&mut self) {
        self.is_open = true;
    }
}

/// Each output as a product that is checked against the box. Its factors need not be irreducible.
pub(crate) fn products<C: Clone>(
    subject: &dyn Subject<C>,
    lifter: &Lifter,
) -> Result<Products<C>, Error> {
    let options = lifter.settings().0;
    let mut first = options.session();
    let seed = first.report().seed;
    let memo = Memo::default();
    let searching = options.clone().seed(first.rng().word());
    let mut session = memo.tally.step(searching, false).session();
    let mut race = Race {
        subject,
        lifter: lifter.with_options(options.clone().seed(seed)),
        limit: session.meter().limit(),
        memo,
        admitted: 0,
        budget: 0,
        is_open: false,
        finished: None,
    };
    let mut known = Vec::new();
    if let Some((2.., outputs @ 1..=MOST_OUTPUTS)) = subject.size(&mut session) {
        known.resize(outputs, Vec::new());
        for (output, known) in known.iter_mut().enumerate() {
            race.is_open = false;
            match subject.search(&mut session, lifter, output, known, &mut race) {
                _ if race.finished.is_some() => break,
                // The rest may be sparse enough to be interpolated all the same.
                Ok(()) | Err(Error::Degree { .. }) => {}
                Err(error) => return Err(error),
            }
        }
    }
    if race.finished.is_some() || known.iter().all(Vec::is_empty) {
        known.clear();
    }
    let searched = session.report();
    let options = race.lifter.settings().0.clone();
    // A limit of its own would tell a planner to interpolate.
    let left = match race.limit {
        Interpolator::DEFAULT_MAX_PROBES => race.limit,
        limit => limit.saturating_sub(searched.probes),
    };
    let tally = &race.memo.tally;
    let options = tally.step(options.max_probes(left), true);
    let lifter = race.lifter.with_options(options);
    let found = match race.finished {
        Some(found) => found,
        None if known.is_empty() => subject.whole(&lifter, &race.memo)?,
        None => subject.interpolate(&lifter, &known, &race.memo)?,
    };
    let mut report: Report = found.report().clone();
    report.probes = tally.probes.load(Ordering::Relaxed);
    report.checkpoint_hits = tally.checkpoint_hits.load(Ordering::Relaxed);
    report.black_box_time += searched.black_box_time;

    report.retries.extend(searched.retries);
    report.elapsed = first.report().elapsed;
    let mut results = found.into_results();
    for (result, known) in results.iter_mut().zip(known) {
        result.extend(known);
    }
    Ok(Interpolation::new(results, report))
}
