//! A progress bar for work that takes a while, on a terminal only.

use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use rks_job::Status;

use crate::arguments::Common;
use crate::locks::lock;

/// Quicker work shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

type Latest = Arc<Mutex<Option<Status>>>;

/// Draws until it is dropped.
pub struct Bar {
    latest: Latest,
    /// Dropping the sender stops the thread.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Bar {
    pub fn new(arguments: &Common) -> Self {
        let latest = Latest::default();
        let is_shown = !arguments.quiet && !arguments.verbose && std::io::stderr().is_terminal();
        let start = || {
            let (stop, stopped) = channel();
            let latest = Arc::clone(&latest);
            let thread = std::thread::Builder::new().spawn(move || paint(&latest, &stopped));
            Some((stop, thread.ok()?))
        };
        let painter = is_shown.then(start).flatten();
        Self { latest, painter }
    }

    /// Takes the status to show, from any thread.
    pub fn display(&self) -> impl Fn(Status) + Send + Sync + use<> {
        let latest = Arc::clone(&self.latest);
        move |status| *lock(&latest) = Some(status)
    }
}

fn paint(latest: &Latest, stopped: &Receiver<()>) {
    let is_running_after = |pause| stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
    if !is_running_after(DELAY) {
        return;
    }
    let template = "{spinner} {elapsed:>3} {msg:<26} {wide_bar} {prefix}";
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::new(1).with_style(style);
    loop {
        if let Some(status) = *lock(latest) {
            bar.set_message(status.stage);
            bar.set_length(status.total);
            bar.set_position(status.done);
            let [done, total] = [status.done, status.total].map(HumanCount);
            bar.set_prefix(match status.unit {
                "" => String::new(),
                unit => format!("{done}/{total} {unit}"),
            });
        }
        bar.tick();
        if !is_running_after(REDRAW) {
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
