//! Decides which parts are single monomials, at the price of two lines.
//!
//! A curve gives the parts only up to a common factor, and the minors of a determinant share so many
//! factors that a false pivot can divide several parts. But a line through two points gives the ratio of
//! the denominator's values there. With the first three points of the progression joined in that way, each
//! part's own values are known, and it is a monomial if they are geometric.

use rks_field::{Field, Rng, slices};
use rks_poly::Progression;

use crate::Error;
use crate::curve::{Curves, Partial, Straight};
use crate::parts::{DENOMINATOR, Parts};
use crate::schedule::MOST_POINTS;

/// The outputs on the lines from the first point to the second and to the third.
pub(crate) struct Chords<F: Field>([Partial<F>; 2]);

impl<F: Field> Chords<F> {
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
            curves.straight(&Straight { origin, direction }, 0..MOST_POINTS, rng)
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
