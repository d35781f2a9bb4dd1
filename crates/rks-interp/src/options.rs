//! What a caller can choose.

use std::fmt;

use rks_poly::Observer;

use crate::{Error, Procedure};

/// The multivariate algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Adaptive, and quasi-linear in the number of terms if the order of the field's units is smooth.
    #[default]
    Auto,
    /// Arnold and Roche's procedure Interpolate.
    Paper(Procedure),
    /// The plain Kronecker substitution.
    Kronecker,
    /// Zippel's method, one variable at a time.
    Zippel,
    /// Klivans and Spielman's substitution.
    KlivansSpielman,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Auto => "auto",
            Self::Paper(_) => "paper",
            Self::Kronecker => "kronecker",
            Self::Zippel => "zippel",
            Self::KlivansSpielman => "klivans-spielman",
        })
    }
}

/// What [`Method::Auto`] minimizes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimize {
    /// Its own time, at about 2.6 probes a term where the exponents fit one bundle.
    Time,
    /// The probes, about 2.05 a term there.
    Probes,
}

/// The univariate algorithm of the methods other than [`Method::Auto`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnivariateKind {
    /// As many probes as the degree. The default for Zippel's method.
    Dense,
    /// Ben-Or–Tiwari. The default for the others.
    Sparse,
}

/// The settings behind an [`Interpolator`](crate::Interpolator).
#[derive(Clone)]
pub(crate) struct Options {
    pub seed: Option<u64>,
    pub method: Method,
    pub univariate: Option<UnivariateKind>,
    pub optimize: Option<Optimize>,
    pub terms: Option<usize>,
    pub degree: Option<u64>,
    pub error_bound: f64,
    /// `None` until the caller sets it.
    pub max_terms: Option<usize>,
    pub max_probes: u64,
    pub max_memory: u64,
    pub observer: Option<Observer>,
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("seed", &self.seed)
            .field("method", &self.method)
            .finish_non_exhaustive()
    }
}

impl Options {
    pub fn validate(&self) -> Result<(), Error> {
        let usable = self.error_bound >= f64::MIN_POSITIVE && self.error_bound < 1.0;
        if usable {
            Ok(())
        } else {
            Err(Error::InvalidInput(
                "the error bound must lie strictly between 0 and 1",
            ))
        }
    }
}
