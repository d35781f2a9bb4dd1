//! Settles the bounds, runs a method, checks its result, and tries again a bounded number of times.

use rks_field::{Field, Residue, WordField};
use rks_poly::{BlackBox, Degrees, Hints, Layout, Polynomial, Prober};
use rks_univariate::{BenOrTiwari, Context, Dense, Univariate};

use crate::discovery::{self, Discovered};
use crate::engine::{Finality, Retries, Session};
use crate::residual::{Outputs, Residual, TermCap};
use crate::stand_in::polynomials_over;
use crate::{Error, Method, Optimize, Setback, UnivariateKind, adaptive, methods};

/// In a smaller field, exponents that wrap around are too likely to go without a stated degree.
const BITS_FOR_UNSTATED_DEGREES: f64 = 8.0;
/// Prony's trees and transforms hold about this many elements for each term, as measured.
const PRONY_ELEMENTS_PER_TERM: usize = 60;

impl Session {
    /// The polynomial of each output of `black_box`, checked at fresh points.
    ///
    /// # Errors
    /// As for [`Interpolator::run`](crate::Interpolator::run).
    pub fn interpolate<F: Field>(
        &mut self,
        black_box: &dyn BlackBox<F>,
        finality: Finality,
    ) -> Result<Vec<Polynomial<F::Elem>>, Error> {
        crate::with_stand_in!(
            F,
            black_box.field(),
            |words| polynomials_over(black_box, words, |own| self.interpolate_words(own, finality)),
            |limbs| polynomials_over(black_box, limbs, |own| checked(self, own, None, finality)),
            else checked(self, black_box, None, finality),
        )
    }

    #[inline(never)]
    fn interpolate_words(
        &mut self,
        black_box: &dyn BlackBox<WordField>,
        finality: Finality,
    ) -> Result<Vec<Polynomial<Residue>>, Error> {
        checked(self, black_box, None, finality)
    }

    /// One run of the method with the check off, for measuring its success rate. It may be wrong.
    ///
    /// # Errors
    /// As for [`Session::interpolate`], and [`Error::Unlucky`].
    pub fn unchecked_attempt(
        &mut self,
        black_box: &dyn BlackBox<WordField>,
    ) -> Result<Vec<Polynomial<Residue>>, Error> {
        let meter = self.meter();
        let driver = Driver::new(self, Prober::new(black_box, &meter), None)?;
        let degrees = driver.bounds(self, false)?.degrees;
        driver.run(self, &degrees, &[], 0)
    }
}

/// How polynomials are retried in a field of 2^`bits` elements.
pub(crate) fn retries(session: &Session, bits: f64) -> Retries {
    Retries {
        attempts: session.schedule().attempts,
        subject: "unless a stated bound is false, this black box",
        bits,
        comfortable_bits: 24.0,
        recommended_bits: 32.0,
    }
}

#[inline(never)]
pub(crate) fn checked<F: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    univariate: Option<&dyn Univariate<F>>,
    finality: Finality,
) -> Result<Outputs<F>, Error> {
    let meter = session.meter();
    let mut driver = Driver::new(session, Prober::new(black_box, &meter), univariate)?;
    let retries = retries(session, driver.context.field().bits());
    // What one attempt leaves for the next.
    let mut bounds = None::<Discovered>;
    let mut terms = Vec::new();
    session.retry(retries, |session, attempt| {
        // What was found stays for a few attempts, which then need only mend the rest.
        let is_stale = attempt % session.schedule().attempts_that_mend == 0;
        if is_stale || bounds.as_ref().is_some_and(|bounds| bounds.is_guess) {
            bounds = None;
            driver.most_terms = None;
            terms.clear();
        }
        let may_guess = session.options.method == Method::Auto && attempt == 0;
        let bounds = match &mut bounds {
            Some(bounds) => bounds,
            none => none.insert(driver.bounds(session, may_guess)?),
        };
        driver.most_terms = driver.patience.filter(|_| bounds.is_guess);
        match driver.attempt(session, attempt, finality, &bounds.degrees, &mut terms) {
            Err(Error::TermLimit(limit)) if driver.most_terms == Some(limit) => {
                driver.patience = session
                    .schedule()
                    .patience
                    .as_ref()
                    .map(|own| own.exponents);
                Err(Setback::NoPolynomialFits.into())
            }
            outcome => outcome,
        }
    })?;
    Ok(terms)
}

struct Driver<'a, F: Field> {
    context: Context<F>,
    prober: Prober<'a, F>,
    hints: Hints,
    univariate: &'a dyn Univariate<F>,
    /// The terms under guessed degrees, and the exponents of a variable, unless the caller has said what to expect.
    patience: Option<usize>,
    /// A lower limit for the attempt at hand.
    most_terms: Option<usize>,
}

impl<'a, F: Field> Driver<'a, F> {
    fn new(
        session: &mut Session,
        prober: Prober<'a, F>,
        univariate: Option<&'a dyn Univariate<F>>,
    ) -> Result<Self, Error> {
        let black_box = prober.black_box();
        let hints = black_box.hints();
        if black_box.outputs() == 0 {
            return Err(Error::InvalidInput("the black box has no outputs"));
        }
        if hints
            .degrees()
            .is_some_and(|degrees| degrees.spans().len() != black_box.variables())
        {
            return Err(Error::InvalidInput(
                "the stated degrees do not match the number of variables",
            ));
        }
        session.follow(hints.revision());
        let options = &session.options;
        options.validate()?;
        let univariate = univariate.unwrap_or(match (options.univariate, options.method) {
            (Some(UnivariateKind::Dense), _) | (None, Method::Zippel) => &Dense,
            _ => &BenOrTiwari,
        });
        let context = Context::new(&black_box.field());
        let is_unbounded = options
            .max_terms
            .or(options.terms)
            .or(hints.terms())
            .is_none();
        let patience = session
            .schedule()
            .patience
            .as_ref()
            .filter(|_| is_unbounded && options.method == Method::Auto);
        let patience = patience.map(|own| {
            let field = context.field();
            let is_quick = field.bits() <= 64.0
                || (field.order() - 1u32).trailing_zeros() > Some(own.exponents.ilog2().into());
            if is_quick { own.terms } else { own.exponents }
        });
        Ok(Self {
            context,
            patience,
            most_terms: None,
            prober,
            hints,
            univariate,
        })
    }

