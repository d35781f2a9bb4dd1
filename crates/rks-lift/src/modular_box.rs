//! Black boxes that can be evaluated modulo any prime.

use rks_field::{Extension, Field, Rng, WordField};
use rks_interp::Journaled;
use rks_poly::wrapping::WithHints;
use rks_poly::{BlackBox, Degrees, Polynomial, RelatedPoint, Revision};

use crate::{Error, Rational};

/// What a box knows about the functions that it computes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Nothing. A few probes tell a polynomial from a quotient.
    #[default]
    Unknown,
    /// They are polynomials within these bounds.
    Polynomial(Degrees),
    /// They are computed with divisions, and may still be polynomials. The number, if there is one,
    /// bounds the total degrees of a numerator and its denominator together.
    Quotient(Option<u128>),
}

impl Kind {
    /// The box with this knowledge among its hints, where the methods and every check look for it.
    pub(crate) fn describe<'a, F: Field>(
        &self,
        black_box: &'a dyn BlackBox<F>,
    ) -> WithHints<'a, F> {
        let hints = black_box.hints();
        let hints = match self {
            Self::Polynomial(degrees) => hints.with_degrees(degrees.clone()),
            Self::Quotient(Some(degree)) => hints.with_quotient_degree(*degree),
            Self::Quotient(None) | Self::Unknown => hints,
        };
        WithHints {
            inner: black_box,
            hints,
        }
    }

    /// The stated bound on the total degree, or 0.
    pub fn total_degree(&self) -> u128 {
        match self {
            Self::Polynomial(degrees) => *degrees.total().end(),
            Self::Quotient(degree) => degree.unwrap_or(0),
            Self::Unknown => 0,
        }
    }
}

/// A function with rational coefficients that can be evaluated modulo any prime of one word.
///
/// For a closure, see [`from_modular_fn`](crate::from_modular_fn).
///
/// ```
/// use rks_lift::{BlackBox, Field, Lifter, ModularBox, WordField};
///
/// struct HalfSquare;
///
/// impl ModularBox for HalfSquare {
///     fn modulo(&self, f: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
///         let half = f.inv(f.embed(2))?;
///         Some(Box::new(rks_lift::from_fn(&f, 1, move |x| f.mul(half, f.mul(x[0], x[0])))))
///     }
/// }
/// let result = Lifter::default().polynomials(&HalfSquare)?;
/// assert_eq!(result.polynomial().coefficients()[0].to_string(), "1/2");
/// # Ok::<(), rks_lift::Error>(())
/// ```
pub trait ModularBox: Sync {
    /// The function modulo the prime of `field`, or `None` if that prime divides a denominator.
    /// A box that declines every point there does as well.
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>>;

    /// The function over an extension, if it can be evaluated there. Small moduli need that.
    fn over_extension(&self, _field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        None
    }

    /// What is known about the functions.
    fn kind(&self) -> Kind {
        Kind::Unknown
    }

    /// A bound on the bits of the coefficients over their common denominator, that included.
    ///
    /// The error bound of an exact result assumes it, or else 65,536 bits more than the result has.
    fn coefficient_bits(&self) -> Option<u64> {
        None
    }

    /// Whether the coefficients are known to be integers, which saves looking for denominators.
    fn is_integral(&self) -> bool {
        false
    }

    /// Polynomials that may divide denominators, such as those that it divides by. None are needed,
    /// but a non-linear one saves the probes that would find it. One that divides nothing does no harm.
    fn divisors(&self) -> Vec<Polynomial<Rational>> {
        Vec::new()
    }

    /// A random point at which the relations among its variables hold, if they have any, as sin q and cos q do.
    /// Only such a point shows a rank.
    ///
    /// # Errors
    /// If there is no such point.
    fn related_point(&self, _rng: &mut Rng) -> Result<Option<RelatedPoint>, Error> {
        Ok(None)
    }

    /// The revision whose points it must be asked for, if any. A journal states its own here, since
    /// primes and fields are chosen before there is a box with hints.
    fn revision(&self) -> Option<Revision> {
        None
    }
}

impl<B: ModularBox + ?Sized> ModularBox for Journaled<'_, &B> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(Box::new(self.journal().wrap(self.inner().modulo(field)?)))
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        Some(Box::new(
            self.journal().wrap(self.inner().over_extension(field)?),
        ))
    }

    fn kind(&self) -> Kind {
        self.inner().kind()
    }

    fn coefficient_bits(&self) -> Option<u64> {
        self.inner().coefficient_bits()
    }

    fn is_integral(&self) -> bool {
        self.inner().is_integral()
    }

    fn divisors(&self) -> Vec<Polynomial<Rational>> {
        self.inner().divisors()
    }

    fn revision(&self) -> Option<Revision> {
        Some(self.journal().revision())
    }
}
