//! Reads the coefficients of the factors' images, and puts the factors together.
//!
//! A lift tells the factors apart at the first few points. By then a leading coefficient or two are read, since
//! those have few terms, and they do it for nothing.

use std::collections::VecDeque;

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, slices};
use rks_interp::Setback;
use rks_poly::wrapping::Batch;
use rks_poly::{Polynomial, Progression};
use rks_quotient::engine::without_monomial;

use super::images::IMAGES_IN_A_TASK;
use super::matching;
use super::reading::{Expected, Reading, Stretch};
use super::splitting::Splitting;
use super::work::Work;
use crate::Error;
use crate::dense::{Dense, monic};
use crate::factorization::Product;

/// Images that take no probes are made at least this many at a time.
const LEAST_AHEAD: usize = 24;

struct Recovery<'a, F: Field> {
    work: &'a Work<F>,
    splitting: &'a Splitting<'a, F>,
    /// The part and the power of t of each polynomial to read. Those of a part stand together, highest first.
    wanted: Vec<(usize, usize)>,
    /// For each bundle, the images that were made ahead.
    ahead: Vec<VecDeque<Dense<F>>>,
    rng: Rng,
}

/// All factors, or all but one that is not repeated, since a quotient finds that one more cheaply.
///
/// No partial degree is above the `highest`.
pub(crate) fn factors<F: Field>(
    work: &Work<F>,
    splitting: &Splitting<'_, F>,
    highest: &[u64],
    rng: &mut Rng,
) -> Result<Product<F::Elem>, Error> {
    let field = work.field();
    let Splitting { planes, parts, .. } = splitting;
    let are_lines = planes.images.are_lines();
    let leading = planes.image[planes.image.len() - 1];
    let mut wanted = Vec::new();
    let mut expected = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        // On lines the last coefficient is the factor itself. The first two only tell it from the others.
        let is_wanted = |&power: &usize| !are_lines || power == 0 || power + 1 >= part.degree();
        for power in (0..=part.degree()).rev().filter(is_wanted) {
            wanted.push((index, power));
            expected.push(Expected {
                total_degree: part.lengths[power].saturating_sub(1),
                value: field.mul(leading, part.image[power]),
            });
        }
    }
    let mut reading = Reading::new(work, highest, &planes.origin, &expected, rng)?;
    let mut recovery = Recovery {
        work,
        splitting,
        wanted: wanted.clone(),
        ahead: Vec::new(),
        rng: rng.fork(),
    };
    loop {
        let mut is_open = vec![false; parts.len()];
        for (&(part, _), read) in wanted.iter().zip(reading.read()) {
            is_open[part] |= read.is_none();
        }
        let open = parts.iter().zip(&is_open).filter(|(_, is_open)| **is_open);
        if open.map(|(part, _)| part.multiplicity).sum::<usize>() > 1 {
            reading.advance(&mut |stretch| recovery.evaluate(stretch), rng)?;
            continue;
        }
        let factor = |index: usize| {
            let own = wanted.iter().zip(reading.read());
            let own =
                own.filter(|((part, power), _)| *part == index && (!are_lines || *power == 0));
            let own: Vec<_> = own.filter_map(|(_, read)| read.as_ref()).collect();
            let (monomials, coefficients) = Polynomial::concatenate(highest.len(), &own);
            let sum = Polynomial::new(field, &monomials, &coefficients);
            (without_monomial(sum), parts[index].multiplicity as i64)
        };
        let finished = (0..parts.len()).filter(|&index| !is_open[index]);
        return Ok(finished.map(factor).collect());
    }
}

impl<F: Field> Recovery<'_, F> {
    fn evaluate(&mut self, stretch: &Stretch<'_, F::Elem>) -> Result<Vec<Dense<F>>, Error> {
        let work = self.work;
        let field = work.field();
        let parts = &self.splitting.parts;
        // For each part, the values of its leading coefficients as far as all are read.
        let mut known = vec![Vec::new(); parts.len()];
        for (&(part, power), values) in self.wanted.iter().zip(&stretch.known) {
            let is_next = known[part].len() + power == parts[part].degree();
            known[part].extend(values.filter(|_| is_next));
        }
        let leading = known.iter().find_map(|known| known.first().copied());
        let mut inverses = leading.unwrap_or_default().to_vec();
        slices::invert(field, &mut inverses);
        let tops = |point: usize| -> Vec<Dense<F>> {
            let top = |known: &Vec<&[F::Elem]>| {
                let lower = known.iter().skip(1);
                let lower = lower.map(|values| field.mul(values[point], inverses[point]));
                std::iter::once(field.one()).chain(lower).collect()
            };
            known.iter().map(top).collect()
        };
        let open = known.iter().zip(parts);
        let open = open.filter(|(known, part)| known.len() <= part.degree());
        let depth = open.map(|(known, _)| known.len()).min().unwrap_or(0);
        let whole_top = |point: usize| {
            let mut top =
                matching::top_of_product(work.ring(), parts.iter().zip(&tops(point)), depth);
            slices::scale(field, &mut top, leading.unwrap_or_default()[point]);
            top
        };
        let images = self.images(stretch, (depth > 0).then_some(&whole_top))?;

        let tasks = images.chunks(IMAGES_IN_A_TASK).enumerate();
        let tasks = tasks.map(|task| (task, self.rng.fork()));
        let wanted = &self.wanted;
        let row = |image: &Dense<F>, factors: Vec<Dense<F>>| -> Dense<F> {
            let leading = image[image.len() - 1];
            let value = |&(part, power): &(usize, usize)| field.mul(leading, factors[part][power]);
            wanted.iter().map(value).collect()
        };
        let matched = tasks.par_map(|((task, images), mut rng)| {
            let images = images.iter().zip(task * IMAGES_IN_A_TASK..);
            let matched = images.map(|(image, point)| {
                let own = monic(field, image.clone());
                (own.len() == image.len()).then_some(())?;
                let factors = matching::images(work, parts, own, &tops(point), &mut rng)?;
                Some(row(image, factors))
            });
            matched.collect::<Vec<_>>()
        });
        let rows = matched.flatten().zip(&images).enumerate();
        rows.map(|(point, (matched, image))| match matched {
            Some(row) => Ok(row),
            None if field.is_zero(image[image.len() - 1]) => Err(Setback::Coincidence.into()),
            None => {
                let point = stretch.along.point(field, point);
                Ok(row(image, self.splitting.lift(work, &point, image)?))
            }
        })
        .collect()
    }

    /// The image of the whole at each point, whose leading coefficients may be known.
    fn images(
        &mut self,
        stretch: &Stretch<'_, F::Elem>,
        top: Option<&dyn Fn(usize) -> Dense<F>>,
    ) -> Result<Vec<Dense<F>>, Error> {
        let images = self.splitting.planes.images;
        let along = stretch.along;
        if !images.are_free() {
            let tops = top.map(|top| (0..along.len()).map(top).collect::<Vec<_>>());
            return images.at(Batch::Progression(along), &tops.unwrap_or_default());
        }
        if self.ahead.len() <= stretch.bundle {
            self.ahead.resize(stretch.bundle + 1, VecDeque::new());
        }
        let ahead = &mut self.ahead[stretch.bundle];
        if ahead.len() < along.len() {
            let start = along.point(self.work.field(), ahead.len());
            let len = stretch.places.end.max(LEAST_AHEAD);
            let further = Progression::new(&start, along.ratio(), len);
            ahead.extend(images.at(Batch::Progression(further), &[])?);
        }
        Ok(ahead.drain(..along.len()).collect())
    }
}
