//! Finds the fractions or polynomials of many outputs on one line, from as few points as they need.

use rks_field::{Field, parallel};
use rks_univariate::engine::FractionFits;
use rks_univariate::{Context, Fraction};

use crate::schedule::FIRST_SWEEP;

/// What the outputs are on the line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Fraction,
    Polynomial,
}

/// Looking for a fraction takes quadratic time. But the line cannot end while any output is open, so
/// after each point only one output, the *pilot*, is looked at. When it finishes, all others get a
/// look, and about half of them finish too.
pub(crate) struct Fitting<F: Field> {
    shape: Shape,
    fits: FractionFits<F>,
    open: Vec<usize>,
    found: Vec<Option<Fraction<F::Elem>>>,
    taken: usize,
    next_sweep: usize,
}

impl<F: Field> Fitting<F> {
    pub fn new(context: &Context<F>, outputs: usize, shape: Shape) -> Self {
        Self {
            shape,
            fits: FractionFits::new(context, outputs),
            open: (0..outputs).collect(),
            found: vec![None; outputs],
            taken: 0,
            next_sweep: FIRST_SWEEP,
        }
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// The points that it has been given.
    pub fn taken(&self) -> usize {
        self.taken
    }

    /// Takes further parameters, each with the values of all outputs.
    pub fn take(&mut self, parameters: &[F::Elem], values: &[Vec<F::Elem>]) {
        self.fits
            .push(parameters, values, &|output| self.found[output].is_none());
        self.taken += parameters.len();
        let pilot = self.open.get(self.open.len() / 2);
        if self.shape == Shape::Polynomial
            || self.open.len() == 1
            || self.taken >= self.next_sweep
            || pilot.is_some_and(|&pilot| self.look(pilot).is_some())
        {
            self.sweep();
        }
    }

    fn look(&self, output: usize) -> Option<Fraction<F::Elem>> {
        if self.shape == Shape::Polynomial {
            self.fits.polynomial(output)?;
        }
        self.fits.fraction(output)
    }

    fn sweep(&mut self) {
        let fractions = parallel::map_each_of(&self.open, &|&output| self.look(output));
        for (&output, fraction) in self.open.iter().zip(fractions) {
            self.found[output] = fraction;
        }
        self.open.retain(|&output| self.found[output].is_none());
        self.next_sweep = self.next_sweep.max(2 * self.taken);
    }

    /// `None` for the outputs that need more points.
    pub fn finish(mut self) -> Vec<Option<Fraction<F::Elem>>> {
        self.sweep();
        self.found
    }
}
