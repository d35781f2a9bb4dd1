//! The image under a random substitution of low degree, whose powers serve as buckets.

use num_integer::Integer;
use rks_diversify::Scaling;
use rks_field::{Field, LogBase, PolyRing, Rng, slices};
use rks_linalg::engine::solve_one;
use rks_poly::{Polynomial, Progression};
use rks_univariate::{Context, Recurrence};
use rustc_hash::FxHashMap;

use crate::encoding::Space;
use crate::engine::schedule::Rough;

/// Splitting costs as much for one root as a search does for this many powers, in each bit of the field.
const POWERS_PER_ROOT_AND_BIT: usize = 8;

/// A chirp transform takes this many powers in the time that a tree of products takes one term, and one power in the
/// time of so many values of one term.
const POWERS_PER_TERM: usize = 14;
const VALUES_PER_POWER: usize = 20;

/// Along powers of `step`, each reduced monomial is a geometric sequence whose ratio is a small power of `base`.
pub(super) struct Image<F: Field> {
    pub step: Scaling<F>,
    base: F::Elem,
    /// The number of those powers.
    pub len: usize,
    /// Unless the powers wrap around: the step is this element to these weights, and `base` is it to this stride.
    unwrapped: Option<(F::Elem, Vec<u64>, u64)>,
}

/// The ratios of the buckets that have terms, and the sum in each.
pub(super) type Occupied<E> = (Vec<E>, Vec<E>);

impl<F: Field> Image<F> {
    /// One of about this `degree`. `None` if the exponents are too high, and there are no roots of unity to
    /// wrap them around.
    pub fn draw(
        context: &Context<F>,
        space: &Space,
        degree: u64,
        schedule: &Rough,
        rng: &mut Rng,
    ) -> Option<Self> {
        let field = context.field();
        let spans = || space.free().map(|variable| space.span(variable));
        let stride = spans().fold(0, |all, span| span.stride().gcd(&all)).max(1);
        let widths: u128 = spans().map(|span| u128::from(span.width())).sum();
        // The mean weight is half of the greatest.
        let extent = widths
            .div_ceil(2)
            .min(space.spare_degree())
            .div_ceil(stride.into());
        let choices = (u128::from(degree) / extent.max(1)) as u64;
        let mut draw = |choices: u64| {
            let mut weights = vec![0; space.variables()];
            space
                .free()
                .for_each(|variable| weights[variable] = 1 + rng.below(choices));
            weights
        };
        let (root, weights, base, len);
        if choices >= schedule.least_weights {
            root = context.group().large_element();
            weights = draw(choices);
            let reach = |variable: usize| {
                u128::from(weights[variable]) * u128::from(space.span(variable).width())
            };
            let highest = space
                .free()
                .map(reach)
                .sum::<u128>()
                .min(space.spare_degree().saturating_mul(choices.into()));
            base = field.pow(root, stride.into());
            len = (highest / u128::from(stride)) as usize + 1;
        } else {
            let cyclic = LogBase::new(context.group(), degree / 2)?;
            len = cyclic
                .order()
                .filter(|&order| order <= 8 * u128::from(degree))? as usize;
            root = cyclic.element();
            weights = draw(len as u64);
            base = root;
        }
        let fits_a_word = spans().all(|span| span.high() >> 32 == 0);
        let step = weights.iter().map(|&weight| field.pow(root, weight.into()));
        Some(Self {
            step: Scaling::new(field, step.collect())?,
            base,
            len,
            unwrapped: (choices >= schedule.least_weights && fits_a_word)
                .then_some((root, weights, stride)),
        })
    }

    /// So many values of `known` terms along the step. Where they fill many powers, one chirp transform gives those.
    pub fn values(
        &self,
        ring: &PolyRing<F>,
        known: &Polynomial<F::Elem>,
        start: &[F::Elem],
        count: usize,
    ) -> Vec<F::Elem> {
        let field = ring.field();
        let is_quicker = self.len < known.len() * POWERS_PER_TERM.min(count / VALUES_PER_POWER);
        let Some((root, weights, stride)) = self.unwrapped.as_ref().filter(|_| is_quicker) else {
            return known.along(ring, Progression::new(start, self.step.factors(), count));
        };
        let degrees = known.monomials().weighted_degrees(weights);
        let lowest = degrees.iter().copied().min().unwrap_or(0);
        let mut image = Vec::new();
        for (degree, term) in degrees.into_iter().zip(known.terms_at(field, start)) {
            let power = ((degree - lowest) / stride) as usize;
            image.resize(image.len().max(power + 1), field.zero());
            image[power] = field.add(image[power], term);
        }
        let mut values = ring
            .evaluate_geometric(&[&image], self.base, count)
            .remove(0);
        slices::twist(
            field,
            &mut values,
            field.one(),
            field.pow(*root, lowest.into()),
        );
        values
    }

    /// For a recurrence that has settled, or has a value for each power. `None` if it is no polynomial's.
    pub fn occupied(
        &self,
        context: &Context<F>,
        recurrence: &Recurrence<F>,
        rng: &mut Rng,
    ) -> Option<Occupied<F::Elem>> {
        let field = context.field();
        let powers = || slices::powers(field, field.one(), self.base, self.len);
        let splitting_cost = POWERS_PER_ROOT_AND_BIT * recurrence.order() * field.bits() as usize;
        let nodes = if recurrence.wanted(context) > 0 {
            powers()
        } else if splitting_cost < self.len {
            recurrence.nodes(context, rng)?
        } else {
            let polynomial = recurrence.characteristic_polynomial();
            let values = context
                .ring()
                .evaluate_geometric(&[&polynomial], self.base, self.len)
                .remove(0);
            let roots = powers()
                .into_iter()
                .zip(values)
                .filter(|&(_, value)| field.is_zero(value));
            let roots: Vec<_> = roots.map(|(root, _)| root).collect();
            (roots.len() == recurrence.order()).then_some(roots)?
        };
        let sums = solve_one(context.ring(), &nodes, recurrence.values())?;
        Some(
            nodes
                .into_iter()
                .zip(sums)
                .filter(|&(_, sum)| !field.is_zero(sum))
                .unzip(),
        )
    }

    /// The buckets that would be occupied if this share of all candidates were terms.
    pub fn expected_at(&self, field: &F, space: &Space, share: f64) -> f64 {
        let mut empty_chances = FxHashMap::default();
        for node in space
            .enumerate()
            .values(field, space.reduce(&self.step).factors())
        {
            *empty_chances.entry(node).or_insert(1.0) *= 1.0 - share;
        }
        // Whole numbers add up to the same in any order, and the sum decides probes.
        let scaled = empty_chances
            .values()
            .map(|empty| ((1.0 - empty) * 1e6) as u64);
        scaled.sum::<u64>() as f64 / 1e6
    }
}
