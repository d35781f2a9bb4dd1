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
struct Trail<'a, F: Field> {
    line: Line<'a, F>,
    parameters: Vec<F::Elem>,
    values: Vec<Vec<F::Elem>>,
}

/// What is wanted on some lines.
#[derive(Clone, Copy)]
pub(super) struct Inquiry<'a, F: Field> {
    pub clearing: &'a Clearing<'a, F>,
    pub shape: Shape,
    /// No cleared output has more coefficients than this, unless a factor is false.
    pub coefficients: usize,
}

pub(super) struct Star<'a, F: Field> {
    pub curves: Curves<'a, F>,
    lines: Lines<'a, F>,
    pub center: Rc<Scaling<F>>,
    axes: Vec<Trail<'a, F>>,
}

impl<'a, F: Field> Star<'a, F> {
    pub fn new(curves: Curves<'a, F>, rng: &mut Rng) -> Self {
        let variables = curves.variables();
        let mut star = Self {
            curves,
            lines: curves.lines(rng),
            center: Rc::new(Scaling::random(curves.field(), variables, rng)),
            axes: Vec::new(),
        };
        star.axes = (0..variables)
            .map(|variable| star.trail(vec![variable]))
            .collect();
        star
    }

    fn trail(&self, scaled: Vec<usize>) -> Trail<'a, F> {
        let field = *self.curves.field();
        let center = Rc::clone(&self.center);
        let path = move |t| {
            let mut point = center.factors().to_vec();
            for &variable in &scaled {
                point[variable] = field.mul(point[variable], t);
            }
            point
        };
        Trail {
            line: self.lines.line(path),
            parameters: Vec::new(),
            values: Vec::new(),
        }
    }

    /// For each of these variables, the cleared outputs on its axis.
    pub fn axes(
        &mut self,
        variables: Range<usize>,
        inquiry: Inquiry<'_, F>,
    ) -> Result<Vec<Fractions<F>>, Error> {
        let mut all = Vec::new();
        for trails in self.axes[variables].chunks_mut(LINES_AT_ONCE) {
            all.extend(follow(self.curves, &self.lines, trails, inquiry)?);
        }
        Ok(all)
    }

    /// For each of these sets of variables, the cleared outputs on the line that scales it.
    pub fn subsets(
        &self,
        subsets: &[Vec<usize>],
        inquiry: Inquiry<'_, F>,
    ) -> Result<Vec<Fractions<F>>, Error> {
        let mut trails: Vec<_> = subsets
            .iter()
            .map(|subset| self.trail(subset.clone()))
            .collect();
        follow(self.curves, &self.lines, &mut trails, inquiry)
    }
}

/// Uses the values that the trails have kept, and then probes until all fits are confirmed.
fn follow<F: Field>(
    curves: Curves<'_, F>,
    lines: &Lines<'_, F>,
    trails: &mut [Trail<'_, F>],
    inquiry: Inquiry<'_, F>,
) -> Result<Vec<Fractions<F>>, Error> {
    let clearing = inquiry.clearing;
    let shape = inquiry.shape;
    let feed = |fitting: &mut Fitting<F>, line: &Line<'_, F>, parameters: &[_], values: &[_]| {
        let coordinates = line.coordinates(parameters);
        let points = Points::new(&coordinates, parameters.len());
        fitting.take(parameters, &clearing.at(points, values));
    };
    let mut fittings = Vec::new();
    for trail in trails.iter() {
        let mut fitting = Fitting::new(curves.context, clearing.outputs(), shape);
        if !trail.parameters.is_empty() {
            feed(&mut fitting, &trail.line, &trail.parameters, &trail.values);
        }
        fittings.push(fitting);
    }
    loop {
        let mut open: Vec<_> = trails.iter_mut().zip(&mut fittings).collect();
        open.retain(|(_, fitting)| !fitting.is_done());
        let Some(done) = open.iter().map(|(_, fitting)| fitting.taken()).max() else {
            break;
        };
        if done >= inquiry.coefficients + curves.context.confirmations() {
            return Err(Setback::FalseFactor.into());
        }
        let len = curves.step(done);
        let mut open_lines: Vec<_> = open.iter_mut().map(|(trail, _)| &mut trail.line).collect();
        lines.probe_ahead(&mut open_lines, len, usize::MAX)?;
        for (trail, fitting) in open {
            let stretch = lines.take(&mut trail.line, len)?;
            feed(fitting, &trail.line, &stretch.parameters, &stretch.values);
            // Polynomials are the last thing that is asked for.
            if shape == Shape::Fraction {
                trail.parameters.extend(stretch.parameters);
                trail.values.extend(stretch.values);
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
