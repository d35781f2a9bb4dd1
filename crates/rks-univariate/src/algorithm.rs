use rks_field::{Field, Rng};
use rks_poly::{Columns, ProbeError, Span};

use crate::Context;

/// The exponents and non-zero coefficients of a univariate polynomial, in any order.
pub type Terms<E> = Vec<(u64, E)>;

/// Evaluates one or more univariate polynomials: `sampler(start, ratio, len)` gives each one's values
/// at `start`, `start·ratio`, …, `len` of them. Call it from one thread at a time, since the black box
/// behind it may require that.
pub type Sampler<'a, E> = dyn Fn(E, E, usize) -> Result<Columns<E>, ProbeError> + Sync + 'a;

/// What is known about the polynomials behind a [`Sampler`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    degree: u64,
    terms: usize,
}

impl Bounds {
    /// A degree of at most `degree`.
    pub fn new(degree: u64) -> Self {
        Self {
            degree,
            terms: usize::try_from(degree)
                .unwrap_or(usize::MAX)
                .saturating_add(1),
        }
    }

    /// At most `terms` terms.
    #[must_use]
    pub fn with_terms(self, terms: usize) -> Self {
        Self {
            terms: self.terms.min(terms),
            ..self
        }
    }

    /// The bound on the degree.
    pub fn degree(&self) -> u64 {
        self.degree
    }

    /// The bound on the number of terms.
    pub fn terms(&self) -> usize {
        self.terms
    }
}

/// Why a univariate interpolation gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum UnivariateError {
    /// The samples could not be had.
    #[error(transparent)]
    Probe(#[from] ProbeError),
    /// The field cannot tell this many exponents apart, or the algorithm cannot afford them.
    #[error(
        "a univariate degree of {degree} is beyond {limit}, the most that {algorithm} reaches in this field"
    )]
    DegreeTooLarge {
        /// The degree asked for.
        degree: u64,
        /// The greatest degree that works.
        limit: u64,
        /// The algorithm's name.
        algorithm: &'static str,
    },
    /// No polynomial within the bounds has these values. Either a bound is false, or the run was unlucky.
    #[error("the values fit no polynomial within the bounds")]
    Inconsistent,
}

/// A univariate interpolation algorithm. The multivariate methods take any.
///
/// ```
/// use rks_field::{Field, Rng};
/// use rks_univariate::{BenOrTiwari, Bounds, Context, Dense, Sampler, Terms, Univariate, UnivariateError};
///
/// /// Whichever of the two needs fewer probes.
/// struct Thrifty;
///
/// impl<F: Field> Univariate<F> for Thrifty {
///     fn interpolate(
///         &self,
///         context: &Context<F>,
///         sampler: &Sampler<'_, F::Elem>,
///         bounds: Bounds,
///         rng: &mut Rng,
///     ) -> Result<Vec<Terms<F::Elem>>, UnivariateError> {
///         if bounds.degree() / 2 < bounds.terms() as u64 {
///             Dense.interpolate(context, sampler, bounds, rng)
///         } else {
///             BenOrTiwari.interpolate(context, sampler, bounds, rng)
///         }
///     }
/// }
/// ```
pub trait Univariate<F: Field>: Sync {
    /// The terms of each polynomial behind `sampler`. The result need not be checked: callers do that.
    ///
    /// # Errors
    /// The sampler's own, a degree that is out of reach, or values that do not fit the bounds.
    fn interpolate(
        &self,
        context: &Context<F>,
        sampler: &Sampler<'_, F::Elem>,
        bounds: Bounds,
        rng: &mut Rng,
    ) -> Result<Vec<Terms<F::Elem>>, UnivariateError>;
}

/// The terms of a dense polynomial, by ascending exponent.
pub fn nonzero_terms<F: Field>(field: &F, dense: &[F::Elem]) -> Terms<F::Elem> {
    let terms = (0..).zip(dense.iter().copied());
    terms.filter(|term| !field.is_zero(term.1)).collect()
}

/// The least span that holds the exponents of a dense polynomial, unless that is zero.
pub fn span_of<F: Field>(field: &F, dense: &[F::Elem]) -> Option<Span> {
    let terms = nonzero_terms(field, dense).into_iter();
    terms.map(|term| Span::exactly(term.0)).reduce(Span::union)
}

/// The terms c·zᵉ of g, given those of g(`start`·z). Zero coefficients are dropped.
pub(crate) fn unscale<F: Field>(
    field: &F,
    start: F::Elem,
    terms: impl Iterator<Item = (u64, F::Elem)>,
) -> Terms<F::Elem> {
    let inverse = field.inv(start).expect("the start is a unit");
    let terms = terms.filter(|&(_, coefficient)| !field.is_zero(coefficient));
    let undo = |(e, c): (u64, _)| (e, field.mul(c, field.pow(inverse, e.into())));
    terms.map(undo).collect()
}
