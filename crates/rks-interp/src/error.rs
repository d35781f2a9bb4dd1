use rks_diversify::DiversifyError;
use rks_poly::ProbeError;
use rks_subst::SubstitutionError;
use rks_univariate::UnivariateError;

use crate::Setback;

/// Why an interpolation gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The black box failed or declined, the probe limit was reached, or the work was cancelled.
    #[error(transparent)]
    Probe(#[from] ProbeError),
    /// The field has too few elements.
    #[error("{purpose} needs a field of at least {} elements, and this one has {}", size(*needed_bits), size(*bits))]
    #[non_exhaustive]
    FieldTooSmall {
        /// What needs them.
        purpose: &'static str,
        /// The binary logarithm of the size needed.
        needed_bits: f64,
        /// The binary logarithm of the field's size.
        bits: f64,
    },
    /// A degree is out of the method's reach in this field.
    #[error(
        "{subject} has a degree of about 2^{bits:.1}, beyond the 2^{limit_bits:.1} that {solver} reaches in this field"
    )]
    #[non_exhaustive]
    DegreeTooLarge {
        /// What has the degree.
        subject: &'static str,
        /// What cannot handle it.
        solver: &'static str,
        /// The binary logarithm of the degree.
        bits: f64,
        /// The binary logarithm of the greatest degree that works.
        limit_bits: f64,
    },
    /// The black box has a denominator.
    #[error("the black box is not a polynomial")]
    NotPolynomial,
    /// There are more terms than the stated bound.
    #[error("there are more terms than the stated bound of {0}")]
    TermBound(usize),
    /// There are more terms than the limits on terms and memory allow.
    #[error("the limit of {0} terms was reached: the result is larger, or it is not a polynomial")]
    TermLimit(usize),
    /// With no bound stated and no limit on terms set, one variable has shown more exponents than this. A hash looks
    /// like that, and would go on for long before it reached a limit.
    #[error(
        "one variable has more than {0} exponents, so the black box is probably no sparse polynomial; if it is one, state its degree or set a limit on its terms"
    )]
    NotSparse(usize),
    /// No candidate passed the check at fresh points.
    #[error(
        "no result passed the check in {0} attempts: a stated bound is false, or the black box is not a fixed polynomial"
    )]
    Unverified(usize),
    /// The black box has a term beyond the monomials that were given.
    #[error("the black box has a term outside the given support")]
    OutsideSupport,
    /// One attempt failed. Only single steps of the [`engine`](crate::engine) give this, since whole
    /// interpolations try again.
    #[error(transparent)]
    Unlucky(#[from] Setback),
    /// An option or a hint is unusable.
    #[error("{0}")]
    InvalidInput(&'static str),
}

fn size(bits: f64) -> String {
    if bits < 24.0 {
        format!("{:.0}", bits.exp2())
    } else {
        format!("2^{bits:.1}")
    }
}

impl Error {
    /// Whether fresh random choices may avoid this error.
    pub fn is_transient(&self) -> bool {
        matches!(
            self,
            Self::Unverified(_) | Self::Unlucky(_) | Self::Probe(ProbeError::Declined)
        )
    }

    /// The error for a `purpose` that needs 2^`needed_bits` elements in a field of 2^`bits`.
    pub fn field_too_small(purpose: &'static str, needed_bits: f64, bits: f64) -> Self {
        Self::FieldTooSmall {
            purpose,
            needed_bits,
            bits,
        }
    }
}

impl From<UnivariateError> for Error {
    fn from(error: UnivariateError) -> Self {
        match error {
            UnivariateError::Probe(error) => error.into(),
            UnivariateError::DegreeTooLarge {
                degree,
                limit,
                algorithm,
            } => Self::DegreeTooLarge {
                subject: "the univariate image",
                solver: algorithm,
                bits: (degree as f64 + 1.0).log2(),
                limit_bits: (limit as f64 + 1.0).log2(),
            },
            _ => Setback::NoPolynomialFits.into(),
        }
    }
}

impl From<SubstitutionError> for Error {
    fn from(error: SubstitutionError) -> Self {
        match error {
            SubstitutionError::DegreeOverflow { bits } => Self::DegreeTooLarge {
                subject: "the univariate image",
                solver: "a substitution",
                bits,
                limit_bits: 64.0,
            },
            _ => Self::InvalidInput("a probability must lie strictly between 0 and 1"),
        }
    }
}

impl From<DiversifyError> for Error {
    fn from(error: DiversifyError) -> Self {
        match error {
            DiversifyError::FieldTooSmall { needed_bits, bits } => {
                Self::field_too_small("diversification", needed_bits, bits)
            }
            _ => Self::InvalidInput("a probability must lie strictly between 0 and 1"),
        }
    }
}
