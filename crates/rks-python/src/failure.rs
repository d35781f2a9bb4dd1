//! The library's errors, as the classes of `pyrks.errors`.

use pyo3::prelude::*;
use rks_job::{Cause, Error};

#[derive(Debug)]
pub struct Failure {
    class: &'static str,
    message: String,
}

impl Failure {
    fn new(class: &'static str, message: impl ToString) -> Self {
        Self {
            class,
            message: message.to_string(),
        }
    }

    pub fn input(message: impl ToString) -> Self {
        Self::new("InputError", message)
    }

    pub fn limit(message: impl ToString) -> Self {
        Self::new("LimitError", message)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| {
            let error = py
                .import("pyrks.errors")
                .and_then(|errors| errors.call_method1(failure.class, (failure.message,)));
            error.map_or_else(|error| error, PyErr::from_value)
        })
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let class = match error.cause() {
            Cause::Input | Cause::Unfit => "InputError",
            Cause::DivisionByZero => "DivisionByZeroError",
            Cause::Singular => "SingularMatrixError",
            Cause::NoSolution => "NoSolutionError",
            Cause::Limit | Cause::Overflow => "LimitError",
            Cause::Checkpoint | Cause::Storage => "CheckpointError",
            _ => "InterpolationError",
        };
        let settings = error.settings().iter().copied();
        let limits: Vec<_> = settings.filter(|name| name.starts_with("max_")).collect();
        match limits.join(" and ") {
            none if none.is_empty() => Self::new(class, error),
            limits => Self::new(class, format!("{error} (see {limits})")),
        }
    }
}
