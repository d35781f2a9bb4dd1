//! The lines through one random point along which one variable, or a few together, are scaled.
//!
//! On the *axis* of a variable, the powers of t are that variable's exponents. Several steps need the
//! axes, each with other factors cleared, so the box's own values there are kept.

use std::ops::Range;
use std::rc::Rc;

use rks_diversify::Scaling;
use rks_field::{Field, PolyRing, Rng, slices};
use rks_interp::Setback;
use rks_interp::engine::{Line, Lines};
use rks_poly::Points;
use rks_poly::wrapping::View;

use crate::Error;
use crate::clearing::Clearing;
use crate::curve::{Curves, Fractions};
use crate::fitting::{Fitting, Shape};
use crate::schedule::LINES_AT_ONCE;

/// A line, and the box's values at the points that were kept.
struct SampledLine<'a, F: Field> {
    line: Line<'a, F>,
    parameters: Vec<F::Elem>,
    values: Vec<Vec<F::Elem>>,
}

/// What is wanted on some lines.
#[derive(Clone, Copy)]
pub(super) struct FitRequest<'a, F: Field> {
    pub clearing: &'a Clearing<'a, F>,
    pub shape: Shape,
    /// No cleared output has more coefficients than this, unless a factor is false.
    pub coefficients: usize,
}

pub(super) struct AxisLines<'a, F: Field> {
    pub curves: Curves<'a, F>,
    lines: Lines<'a, F>,
    pub center: Rc<Scaling<F>>,
    axes: Vec<SampledLine<'a, F>>,
}

impl<'a, F: Field> AxisLines<'a, F> {
    pub fn new(curves: Curves<'a, F>, rng: &mut Rng) -> Self {
        let variables = curves.variables();
        let mut lines = Self {
            curves,
            lines: curves.lines(rng),
            center: Rc::new(Scaling::random(curves.field(), variables, rng)),
            axes: Vec::new(),
        };
        lines.axes = (0..variables)
            .map(|variable| lines.scaling_line(vec![variable]))
            .collect();
        lines
    }

    fn scaling_line(&self, scaled: Vec<usize>) -> SampledLine<'a, F> {
        let field = *self.curves.field();
        let center = Rc::clone(&self.center);
        let path = move |t| {
            let mut point = center.factors().to_vec();
            for &variable in &scaled {
                point[variable] = field.mul(point[variable], t);
            }
            point
        };
        SampledLine {
            line: self.lines.line(path),
            parameters: Vec::new(),
            values: Vec::new(),
        }
    }

    /// For each of these variables, the cleared outputs on its axis.
    pub fn fit_axes(
        &mut self,
        variables: Range<usize>,
        request: FitRequest<'_, F>,
    ) -> Result<Vec<Fractions<F>>, Error> {
        let mut all = Vec::new();
        for sampled in self.axes[variables].chunks_mut(LINES_AT_ONCE) {
            all.extend(follow(self.curves, &self.lines, sampled, request)?);
        }
        Ok(all)
    }

    /// For each of these sets of variables, the cleared outputs on the line that scales it.
    pub fn fit_subsets(
        &self,
        subsets: &[Vec<usize>],
        request: FitRequest<'_, F>,
    ) -> Result<Vec<Fractions<F>>, Error> {
        let mut sampled: Vec<_> = subsets
            .iter()
            .map(|subset| self.scaling_line(subset.clone()))
            .collect();
        follow(self.curves, &self.lines, &mut sampled, request)
    }
}

/// Uses the values that the lines have kept, and then probes until all fits are confirmed.
fn follow<F: Field>(
    curves: Curves<'_, F>,
    lines: &Lines<'_, F>,
    sampled: &mut [SampledLine<'_, F>],
    request: FitRequest<'_, F>,
) -> Result<Vec<Fractions<F>>, Error> {
    let clearing = request.clearing;
    let shape = request.shape;
    let feed = |fitting: &mut Fitting<F>, line: &Line<'_, F>, parameters: &[_], values: &[_]| {
        let coordinates = line.coordinates(parameters);
        let points = Points::new(&coordinates, parameters.len());
        fitting.take(parameters, &clearing.at(points, values));
    };
    let mut fittings = Vec::new();
    for one in sampled.iter() {
        let mut fitting = Fitting::new(curves.context, clearing.outputs(), shape);
        if !one.parameters.is_empty() {
            feed(&mut fitting, &one.line, &one.parameters, &one.values);
        }
        fittings.push(fitting);
    }
    loop {
        let mut open: Vec<_> = sampled.iter_mut().zip(&mut fittings).collect();
        open.retain(|(_, fitting)| !fitting.is_done());
        let Some(done) = open.iter().map(|(_, fitting)| fitting.taken()).max() else {
            break;
        };
        if done >= request.coefficients + curves.context.confirmations() {
            return Err(Setback::FalseFactor.into());
        }
        let len = curves.step(done);
        let mut open_lines: Vec<_> = open.iter_mut().map(|(one, _)| &mut one.line).collect();
        lines.probe_ahead(&mut open_lines, len, usize::MAX)?;
        for (one, fitting) in open {
            let stretch = lines.take(&mut one.line, len)?;
            feed(fitting, &one.line, &stretch.parameters, &stretch.values);
            // Polynomials are the last thing that is asked for.
            if shape == Shape::Fraction {
                one.parameters.extend(stretch.parameters);
                one.values.extend(stretch.values);
            }
        }
    }
    let finish = |fitting: Fitting<F>| fitting.finish().into_iter().flatten().collect();
    Ok(fittings.into_iter().map(finish).collect())
}

/// The value of x·∂f/∂x at the center, from the image of f on the axis of x.
pub(super) fn slope<F: Field>(ring: &PolyRing<F>, image: &[F::Elem]) -> F::Elem {
    slices::sum(ring.field(), &ring.derivative(image))
}
