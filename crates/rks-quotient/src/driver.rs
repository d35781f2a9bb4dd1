//! The course of one reconstruction: which method takes the box, and how often it may try.
//!
//! 1. A box that states degree bounds is a polynomial, and goes straight to the polynomial engine.
//! 2. Fit each output on a first curve through the origin (`curve.rs`). The curve is given up if it has
//!    only a few powers or is very long, as a polynomial's is.
//! 3. If no denominator has shown so far, try the polynomial engine (`plain.rs`). It also finds
//!    polynomials divided by a monomial, and tells if it meets any other denominator.
//! 4. Find the denominators first, and then the numerators (`denominators/`), with two tries. This is
//!    skipped in a small field, for a few sparse quotients of high degree, and in the first revision.
//! 5. If that was skipped or has failed, go on along curves, with new weights for each attempt
//!    (`search.rs`).
//!
//! Whichever step gives the result checks it at fresh points, in the form that the caller gets.

use rks_field::{Field, Residue, WordField};
use rks_interp::engine::{Finality, Retryable, Session, convert, over, with_stand_in};
use rks_interp::{Interpolation, Interpolator, Setback};
use rks_poly::{BlackBox, Polynomial, Prober};
use rks_univariate::{Context, Fraction};

use crate::curve::{Curves, Expectation};
use crate::denominators::{self, suits_curves};
use crate::expansion::Finite;
use crate::function::without_monomial;
use crate::schedule::TINY_BITS;
use crate::search::{FirstCurve, Search, retries};
use crate::table::Table;
use crate::{Error, Factored, RationalFunction, plain};

/// The form of the denominators in a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Denominators {
    /// Each is one monic factor.
    Expanded,
    /// They are products of the factors that were found.
    Factored,
}

/// What one reconstruction is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Task<'a, E> {
    /// What the box is likely to be.
    pub expectation: Expectation,
    /// Polynomials that may divide denominators, each [`without_monomial`].
    pub stated: &'a [Polynomial<E>],
    /// The form of the result.
    pub denominators: Denominators,
    /// Whether factors are looked for even where the curves would take fewer probes.
    pub wants_factors: bool,
    /// What rests on its check.
    pub finality: Finality,
}

impl<'a, E> Task<'a, E> {
    /// One that is a whole job.
    fn whole(stated: &'a [Polynomial<E>], denominators: Denominators) -> Self {
        Self {
            expectation: Expectation::Polynomial,
            stated,
            denominators,
            wants_factors: denominators == Denominators::Factored,
            finality: Finality::Final,
        }
    }
}

/// The rational function of each output of `black_box`, with the seed and limits of `options`.
///
/// # Errors
/// If the box fails or is no rational function, a limit is reached, or the field is too small.
pub fn reconstruct<F: Field>(
    options: &Interpolator,
    black_box: &impl BlackBox<F>,
) -> Result<Interpolation<RationalFunction<F::Elem>>, Error> {
    job(
        options,
        black_box,
        &[],
        Denominators::Expanded,
        Table::into_functions,
    )
}

/// [`reconstruct`], with each denominator left as a product of the factors that were found.
///
/// `factors` are polynomials that may divide some denominators. None are needed, but a non-linear one
/// saves the probes that would find it. One that divides nothing does no harm.
///
/// # Errors
/// As for [`reconstruct`], and if a factor has another number of variables than the box.
pub fn reconstruct_factored<F: Field>(
    options: &Interpolator,
    black_box: &impl BlackBox<F>,
    factors: &[Polynomial<F::Elem>],
) -> Result<Interpolation<Factored<F::Elem>>, Error> {
    let stated: Vec<_> = factors.iter().cloned().map(without_monomial).collect();
    job(
        options,
        black_box,
        &stated,
        Denominators::Factored,
        Table::into_factored,
    )
}

/// A whole reconstruction, whose table is turned into `results`.
fn job<F: Field, R>(
    options: &Interpolator,
    black_box: &dyn BlackBox<F>,
    stated: &[Polynomial<F::Elem>],
    denominators: Denominators,
    results: fn(Table<F::Elem>, &F::Elem) -> Vec<R>,
) -> Result<Interpolation<R>, Error> {
    let mut session = options.session();
    let field = black_box.field();
    let task = Task::whole(stated, denominators);
    let table = with_stand_in!(
        F,
        field,
        |words| table_over(&mut session, black_box, task, words, table_of_words),
        |limbs| table_over(&mut session, black_box, task, limbs, table),
        else table(&mut session, black_box, task),
    )?;
    Ok(Interpolation::new(
        results(table, &field.one()),
        session.report(),
    ))
}

/// What `find` gives over the `stand_in`, for a task that is a whole job.
fn table_over<F: Field, G: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    task: Task<'_, F::Elem>,
    stand_in: G,
    find: impl FnOnce(&mut Session, &dyn BlackBox<G>, Task<'_, G::Elem>) -> Ending<G>,
) -> Ending<F> {
    let field = black_box.field();
    let there = |factor: &Polynomial<_>| factor.clone().map(|own| convert(&field, &stand_in, own));
    let stated: Vec<_> = task.stated.iter().map(there).collect();
    let table = find(
        session,
        &*over(black_box, stand_in),
        Task::whole(&stated, task.denominators),
    )?;
    Ok(table.map(|own| convert(&stand_in, &field, own)))
}

#[inline(never)]
fn table_of_words(
    session: &mut Session,
    black_box: &dyn BlackBox<WordField>,
    task: Task<'_, Residue>,
) -> Result<Table<Residue>, Error> {
    table(session, black_box, task)
}

