use super::PolyRing;
use crate::parallel;
use crate::{Field, slices};

/// Nodes in a leaf. One below a power of two, so that every product just fits its transform.
const LEAF: usize = 31;
/// From this many nodes on the two halves of a tree are worth separate threads.
const PARALLEL_NODES: usize = 1 << 11;
/// Up to this many terms, or nodes, stepping every node's power beats the tree.
const STEPPED_SUMS: usize = 512;

/// The products of 1 − ρz over halves, quarters and so on of a list of nodes ρ.
///
/// It inverts [`PolyRing::power_sums`]: from Σ cᵢρᵢʲ for j < n it finds the n weights cᵢ.
#[derive(Clone, Debug)]
pub struct ProductTree<'a, F: Field> {
    ring: &'a PolyRing<F>,
    nodes: &'a [F::Elem],
    product: Vec<F::Elem>,
    halves: Option<Box<[Self; 2]>>,
}

fn split_point(nodes: usize) -> Option<usize> {
    (nodes > LEAF).then(|| LEAF << ((nodes - 1) / LEAF).ilog2())
}

fn join<A: Send, B: Send>(
    nodes: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    parallel::join(nodes >= PARALLEL_NODES, a, b)
}

impl<'a, F: Field> ProductTree<'a, F> {
    /// The tree over `nodes`.
    #[inline(never)]
    pub fn new(ring: &'a PolyRing<F>, nodes: &'a [F::Elem]) -> Self {
        let Some(split) = split_point(nodes.len()) else {
            return Self {
                ring,
                nodes,
                product: ring.annihilator(nodes),
                halves: None,
            };
        };
        let (low, high) = join(
            nodes.len(),
            || Self::new(ring, &nodes[..split]),
            || Self::new(ring, &nodes[split..]),
        );
        let mut product = ring.mul(&low.product, &high.product);
        product.shrink_to_fit();
        Self {
            ring,
            nodes,
            product,
            halves: Some(Box::new([low, high])),
        }
    }

    /// For each list of power sums, the weights that give it. `None` if two nodes are equal.
    ///
    /// # Panics
    /// If a list has fewer sums than there are nodes. Further sums are ignored.
    #[inline(never)]
    pub fn weights(&self, sums: &[&[F::Elem]]) -> Option<Vec<Vec<F::Elem>>> {
        let field = self.ring.field();
        let count = self.nodes.len();
        // Isolating a node multiplies its weight by its differences to all others. Weights of one measure that.
        let mut numerator = self.product[..count].to_vec();
        numerator
            .iter_mut()
            .zip((1..=count as u64).rev())
            .for_each(|(a, k)| *a = field.mul(*a, field.embed(k)));
        let mut sequences: Vec<Vec<F::Elem>> =
            sums.iter().map(|sums| sums[..count].to_vec()).collect();
        let mut isolated = if self.halves.is_none() {
            let mut isolated = self.isolate(sequences);
            isolated.push(self.evaluate_reversed(numerator));
            isolated
        } else {
            sequences.push(self.ring.divide_series(&numerator, &self.product, count)?);
            self.isolate(sequences)
        };
        let mut differences = isolated.pop()?;
        slices::invert(field, &mut differences).then(|| {
            isolated
                .iter_mut()
                .for_each(|weights| slices::mul(field, weights, &differences));
            isolated
        })
    }

    /// Multiplying power sums by one half's product cancels that half and leaves sums of the other.
    fn isolate(&self, sequences: Vec<Vec<F::Elem>>) -> Vec<Vec<F::Elem>> {
        let ring = self.ring;
        let count = self.nodes.len();
        let Some([low, high]) = self.halves.as_deref() else {
            let numerators = sequences
                .iter()
                .map(|sums| ring.mul_truncated(sums, &self.product, count));
            return numerators
                .map(|numerator| self.evaluate_reversed(numerator))
                .collect();
        };
        let work = count * sequences.len();
        let len = count.next_power_of_two();
        let spectra: Vec<_> = sequences
            .into_iter()
            .map(|sums| ring.spectrum(&sums, len))
            .collect();
        let without = |half: &Self| -> Vec<_> {
            let filter = ring.spectrum(&half.product, len);
            spectra
                .iter()
                .map(|sums| ring.sum_of_products(&[(sums, &filter)], half.nodes.len()..count))
                .collect()
        };
        let (low_sums, high_sums) = join(work, || without(high), || without(low));
        drop(spectra);
        let (mut all, rest) = join(work, || low.isolate(low_sums), || high.isolate(high_sums));
        all.iter_mut()
            .zip(rest)
            .for_each(|(all, rest)| all.extend(rest));
        all
    }

