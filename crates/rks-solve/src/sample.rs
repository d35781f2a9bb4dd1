//! The coefficients at one random point.

use rks_field::{Field, Rng};
use rks_poly::{BlackBox, Meter, Points, ProbeError, Prober};

use crate::Error;

/// Coefficients that are undefined at this many random points are taken to be undefined everywhere.
const MOST_POINTS: usize = 16;

/// The variables that are not random, and their values.
pub(crate) type Fixed<E> = Vec<(usize, E)>;

#[derive(Debug)]
pub(crate) struct Sample<E> {
    pub point: Vec<E>,
    pub coefficients: Vec<E>,
}

impl<E: Copy> Sample<E> {
    pub fn draw<F: Field<Elem = E>>(
        coefficients: &dyn BlackBox<F>,
        fixed: Fixed<E>,
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let field = coefficients.field();
        for _ in 0..MOST_POINTS {
            let mut point = field.random_units(coefficients.variables(), rng);
            for &(variable, value) in &fixed {
                point[variable] = value;
            }
            if let Some(coefficients) = values_at(coefficients, &point)? {
                return Ok(Self {
                    point,
                    coefficients,
                });
            }
        }
        Err(Error::Undefined)
    }
}

/// Each output of the box, unless it declines the point.
pub(crate) fn values_at<F: Field>(
    black_box: &dyn BlackBox<F>,
    point: &[F::Elem],
) -> Result<Option<Vec<F::Elem>>, ProbeError> {
    let (columns, declined) =
        Prober::new(black_box, &Meter::default()).try_points(Points::new(point, 1))?;
    Ok(declined.is_empty().then(|| columns.concat()))
}
