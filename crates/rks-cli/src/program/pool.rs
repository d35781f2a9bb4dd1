//! Hands probes to the copies of a program, and notices when one misbehaves.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use rks_field::{Residue, WordField};
use rks_interp::{Answers, BoxError, Points};
use rks_poly::wrapping::wanted_outputs;

use super::group::Group;
use super::protocol;
use super::settings::{Settings, Unstartable};
use super::worker::{Event, Worker};

/// The most probes that wait at one copy.
const PIPELINE: usize = 32;
/// Waiting is counted in these steps, so time during which this process was suspended is not.
const TICK: Duration = Duration::from_millis(100);
/// Without `--timeout`, an answer may take this long, or this many times the slowest so far.
const PATIENCE: (Duration, u32) = (Duration::from_secs(30), 100);
/// A program that is computing gets this many times longer, also for its first answer.
const BUSY_FACTOR: u32 = 4;
const FIRST_ANSWER: Duration = Duration::from_secs(24 * 3600);
/// After this long idle with no first answer, a second copy shows whether it only fails to flush.
const FLUSH_SUSPICION: Duration = Duration::from_secs(3);
/// How long a program gets to exit by itself.
const GRACE: Duration = Duration::from_secs(1);
/// At the first prime, where the search has no known end, one probe in this many is asked again.
const REPEAT_EVERY: u64 = 256;
const REMEMBERED: usize = 16;

/// The outputs that the probes of one batch ask for, and the end of their lines.
struct Selection {
    outputs: Vec<usize>,
    text: String,
}

#[derive(Clone)]
struct Request {
    point: String,
    selection: Option<Arc<Selection>>,
}

impl Request {
    fn line(&self) -> [&str; 3] {
        [
            &self.point,
            self.selection.as_ref().map_or("", |own| &own.text),
            "\n",
        ]
    }
}

#[derive(Clone)]
struct Exchange {
    field: WordField,
    request: Request,
    values: Option<Vec<Residue>>,
    worker: usize,
}

enum Task {
    Point(usize, Request),
    Repeat(Exchange),
}

impl Task {
    fn request(&self) -> &Request {
        match self {
            Self::Point(_, request) | Self::Repeat(Exchange { request, .. }) => request,
        }
    }
}

/// One copy of the program, and what it has been asked.
struct Instance {
    worker: Worker,
    tasks: VecDeque<Task>,
    waiting_since: Instant,
    waited: Duration,
    has_answered: bool,
}

pub struct Pool {
    copies: Vec<Instance>,
    /// The extra copy that tests for a missing flush, and whether it has answered.
    witness: Option<(Worker, bool)>,
    group: Group,
    settings: Settings,
    events: (SyncSender<Event>, Receiver<Event>),
    recent: VecDeque<Exchange>,
    first_field: Option<WordField>,
    answered: u64,
    repeated: u64,
    slowest: Duration,
    ticked: Instant,
    /// The clock ticks that the program has computed, where the system tells.
    ticks: Option<u64>,
    /// For how long those have not changed.
    idle: Duration,
    failure: Option<String>,
}

impl Pool {
    pub fn start(settings: Settings) -> Result<Self, BoxError> {
        let unstartable =
            |error| Unstartable(settings.command[0].to_string_lossy().into_owned(), error);
        let mut group = Group::new().map_err(unstartable)?;
        let events = sync_channel(4 * PIPELINE);
        let copy = |number| {
            let worker = Worker::start(&settings, &mut group, number, events.0.clone())
                .map_err(unstartable)?;
            Ok(Instance {
                worker,
                tasks: VecDeque::new(),
                waiting_since: Instant::now(),
                waited: Duration::ZERO,
                has_answered: false,
            })
        };
        let copies = (0..settings.jobs)
            .map(copy)
            .collect::<Result<_, Unstartable>>()?;
        Ok(Self {
            copies,
            witness: None,
            group,
            settings,
            events,
            recent: VecDeque::new(),
            first_field: None,
            answered: 0,
            repeated: 0,
            slowest: Duration::ZERO,
            ticked: Instant::now(),
            ticks: None,
            idle: Duration::ZERO,
            failure: None,
        })
    }

    pub fn repeated(&self) -> u64 {
        self.repeated
    }

    pub fn evaluate(
        &mut self,
        field: WordField,
        points: Points<'_, Residue>,
        answers: &mut Answers<'_, Residue>,
    ) -> Result<(), BoxError> {
        self.first_field.get_or_insert(field);
        let selection = self.settings.is_selective.then(|| {
            let outputs: Vec<_> = wanted_outputs(answers.wanted(), self.settings.outputs).collect();
            let text = protocol::selection(&outputs);
            Arc::new(Selection { outputs, text })
        });
        let task = |(index, point)| {
            let point = protocol::request(&field, point);
            let selection = selection.clone();
            Task::Point(index, Request { point, selection })
        };
        let tasks = points.iter().enumerate().map(task).collect();
        self.work(field, tasks, answers)
    }

