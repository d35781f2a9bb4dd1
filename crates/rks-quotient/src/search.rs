//! Quotients along curves, after Cuyt and Lee, but with weights in place of a shift. It suits sparse
//! quotients in many variables, and any that do not factor.
//!
//! **The idea.** On the curve xᵢ = aᵢ·t^wᵢ the function is a quotient of polynomials in t. Their
//! coefficients are the *parts* of the numerator and the denominator, which are their terms of one
//! weighted degree, at the point a. A curve gives the parts only up to a common factor. But if the
//! highest or lowest part of either side is a single monomial, the *pivot*, then dividing by it
//! leaves Laurent polynomials. Moving a along a geometric progression lets Prony's method read each.
//!
//! A shift would force such a part, but it fills in the polynomials and breaks the progressions that
//! Prony's method needs. Small weights nearly always single one out.
//!
//! **One attempt** draws weights and a point a, fits each output on that first curve, and follows the
//! parts from curve to curve until all are read (`sequences.rs`). Outputs that the weights do not suit
//! wait for the next attempt, whose weights vary more. Once all are found, they are checked.
//!
//! **The cost** is about two probes for each term of the largest output, as a curve takes one probe
//! for each part that is still unknown. The time is not quasi-linear: each curve takes a linear system in
//! its open parts, and the first a fit that is quadratic in the degree.

use rks_diversify::Scaling;
use rks_field::{Field, LogBase, Rng};
use rks_interp::Setback;
use rks_interp::engine::{Finality, Reader, Retries, Session};
use rks_poly::Polynomial;
use rks_subst::Substitution;
use rks_univariate::Fraction;

use crate::curve::{CurveFit, Curves, Expectation, Fractions, GenericLine};
use crate::function::Functions;
use crate::part_solver::PartSolver;
use crate::sequences::{Followed, OutputSequences, Plan};
use crate::{Error, RationalFunction, plain};

/// In a smaller field, repeated failure is likely to come from parts that vanish or collide by chance.
const COMFORTABLE_BITS: f64 = 28.0;

/// How the curves are retried.
pub(crate) fn retries<F: Field>(curves: Curves<'_, F>) -> Retries {
    Retries {
        attempts: curves.schedule.attempts,
        subject: "this rational function",
        bits: curves.field().bits(),
        comfortable_bits: COMFORTABLE_BITS,
        recommended_bits: COMFORTABLE_BITS,
    }
}

/// The functions of outputs that are known to be no polynomials, with a provisional check. `degree`
/// bounds the total degree of each side.
pub(crate) fn by_curves<F: Field>(
    session: &mut Session,
    curves: Curves<'_, F>,
    degree: Option<u64>,
) -> Result<Functions<F>, Error> {
    let mut search = Search::new(curves, degree);
    session.retry(retries(curves), |session, attempt| {
        let first = search.first_curve(attempt, None, session.rng())?;
        search.follow_parts(attempt, first, session)?;
        search.checked(session, Finality::Provisional)
    })
}

/// The curve xᵢ = startᵢ·t^wᵢ that an attempt begins with.
pub(crate) struct FirstCurve<F: Field> {
    pub start: Scaling<F>,
    pub weights: Substitution,
    pub fit: CurveFit<Fractions<F>>,
}

impl<F: Field> FirstCurve<F> {
    /// `None` if the curve was given up, since the box looks like a polynomial.
    pub fn fractions(&self) -> Option<&[Fraction<F::Elem>]> {
        match &self.fit {
            CurveFit::Fitted(fractions) => Some(fractions),
            CurveFit::Sparse | CurveFit::Long => None,
        }
    }
}

pub(crate) struct Search<'a, F: Field> {
    curves: Curves<'a, F>,
    found: Vec<Option<RationalFunction<F::Elem>>>,
    /// The greatest total degree of any numerator or denominator, once it has been measured.
    degree: Option<u64>,
    /// The line that showed a denominator which the first curve hid.
    pub generic: Option<GenericLine<F>>,
    /// False once a guessed bound on the exponents may have been the cause of a failure.
    may_guess: bool,
    /// The most coefficients of any side on the first attempt's curve.
    first_length: Option<u64>,
}

