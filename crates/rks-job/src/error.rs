//! The errors of all stages, sorted by what a user can do about them.

use std::fmt;
use std::io::ErrorKind;

use rks_expr::Diagnostic;
use rks_interp::{JournalError, ProbeError};

/// Why a job has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A text or a setting is not valid.
    Input,
    /// The input divides by zero in this field.
    DivisionByZero,
    /// A matrix to invert is singular.
    Singular,
    /// The equations contradict each other.
    NoSolution,
    /// An exponent of the result would not fit in a word.
    Overflow,
    /// A stated bound is wrong, or the field is too small for the method.
    Unfit,
    /// A limit was reached. [`Error::settings`] names those that can be raised.
    Limit,
    /// The checkpoint is damaged, in use, or for another problem.
    Checkpoint,
    /// The checkpoint cannot be read or written.
    Storage,
    /// The black box failed, or its values fit no function.
    Failure,
}

/// The error of a job.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    cause: Cause,
    message: String,
    settings: &'static [&'static str],
    excerpt: Option<String>,
    interpolation: Option<rks_lift::Error>,
    seed: Option<u64>,
}

impl Error {
    pub(crate) fn new(cause: Cause, message: impl ToString) -> Self {
        Self(Box::new(Details {
            cause,
            message: message.to_string(),
            settings: &[],
            excerpt: None,
            interpolation: None,
            seed: None,
        }))
    }

    pub(crate) fn input(message: impl ToString) -> Self {
        Self::new(Cause::Input, message)
    }

    fn limit(message: impl ToString, settings: &'static [&'static str]) -> Self {
        let mut error = Self::new(Cause::Limit, message);
        error.0.settings = settings;
        error
    }

    pub(crate) fn in_text(diagnostic: &Diagnostic, message: String, excerpt: String) -> Self {
        let cause = match diagnostic.message() {
            _ if diagnostic.is_limit() => Cause::Limit,
            message if message.starts_with("division by zero") => Cause::DivisionByZero,
            message if message.starts_with("the matrix is singular") => Cause::Singular,
            _ => Cause::Input,
        };
        let mut error = Self::new(cause, message);
        error.0.excerpt = Some(excerpt);
        error
    }

    pub(crate) fn with_cause(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    pub(crate) fn with_seed(mut self, seed: u64) -> Self {
        self.0.seed = Some(seed);
        self
    }

    pub(crate) fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.message = reword(&self.0.message);
        self
    }

    /// Its kind.
    pub fn cause(&self) -> Cause {
        self.0.cause
    }

    /// The settings that could avoid it, by the names of their methods.
    pub fn settings(&self) -> &'static [&'static str] {
        self.0.settings
    }

    /// For an error in a text: the line around it, and a second line that points at it.
    pub fn excerpt(&self) -> Option<&str> {
        self.0.excerpt.as_deref()
    }

    /// The interpolation's own error, which has that of a black box.
    pub fn interpolation(&self) -> Option<&rks_lift::Error> {
        self.0.interpolation.as_ref()
    }

    /// The seed that repeats the failed run, if it had begun.
    pub fn seed(&self) -> Option<u64> {
        self.0.seed
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

const TERMS: &[&str] = &["max_terms", "max_memory"];

fn of_interpolation(error: &rks_interp::Error) -> Error {
    use rks_interp::Error::*;
    match error {
        InvalidInput(_) => Error::input(error),
        TermBound(_) | FieldTooSmall { .. } => Error::new(Cause::Unfit, error),
        TermLimit(_) => Error::limit(error, TERMS),
        DegreeTooLarge { .. } => Error::limit(error, &[]),
        Probe(ProbeError::Memory(_)) => Error::limit(error, &["max_memory"]),
        Probe(ProbeError::Limit(_)) => Error::limit(error, &["max_probes"]),
        Probe(ProbeError::Failed(cause)) if cause.is::<JournalError>() => {
            Error::new(Cause::Storage, cause)
        }
        Probe(ProbeError::Failed(cause)) => Error::new(Cause::Failure, cause),
        _ => Error::new(Cause::Failure, error),
    }
}

impl From<rks_lift::Error> for Error {
    fn from(error: rks_lift::Error) -> Self {
        use rks_lift::Error::*;
        let mut sorted = match &error {
            Interpolation(error) => of_interpolation(error),
            UndefinedModulo(_) => Self::new(Cause::DivisionByZero, &error),
            CoefficientLimit(_) => Self::limit(&error, &["max_coefficient_bits"]),
            DegreeLimit(_) => Self::limit(&error, &[]),
            _ => Self::new(Cause::Failure, &error),
        };
        sorted.0.interpolation = Some(error);
        sorted
    }
}

impl From<rks_solve::Error> for Error {
    fn from(error: rks_solve::Error) -> Self {
        use rks_solve::Error::*;
        match error {
            Lift(error) => error.into(),
            NoSolution(_) => Self::new(Cause::NoSolution, error),
            InvalidInput(_) => Self::input(error),
            Undefined => Self::new(Cause::DivisionByZero, error),
            MemoryLimit(_) => Self::limit(error, &["max_memory", "targets"]),
            _ => Self::new(Cause::Failure, error),
        }
    }
}

impl From<rks_arith::Error> for Error {
    fn from(error: rks_arith::Error) -> Self {
        use rks_arith::Error::*;
        match error {
            Interpolation(error) => of_interpolation(&error),
            TermLimit(_) => Self::limit(error, TERMS),
            CoefficientLimit(bits) => rks_lift::Error::CoefficientLimit(bits).into(),
            DegreeOverflow => Self::new(Cause::Overflow, error),
            Unlucky(_) => Self::new(Cause::Failure, error),
            _ => Self::limit(error, &[]),
        }
    }
}

impl From<rks_factor::Error> for Error {
    fn from(error: rks_factor::Error) -> Self {
        match error {
            rks_factor::Error::Interpolation(error) => error.into(),
            rks_factor::Error::Arithmetic(error) => error.into(),
            _ => Self::limit(error, &[]),
        }
    }
}

impl From<JournalError> for Error {
    fn from(error: JournalError) -> Self {
        let is_bad_path = |kind| matches!(kind, ErrorKind::NotFound | ErrorKind::IsADirectory);
        match &error {
            JournalError::Io(cause) if !is_bad_path(cause.kind()) => {
                Self::new(Cause::Storage, error)
            }
            _ => Self::new(Cause::Checkpoint, error),
        }
    }
}
