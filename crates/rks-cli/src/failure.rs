//! Messages and exit codes.

use std::io;

use rks_job::{Cause, Error};

/// The library's advice names its options in words.
const ADVICE: [(&str, &str); 9] = [
    ("have the masters chosen", "give --masters auto"),
    (
        "a list of masters may have",
        "a file for --masters may have",
    ),
    ("declare the unknowns", "give --for to name the unknowns"),
    ("declare the variables", "give --vars"),
    ("the variables must have it", "--vars must have it"),
    ("declare the function `", "give `--functions "),
    ("declare the imaginary unit `", "give `--imaginary "),
    (
        "collect the terms of a table of rules",
        "give --collect for a table of rules",
    ),
    ("or solve it", "or use `rks solve`"),
];

/// A message of the library with the command's own options in it.
pub fn with_options(message: &str) -> String {
    ADVICE
        .iter()
        .fold(message.into(), |message, (words, option)| {
            message.replace(words, option)
        })
}

/// For bad input or usage.
pub fn refuse<T>(message: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Input(message.into()))
}

#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage.
    Input(String),
    /// A limit was reached, or the black box or the system failed.
    Run(String),
    /// Whoever read the output has gone, which is no error.
    ClosedPipe,
}

impl Failure {
    pub fn of_output(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Run(format!("the result cannot be written: {error}"))
        }
    }

    /// Prints the message and gives the exit code.
    pub fn report(self) -> u8 {
        let (message, code) = match self {
            Self::Input(message) => (message, 2),
            Self::Run(message) => (message, 1),
            Self::ClosedPipe => return 0,
        };
        crate::console::say(format_args!("error: {message}"));
        code
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let mut message = with_options(&error.to_string());
        let options = error.settings().join(" and --").replace('_', "-");
        if !options.is_empty() {
            message += &format!(" (see --{options})");
        }
        if let Some(excerpt) = error.excerpt() {
            message += &format!("\n{excerpt}");
        }
        match error.cause() {
            Cause::Limit | Cause::Unfit | Cause::Storage | Cause::Failure => Self::Run(message),
            _ => Self::Input(message),
        }
    }
}