impl<'a, F: Field> Search<'a, F> {
    pub fn new(curves: Curves<'a, F>, degree: Option<u64>) -> Self {
        Self {
            curves,
            found: vec![None; curves.prober.outputs()],
            degree,
            generic: None,
            may_guess: true,
            first_length: None,
        }
    }

    /// Draws the weights of this attempt and a point, and fits each output on that curve.
    pub fn first_curve(
        &mut self,
        attempt: usize,
        expectation: Option<Expectation>,
        rng: &mut Rng,
    ) -> Result<FirstCurve<F>, Error> {
        let variables = self.curves.variables();
        let schedule = self.curves.schedule;
        let mut weights = rks_subst::isolating(attempt, variables, rng);
        let is_short = self
            .first_length
            .is_some_and(|length| length <= schedule.raised_length);
        if variables > 1 && is_short && (1..=schedule.raised_attempts).contains(&attempt) {
            weights =
                Substitution::new(weights.weights().iter().map(|weight| weight + 1).collect());
        }
        let start = Scaling::random(self.curves.field(), variables, rng);
        self.curves.announce("finding degrees");
        let fit = self.curves.weighted(&start, &weights, expectation, rng)?;
        let first = FirstCurve {
            start,
            weights,
            fit,
        };
        if attempt == 0 {
            self.first_length = first.fractions().map(longest);
        }
        Ok(first)
    }

    /// Whether all outputs are polynomials, given their fractions on the first curve. A homogeneous
    /// denominator does not show there, so a generic line has to confirm it.
    pub fn is_polynomial(
        &mut self,
        fractions: &[Fraction<F::Elem>],
        rng: &mut Rng,
    ) -> Result<bool, Error> {
        let is_whole = |fraction: &Fraction<F::Elem>| fraction.denominator().len() == 1;
        let are_whole = |fractions: &[Fraction<F::Elem>]| fractions.iter().all(is_whole);
        if !are_whole(fractions) {
            return Ok(false);
        }
        self.generic =
            Some(self.measure_degree(rng)?).filter(|generic| !are_whole(&generic.fractions));
        Ok(self.generic.is_none())
    }

    fn measure_degree(&mut self, rng: &mut Rng) -> Result<GenericLine<F>, Error> {
        let generic = self.curves.generic_line(rng)?;
        self.degree = Some(longest(&generic.fractions) - 1);
        Ok(generic)
    }

    /// Finds the outputs that the weights of the `first` curve suit.
    pub fn follow_parts(
        &mut self,
        attempt: usize,
        first: FirstCurve<F>,
        session: &mut Session,
    ) -> Result<(), Error> {
        let rng = session.rng();
        let CurveFit::Fitted(fractions) = &first.fit else {
            return Err(Setback::Denominator.into());
        };
        let FirstCurve { start, weights, .. } = first;
        let curves = self.curves;
        let schedule = curves.schedule;
        let field = curves.field();
        for (found, fraction) in self.found.iter_mut().zip(fractions) {
            if fraction.numerator().is_empty() {
                let zero = Polynomial::zero(start.factors().len());
                *found = Some(RationalFunction::from_polynomial(zero, field.one()));
            } else if weights.weights() == [1] {
                *found = univariate(field, fraction, &start);
            }
        }
        let open: Vec<usize> = (0..self.found.len())
            .filter(|&output| self.found[output].is_none())
            .collect();
        if open.is_empty() {
            return Ok(());
        }
        let radius = self.radius(fractions, rng)?;
        let reader = Reader::laurent(
            curves.context,
            curves.polynomial_schedule,
            radius,
            start,
            rng,
        )?;
        let plan = Plan {
            curves,
            line_points: 2 * self.degree.unwrap_or(longest(fractions)) as usize + 2,
            solver: PartSolver::new(curves, &weights, rng),
            reader,
            radius,
            patience: schedule.first_patience << (2 * attempt),
        };
        let begin = |output| OutputSequences::new(&plan, output, &fractions[output]);
        let sequences = open.into_iter().map(begin).collect();
        curves.announce("following curves");
        let findings = match plan.run(sequences, attempt < schedule.shared_attempts, rng)? {
            Followed::Functions(findings) => findings,
            Followed::Denominators(denominators) => {
                self.may_guess &= denominators.is_some();
                let denominators = denominators.ok_or(Setback::UnsuitedWeights)?;
                let functions = plain::over_denominators(session, curves, denominators)?;
                functions.into_iter().map(Some).enumerate().collect()
            }
        };
        for (output, function) in findings {
            self.may_guess &= function.is_some();
            self.found[output] = function;
        }
        Ok(())
    }

