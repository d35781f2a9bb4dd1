/// Why an operation gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operands differ in their number of variables.
    #[error("the operands have {0} and {1} variables")]
    Variables(usize, usize),
    /// The divisor is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// An exponent of the result exceeds 2⁶³.
    #[error("the degree of the product exceeds the limit of 2^63")]
    DegreeOverflow,
    /// A dense polynomial of this length would be needed.
    #[error("a dense image of about 2^{bits:.1} coefficients exceeds the limit of 2^{limit_bits}")]
    #[non_exhaustive]
    TooDense {
        /// The binary logarithm of the length.
        bits: f64,
        /// The binary logarithm of the greatest length.
        limit_bits: u32,
    },
    /// The result has more terms than the limits on terms and memory allow.
    #[error("the limit of {0} terms was reached")]
    TermLimit(usize),
    /// The result has larger coefficients than the limit allows.
    #[error("the limit of {0} bits for a coefficient was reached")]
    CoefficientLimit(u64),
    /// An interpolation failed or was cancelled.
    #[error(transparent)]
    Interpolation(rks_interp::Error),
    /// Every substitution or prime that was tried turned out unlucky.
    #[error("no GCD passed the check in {0} attempts; the field may be too small")]
    Unlucky(usize),
}

/// A polynomial, or why there is none.
pub(crate) type Computed<C> = Result<rks_poly::Polynomial<C>, Error>;

impl From<rks_interp::Error> for Error {
    fn from(error: rks_interp::Error) -> Self {
        if let rks_interp::Error::TermLimit(limit) = error {
            Self::TermLimit(limit)
        } else {
            Self::Interpolation(error)
        }
    }
}

impl From<rks_poly::ProbeError> for Error {
    fn from(error: rks_poly::ProbeError) -> Self {
        Self::Interpolation(error.into())
    }
}

impl From<rks_lift::Error> for Error {
    fn from(error: rks_lift::Error) -> Self {
        match error {
            rks_lift::Error::Interpolation(error) => error.into(),
            rks_lift::Error::CoefficientLimit(bits) => Self::CoefficientLimit(bits),
            // The others are about denominators and boxes that differ between primes, which operands cannot cause.
            _ => rks_interp::Error::Unverified(1).into(),
        }
    }
}
