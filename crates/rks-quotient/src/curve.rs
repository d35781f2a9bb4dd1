//! Each output along one curve, as a univariate fraction of unknown degrees.

use std::ops::Range;

use rks_diversify::Scaling;
use rks_field::{Field, PolyRing, Rng, slices};
use rks_interp::engine::{Lines, Session};
use rks_poly::Prober;
use rks_subst::Substitution;
use rks_univariate::engine::nonzero_terms;
use rks_univariate::{Context, Fraction};

use crate::Error;
use crate::clearing::Clearing;
use crate::fitting::{Fitting, Shape};
use crate::schedule::{MOST_POINTS, Schedule};

/// What a box is likely to be. That decides how soon a long curve is left to the polynomial engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expectation {
    /// Nothing suggests a denominator.
    Polynomial,
    /// The box divides, although it may still be a polynomial.
    Quotient,
}

pub(crate) type Fractions<F> = Vec<Fraction<<F as Field>::Elem>>;

/// A search for parts holds about this many elements for each term.
const ELEMENTS_PER_TERM: usize = 64;

/// The most terms that an output over `F` may have.
pub fn term_limit<F: Field>(session: &Session) -> usize {
    session.term_limit(ELEMENTS_PER_TERM * size_of::<F::Elem>())
}

/// Each output's fraction, or `None` where the points did not suffice.
pub(crate) type Partial<F> = Vec<Option<Fraction<<F as Field>::Elem>>>;

/// How following a curve has ended.
pub(crate) enum Course<T> {
    /// With these fractions.
    Fitted(T),
    /// It has few powers of t, which may be very high or negative.
    Sparse,
    /// It is too long for a quotient.
    Long,
}

/// The numbers of points from which a curve is given up as sparse, and as long.
type Patience = [usize; 2];

const ENDLESS: Patience = [usize::MAX; 2];

/// The line x = origin + t·direction.
pub(crate) struct Straight<E> {
    pub origin: Vec<E>,
    pub direction: Vec<E>,
}

impl<E: Copy> Straight<E> {
    /// A *generic* line, on which the degrees in t are the total degrees.
    pub fn random<F: Field<Elem = E>>(field: &F, variables: usize, rng: &mut Rng) -> Self {
        Self {
            origin: field.random_units(variables, rng),
            direction: field.random_units(variables, rng),
        }
    }

    pub fn point<F: Field<Elem = E>>(&self, field: &F, t: E) -> Vec<E> {
        let mut point = self.origin.clone();
        slices::add_scaled(field, &mut point, t, &self.direction);
        point
    }
}

/// A generic line, and the outputs on it.
pub(crate) struct Generic<F: Field> {
    pub line: Straight<F::Elem>,
    pub fractions: Fractions<F>,
}

/// Fits fractions along curves of one box.
#[derive(Clone, Copy)]
pub(crate) struct Curves<'a, F: Field> {
    pub context: &'a Context<F>,
    pub prober: Prober<'a, F>,
    pub schedule: &'static Schedule,
    pub polynomial_schedule: &'static rks_interp::engine::Schedule,
    /// The most terms that an output may have.
    pub limit: usize,
}

impl<'a, F: Field> Curves<'a, F> {
    pub fn new(session: &Session, context: &'a Context<F>, prober: Prober<'a, F>) -> Self {
        Self {
            context,
            prober,
            schedule: Schedule::of(session.revision()),
            polynomial_schedule: session.schedule(),
            limit: term_limit::<F>(session),
        }
    }

    /// The curves of the outputs of `clearing`.
    pub fn through(mut self, clearing: &'a Clearing<'a, F>) -> Self {
        self.prober = self.prober.through(clearing);
        self
    }

