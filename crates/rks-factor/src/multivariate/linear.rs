//! The linear factors of a black box.
//!
//! The root that such a factor gives on a line is an affine function of the point that the line runs through. So
//! the roots at two points are matched by those at a third on their line, and no bivariate image is needed.

use rks_field::{Field, Rng, slices};
use rks_interp::Setback;
use rks_univariate::roots_in_field;
use rustc_hash::FxHashSet;

use super::fractions::{Admit, Fractions, Sides};
use super::reading::{Expected, Reading, Stretch};
use super::work::Work;
use crate::Error;
use crate::factorization::Product;
use crate::univariate::finite::square_free;

/// A root, and the exponent of its factor.
type Root<F> = (<F as Field>::Elem, i64);

/// The roots at one point that belong to linear factors.
pub(crate) struct Linear<'a, F: Field> {
    work: &'a Work<F>,
    lines: &'a Fractions<'a, F>,
    origin: &'a [F::Elem],
    degrees: [usize; 2],
    /// Where the third point lies between the other two.
    share: F::Elem,
    roots: Vec<Root<F>>,
}

impl<'a, F: Field> Linear<'a, F> {
    /// For a function with these monic `sides` on the line through `origin`.
    pub fn new(
        work: &'a Work<F>,
        lines: &'a Fractions<'a, F>,
        origin: &'a [F::Elem],
        sides: &Sides<F>,
        admit: &mut Admit<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let mut this = Self {
            work,
            lines,
            origin,
            degrees: sides.each_ref().map(|side| side.len() - 1),
            share: work.field().random_unit(rng),
            roots: roots(work, sides, rng)?,
        };
        if !this.roots.is_empty() {
            let followed = this.follow(&work.point(origin.len(), rng), admit, rng)?;
            let mut followed = followed.iter();
            this.roots
                .retain(|_| followed.next().is_some_and(Option::is_some));
        }
        Ok(this)
    }

    /// The degrees that the linear factors have in the numerator and in the denominator.
    pub fn degrees(&self) -> [usize; 2] {
        let exponents = || self.roots.iter().map(|root| root.1);
        [1, -1].map(|sign| exponents().map(|own| (sign * own).max(0) as usize).sum())
    }

    /// Where each root has moved to at `point`, if it is affine.
    fn follow(
        &self,
        point: &[F::Elem],
        admit: &mut Admit<'_>,
        rng: &mut Rng,
    ) -> Result<Vec<Option<F::Elem>>, Error> {
        let field = self.work.field();
        let keep = field.sub(field.one(), self.share);
        let mut between = self.origin.to_vec();
        slices::combine(field, keep, &mut between, self.share, point);
        let mut roots_at = |point: &[F::Elem]| {
            admit(self.degrees[0] + self.degrees[1] + 1)?;
            roots(self.work, &self.lines.sides(point, self.degrees)?, rng)
        };
        let far = roots_at(point)?;
        let near: FxHashSet<_> = roots_at(&between)?.into_iter().collect();
        let moved = |&(root, exponent): &Root<F>| {
            let start = field.mul(keep, root);
            let mut far = far.iter().filter(|other| other.1 == exponent);
            let fits = |other: &&Root<F>| {
                near.contains(&(field.add(start, field.mul(self.share, other.0)), exponent))
            };
            far.find(fits).map(|other| other.0)
        };
        Ok(self.roots.iter().map(moved).collect())
    }

    pub fn factors(&self, admit: &mut Admit<'_>, rng: &mut Rng) -> Result<Product<F::Elem>, Error> {
        if self.roots.is_empty() {
            return Ok(Vec::new());
        }
        let field = self.work.field();
        let expected = self.roots.iter().map(|&(value, _)| Expected {
            total_degree: 1,
            value,
        });
        let expected: Vec<_> = expected.collect();
        let highest = vec![1; self.origin.len()];
        let mut reading = Reading::new(self.work, &highest, self.origin, &expected, rng)?;
        let mut own_rng = rng.fork();
        let mut evaluate = |stretch: &Stretch<'_, F::Elem>| {
            let row = |place| {
                let moved = self.follow(&stretch.along.point(field, place), admit, &mut own_rng)?;
                let moved: Option<Vec<_>> = moved.into_iter().collect();
                Ok(moved.ok_or(Setback::Coincidence)?)
            };
            (0..stretch.along.len()).map(row).collect()
        };
        while reading.read().iter().any(Option::is_none) {
            reading.advance(&mut evaluate, rng)?;
        }
        let factors = reading.read().iter().flatten().cloned();
        Ok(factors.zip(self.roots.iter().map(|root| root.1)).collect())
    }
}

fn roots<F: Field>(work: &Work<F>, sides: &Sides<F>, rng: &mut Rng) -> Result<Vec<Root<F>>, Error> {
    let mut found = Vec::new();
    for (side, sign) in sides.iter().zip([1, -1]) {
        for (part, multiplicity) in square_free(work.ring(), side) {
            let own = roots_in_field(&work.context, &part, rng).ok_or(Setback::Coincidence)?;
            found.extend(
                own.into_iter()
                    .map(|root| (root, sign * multiplicity as i64)),
            );
        }
    }
    Ok(found)
}
