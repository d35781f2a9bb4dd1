//! Messages for whoever runs the command.

use std::io::Write;
use std::sync::Mutex;

use indicatif::ProgressBar;

use crate::locks::lock;

/// The bar that is drawn, which a note has to make room for.
pub static DRAWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Says something that is no error.
pub fn note(message: impl std::fmt::Display) {
    let write = || say(format_args!("note: {message}"));
    let bar = lock(&DRAWN).clone();
    bar.map_or_else(write, |bar| bar.suspend(write));
}

/// Writes a line to standard error. A closed one is no reason to stop.
pub fn say(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}