    /// Asks for the latest probes again, and fails if an answer differs.
    pub fn repeat_recent(&mut self) -> Result<(), BoxError> {
        let tasks = self.recent.iter().cloned().map(Task::Repeat).collect();
        self.first_field.map_or(Ok(()), |field| {
            self.work(field, tasks, &mut Answers::new([]))
        })
    }

    /// The latest probe and standard error, for the end of a message.
    pub fn last_exchange(&self) -> String {
        self.recent.back().map_or(String::new(), |last| {
            self.context(last.worker, Some(&last.request))
        })
    }

    /// After one failure answers may still be on their way, so the pool is of no further use.
    fn work(
        &mut self,
        field: WordField,
        mut tasks: VecDeque<Task>,
        answers: &mut Answers<'_, Residue>,
    ) -> Result<(), BoxError> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone().into());
        }
        let mut run = || {
            (0..self.copies.len()).for_each(|copy| self.feed(copy, &mut tasks));
            while self.copies.iter().any(|copy| !copy.tasks.is_empty()) {
                match self.events.1.recv_timeout(TICK) {
                    Ok((copy, line)) if copy < self.copies.len() => {
                        self.receive(copy, line, field, &mut tasks, answers)?;
                        self.feed(copy, &mut tasks);
                    }
                    Ok((_, line)) => {
                        if let Some((_, has_answered)) = &mut self.witness {
                            *has_answered |= line.is_some();
                        }
                    }
                    Err(_) => {}
                }
                self.watch()?;
            }
            Ok(())
        };
        run().inspect_err(|error: &BoxError| self.failure = Some(error.to_string()))
    }

    /// Near the end of a batch a copy gets less, so that all finish together.
    fn feed(&mut self, copy: usize, tasks: &mut VecDeque<Task>) {
        let depth = (tasks.len() / (2 * self.copies.len())).clamp(1, PIPELINE);
        let copy = &mut self.copies[copy];
        if copy.tasks.is_empty() {
            copy.waiting_since = Instant::now();
            copy.waited = Duration::ZERO;
        }
        if copy.tasks.len() <= depth / 2 && !tasks.is_empty() {
            let known = copy.tasks.len();
            let count = (depth - copy.tasks.len()).min(tasks.len());
            copy.tasks.extend(tasks.drain(..count));
            let lines = copy.tasks.range(known..).map(|task| task.request().line());
            copy.worker.send(lines.flatten().collect());
        }
    }

    fn receive(
        &mut self,
        number: usize,
        line: Option<String>,
        field: WordField,
        tasks: &mut VecDeque<Task>,
        answers: &mut Answers<'_, Residue>,
    ) -> Result<(), BoxError> {
        let copy = &mut self.copies[number];
        // An answer that lacks its line break was cut short by the program's end.
        let Some(line) = line.filter(|line| line.ends_with(['\n', ')'])) else {
            let status = copy.worker.wait_until(Instant::now() + GRACE);
            let exited = status.map(|status| format!("exited before it answered ({status})"));
            return self.complain(number, exited.as_deref().unwrap_or("closed its output"));
        };
        let Some(task) = copy.tasks.front() else {
            let line = protocol::shortened(&line);
            return self.complain(number, &format!("wrote `{line}` when no probe was waiting"));
        };
        let (field, before) = match task {
            Task::Repeat(exchange) => (exchange.field, exchange.values.as_ref()),
            Task::Point(..) => (field, None),
        };
        let selection = task.request().selection.as_ref();
        let count = selection.map_or((self.settings.outputs, false), |own| {
            (own.outputs.len(), true)
        });
        let values = match protocol::answer(&field, count, &line) {
            Ok(values) => values,
            Err(fault) => return self.complain(number, &fault),
        };
        if matches!((before, &values), (Some(before), Some(now)) if before != now) {
            let what = "is not deterministic: it gave two different answers to one probe";
            return self.complain(number, what);
        }
        self.slowest = self.slowest.max(copy.waiting_since.elapsed());
        copy.waiting_since = Instant::now();
        copy.waited = Duration::ZERO;
        copy.has_answered = true;
        let Some(Task::Point(index, request)) = copy.tasks.pop_front() else {
            self.repeated += 1;
            return Ok(());
        };
        let spread = request
            .selection
            .as_ref()
            .zip(values.as_ref())
            .map(|(selection, values)| {
                let mut all = vec![Residue::default(); self.settings.outputs];
                selection
                    .outputs
                    .iter()
                    .zip(values)
                    .for_each(|(&output, &value)| all[output] = value);
                all
            });
        answers.deliver(index, spread.as_deref().or(values.as_deref()))?;
        self.recent.push_back(Exchange {
            field,
            request,
            values,
            worker: number,
        });
        self.recent
            .drain(..self.recent.len().saturating_sub(REMEMBERED));
        self.answered += 1;
        if self.first_field == Some(field)
            && (self.answered.is_multiple_of(REPEAT_EVERY) || [32, 96].contains(&self.answered))
        {
            tasks.push_back(Task::Repeat(self.recent[0].clone()));
        }
        Ok(())
    }

    /// Once a tick, looks for a copy that has kept us waiting too long.
    fn watch(&mut self) -> Result<(), BoxError> {
        if self.ticked.elapsed() < TICK {
            return Ok(());
        }
        let step = std::mem::replace(&mut self.ticked, Instant::now())
            .elapsed()
            .min(2 * TICK);
        for copy in self.copies.iter_mut().filter(|copy| !copy.tasks.is_empty()) {
            copy.waited += step;
        }
        let asked = (0..)
            .zip(&self.copies)
            .filter(|(_, copy)| !copy.tasks.is_empty());
        let Some((number, copy)) = asked.max_by_key(|(_, copy)| copy.waited) else {
            return Ok(());
        };
        let waited = copy.waited;
        let has_answered = copy.has_answered;
        if copy.worker.wants_terminal() {
            let what =
                "was stopped because it reads the terminal; it must take all its input from rks";
            return self.complain(number, what);
        }
        // Listing all processes is slow, so it is done once for each second of waiting.
        if waited.as_secs() > (waited - step.min(waited)).as_secs() {
            let processes = self.group.processes().into_iter();
            let ticks = processes
                .map(|process| process.ticks)
                .reduce(u64::saturating_add);
            let is_idle = ticks == self.ticks && waited.as_secs() > 1;
            self.idle = if is_idle {
                self.idle + Duration::from_secs(1)
            } else {
                Duration::ZERO
            };
            self.ticks = ticks;
        }
        let idle = self.idle.min(waited);
        if !has_answered && idle >= FLUSH_SUSPICION && self.fails_to_flush(number) {
            let what = "answers only when its input ends; it must flush its output after each line";
            return self.complain(number, what);
        }
        let patience = PATIENCE.0.max(self.slowest * PATIENCE.1);
        let stalled = match self.settings.timeout {
            Some(timeout) => !timeout.is_zero() && waited >= timeout,
            None if self.answered == 0 => {
                idle >= patience && self.ticks.is_some() || waited >= FIRST_ANSWER
            }
            None => idle >= patience || waited >= patience * BUSY_FACTOR,
        };
        if stalled {
            let processes = self.group.processes();
            let advice = if processes.iter().any(|process| process.is_stopped) {
                "it is stopped, perhaps because it reads the terminal; "
            } else if has_answered {
                ""
            } else {
                "it must flush after each line, and "
            };
            let seconds = waited.as_secs_f64();
            let what =
                format!("stalled: no answer for {seconds:.1} s ({advice}--timeout sets the wait)");
            return self.complain(number, &what);
        }
        Ok(())
    }

    /// A copy that started later and had its input closed has answered, and this one still has not.
    fn fails_to_flush(&mut self, number: usize) -> bool {
        if self.witness.is_none() {
            let events = self.events.0.clone();
            let started = Worker::start(&self.settings, &mut self.group, usize::MAX, events);
            self.witness = started.ok().map(|mut witness| {
                witness.send(self.copies[number].tasks[0].request().line().concat());
                witness.close_input();
                self.repeated += 1;
                (witness, false)
            });
        }
        self.answered == 0 && self.witness.as_ref().is_some_and(|witness| witness.1)
    }

    fn complain(&self, copy: usize, what: &str) -> Result<(), BoxError> {
        // Standard error has its own thread, which may be a moment behind.
        std::thread::sleep(TICK / 2);
        let waiting = self.copies[copy].tasks.front().map(Task::request);
        let request = waiting.or(self.recent.back().map(|last| &last.request));
        Err(format!("the program {what}{}", self.context(copy, request)).into())
    }

    fn context(&self, copy: usize, request: Option<&Request>) -> String {
        let probe = request.map_or(String::new(), |request| {
            format!(
                "\n  probe: {}",
                protocol::shortened(&request.line().concat())
            )
        });
        let errors = self.copies[copy].worker.last_errors();
        match errors.replace('\n', "\n    ") {
            errors if errors.is_empty() => probe,
            errors => format!("{probe}\n  its last standard error:\n    {errors}"),
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.copies
            .iter_mut()
            .for_each(|copy| copy.worker.close_input());
        let grace = self.failure.as_ref().map_or(GRACE, |_| Duration::ZERO);
        let deadline = Instant::now() + grace;
        self.copies
            .iter_mut()
            .for_each(|copy| _ = copy.worker.wait_until(deadline));
        // This comes before the copies are dropped, whose children could not be found afterwards.
        self.group.end();
    }
}
