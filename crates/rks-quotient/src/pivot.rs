//! Decides which parts are single monomials, at the price of two lines.
//!
//! A curve gives the parts only up to a common factor, and the minors of a determinant share so many
//! factors that a false pivot can divide several parts. But a line through two points gives the ratio of
//! the denominator's values there. With the first three points of the progression joined in that way, each
//! part's own values are known, and it is a monomial if they are geometric.

use rks_field::{Field, Rng, slices};
use rks_poly::Progression;

use crate::Error;
use crate::curve::{AffineLine, Curves, Partial};
use crate::parts::{DENOMINATOR, Parts};
use crate::schedule::MOST_POINTS;

/// The outputs on the lines from the first point to the second and to the third.
pub(crate) struct Secants<F: Field>([Partial<F>; 2]);

impl<F: Field> Secants<F> {
    pub fn probe(
        curves: Curves<'_, F>,
        points: Progression<'_, F::Elem>,
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let field = curves.field();
        let mut to = |index| {
            let origin = points.start().to_vec();
            let mut direction = points.point(field, index);
            slices::sub(field, &mut direction, &origin);
            curves.on_line(&AffineLine { origin, direction }, 0..MOST_POINTS, rng)
        };
        Ok(Self([to(1)?, to(2)?]))
    }

    /// The places of the parts that are monomials, or `None` if the lines were too long to tell. Each
    /// part must have three values.
    pub fn monomials(&self, field: &F, parts: &Parts<F::Elem>) -> Option<Vec<usize>> {
        let seeming = |curve: usize| {
            let own = parts.list.iter().filter(|part| part.side == DENOMINATOR);
            own.fold(field.zero(), |sum, part| field.add(sum, part.values[curve]))
        };
        // What the values on a curve lack, if those on the first are taken as they are.
        let scale = |curve: usize| {
            let image = self.0[curve - 1][parts.output].as_ref()?.denominator();
            let lacking = field.mul(slices::sum(field, image), seeming(0));
            Some(field.mul(lacking, field.inv(field.mul(image[0], seeming(curve)))?))
        };
        let scales = [scale(1)?, scale(2)?];
        let is_geometric = |&place: &usize| {
            let values = &parts.list[place].values;
            let second = field.mul(values[1], scales[0]);
            field.mul(second, second) == field.mul(values[0], field.mul(values[2], scales[1]))
        };
        Some((0..parts.list.len()).filter(is_geometric).collect())
    }
}

#[cfg(test)]
mod tests {
    use rks_field::WordField;
    use rks_interp::Interpolator;
    use rks_poly::{Prober, from_fn};
    use rks_univariate::Context;

    use super::*;
    use crate::parts::{NUMERATOR, Part};

    #[test]
    fn monomials_are_told_from_other_parts_under_any_common_factor() {
        let f = WordField::new(0xffff_ffff_0000_0001).unwrap();
        // The parts of ((x + y) + x²y)/(xy + (x³ + y³)).
        let shapes = [
            (NUMERATOR, 1),
            (NUMERATOR, 3),
            (DENOMINATOR, 2),
            (DENOMINATOR, 3),
        ];
        let values = |x: &[_]| {
            let product = f.mul(x[0], x[1]);
            let cubes = f.add(f.pow(x[0], 3), f.pow(x[1], 3));
            [f.add(x[0], x[1]), f.mul(product, x[0]), product, cubes]
        };
        let black_box = from_fn(&f, 2, |x| {
            let [a, b, c, d] = values(x);
            f.mul(f.add(a, b), f.inv(f.add(c, d)).unwrap())
        });
        let mut session = Interpolator::new().seed(1).session();
        let meter = session.meter();
        let context = Context::new(&f);
        let curves = Curves::new(&session, &context, Prober::new(&black_box, &meter));
        let rng = session.rng();
        let [start, ratio] = [(); 2].map(|()| f.random_units(2, rng));
        let points = Progression::new(&start, &ratio, 3);
        let mut list = shapes.map(|(side, power)| Part::open(side, power, Vec::new()));
        for curve in 0..3 {
            let factor = f.random_unit(rng);
            for (part, value) in list.iter_mut().zip(values(&points.point(&f, curve))) {
                part.values.push(f.mul(factor, value));
            }
        }
        let secants = Secants::probe(curves, points, rng).unwrap();
        let monomials = secants.monomials(&f, &Parts::new(0, list.into()));
        assert_eq!(monomials, Some(vec![1, 2]));
    }
}
