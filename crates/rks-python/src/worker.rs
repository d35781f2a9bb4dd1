//! Runs a job on other threads, while the calling thread waits without the interpreter lock.
//!
//! The calling thread wakes to look for Ctrl-C, to show progress, and to call the user's function. So
//! that function runs where the user called from, and no other thread ever touches Python.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Failure;
use crate::outcome::Outcome;
use crate::settings::Settings;

/// The time between two looks for signals, and between two reports of progress.
const TICK: Duration = Duration::from_millis(100);
/// A cancelled job gets this long to close its checkpoint. One that is in a long step then ends unseen.
const GRACE: Duration = Duration::from_millis(500);
const STACK_BYTES: usize = 8 << 20;

/// The threads of the last job, with their number and their process, since a fork has none of them.
/// A job takes them out, so that one job can call another.
type Idle = Option<((Option<usize>, u32), ThreadPool)>;
static IDLE: Mutex<Idle> = Mutex::new(None);

/// The values at some leading points of a request: `None` for one that is declined.
pub type Values = Vec<Option<Vec<u64>>>;

/// A prime, the coordinates of some points, the number of those, and the outputs that are wanted unless all are.
type Request = (u64, Vec<u64>, usize, Option<Vec<usize>>);

enum Message {
    Evaluate(Request, Sender<Values>),
    Done(Box<std::thread::Result<Result<Outcome, Failure>>>),
}

#[derive(Default)]
struct Status {
    is_cancelled: AtomicBool,
    /// The stage, what is done, and what is expected.
    progress: Mutex<(&'static str, u64, u64)>,
}

impl Status {
    fn progress(&self) -> MutexGuard<'_, (&'static str, u64, u64)> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a job has of its caller.
pub struct Work {
    pub settings: Settings,
    status: Arc<Status>,
    messages: Sender<Message>,
}

impl Work {
    /// Takes the stage, what is done and what is expected, and says whether to go on.
    pub fn observer(
        &self,
    ) -> impl Fn(&'static str, u64, u64) -> ControlFlow<()> + Send + Sync + 'static {
        let status = Arc::clone(&self.status);
        move |stage, done, expected| {
            *status.progress() = (stage, done, expected);
            if status.is_cancelled.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }
    }

    /// The user's function at some of these points. `None` once the caller has given up.
    pub fn evaluate(&self, request: Request) -> Option<Values> {
        let (reply, values) = channel();
        let message = Message::Evaluate(request, reply);
        self.messages.send(message).ok()?;
        values.recv().ok()
    }
}

/// `answer(prime, coordinates, points, wanted)` gives values and perhaps an exception, and `show` takes progress.
pub fn run(
    py: Python<'_>,
    settings: Settings,
    answer: Option<Py<PyAny>>,
    show: Option<Py<PyAny>>,
    job: impl FnOnce(&Work) -> Result<Outcome, Failure> + Send + 'static,
) -> PyResult<Outcome> {
    let key = (settings.threads, std::process::id());
    let pool = threads(key)?;
    let (messages, inbox) = channel();
    let status = Arc::new(Status::default());
    let work = Work {
        settings,
        status: Arc::clone(&status),
        messages,
    };
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| job(&work)));
        // The caller may have gone.
        let _ = work.messages.send(Message::Done(Box::new(outcome)));
    });
    let mut caller = Caller {
        inbox,
        status,
        answer,
        show,
    };
    let outcome = caller.wait(py).inspect_err(|_| caller.cancel(py))?;
    if let Ok(mut idle) = IDLE.try_lock() {
        *idle = Some((key, pool));
    }
    Ok(outcome?)
}

fn threads(key: (Option<usize>, u32)) -> Result<ThreadPool, Failure> {
    match IDLE.try_lock().ok().and_then(|mut idle| idle.take()) {
        Some((known, pool)) if known == key => return Ok(pool),
        // Ending another process's threads could wait for a lock that nobody will release.
        Some(((_, process), pool)) if process != key.1 => std::mem::forget(pool),
        _ => {}
    }
    let builder = ThreadPoolBuilder::new()
        .num_threads(key.0.unwrap_or(0))
        .stack_size(STACK_BYTES);
    builder
        .build()
        .map_err(|error| Failure::limit(format!("the threads cannot be started: {error}")))
}

struct Caller {
    inbox: Receiver<Message>,
    status: Arc<Status>,
    answer: Option<Py<PyAny>>,
    show: Option<Py<PyAny>>,
}

impl Caller {
    fn receive(&mut self, py: Python<'_>, patience: Duration) -> Option<Message> {
        let inbox = &mut self.inbox;
        py.detach(move || inbox.recv_timeout(patience).ok())
    }

    fn wait(&mut self, py: Python<'_>) -> PyResult<Result<Outcome, Failure>> {
        let mut shown = Instant::now();
        loop {
            match self.receive(py, TICK) {
                Some(Message::Done(outcome)) => {
                    return outcome
                        .map_err(|_| PyRuntimeError::new_err("rks has a bug: it panicked"));
                }
                Some(Message::Evaluate(request, reply)) => {
                    let answer = self.answer.as_ref();
                    let answer = answer.expect("only a function's job asks for values");
                    let (values, error): (Values, Option<Bound<'_, PyAny>>) =
                        answer.bind(py).call1(request)?.extract()?;
                    // What was answered before an exception still goes into the checkpoint.
                    let _ = reply.send(values);
                    if let Some(error) = error {
                        return Err(PyErr::from_value(error));
                    }
                }
                None => {}
            }
            py.check_signals()?;
            if let Some(show) = self.show.as_ref().filter(|_| shown.elapsed() >= TICK) {
                let progress = *self.status.progress();
                show.call1(py, progress)?;
                shown = Instant::now();
            }
        }
    }

    fn cancel(&mut self, py: Python<'_>) {
        let started = Instant::now();
        // A job that waits for values ends when it gets none, once it has recorded the earlier ones.
        if self.answer.is_some()
            && !matches!(self.receive(py, TICK), None | Some(Message::Evaluate(..)))
        {
            return;
        }
        self.status.is_cancelled.store(true, Ordering::Relaxed);
        while let Some(Message::Evaluate(..)) =
            self.receive(py, GRACE.saturating_sub(started.elapsed()))
        {}
    }
}
