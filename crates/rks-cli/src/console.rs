//! Messages for whoever runs the command.

use std::io::Write;

/// Says something that is no error.
pub fn note(message: impl std::fmt::Display) {
    say(format_args!("note: {message}"));
}

/// Writes a line to standard error. A closed one is no reason to stop.
pub fn say(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}
