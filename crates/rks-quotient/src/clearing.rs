//! Some outputs of a black box, each times the factors of its denominator that are known.

use rks_field::{Field, PolyRing, parallel, slices};
use rks_poly::wrapping::{Batch, View};
use rks_poly::{Columns, Points, Polynomial};
use rustc_hash::FxHashSet;

use crate::table::Power;

/// At one point a row takes a few products.
const ROWS_IN_A_TASK: usize = 1024;

pub(crate) struct Clearing<'a, F: Field> {
    ring: &'a PolyRing<F>,
    /// The factors that are used, each with its distinct exponents.
    factors: Vec<(&'a Polynomial<F::Elem>, Vec<u64>)>,
    /// An output of the box, and the places of its powers among those of all factors.
    rows: Vec<(usize, Vec<usize>)>,
    /// Those outputs, ascending.
    inputs: Vec<usize>,
}

impl<'a, F: Field> Clearing<'a, F> {
    /// One output for each of `rows`, which are distinct outputs of the box with their powers.
    pub fn new(
        ring: &'a PolyRing<F>,
        rows: &[(usize, &[Power])],
        factor: &dyn Fn(usize) -> &'a Polynomial<F::Elem>,
    ) -> Self {
        let all = rows.iter().flat_map(|(_, powers)| powers.iter().copied());
        let mut distinct = Vec::from_iter(all.collect::<FxHashSet<Power>>());
        distinct.sort_unstable();
        let place = |power: &Power| distinct.partition_point(|other| other < power);
        let row =
            |&(output, powers): &(usize, &[Power])| (output, powers.iter().map(place).collect());
        let mut factors = Vec::new();
        for powers in distinct.chunk_by(|a, b| a.factor == b.factor) {
            let exponents = powers.iter().map(|power| power.exponent).collect();
            factors.push((factor(powers[0].factor), exponents));
        }
        let mut inputs: Vec<_> = rows.iter().map(|row| row.0).collect();
        inputs.sort_unstable();
        Self {
            inputs,
            ring,
            factors,
            rows: parallel::map_each_of(rows, &row),
        }
    }

    /// The values of all its factors' powers at the points of `batch`.
    fn powers(&self, batch: Batch<'_, F::Elem>) -> Columns<F::Elem> {
        let field = self.ring.field();
        let of_factor = |(factor, exponents): &(&Polynomial<F::Elem>, Vec<u64>)| {
            let values = match batch {
                Batch::Progression(progression) => factor.along(self.ring, progression),
                Batch::Points(points) => points
                    .iter()
                    .map(|point| factor.evaluate(field, point))
                    .collect(),
            };
            let power = |&exponent: &u64| {
                let mut power = values.clone();
                slices::pow(field, &mut power, exponent.into());
                power
            };
            exponents.iter().map(power).collect::<Columns<_>>()
        };
        parallel::map_each_of(&self.factors, &of_factor)
            .into_iter()
            .flatten()
            .collect()
    }

    /// For each of the `points`, its values there, given those of the box.
    pub fn at(&self, points: Points<'_, F::Elem>, values: &[Vec<F::Elem>]) -> Vec<Vec<F::Elem>> {
        let field = self.ring.field();
        let powers = self.powers(Batch::Points(points));
        let cleared = |(point, values): (usize, &Vec<F::Elem>)| {
            let powers: Vec<_> = powers.iter().map(|power| power[point]).collect();
            let mut cleared = vec![field.zero(); self.rows.len()];
            parallel::fill_with(&mut cleared, ROWS_IN_A_TASK, |row| {
                let (output, places) = &self.rows[row];
                places.iter().fold(values[*output], |value, &place| {
                    field.mul(value, powers[place])
                })
            });
            cleared
        };
        values.iter().enumerate().map(cleared).collect()
    }
}

impl<F: Field> View<F::Elem> for Clearing<'_, F> {
    fn outputs(&self) -> usize {
        self.rows.len()
    }

    fn inputs(&self) -> &[usize] {
        &self.inputs
    }

    fn keeping(&self, outputs: &[usize]) -> Box<dyn View<F::Elem> + '_> {
        let rows: Vec<_> = outputs.iter().map(|&row| self.rows[row].clone()).collect();
        let mut inputs: Vec<_> = rows.iter().map(|row| row.0).collect();
        inputs.sort_unstable();
        Box::new(Self {
            ring: self.ring,
            factors: self.factors.clone(),
            rows,
            inputs,
        })
    }

    fn apply(&self, batch: Batch<'_, F::Elem>, mut columns: Columns<F::Elem>) -> Columns<F::Elem> {
        let powers = self.powers(batch);
        let kept = |(output, _): &(usize, _)| {
            std::mem::take(&mut columns[self.inputs.partition_point(|input| input < output)])
        };
        let mut columns: Columns<_> = self.rows.iter().map(kept).collect();
        parallel::for_each_of(&mut columns, &|row, values| {
            for &place in &self.rows[row].1 {
                slices::mul(self.ring.field(), values, &powers[place]);
            }
        });
        columns
    }
}
