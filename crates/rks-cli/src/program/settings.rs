//! How the program is started.

use std::ffi::OsString;
use std::time::Duration;

#[derive(Clone)]
pub struct Settings {
    pub command: Vec<OsString>,
    pub outputs: usize,
    /// Whether a probe says which outputs it wants.
    pub is_selective: bool,
    pub jobs: usize,
    pub timeout: Option<Duration>,
    /// The variables of our environment that the program does not get.
    pub hidden_variables: Vec<OsString>,
}

/// The program could not be started at all.
#[derive(Debug, thiserror::Error)]
#[error("the program `{0}` cannot be started: {1}")]
pub struct Unstartable(pub String, pub std::io::Error);