    fn evaluate_reversed(&self, mut polynomial: Vec<F::Elem>) -> Vec<F::Elem> {
        let mut values = self.nodes.to_vec();
        polynomial.reverse();
        slices::evaluate(self.ring.field(), &mut values, &polynomial, self.nodes);
        values
    }
}

impl<F: Field> PolyRing<F> {
    /// The product of 1 − ρz over the `nodes` ρ. Reversed, it has them as its roots.
    #[inline(never)]
    pub fn annihilator(&self, nodes: &[F::Elem]) -> Vec<F::Elem> {
        if let Some(split) = split_point(nodes.len()) {
            let (low, high) = join(
                nodes.len(),
                || self.annihilator(&nodes[..split]),
                || self.annihilator(&nodes[split..]),
            );
            return self.mul(&low, &high);
        }
        let field = self.field();
        let mut product = [field.zero(); LEAF + 2];
        let mut previous = [field.zero(); LEAF + 2];
        product[0] = field.one();
        for (degree, &node) in nodes.iter().enumerate() {
            // Whole vectors are faster than a scalar tail.
            let len = (degree + 1).next_multiple_of(8);
            previous[..len].copy_from_slice(&product[..len]);
            slices::add_scaled(field, &mut product[1..], field.neg(node), &previous[..len]);
        }
        product[..=nodes.len()].to_vec()
    }

    /// Σ `weights[i]`·`nodes[i]`ʲ for j in `0..len`.
    ///
    /// # Panics
    /// If there are fewer weights than nodes.
    #[inline(never)]
    pub fn power_sums(&self, nodes: &[F::Elem], weights: &[F::Elem], len: usize) -> Vec<F::Elem> {
        // Elements beyond two words are not stepped in vectors.
        let most_stepped = if size_of::<F::Elem>() > 16 {
            STEPPED_SUMS / 4
        } else {
            STEPPED_SUMS
        };
        if nodes.len().min(len) <= most_stepped {
            return self.stepped_power_sums(nodes, weights, len);
        }
        if nodes.len() > 2 * len {
            let half = nodes.len() / 2;
            let sums = |range: std::ops::Range<usize>| {
                self.power_sums(&nodes[range.clone()], &weights[range], len)
            };
            let (mut low, high) = join(nodes.len(), || sums(0..half), || sums(half..nodes.len()));
            slices::add(self.field(), &mut low, &high);
            return low;
        }
        let [numerator, denominator] = self.fraction(nodes, weights);
        self.divide_series(&numerator, &denominator, len)
            .expect("the denominator starts with one")
    }

    fn stepped_power_sums(
        &self,
        nodes: &[F::Elem],
        weights: &[F::Elem],
        len: usize,
    ) -> Vec<F::Elem> {
        let field = self.field();
        let mut sums = vec![field.zero(); len];
        if len > STEPPED_SUMS {
            let mut powers = sums.clone();
            for (&node, &weight) in nodes.iter().zip(weights) {
                slices::fill_powers(field, &mut powers, weight, node);
                slices::add(field, &mut sums, &powers);
            }
            return sums;
        }
        for (nodes, weights) in nodes
            .chunks(STEPPED_SUMS)
            .zip(weights[..nodes.len()].chunks(STEPPED_SUMS))
        {
            let mut terms = weights.to_vec();
            for sum in &mut sums {
                *sum = field.add(*sum, slices::sum(field, &terms));
                slices::mul(field, &mut terms, nodes);
            }
        }
        sums
    }

    /// The numerator and denominator of Σ weight / (1 − node·z).
    fn fraction(&self, nodes: &[F::Elem], weights: &[F::Elem]) -> [Vec<F::Elem>; 2] {
        let count = nodes.len();
        let Some(split) = split_point(count) else {
            let denominator = self.annihilator(nodes);
            return [
                self.mul_truncated(
                    &self.stepped_power_sums(nodes, weights, count),
                    &denominator,
                    count,
                ),
                denominator,
            ];
        };
        let len = (count + 1).next_power_of_two();
        let half = |range: std::ops::Range<usize>| {
            self.fraction(&nodes[range.clone()], &weights[range])
                .map(|part| self.spectrum(&part, len))
        };
        let ([a, b], [c, d]) = join(count, || half(0..split), || half(split..count));
        [
            self.sum_of_products(&[(&a, &d), (&b, &c)], 0..count),
            self.sum_of_products(&[(&b, &d)], 0..count + 1),
        ]
    }
}
