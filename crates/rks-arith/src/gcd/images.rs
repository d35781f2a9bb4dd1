//! An operand's univariate images at the points of a geometric progression.

use rks_field::parallel::Tasks;
use rks_field::{Field, PolyRing, slices};
use rks_poly::{Polynomial, Progression};

/// From this many images at once on, a product tree for each level beats stepping every term.
const LONG_RUN: usize = 512;

pub(super) struct Images<F: Field> {
    /// Where each level's terms start, and where the last end.
    starts: Vec<usize>,
    nodes: Vec<F::Elem>,
    /// Each term's value at the next point.
    values: Vec<F::Elem>,
}

impl<F: Field> Images<F> {
    pub fn new(
        field: &F,
        polynomial: &Polynomial<F::Elem>,
        levels: &[u32],
        along: Progression<'_, F::Elem>,
    ) -> Self {
        let mut starts = vec![0; levels.iter().max().map_or(0, |&top| top as usize + 2)];
        levels
            .iter()
            .for_each(|&level| starts[level as usize + 1] += 1);
        (1..starts.len()).for_each(|level| starts[level] += starts[level - 1]);
        let by_level = |unsorted: Vec<F::Elem>| {
            let mut sorted = vec![field.zero(); levels.len()];
            let mut next = starts.clone();
            for (&level, value) in levels.iter().zip(unsorted) {
                sorted[next[level as usize]] = value;
                next[level as usize] += 1;
            }
            sorted
        };
        Self {
            nodes: by_level(polynomial.monomials().values(field, along.ratio())),
            values: by_level(polynomial.terms_at(field, along.start())),
            starts,
        }
    }

    /// The next `count` images, as dense polynomials in t.
    pub fn next(&mut self, ring: &PolyRing<F>, count: usize) -> Vec<Vec<F::Elem>> {
        let field = ring.field();
        let mut values = &mut self.values[..];
        let mut levels = Vec::new();
        for (level, range) in self.starts.windows(2).enumerate() {
            let nodes = &self.nodes[range[0]..range[1]];
            let own = values.split_off_mut(..nodes.len());
            if !nodes.is_empty() {
                levels.push((level, nodes, own.expect("the levels cover the terms")));
            }
        }
        let sums = |(level, nodes, values): (usize, &[_], &mut [_])| {
            if count.min(nodes.len()) >= LONG_RUN {
                let sums = ring.power_sums(nodes, values, count);
                let mut leaps = nodes.to_vec();
                slices::pow(field, &mut leaps, count as u128);
                slices::mul(field, values, &leaps);
                return (level, sums);
            }
            let step = |_| {
                let sum = slices::sum(field, values);
                slices::mul(field, values, nodes);
                sum
            };
            (level, (0..count).map(step).collect())
        };
        let mut images = vec![vec![field.zero(); self.starts.len() - 1]; count];
        for (level, sums) in levels.into_iter().par_map(sums) {
            images
                .iter_mut()
                .zip(sums)
                .for_each(|(image, sum)| image[level] = sum);
        }
        images
    }
}