    /// A bound on the exponents of the Laurent polynomials, positive and negative.
    ///
    /// What one logarithm has room for is free. If that looks ample, it spares the line that
    /// measures the degree.
    fn radius(&mut self, fractions: &[Fraction<F::Elem>], rng: &mut Rng) -> Result<u64, Error> {
        let schedule = self.curves.schedule;
        let reach = LogBase::reach(self.curves.context.group(), schedule.guessed_search) as f64;
        // The factor keeps rounding from pushing the last variable into a second bundle.
        let exponents_each = reach.powf(1.0 / self.curves.variables() as f64) * 0.999;
        let room = (((exponents_each - 1.0) / 2.0) as u64).min(schedule.largest_guessed_radius);
        let is_ample = room >= (2 * longest(fractions)).max(schedule.least_guessed_radius);
        if self.may_guess && self.degree.is_none() && is_ample {
            return Ok(room);
        }
        if self.degree.is_none() {
            self.measure_degree(rng)?;
        }
        Ok(self.degree.unwrap_or(0))
    }

    /// The functions, if all are found and pass the check. If they fail it, all are forgotten.
    pub fn checked(
        &mut self,
        session: &mut Session,
        finality: Finality,
    ) -> Result<Functions<F>, Error> {
        let functions: Option<Vec<_>> = self.found.iter().map(Option::as_ref).collect();
        let functions = functions.ok_or(Setback::UnsuitedWeights)?;
        let parts = functions.iter().flat_map(|function| function.parts());
        let degrees = parts
            .map(Polynomial::degrees)
            .reduce(|a, b| a.union(&b))
            .expect("there is an output");
        // A wrong result differs from the box by a numerator times a denominator.
        let products = degrees.plus(&degrees).unwrap_or(degrees);
        let field = self.curves.field();
        let agrees = |point: &[F::Elem], values: &[F::Elem]| {
            functions.iter().zip(values).all(|(function, &value)| {
                let [top, bottom] = function.parts();
                top.evaluate(field, point) == field.mul(value, bottom.evaluate(field, point))
            })
        };
        let has_passed = session.check(self.curves.prober, &products, finality, &agrees)?;
        let functions = self.found.iter_mut().filter_map(Option::take).collect();
        self.may_guess = false;
        self.degree = None;
        if has_passed {
            Ok(functions)
        } else {
            Err(Setback::FailedCheck.into())
        }
    }
}

/// The most coefficients in any numerator or denominator.
fn longest<E>(fractions: &[Fraction<E>]) -> u64 {
    let len = |fraction: &Fraction<E>| fraction.numerator().len().max(fraction.denominator().len());
    fractions.iter().map(len).max().unwrap_or(1) as u64
}

/// In one variable the first curve is the answer, once its scaling is undone.
fn univariate<F: Field>(
    field: &F,
    fraction: &Fraction<F::Elem>,
    start: &Scaling<F>,
) -> Option<RationalFunction<F::Elem>> {
    let [numerator, denominator] = fraction
        .sides()
        .map(|image| from_image(field, image, start));
    RationalFunction::from_coprime(field, numerator, denominator)
}

/// The polynomial in one variable that has this `image` on the curve x = start·t.
pub(crate) fn from_image<F: Field>(
    field: &F,
    image: &[F::Elem],
    start: &Scaling<F>,
) -> Polynomial<F::Elem> {
    let terms = image.iter().copied().zip((0..).map(|exponent| [exponent]));
    start
        .inverse()
        .apply(Polynomial::from_terms(field, 1, terms))
}