    /// Replaces `terms`, which the default method builds on, and checks them.
    fn attempt(
        &self,
        session: &mut Session,
        attempt: usize,
        finality: Finality,
        degrees: &Degrees,
        terms: &mut Outputs<F>,
    ) -> Result<(), Error> {
        let is_adaptive = session.options.method == Method::Auto;
        // A degree that the box states holds even if a lower one from the caller does not.
        let mut covered = self.hints.degrees().unwrap_or(degrees).clone();
        // A field that is too small for the check should say so before the work, not after it.
        session.plan_check(self.prober.black_box(), &covered, finality)?;
        let known = if is_adaptive { &terms[..] } else { &[] };
        *terms = self.run(session, degrees, known, attempt)?;
        // The other methods do not keep to the bound on the total degree.
        for found in terms.iter().filter(|_| !is_adaptive) {
            covered = covered.union(&found.degrees());
        }
        if session.check_polynomials(self.prober, &covered, finality, terms)? {
            Ok(())
        } else {
            Err(Setback::FailedCheck.into())
        }
    }

    fn bounds(&self, session: &mut Session, may_guess: bool) -> Result<Discovered, Error> {
        let variables = self.prober.black_box().variables();
        let bits = self.context.field().bits();
        let degrees = match (self.hints.degrees(), session.options.degree) {
            (Some(degrees), cap) => degrees.capped(cap.unwrap_or(u64::MAX)),
            (None, Some(degree)) => Degrees::uniform(variables, degree),
            (None, None) if bits < BITS_FOR_UNSTATED_DEGREES => {
                return Err(Error::field_too_small(
                    "a black box with no stated degree",
                    BITS_FOR_UNSTATED_DEGREES,
                    bits,
                ));
            }
            (None, None) => {
                let cap = self.term_cap(session, &Degrees::uniform(1, u64::MAX), Optimize::Probes);
                let patience = self.patience.filter(|&most| most <= cap.get());
                let cap = (!may_guess).then_some(patience.map_or(cap, TermCap::Limit));
                return match discovery::discover(session, &self.context, self.prober, cap) {
                    Err(Error::TermLimit(most)) if patience.is_some() => {
                        Err(Error::NotSparse(most))
                    }
                    outcome => outcome,
                };
            }
        };
        Ok(Discovered {
            degrees,
            is_guess: false,
        })
    }

    /// The stated bound on the terms, or the limit if that is lower.
    fn term_cap(&self, session: &Session, degrees: &Degrees, goal: Optimize) -> TermCap {
        let element = size_of::<F::Elem>();
        let words = Layout::new(&degrees.highest()).words();
        // Each output holds a term in about three tables, and sorts it at the end.
        let held = self.prober.black_box().outputs() * (words + 1) * (3 * element + 24);
        let working = if goal == Optimize::Time {
            0
        } else {
            PRONY_ELEMENTS_PER_TERM * element
        };
        let limit = session
            .term_limit(working + held)
            .min(self.most_terms.unwrap_or(usize::MAX));
        let stated = session.options.terms.into_iter().chain(self.hints.terms());
        match stated.min() {
            Some(stated) if stated <= limit => TermCap::Stated(stated),
            _ => TermCap::Limit(limit),
        }
    }

    /// One run of the method, which builds on the `known` terms. Its result is not checked.
    fn run(
        &self,
        session: &mut Session,
        degrees: &Degrees,
        known: &[Polynomial<F::Elem>],
        attempt: usize,
    ) -> Result<Outputs<F>, Error> {
        let field = self.context.field();
        let method = session.options.method;
        let error_bound = session.options.error_bound;
        let highest = degrees.highest().into_iter().max().unwrap_or(0);
        if field.order() - 1u32 <= highest.into() {
            return Err(Error::field_too_small(
                "a partial degree this high",
                (highest as f64 + 2.0).log2(),
                field.bits(),
            ));
        }
        let goal = if method == Method::Auto {
            session.goal(&self.hints)
        } else {
            Optimize::Probes
        };
        let residual = Residual {
            context: &self.context,
            schedule: session.schedule(),
            prober: self.prober.bridging(*degrees.total().end()),
            degrees,
            terms: self.term_cap(session, degrees, goal),
            known,
            pinned: None,
            univariate: self.univariate,
        };
        if method != Method::Auto {
            self.prober.meter().announce("probing images", 0);
        }
        let rng = session.rng();
        match method {
            Method::Auto => adaptive::interpolate(residual, goal, rng),
            Method::Paper(procedure) => {
                methods::paper(&procedure, residual, attempt, error_bound, rng)
            }
            Method::Kronecker => methods::kronecker(residual, rng),
            Method::Zippel => methods::zippel(residual, rng),
            Method::KlivansSpielman => methods::klivans_spielman(residual, attempt, rng),
        }
    }
}
