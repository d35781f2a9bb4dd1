//! Each output along one curve, as a univariate fraction of unknown degrees.

use std::ops::Range;

use rks_diversify::Scaling;
use rks_field::{Field, PolyRing, Rng, slices};
use rks_interp::engine::{Lines, Session};
use rks_poly::{BlackBox, Prober};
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
pub(crate) enum CurveFit<T> {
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
pub(crate) struct AffineLine<E> {
    pub origin: Vec<E>,
    pub direction: Vec<E>,
}

impl<E: Copy> AffineLine<E> {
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
pub(crate) struct GenericLine<F: Field> {
    pub line: AffineLine<F::Elem>,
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
    /// Whether large numerators go to the polynomial engine, which takes less time and more probes.
    pub may_peel: bool,
}

impl<'a, F: Field> Curves<'a, F> {
    pub fn new(session: &Session, context: &'a Context<F>, prober: Prober<'a, F>) -> Self {
        let schedule = Schedule::of(session.revision());
        Self {
            may_peel: schedule.peeled_terms < usize::MAX
                && session.allows_peeling(&prober.black_box().hints()),
            context,
            prober,
            schedule,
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
    ) -> Result<CurveFit<Fractions<F>>, Error> {
        let path = |t| start.point(&weights.point(self.context.field(), t));
        let patience = match expectation {
            Some(Expectation::Polynomial) => [0, self.reach(Expectation::Polynomial)],
            Some(Expectation::Quotient) => [self.schedule.single_points, usize::MAX],
            None => ENDLESS,
        };
        let fit = self.fit(&path, patience, 0..MOST_POINTS, rng)?;
        Ok(match fit {
            CurveFit::Fitted(fractions) => CurveFit::Fitted(all_of(fractions)?),
            CurveFit::Sparse => CurveFit::Sparse,
            CurveFit::Long => CurveFit::Long,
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
            if let CurveFit::Fitted(fractions) = self.fit(&path, [0, usize::MAX], points, rng)?
                && fractions.iter().flatten().any(is_no_power)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// On a random line.
    pub fn generic_line(&self, rng: &mut Rng) -> Result<GenericLine<F>, Error> {
        let line = AffineLine::random(self.field(), self.variables(), rng);
        let fractions = all_of(self.on_line(&line, 0..MOST_POINTS, rng)?)?;
        Ok(GenericLine { line, fractions })
    }

    /// On `line`, from a number of `points` in this range.
    pub fn on_line(
        &self,
        line: &AffineLine<F::Elem>,
        points: Range<usize>,
        rng: &mut Rng,
    ) -> Result<Partial<F>, Error> {
        match self.fit(&|t| line.point(self.field(), t), ENDLESS, points, rng)? {
            CurveFit::Fitted(fractions) => Ok(fractions),
            CurveFit::Sparse | CurveFit::Long => unreachable!("the patience is endless"),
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
    ) -> Result<CurveFit<Partial<F>>, Error> {
        let context = self.context;
        let lines = self.lines(rng);
        let mut line = lines.line(path);
        let mut fitting = Fitting::new(context, self.prober.outputs(), Shape::Fraction);
        while !fitting.is_done() {
            let done = line.taken();
            // Few terms of high degree show in a recurrence long before they do in a dense fit.
            if done >= sparse && line.recurrence().wanted(context) == 0 {
                return Ok(CurveFit::Sparse);
            }
            if done >= long {
                return Ok(CurveFit::Long);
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
        Ok(CurveFit::Fitted(fitting.finish()))
    }
}

/// Each output on the line x = origin + t·direction, or `None` where the `most` points did not suffice.
///
/// # Errors
/// If probing fails.
pub fn on_line<F: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    origin: Vec<F::Elem>,
    direction: Vec<F::Elem>,
    most: usize,
) -> Result<Vec<Option<Fraction<F::Elem>>>, Error> {
    let meter = session.meter();
    let context = Context::new(&black_box.field());
    let curves = Curves::new(session, &context, Prober::new(black_box, &meter));
    curves.on_line(&AffineLine { origin, direction }, 0..most, session.rng())
}

fn all_of<E>(fractions: Vec<Option<Fraction<E>>>) -> Result<Vec<Fraction<E>>, Error> {
    fractions
        .into_iter()
        .collect::<Option<_>>()
        .ok_or(Error::DegreeLimit(MOST_POINTS))
}

#[cfg(test)]
mod tests {
    use rks_field::WordField;
    use rks_interp::Interpolator;
    use rks_poly::from_fn;

    use super::*;

    #[test]
    fn a_fit_has_the_degrees_of_the_curve_and_takes_one_probe_for_each_coefficient() {
        let f = WordField::new(0xffff_ffff_0000_0001).unwrap();
        // (x²y + 1)/(y³ + x)
        let function = |x: &[_]| {
            let top = f.add(f.mul(f.pow(x[0], 2), x[1]), f.one());
            f.mul(top, f.inv(f.add(f.pow(x[1], 3), x[0])).unwrap())
        };
        let black_box = from_fn(&f, 2, function);
        let mut session = Interpolator::new().seed(1).session();
        let meter = session.meter();
        let context = Context::new(&f);
        let curves = Curves::new(&session, &context, Prober::new(&black_box, &meter));
        for (weights, lengths) in [([1, 1], [4, 4]), ([3, 1], [8, 4]), ([1, 2], [5, 7])] {
            let weights = Substitution::new(weights.into());
            let start = Scaling::random(&f, 2, session.rng());
            let before = meter.probes();
            let fit = curves.weighted(&start, &weights, None, session.rng());
            let Ok(CurveFit::Fitted(fractions)) = fit else {
                panic!("the curve was given up")
            };
            assert_eq!(fractions[0].sides().map(<[_]>::len), lengths);
            assert_eq!(meter.probes() - before, (lengths[0] + lengths[1]) as u64);
            let t = f.random(session.rng());
            let at_t = |side: &[_]| slices::dot(&f, side, &slices::powers(&f, f.one(), t, 8));
            let [top, bottom] = fractions[0].sides().map(at_t);
            assert_eq!(
                top,
                f.mul(bottom, function(&start.point(&weights.point(&f, t))))
            );
        }
    }
}
