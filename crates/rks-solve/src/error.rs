use rks_poly::ProbeError;

/// Why a system was not solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The equation with this index contradicts others.
    #[error("the system has no solution: equation {} contradicts the others", .0 + 1)]
    NoSolution(usize),
    /// An argument is not what it must be.
    #[error("{0}")]
    InvalidInput(&'static str),
    /// The coefficients have no value at any point that was tried.
    #[error("the coefficients are undefined: one of them divides by zero")]
    Undefined,
    /// The elimination would take more bytes than this.
    #[error("the limit of {0} bytes was reached while eliminating")]
    MemoryLimit(u64),
    /// Eliminations at different points disagree, or a result does not satisfy the equations.
    #[error(
        "the solution fails its check against the equations: the field is too small, or the coefficients are no rational functions"
    )]
    Unverified,
    /// Evaluating the coefficients or interpolating failed, or the work was cancelled.
    #[error(transparent)]
    Lift(#[from] rks_lift::Error),
}

/// Refuses the input with this `message` unless it `is_valid`.
pub(crate) fn require(is_valid: bool, message: &'static str) -> Result<(), Error> {
    is_valid.then_some(()).ok_or(Error::InvalidInput(message))
}

impl From<ProbeError> for Error {
    fn from(error: ProbeError) -> Self {
        Self::Lift(error.into())
    }
}
