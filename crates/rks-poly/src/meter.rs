//! Counts and times the probes of a job, stage by stage.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tracing::field::Empty;

use crate::ProbeError;

/// Transforms and solvers hold about this many elements for each value probed.
const WORKING_COPIES: u64 = 8;

/// How far an interpolation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing, in a few words for people.
    pub stage: &'static str,
    /// The points evaluated so far.
    pub probes: u64,
    /// The points asked for or foreseen so far. It grows as more is learnt.
    pub expected: u64,
    /// The points that a checkpoint has answered so far.
    pub checkpoint_hits: u64,
    /// The outputs that the current step works on, or 0 if it does not tell them apart.
    pub outputs: u64,
    /// Those of them that it has finished.
    pub finished_outputs: u64,
}

/// Hears of progress after each batch, from any thread. It cancels the work by returning `Break`.
pub type Observer = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// Counts and times the probes of one job, enforces its limit and reports its progress.
///
/// Each stage is a `tracing` span called `stage`, with the fields `name`, `probes` and
/// `black_box_seconds`.
pub struct Meter {
    limit: u64,
    memory: u64,
    observer: Option<Observer>,
    pub(crate) checkpoint_hits: AtomicU64,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    progress: Progress,
    requested: u64,
    /// Requests may overlap, so the clock runs while any of them does.
    running: usize,
    since: Instant,
    busy: Duration,
    stage: Option<Stage>,
}

/// The span of the current stage, and the counts at which that began.
#[derive(Debug)]
struct Stage {
    span: tracing::Span,
    probes: u64,
    busy: Duration,
}

impl State {
    fn end_stage(&mut self) {
        if let Some(Stage { span, probes, busy }) = self.stage.take() {
            span.record("probes", self.progress.probes - probes);
            span.record(
                "black_box_seconds",
                (self.busy - busy).as_millis() as f64 / 1e3,
            );
        }
    }
}

impl Drop for State {
    fn drop(&mut self) {
        self.end_stage();
    }
}

impl Default for Meter {
    fn default() -> Self {
        Self::new(u64::MAX, None)
    }
}

impl fmt::Debug for Meter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Meter")
            .field("limit", &self.limit)
            .field("state", &self.state)
            .finish_non_exhaustive()
    }
}

impl Meter {
    /// A meter that allows `limit` probes.
    pub fn new(limit: u64, observer: Option<Observer>) -> Self {
        let state = State {
            progress: Progress {
                stage: "probing",
                probes: 0,
                expected: 0,
                checkpoint_hits: 0,
                outputs: 0,
                finished_outputs: 0,
            },
            requested: 0,
            running: 0,
            since: Instant::now(),
            busy: Duration::ZERO,
            stage: None,
        };
        Self {
            limit,
            memory: u64::MAX,
            observer,
            checkpoint_hits: AtomicU64::new(0),
            state: Mutex::new(state),
        }
    }

    /// Refuses requests that cannot be worked on in this many bytes.
    #[must_use]
    pub fn with_memory(mut self, bytes: u64) -> Self {
        self.memory = bytes;
        self
    }

    /// The probes that the job may take.
    pub fn limit(&self) -> u64 {
        self.limit
    }

    /// The bytes that the job may use.
    pub fn memory(&self) -> u64 {
        self.memory
    }

    /// Makes sure that there is room to work on this many values of the type `E`.
    ///
    /// # Errors
    /// [`ProbeError::Memory`] if there is not.
    pub fn check_room<E>(&self, values: usize) -> Result<(), ProbeError> {
        let bytes = (values as u64).saturating_mul(WORKING_COPIES * size_of::<E>() as u64);
        if bytes <= self.memory {
            Ok(())
        } else {
            Err(ProbeError::Memory(self.memory))
        }
    }

    /// The points evaluated so far.
    pub fn probes(&self) -> u64 {
        self.state().progress.probes
    }

    /// How many of those a checkpoint has answered.
    pub fn checkpoint_hits(&self) -> u64 {
        self.checkpoint_hits.load(Ordering::Relaxed)
    }

    /// The wall time spent in the black box so far.
    pub fn black_box_time(&self) -> Duration {
        self.state().busy
    }

    /// Names the stage that begins or goes on, and foresees that it takes `probes` more points.
    pub fn announce(&self, stage: &'static str, probes: u64) {
        let mut state = self.state();
        if state.stage.is_none() || state.progress.stage != stage {
            state.end_stage();
            let span = tracing::info_span!(
                "stage",
                name = stage,
                probes = Empty,
                black_box_seconds = Empty
            );
            state.stage = Some(Stage {
                span,
                probes: state.progress.probes,
                busy: state.busy,
            });
        }
        state.progress.stage = stage;
        state.progress.expected = state.requested.saturating_add(probes);
    }

    /// Says that so many of the `outputs` are `finished`.
    pub fn count_outputs(&self, finished: usize, outputs: usize) {
        let progress = &mut self.state().progress;
        progress.finished_outputs = finished as u64;
        progress.outputs = outputs as u64;
    }

    /// Ends the current stage's span without beginning another.
    pub fn end_stage(&self) {
        self.state().end_stage();
    }

    /// Gives the observer a chance to cancel work that takes no probes.
    ///
    /// # Errors
    /// If it does.
    pub fn poll(&self) -> Result<(), ProbeError> {
        self.advance(0)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the clock for a request of `probes` points, unless they would pass the limit.
    pub(crate) fn request(&self, probes: usize) -> Result<Request<'_>, ProbeError> {
        let mut state = self.state();
        let requested = state.requested.saturating_add(probes as u64);
        if requested > self.limit {
            return Err(ProbeError::Limit(self.limit));
        }
        state.requested = requested;
        state.progress.expected = state.progress.expected.max(requested);
        if state.running == 0 {
            state.since = Instant::now();
        }
        state.running += 1;
        Ok(Request(self))
    }

    pub(crate) fn advance(&self, probes: usize) -> Result<(), ProbeError> {
        let progress = {
            let mut state = self.state();
            state.progress.probes += probes as u64;
            state.progress.checkpoint_hits = self.checkpoint_hits();
            state.progress
        };
        match self.observer.as_ref().map(|observer| observer(progress)) {
            Some(ControlFlow::Break(())) => Err(ProbeError::Cancelled),
            _ => Ok(()),
        }
    }
}

/// Keeps the black box's clock running until it is dropped.
pub(crate) struct Request<'a>(&'a Meter);

impl Drop for Request<'_> {
    fn drop(&mut self) {
        let mut state = self.0.state();
        state.running -= 1;
        if state.running == 0 {
            let elapsed = state.since.elapsed();
            state.busy += elapsed;
        }
    }
}
