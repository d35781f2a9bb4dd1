//! One running copy of the program, with a thread on each of its pipes so that none can block us.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Sender, SyncSender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use super::group::Group;
use super::settings::Settings;
use crate::locks::lock;

/// Bytes of standard error that are kept.
const KEPT_ERRORS: usize = 2000;
/// Bytes allowed for each value of an answer, and at least this many thousand for a line.
const BYTES_PER_VALUE: u64 = 4096;

/// A line from the worker with this number, or `None` at the end of its output.
pub type Event = (usize, Option<String>);

pub struct Worker {
    child: Child,
    input: Option<Sender<String>>,
    errors: Arc<Mutex<Vec<u8>>>,
    error_reader: JoinHandle<()>,
}

impl Worker {
    pub fn start(
        settings: &Settings,
        group: &mut Group,
        number: usize,
        events: SyncSender<Event>,
    ) -> io::Result<Self> {
        let mut command = Command::new(&settings.command[0]);
        for name in &settings.hidden_variables {
            command.env_remove(name);
        }
        command.args(&settings.command[1..]).stdin(Stdio::piped());
        let mut child = group.spawn(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let mut stdin = child.stdin.take().expect("it was piped");
        let stdout = child.stdout.take().expect("it was piped");
        let mut stderr = child.stderr.take().expect("it was piped");
        let thread = || Builder::new().stack_size(128 << 10);

        let (input, lines) = channel::<String>();
        thread().spawn(move || {
            lines
                .iter()
                .try_for_each(|lines| stdin.write_all(lines.as_bytes()))
        })?;
        let longest = BYTES_PER_VALUE * (settings.outputs as u64 + 1000);
        thread().spawn(move || {
            let mut reader = BufReader::new(stdout);
            let mut next_line = || {
                let mut line = Vec::new();
                let read = reader.by_ref().take(longest).read_until(b'\n', &mut line);
                let length = read.ok().filter(|&length| length > 0)?;
                // A line that was cut off must not pass for a number.
                if length as u64 == longest {
                    line.extend(b" (cut off)");
                }
                Some(String::from_utf8_lossy(&line).into_owned())
            };
            std::iter::from_fn(&mut next_line)
                .map(Some)
                .chain([None])
                .try_for_each(|line| events.send((number, line)))
        })?;
        let errors = Arc::new(Mutex::new(Vec::new()));
        let tail = Arc::clone(&errors);
        let error_reader = thread().spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = stderr.read(&mut buffer) {
                let mut tail = lock(&tail);
                tail.extend(&buffer[..length]);
                let excess = tail.len().saturating_sub(KEPT_ERRORS);
                tail.drain(..excess);
            }
        })?;
        Ok(Self {
            child,
            input: Some(input),
            errors,
            error_reader,
        })
    }

    /// A program that has gone shows at the end of its output, so a failure here needs no handling.
    pub fn send(&self, lines: String) {
        if let Some(input) = &self.input {
            let _ = input.send(lines);
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// How it ended, if it does so by the deadline.
    pub fn wait_until(&mut self, deadline: Instant) -> Option<std::process::ExitStatus> {
        loop {
            let status = self.child.try_wait().ok().flatten();
            if status.is_some() && self.error_reader.is_finished() || Instant::now() >= deadline {
                return status;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Whether the system has stopped it for using a terminal that it does not hold.
    #[cfg(unix)]
    pub fn wants_terminal(&self) -> bool {
        use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, waitid};
        let options = WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let status = waitid(WaitId::Pid(Pid::from_child(&self.child)), options);
        let signal = status.ok().and_then(|status| status?.stopping_signal());
        signal.is_some_and(|signal| {
            [Signal::TTIN, Signal::TTOU]
                .map(Signal::as_raw)
                .contains(&signal)
        })
    }

    #[cfg(not(unix))]
    pub fn wants_terminal(&self) -> bool {
        false
    }

    pub fn last_errors(&self) -> String {
        String::from_utf8_lossy(&lock(&self.errors)).trim().into()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