/// [`reconstruct`] as a step of a larger job.
///
/// # Errors
/// As for [`reconstruct_factored`].
#[inline(never)]
pub fn table<F: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    task: Task<'_, F::Elem>,
) -> Result<Table<F::Elem>, Error> {
    let field = black_box.field();
    let hints = black_box.hints();
    // A checkpoint's box asks for the schedule that it was written with.
    session.follow(hints.revision());
    let fits = |divisor: &Polynomial<_>| divisor.variables() == black_box.variables();
    if !task.stated.iter().all(fits) {
        let cause = "a stated factor does not have the black box's variables";
        return Err(rks_interp::Error::InvalidInput(cause).into());
    }
    let has_no_curves = black_box.variables() == 0 || black_box.outputs() == 0;
    let is_tiny = field.bits() < TINY_BITS && task.expectation == Expectation::Polynomial;
    let is_stated_polynomial = hints.degrees().is_some();
    if is_stated_polynomial || has_no_curves || is_tiny {
        return Ok(plain::polynomials(session, black_box, task.finality)?.into());
    }
    let meter = session.meter();
    let context = Context::new(&field);
    let curves = Curves::new(session, &context, Prober::new(black_box, &meter));
    let is_roomy = field.order().bits() >= curves.schedule.denominators.least_bits;
    let mut driver = Driver {
        curves,
        task,
        search: Search::new(curves, None),
        plain_expectation: Some(task.expectation),
        may_factor: curves.schedule.has_denominators_first && is_roomy,
    };
    session.retry(retries(curves), |session, attempt| {
        driver.attempt(session, attempt)
    })?
}

/// The result of an attempt that ends the reconstruction. An error in it is not tried again.
type Ending<F> = Result<Table<<F as Field>::Elem>, Error>;

struct Driver<'a, F: Field> {
    curves: Curves<'a, F>,
    task: Task<'a, F::Elem>,
    search: Search<'a, F>,
    /// `None` once the box is known to have a denominator that is no monomial.
    plain_expectation: Option<Expectation>,
    /// Whether finding the denominators first is still to be tried.
    may_factor: bool,
}

impl<F: Field> Driver<'_, F> {
    fn attempt(&mut self, session: &mut Session, attempt: usize) -> Result<Ending<F>, Error> {
        let mut first = self
            .search
            .first_curve(attempt, self.plain_expectation, session.rng())?;
        if let Some(expectation) = self.plain_expectation {
            let may_be_plain = match first.fractions() {
                Some(fractions) => self.search.is_polynomial(fractions, session.rng())?,
                None => true,
            };
            if may_be_plain {
                // The polynomial engine has its own retries, so its errors end the reconstruction too.
                let finality = self.task.finality;
                let outcome =
                    plain::without_curves(session, self.curves, &first.fit, expectation, finality);
                if let Some(ending) = outcome.transpose() {
                    return Ok(ending.map(Table::from));
                }
            }
            self.plain_expectation = None;
            // The curve was given up too soon. The first revision leaves it to the next attempt.
            if self.curves.schedule.searches_axes && first.fractions().is_none() {
                first = self.search.first_curve(attempt, None, session.rng())?;
            }
        }
        if std::mem::take(&mut self.may_factor)
            && let Some(table) = self.denominators_first(session, &first)?
        {
            return Ok(Ok(table));
        }
        self.search.follow_parts(attempt, first, session)?;
        Ok(Ok(self.search.checked(session, self.task.finality)?.into()))
    }

    /// `None` if the box is left to the curves.
    fn denominators_first(
        &mut self,
        session: &mut Session,
        first: &FirstCurve<F>,
    ) -> Result<Option<Table<F::Elem>>, Error> {
        let fractions = first.fractions().ok_or(Setback::Denominator)?;
        let curves = self.curves;
        let stated = self.task.stated;
        // In one variable the first curve has all there is to know.
        if curves.variables() == 1 {
            let table = denominators::univariate(session, curves, stated, &first.start, fractions);
            return unless_setback(self.checked(session, table), session);
        }
        if !self.task.wants_factors && suits_curves(curves, fractions) {
            return Ok(None);
        }
        let size =
            |fraction: &Fraction<_>| fraction.numerator().len() + fraction.denominator().len();
        let points = fractions.iter().map(size).max().unwrap_or(0);
        for _ in 0..curves.schedule.denominators.attempts {
            let generic = self.search.generic.take();
            let outcome = denominators::table(session, curves, stated, points, generic)
                .and_then(|table| self.checked(session, table));
            if let Some(table) = unless_setback(outcome, session)? {
                return Ok(Some(table));
            }
        }
        Ok(None)
    }

    /// The table in the form that was asked for, if it passes the check.
    fn checked(
        &self,
        session: &mut Session,
        mut table: Table<F::Elem>,
    ) -> Result<Table<F::Elem>, Error> {
        let curves = self.curves;
        let field = curves.field();
        if self.task.denominators == Denominators::Expanded {
            curves.announce("expanding denominators");
            table = table.expanded(&Finite(*field), curves.limit)?;
        }
        // A wrong result differs from the box by some numerator times some denominator.
        let degrees = table.cross_degrees(curves.variables());
        let agrees = |point: &[F::Elem], values: &[F::Elem]| {
            table.admits(field, |own| Some(own.into()), point, values) == Some(true)
        };
        if session.check(curves.prober, &degrees, self.task.finality, &agrees)? {
            Ok(table)
        } else {
            Err(Setback::FailedCheck.into())
        }
    }
}

/// Turns bad luck into `None`, and notes it.
fn unless_setback<T>(outcome: Result<T, Error>, session: &mut Session) -> Result<Option<T>, Error> {
    match outcome.as_ref().err().and_then(Error::setback) {
        Some(cause) => {
            session.note_setback(cause);
            Ok(None)
        }
        None => outcome.map(Some),
    }
}
