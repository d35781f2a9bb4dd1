//! Rules as values at the points of a line, and what their coefficients would cost.

use std::collections::BTreeMap;

use rks_field::parallel::{self, Tasks};
use rks_field::sorting::{Order, inserted};
use rks_field::{Field, slices};
use rks_univariate::engine::FractionFits;
use rks_univariate::{Context, Fraction};

/// The fits in one task.
const CHUNK: usize = 64;
/// Numbers of points are multiples of this, so that many fits share theirs.
const GRANULE: usize = 8;

/// The values of one coefficient at the first so many points.
pub(super) type Values<E> = Vec<E>;

/// The coefficient of each master that is not zero. A master keeps the column of the one that it has replaced.
#[derive(Clone)]
pub(super) struct Rule<E>(pub BTreeMap<usize, Values<E>>);

impl<E: Copy + Eq> Rule<E> {
    /// The rule of the master in `column`, if this rule's unknown takes its place.
    pub fn solved_for<F: Field<Elem = E>>(&self, field: &F, column: usize) -> Option<Self> {
        let mut inverses = self.0.get(&column)?.clone();
        slices::invert(field, &mut inverses).then_some(())?;
        let mut solved = self.clone();
        for values in solved.0.values_mut() {
            slices::mul(field, values, &inverses);
            slices::scale(field, values, field.neg(field.one()));
        }
        solved.0.insert(column, inverses);
        Some(solved)
    }

    /// Replaces the master in `column` by its `rule`.
    pub fn substitute<F: Field<Elem = E>>(&mut self, field: &F, column: usize, rule: &Self) {
        let Some(factor) = self.0.remove(&column) else {
            return;
        };
        for (&other, values) in &rule.0 {
            let own = self
                .0
                .entry(other)
                .or_insert_with(|| vec![field.zero(); factor.len()]);
            slices::add_product(field, own, &factor, &values[..factor.len()]);
            if own.iter().all(|&value| field.is_zero(value)) {
                self.0.remove(&other);
            }
        }
    }

    /// Its part in these `columns`.
    pub fn within(&self, columns: &[usize]) -> Self {
        let own = |column: &usize| Some((*column, self.0.get(column)?.clone()));
        Self(inserted(columns.iter().filter_map(own)))
    }
}

/// The numbers of coefficients in the two sides of a fraction.
#[derive(Clone, Copy, Default)]
pub(super) struct Size([usize; 2]);

impl Size {
    pub fn of<E>(fraction: &Fraction<E>) -> Self {
        Self(fraction.sides().map(<[E]>::len))
    }

    /// Denominators are found once for all, so only the numerator counts. Its terms and their digits grow with its
    /// degree, and the cube lets the largest decide, which set the number of probes.
    pub fn cost(self) -> f64 {
        (self.0[0] as f64).powi(3)
    }

    /// Whether the values were enough to tell it.
    pub fn is_known(self) -> bool {
        self.0[1] > 0
    }

    /// The points that suffice for it, even once it has grown a little.
    pub fn points(self) -> usize {
        let coefficients = self.0[0] + self.0[1];
        (coefficients + coefficients / 8 + GRANULE).next_multiple_of(GRANULE)
    }
}

/// The parameters of the points.
pub(super) struct Line<'a, F: Field> {
    pub context: &'a Context<F>,
    pub parameters: Vec<F::Elem>,
}

impl<F: Field> Line<'_, F> {
    /// `None` if a point is a pole.
    pub fn values(&self, fraction: &Fraction<F::Elem>) -> Option<Values<F::Elem>> {
        let field = self.context.field();
        let [mut top, mut bottom] = fraction.sides().map(|side| {
            let mut values = self.parameters.clone();
            slices::evaluate(field, &mut values, side, &self.parameters);
            values
        });
        slices::invert(field, &mut bottom).then_some(())?;
        slices::mul(field, &mut top, &bottom);
        Some(top)
    }

    /// The size of each. One that has too few values counts as all numerator.
    pub fn sizes(&self, coefficients: &[&[F::Elem]]) -> Vec<Size> {
        let mut order: Vec<usize> = (0..coefficients.len()).collect();
        order.order_by_key(|&place| coefficients[place].len());
        let alike = order.chunk_by(|&a, &b| coefficients[a].len() == coefficients[b].len());
        let fit = |places: &[usize]| -> Vec<Size> {
            let len = coefficients[places[0]].len();
            let at = |point: usize| {
                places
                    .iter()
                    .map(|&place| coefficients[place][point])
                    .collect()
            };
            let values: Vec<_> = (0..len).map(at).collect();
            let mut fits = FractionFits::new(self.context, places.len());
            fits.push(&self.parameters[..len], &values, &|_| true);
            let size = |&fit: &usize| {
                fits.fraction(fit)
                    .map_or(Size([len, 0]), |own| Size::of(&own))
            };
            parallel::map_each_of(&Vec::from_iter(0..places.len()), &size)
        };
        let found = alike.flat_map(|places| places.chunks(CHUNK)).par_map(fit);
        let mut sizes = vec![Size::default(); order.len()];
        for (&place, size) in order.iter().zip(found.flatten()) {
            sizes[place] = size;
        }
        sizes
    }
}
