//! The curves through each point, and a polynomial's images along them from its values.

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, slices};
use rks_interp::Setback;
use rks_poly::wrapping::Batch;
use rks_poly::{Points, ProbeError, Prober, Progression};

use super::nodes::Nodes;
use crate::Error;
use crate::dense::{self, Dense};

/// The images that one task works on.
pub(crate) const IMAGES_IN_A_TASK: usize = 32;

/// A curve t ↦ x(t) through each point x.
#[derive(Clone)]
pub(crate) enum Curves<F: Field> {
    /// x + t·v for this direction v. The leading coefficient is a constant, and the last is the value at x.
    Lines(Vec<F::Elem>),
    /// xᵢ·t^wᵢ for these weights w. The coefficients are the parts of each weighted degree.
    Weights(Vec<i64>),
}

impl<F: Field> Curves<F> {
    /// The point for a `parameter` that is not zero.
    pub fn point(&self, field: &F, through: &[F::Elem], parameter: F::Elem) -> Vec<F::Elem> {
        let mut point = through.to_vec();
        match self {
            Self::Lines(direction) => slices::add_scaled(field, &mut point, parameter, direction),
            Self::Weights(weights) => {
                for (coordinate, &weight) in point.iter_mut().zip(weights) {
                    *coordinate = field.mul(*coordinate, signed_power(field, parameter, weight));
                }
            }
        }
        point
    }
}

/// A power with any exponent. Zero has no negative ones, and gives zero.
pub(crate) fn signed_power<F: Field>(field: &F, base: F::Elem, exponent: i64) -> F::Elem {
    let power = field.pow(base, exponent.unsigned_abs().into());
    match exponent {
        0.. => power,
        _ => field.inv(power).unwrap_or(power),
    }
}

/// A polynomial's images, which all have the same degree.
pub(crate) trait Images<F: Field>: Sync {
    fn degree(&self) -> usize;

    /// Whether the curves are lines.
    fn are_lines(&self) -> bool;

    /// Whether they cost no probes, and much less together than one by one.
    fn are_free(&self) -> bool {
        false
    }

    /// The image at each point. `tops` is empty, or has equally many of each one's leading coefficients, the
    /// highest first, which may save probes.
    fn at(&self, batch: Batch<'_, F::Elem>, tops: &[Dense<F>]) -> Result<Vec<Dense<F>>, Error>;

    /// The image at one point, of which nothing is known.
    fn at_point(&self, point: &[F::Elem]) -> Result<Dense<F>, Error> {
        let image = self.at(Batch::Points(Points::new(point, 1)), &[])?.pop();
        Ok(image.ok_or(Setback::Declined)?)
    }
}

/// Images from one probe for each unknown coefficient.
pub(crate) struct Probed<'a, F: Field> {
    prober: Prober<'a, F>,
    curves: Curves<F>,
    /// The power of the parameter that the image is divided by.
    lowest: i64,
    nodes: Nodes<F>,
}

impl<'a, F: Field> Probed<'a, F> {
    pub fn new(
        prober: Prober<'a, F>,
        curves: Curves<F>,
        lowest: i64,
        degree: usize,
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let field = prober.black_box().field();
        Ok(Self {
            nodes: Nodes::new(&field, &[], degree, prober.meter(), rng)?,
            prober,
            curves,
            lowest,
        })
    }

    /// For each of the first `count` nodes, the values at all points.
    fn values(&self, batch: Batch<'_, F::Elem>, count: usize) -> Result<Vec<Dense<F>>, ProbeError> {
        let field = &self.prober.black_box().field();
        let parameters = &self.nodes.points[..count];
        if let (Batch::Progression(along), Curves::Weights(_)) = (batch, &self.curves)
            && along.len() > 1
        {
            let start = |&parameter| self.curves.point(field, along.start(), parameter);
            let starts: Vec<_> = parameters.iter().map(start).collect();
            let starts = starts.iter();
            let all = starts.map(|start| Progression::new(start, along.ratio(), along.len()));
            let columns = self.prober.progressions(&all.collect::<Vec<_>>())?;
            return Ok(columns.into_iter().flatten().collect());
        }
        let given = batch.coordinates(field);
        let given = Points::new(&given, batch.count());
        let mut coordinates = Vec::new();
        for &parameter in parameters {
            for point in given.iter() {
                coordinates.extend(self.curves.point(field, point, parameter));
            }
        }
        let points = Points::new(&coordinates, count * given.len());
        let (columns, declined) = self.prober.try_points(points)?;
        if !declined.is_empty() {
            return Err(ProbeError::Declined);
        }
        Ok(columns[0].chunks(given.len()).map(<[_]>::to_vec).collect())
    }
}

impl<F: Field> Images<F> for Probed<'_, F> {
    fn degree(&self) -> usize {
        self.nodes.points.len() - 1
    }

    fn are_lines(&self) -> bool {
        matches!(self.curves, Curves::Lines(_))
    }

    fn at(&self, batch: Batch<'_, F::Elem>, tops: &[Dense<F>]) -> Result<Vec<Dense<F>>, Error> {
        let field = &self.prober.black_box().field();
        let unknown = self.degree() + 1 - tops.first().map_or(0, Vec::len);
        let values = match unknown {
            0 => Vec::new(),
            _ => self.values(batch, unknown)?,
        };
        let parameters = &self.nodes.points[..unknown];
        let powers = |exponent: i64| -> Vec<_> {
            let power = |&parameter| signed_power(field, parameter, exponent);
            parameters.iter().map(power).collect()
        };
        let lowering = powers(-self.lowest);
        let raising = powers(unknown as i64);
        let image = |point: usize| {
            let top = tops.get(point).into_iter().flatten();
            let top: Vec<_> = top.rev().copied().collect();
            let rest = (0..unknown).map(|node| {
                let known = dense::value(field, &top, parameters[node]);
                let value = field.mul(values[node][point], lowering[node]);
                field.sub(value, field.mul(known, raising[node]))
            });
            let mut image = self.nodes.interpolate(rest.collect());
            image.extend(top);
            image
        };
        let task = |first: usize| {
            let points = first..batch.count().min(first + IMAGES_IN_A_TASK);
            points.map(image).collect::<Vec<_>>()
        };
        let firsts = (0..batch.count()).step_by(IMAGES_IN_A_TASK);
        Ok(firsts.par_map(task).flatten().collect())
    }
}
