//! Shows how far a run is: as a bar on a terminal, and otherwise as a line now and then.

use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use rks_job::Status;

use crate::arguments::Common;
use crate::console::{DRAWN, say};
use crate::locks::lock;

/// Quicker work shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// The pause between two lines doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(5);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// The latest status, and when and at which count its stage began.
#[derive(Clone, Copy)]
struct Stage {
    status: Status,
    start: (Instant, u64),
}

impl Stage {
    /// What it has done and has to do, from its own start.
    fn counts(&self) -> [u64; 2] {
        [self.status.done, self.status.total].map(|count| count.saturating_sub(self.start.1))
    }

    fn describe(&self, elapsed: Duration) -> String {
        let status = self.status;
        let [done, total] = self.counts();
        let mut parts = Vec::new();
        if !status.unit.is_empty() {
            parts.push(format!("{} {}", HumanCount(status.done), status.unit));
        }
        if status.outputs > 1 {
            let [finished, all] = [status.finished_outputs, status.outputs].map(HumanCount);
            parts.push(format!("{finished} of {all} outputs finished"));
        }
        let left = elapsed.as_secs_f64() * total.saturating_sub(done) as f64 / done as f64;
        if let Some(left) = Duration::try_from_secs_f64(left)
            .ok()
            .filter(|left| left.as_secs() > 0)
        {
            parts.push(format!("up to {} left in this stage", HumanDuration(left)));
        }
        parts.join(", ")
    }
}

type Latest = Arc<Mutex<Option<Stage>>>;

/// Shows the progress until it is dropped.
pub struct Bar {
    latest: Latest,
    /// Dropping the sender stops the thread.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Bar {
    pub fn new(arguments: &Common) -> Self {
        let latest = Latest::default();
        let is_drawn = !arguments.verbose && std::io::stderr().is_terminal();
        let show = if is_drawn { paint } else { write_lines };
        let start = || {
            let (stop, stopped) = channel();
            let latest = Arc::clone(&latest);
            let thread = std::thread::Builder::new().spawn(move || show(&latest, &stopped));
            Some((stop, thread.ok()?))
        };
        let painter = (!arguments.quiet).then(start).flatten();
        Self { latest, painter }
    }

    /// Takes the status to show, from any thread.
    pub fn display(&self) -> impl Fn(Status) + Send + Sync + use<> {
        let latest = Arc::clone(&self.latest);
        move |status| {
            let mut latest = lock(&latest);
            let earlier = latest.filter(|earlier| earlier.status.unit == status.unit);
            let start = match earlier {
                Some(earlier) if earlier.status.stage == status.stage => earlier.start,
                _ => (Instant::now(), status.done),
            };
            *latest = Some(Stage { status, start });
        }
    }
}

fn is_running_after(stopped: &Receiver<()>, pause: Duration) -> bool {
    stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout)
}

fn write_lines(latest: &Latest, stopped: &Receiver<()>) {
    let began = Instant::now();
    let mut pause = FIRST_PAUSE;
    while is_running_after(stopped, pause) {
        let stage = *lock(latest);
        if let Some(stage) = stage {
            let details = stage.describe(stage.start.0.elapsed());
            let comma = if details.is_empty() { "" } else { ", " };
            let seconds = began.elapsed().as_secs();
            say(format_args!(
                "progress after {seconds} s: {}{comma}{details}",
                stage.status.stage
            ));
        }
        pause = LONGEST_PAUSE.min(2 * pause);
    }
}

fn paint(latest: &Latest, stopped: &Receiver<()>) {
    if !is_running_after(stopped, DELAY) {
        return;
    }
    let template = "{spinner} {elapsed:>3} {prefix:<26} {bar:16} {wide_msg}";
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::new(1).with_style(style);
    *lock(&DRAWN) = Some(bar.clone());
    loop {
        let stage = *lock(latest);
        if let Some(stage) = stage {
            let [done, total] = stage.counts();
            bar.set_prefix(stage.status.stage);
            bar.set_length(total.max(1));
            bar.set_position(done);
            bar.set_message(stage.describe(stage.start.0.elapsed()));
        }
        bar.tick();
        if !is_running_after(stopped, REDRAW) {
            *lock(&DRAWN) = None;
            return bar.finish_and_clear();
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_is_for_the_stage_alone() {
        let mut status = Status::of("interpolating numerators");
        status.unit = "probes";
        status.done = 1500;
        status.total = 3000;
        status.outputs = 6574;
        status.finished_outputs = 6400;
        let stage = Stage {
            status,
            start: (Instant::now(), 1000),
        };
        assert_eq!(stage.counts(), [500, 2000]);
        assert_eq!(
            stage.describe(Duration::from_secs(10)),
            "1,500 probes, 6,400 of 6,574 outputs finished, up to 30 seconds left in this stage"
        );
    }
}
