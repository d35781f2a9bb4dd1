//! A function along a curve, where it may have a denominator and its degree may be unknown.

use rks_field::{Field, Rng, slices};
use rks_interp::Setback;
use rks_poly::wrapping::Batch;
use rks_poly::{Points, ProbeError, Prober};
use rks_univariate::FractionFit;

use super::images::{Curves, Images};
use super::nodes::GREATEST_DEGREE;
use super::work::Work;
use crate::Error;
use crate::dense::{Dense, monic};

/// A box that declines more than half of the points, and this many, is undefined along the curve.
const TOLERATED_GAPS: usize = 8;
/// A search for the degree asks for one further point for each of this many that it has.
const GROWTH: usize = 8;

/// A numerator and a monic denominator.
pub(crate) type Sides<F> = [Dense<F>; 2];

/// Hears how many probes come next, and may stop the work.
pub(crate) type Admit<'a> = dyn FnMut(usize) -> Result<(), Error> + 'a;

/// The first output of a box along curves.
pub(crate) struct Fractions<'a, F: Field> {
    work: &'a Work<F>,
    prober: Prober<'a, F>,
    curves: Curves<F>,
    /// The parameters are its powers.
    ratio: F::Elem,
}

impl<'a, F: Field> Fractions<'a, F> {
    pub fn new(work: &'a Work<F>, prober: Prober<'a, F>, curves: Curves<F>, rng: &mut Rng) -> Self {
        Self {
            work,
            prober,
            curves,
            ratio: work.field().random_unit(rng),
        }
    }

    /// The function through `point`. Its two degrees are expected to add up to `degree` or more.
    pub fn search(
        &self,
        point: &[F::Elem],
        degree: usize,
        admit: &mut Admit<'_>,
    ) -> Result<Sides<F>, Error> {
        let field = self.work.field();
        let mut fit = FractionFit::new(&self.work.context);
        let mut asked = 0;
        let mut count = degree + 1 + self.work.context.confirmations();
        loop {
            admit(count)?;
            let first = field.pow(self.ratio, asked as u128 + 1);
            let parameters = slices::powers(field, first, self.ratio, count);
            let on_curve = |&parameter| self.curves.point(field, point, parameter);
            let coordinates: Vec<_> = parameters.iter().flat_map(on_curve).collect();
            let (columns, declined) = self.prober.try_points(Points::new(&coordinates, count))?;
            for place in (0..count).filter(|place| declined.binary_search(place).is_err()) {
                fit.push(parameters[place], columns[0][place]);
            }
            asked += count;
            if let Some(fraction) = fit.fraction() {
                return Ok(fraction.sides().map(<[_]>::to_vec));
            }
            if asked > 2 * fit.points() + TOLERATED_GAPS {
                return Err(ProbeError::Declined.into());
            }
            Error::within(asked as u128, GREATEST_DEGREE)?;
            count = 1 + (asked - degree) / GROWTH;
        }
    }

    /// The same with both sides monic, where they must have these `degrees`.
    pub fn sides(&self, point: &[F::Elem], degrees: [usize; 2]) -> Result<Sides<F>, Error> {
        let sides = self.search(point, degrees[0] + degrees[1], &mut |_| Ok(()))?;
        if sides.each_ref().map(Vec::len) != degrees.map(|degree| degree + 1) {
            return Err(Setback::Coincidence.into());
        }
        Ok(sides.map(|side| monic(self.work.field(), side)))
    }
}

/// The images of a quotient's numerator or denominator along lines.
pub(crate) struct Side<'a, F: Field> {
    pub lines: Fractions<'a, F>,
    pub degrees: [usize; 2],
    pub side: usize,
}

impl<F: Field> Images<F> for Side<'_, F> {
    fn degree(&self) -> usize {
        self.degrees[self.side]
    }

    fn are_lines(&self) -> bool {
        true
    }

    fn at(&self, batch: Batch<'_, F::Elem>, _: &[Dense<F>]) -> Result<Vec<Dense<F>>, Error> {
        let coordinates = batch.coordinates(self.lines.work.field());
        let points = Points::new(&coordinates, batch.count());
        let image = |point| {
            let mut sides = self.lines.sides(point, self.degrees)?;
            Ok(std::mem::take(&mut sides[self.side]))
        };
        self.lines.prober.run_tasks(points.iter().collect(), image)
    }
}
