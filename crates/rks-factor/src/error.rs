use rks_interp::Setback;
use rks_interp::engine::Retryable;
use rks_poly::ProbeError;

/// Why there is no factorization.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The black box failed, a limit was reached, or no result passed its check.
    #[error(transparent)]
    Interpolation(#[from] rks_lift::Error),
    /// A trial division reached a limit.
    #[error(transparent)]
    Arithmetic(#[from] rks_arith::Error),
    /// A dense image would be too large.
    #[error("a polynomial to factor has an image of degree {degree}, beyond the limit of {limit}")]
    #[non_exhaustive]
    Degree {
        /// That of the image.
        degree: u128,
        /// The greatest that works.
        limit: usize,
    },
}

impl Error {
    /// `degree` itself, unless it is beyond the `limit`.
    pub(crate) fn within(degree: u128, limit: usize) -> Result<usize, Self> {
        match usize::try_from(degree) {
            Ok(degree) if degree <= limit => Ok(degree),
            _ => Err(Self::Degree { degree, limit }),
        }
    }
}

impl From<rks_interp::Error> for Error {
    fn from(error: rks_interp::Error) -> Self {
        Self::Interpolation(error.into())
    }
}

impl From<ProbeError> for Error {
    fn from(error: ProbeError) -> Self {
        Self::Interpolation(error.into())
    }
}

impl From<Setback> for Error {
    fn from(cause: Setback) -> Self {
        rks_interp::Error::from(cause).into()
    }
}

impl Retryable for Error {
    fn setback(&self) -> Option<Setback> {
        match self {
            Self::Interpolation(error) => error.setback(),
            _ => None,
        }
    }
}
