//! The images of a black box for all primes: a whole interpolation at the first prime, and only
//! coefficients at each further one.

use rks_field::{Residue, WordField};
use rks_interp::Setback;
use rks_interp::engine::{Finality, Retryable, Session};
use rks_poly::BlackBox;
use rks_quotient::engine::Table;

use super::verification::{self, Candidate};
use crate::request::Request;
use crate::schedule::Schedule;
use crate::{Error, Kind, ModularBox};
use rks_rational::engine::Primes;

/// Numbers look final by chance at a prime now and then, but not at so many in a row.
const MOST_FAILURES_IN_A_ROW: usize = 32;

/// The results modulo the prime of a field.
pub(super) type FirstImage = (WordField, Table<Residue>);

/// Fits known monomials to the box modulo one prime. `None` if they do not fit.
pub(super) type Fit<'a, T> =
    &'a dyn Fn(&mut Session, &dyn BlackBox<WordField>) -> Result<Option<T>, Error>;

pub(super) struct Source<'a> {
    pub session: &'a mut Session,
    pub request: &'a Request,
    black_box: &'a dyn ModularBox,
    primes: Primes,
    unlucky: usize,
    /// The checks that have failed since the last prime that led to none, or to other monomials.
    failures_in_a_row: usize,
    /// Whether the latest prime has led to a check.
    is_checked: bool,
    /// The variables and outputs of the box that was explored.
    size: (usize, usize),
}

impl<'a> Source<'a> {
    pub fn new(
        session: &'a mut Session,
        black_box: &'a dyn ModularBox,
        request: &'a Request,
    ) -> Self {
        Self {
            session,
            request,
            black_box,
            primes: Primes::new(),
            unlucky: 0,
            failures_in_a_row: 0,
            is_checked: false,
            size: (0, 0),
        }
    }

    pub fn schedule(&self) -> &'static Schedule {
        Schedule::of(self.session.revision())
    }

    /// The primes drawn, in order.
    pub fn primes(&self) -> &[u64] {
        self.primes.used()
    }

    /// Gives `error` back once too many primes were unlucky.
    pub fn note_unlucky(&mut self, error: Error) -> Result<(), Error> {
        self.session
            .note_setback(error.setback().unwrap_or(Setback::UnluckyPrime));
        self.unlucky += 1;
        if self.unlucky < self.schedule().unlucky_primes {
            Ok(())
        } else {
            Err(error)
        }
    }

    /// Finds the monomials, at a prime whose logarithms are quick.
    pub fn explore(&mut self) -> Result<FirstImage, Error> {
        let first = self.explore_unless(usize::MAX)?;
        Ok(first.expect("no box has that many outputs"))
    }

    /// The same, but `None` without a probe if the box has so `many` outputs.
    pub fn explore_unless(&mut self, many: usize) -> Result<Option<FirstImage>, Error> {
        self.failures_in_a_row = 0;
        let schedule = self.schedule();
        let mut is_wide = match &self.request.kind {
            Kind::Polynomial(degrees) => schedule.is_wide(&degrees.highest()),
            // Exponents may have wrapped around at the earlier prime.
            _ => self.unlucky > 0,
        };
        let mut declined = 0;
        loop {
            let field = self.primes.smooth(is_wide, self.session.rng());
            let Some(black_box) = self.black_box.modulo(field) else {
                self.note_unlucky(Error::UndefinedModulo(field.modulus()))?;
                continue;
            };
            self.size = (black_box.variables(), black_box.outputs());
            if black_box.outputs() >= many {
                return Ok(None);
            }
            let request = self.request;
            let error = match request.recover(self.session, &black_box, Finality::Provisional) {
                Ok(table) => return Ok(Some((field, table))),
                Err(error) => error,
            };
            // An exponent beyond the prime passes for a negative one.
            let may_have_wrapped = matches!(
                error,
                Error::Interpolation(rks_interp::Error::NotPolynomial)
            );
            if error.setback() == Some(Setback::Declined) && declined < schedule.declined_primes {
                declined += 1;
                self.session.note_setback(Setback::Declined);
            } else if (may_have_wrapped || error.wants_larger_field()) && !is_wide {
                is_wide = true;
                self.session.note_setback(Setback::SmallPrime);
            } else {
                return Err(error);
            }
        }
    }

    /// What `fit` gives at a further prime. `None` if the monomials do not fit there, as when they
    /// came from a prime that divides a coefficient.
    pub fn refit<T>(&mut self, fit: Fit<'_, T>) -> Result<Option<(WordField, T)>, Error> {
        if !std::mem::take(&mut self.is_checked) {
            self.failures_in_a_row = 0;
        }
        loop {
            let field = self.primes.fourier(self.session.rng());
            let outcome = match self.black_box.modulo(field) {
                Some(black_box) if (black_box.variables(), black_box.outputs()) != self.size => {
                    return Err(Error::PrimesDisagree);
                }
                Some(black_box) => fit(self.session, &*black_box),
                None => Err(Error::UndefinedModulo(field.modulus())),
            };
            match outcome {
                Ok(Some(fitted)) => return Ok(Some((field, fitted))),
                Ok(None) => return self.note_unlucky(Error::PrimesDisagree).map(|()| None),
                Err(error)
                    if error.setback().is_some() || matches!(error, Error::UndefinedModulo(_)) =>
                {
                    self.note_unlucky(error)?
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// The final check, at fresh primes.
    pub fn confirm(&mut self, candidate: Candidate<'_>) -> Result<bool, Error> {
        let holds = verification::holds(self.session, self.black_box, &mut self.primes, candidate)?;
        if !holds {
            self.session.note_setback(Setback::FailedCheck);
            self.is_checked = true;
            self.failures_in_a_row += 1;
            if self.failures_in_a_row == MOST_FAILURES_IN_A_ROW {
                return Err(Error::WidePrimesDisagree);
            }
        }
        Ok(holds)
    }
}
