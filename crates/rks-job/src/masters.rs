//! The choice of a system's masters, and the advice to have them chosen.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use rks_expr::{LinearForms, Program};
use rks_solve::{MasterSearch, Reduction, Sector, Solver};

use crate::job::{Job, Status};

/// A trial costs about as much as a thousand probes, so it waits until the run foresees more,
const LEAST_PROBES: u64 = 2000;
/// and so many products, which take about a second.
const LEAST_PRODUCTS: u64 = 1 << 31;
/// What the interpolation spends on one value, in products.
const PRODUCTS_OF_A_VALUE: usize = 64;
/// The candidates of a trial.
const TRIED_CANDIDATES: usize = 16;
/// A basis is poor if a trial gains this much.
const POOR: f64 = 3.0;

/// The `amplitudes` are among the unknowns, and never become masters.
pub(crate) fn search(forms: &LinearForms, amplitudes: &[String]) -> MasterSearch {
    let sectors = forms.unknowns().iter().zip(forms.sectors());
    MasterSearch::new(sectors.map(|(name, sector)| {
        if amplitudes.contains(name) {
            Sector::Excluded
        } else {
            sector
        }
    }))
}

/// Tries other masters once a run turns out long, and says so if they are far better.
pub(crate) struct Adviser {
    forms: LinearForms,
    solver: Solver,
    amplitudes: Vec<String>,
    /// The probes from which the run counts as long.
    patience: u64,
    has_tried: AtomicBool,
    advice: OnceLock<String>,
}

impl Adviser {
    /// `None` if the `reduction` has no choice.
    pub fn new(
        forms: LinearForms,
        solver: Solver,
        amplitudes: Vec<String>,
        reduction: &Reduction<Program>,
    ) -> Option<Arc<Self>> {
        let entries = reduction.entries();
        entries.iter().find(|entry| entry.of().is_some())?;
        let probe = reduction.products() + PRODUCTS_OF_A_VALUE * entries.len();
        Some(Arc::new(Self {
            forms,
            solver,
            amplitudes,
            patience: LEAST_PROBES.max(LEAST_PRODUCTS / probe as u64),
            has_tried: AtomicBool::new(false),
            advice: OnceLock::new(),
        }))
    }

    /// The same job, whose progress it follows.
    pub fn watching(self: &Arc<Self>, job: &Job) -> Job {
        let adviser = Arc::clone(self);
        let plain = job.clone();
        job.clone().observer(move |status: Status| {
            if status.total >= adviser.patience && !adviser.has_tried.swap(true, Ordering::Relaxed)
            {
                adviser.advise(&plain);
            }
            (plain.observer)(status)
        })
    }

    pub fn advice(&self) -> Option<&String> {
        self.advice.get()
    }

    fn advise(&self, job: &Job) {
        let forms = &self.forms;
        // A trial that fails is no reason to end the run.
        let trial = search(forms, &self.amplitudes)
            .candidates(TRIED_CANDIDATES)
            .rounds(1)
            .run(&self.solver, forms.system(), forms.coefficients());
        if let Some(gain) = trial
            .ok()
            .map(|masters| masters.gain())
            .filter(|&gain| gain >= POOR)
        {
            job.tell(self.advice.get_or_init(|| {
                format!(
                    "these masters are a poor basis, and others make the rules about {gain:.0} times smaller; \
                     have the masters chosen"
                )
            }));
        }
    }
}