    pub fn field(&self) -> &'a F {
        self.context.field()
    }

    pub fn ring(&self) -> &'a PolyRing<F> {
        self.context.ring()
    }

    pub fn variables(&self) -> usize {
        self.prober.variables()
    }

    pub fn announce(&self, stage: &'static str) {
        self.prober.meter().announce(stage, 0);
    }

    /// Lines that are all probed at the same parameters, from a random one on.
    pub fn lines(&self, rng: &mut Rng) -> Lines<'a, F> {
        let first = self.field().random_unit(rng);
        let ratio = self.context.group().large_element();
        Lines::new(self.context, self.prober, first, ratio, rng)
    }

    /// On the curve xᵢ = startᵢ·t^wᵢ. With an `expectation`, it is given up for a box that looks like a
    /// polynomial of high degree, perhaps over a monomial.
    pub fn weighted(
        &self,
        start: &Scaling<F>,
        weights: &Substitution,
        expectation: Option<Expectation>,
        rng: &mut Rng,
    ) -> Result<Course<Fractions<F>>, Error> {
        let path = |t| start.point(&weights.point(self.context.field(), t));
        let patience = match expectation {
            Some(Expectation::Polynomial) => [0, self.reach(Expectation::Polynomial)],
            Some(Expectation::Quotient) => [self.schedule.single_points, usize::MAX],
            None => ENDLESS,
        };
        let course = self.fit(&path, patience, 0..MOST_POINTS, rng)?;
        Ok(match course {
            Course::Fitted(fractions) => Course::Fitted(all_of(fractions)?),
            Course::Sparse => Course::Sparse,
            Course::Long => Course::Long,
        })
    }

    /// The points of a line within which a denominator is looked for.
    pub fn reach(&self, expectation: Expectation) -> usize {
        // In one variable a dense polynomial takes these points in any case.
        let is_free = self.schedule.searches_axes && self.variables() == 1;
        match expectation {
            Expectation::Polynomial if !is_free => self.schedule.polynomial_points,
            _ => MOST_POINTS,
        }
    }

    /// Whether scaling some variable alone shows a denominator that is no power of it.
    pub fn has_denominator_on_an_axis(
        &self,
        expectation: Expectation,
        rng: &mut Rng,
    ) -> Result<bool, Error> {
        let field = self.context.field();
        let center = field.random_units(self.variables(), rng);
        let is_no_power =
            |fraction: &Fraction<_>| nonzero_terms(field, fraction.denominator()).len() > 1;
        for variable in 0..center.len() {
            let path = |t| {
                let mut point = center.clone();
                point[variable] = t;
                point
            };
            let points = 0..self.reach(expectation);
            if let Course::Fitted(fractions) = self.fit(&path, [0, usize::MAX], points, rng)?
                && fractions.iter().flatten().any(is_no_power)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// On a random line.
    pub fn generic_line(&self, rng: &mut Rng) -> Result<Generic<F>, Error> {
        let line = Straight::random(self.field(), self.variables(), rng);
        let fractions = all_of(self.straight(&line, 0..MOST_POINTS, rng)?)?;
        Ok(Generic { line, fractions })
    }

    /// On `line`, from a number of `points` in this range.
    pub fn straight(
        &self,
        line: &Straight<F::Elem>,
        points: Range<usize>,
        rng: &mut Rng,
    ) -> Result<Partial<F>, Error> {
        match self.fit(&|t| line.point(self.field(), t), ENDLESS, points, rng)? {
            Course::Fitted(fractions) => Ok(fractions),
            Course::Sparse | Course::Long => unreachable!("the patience is endless"),
        }
    }

    /// How many points a line takes next, after `done` of them.
    pub fn step(&self, done: usize) -> usize {
        if done < self.schedule.single_points {
            1
        } else {
            done / self.schedule.growth[usize::from(done >= self.schedule.polynomial_points)]
        }
    }

    /// Takes points until every output's fraction is confirmed, or it is at the end of `points`.
    fn fit(
        &self,
        path: &dyn Fn(F::Elem) -> Vec<F::Elem>,
        [sparse, long]: Patience,
        points: Range<usize>,
        rng: &mut Rng,
    ) -> Result<Course<Partial<F>>, Error> {
        let context = self.context;
        let lines = self.lines(rng);
        let mut line = lines.line(path);
        let mut fitting = Fitting::new(context, self.prober.outputs(), Shape::Fraction);
        while !fitting.is_done() {
            let done = line.taken();
            // Few terms of high degree show in a recurrence long before they do in a dense fit.
            if done >= sparse && line.recurrence().wanted(context) == 0 {
                return Ok(Course::Sparse);
            }
            if done >= long {
                return Ok(Course::Long);
            }
            if done >= points.end {
                break;
            }
            let len = self
                .step(done)
                .max(points.start.saturating_sub(done))
                .min(points.end - done);
            lines.probe_ahead(&mut [&mut line], len, usize::MAX)?;
            let stretch = lines.take(&mut line, len)?;
            if stretch.parameters.len() < len {
                line.restart_recurrence(self.field());
            }
            fitting.take(&stretch.parameters, &stretch.values);
        }
        Ok(Course::Fitted(fitting.finish()))
    }
}

fn all_of<E>(fractions: Vec<Option<Fraction<E>>>) -> Result<Vec<Fraction<E>>, Error> {
    fractions
        .into_iter()
        .collect::<Option<_>>()
        .ok_or(Error::DegreeLimit(MOST_POINTS))
}
