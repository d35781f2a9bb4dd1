//! The sums of monomials in a graph, over one field.

use std::ops::Range;

use indexmap::IndexSet;
use rks_field::{Field, Kernel, Lanes, PolyRing, slices};
use rks_poly::{Points, Progression};
use rustc_hash::FxBuildHasher;

use crate::graph::{Graph, Node};
use crate::obstacle::Obstacle;

/// Consecutive points that a term holds its values at: two or four vectors, whose products overlap.
const CHAINS: usize = 16;
/// From this many terms and points on, a product tree beats one product a term and point.
const TRANSFORMED: usize = 2048;

#[derive(Debug)]
pub(crate) struct Leaves<F: Field> {
    field: F,
    /// The distinct powers of variables.
    powers: Vec<(u32, u64)>,
    coefficients: Vec<F::Elem>,
    /// Each term's powers, and where each term's and each leaf's entries start.
    factors: Vec<u32>,
    term_starts: Vec<usize>,
    leaf_starts: Vec<usize>,
}

/// The leaves' values at the points of one batch.
pub(crate) struct LeafSource<'a, F: Field> {
    field: &'a F,
    leaves: Vec<Leaf<F::Elem>>,
}

enum Leaf<E> {
    Tabulated(Vec<E>),
    /// The next value of the only term, and its ratio.
    Single(E, E),
    /// Each term's next values, and the factor that moves them on.
    Stepped(Vec<([E; CHAINS], E)>),
}

impl<F: Field> Leaves<F> {
    pub fn new(field: &F, graph: &Graph) -> Result<Self, Obstacle> {
        let mut powers = IndexSet::<_, FxBuildHasher>::default();
        let mut coefficients = Vec::new();
        let mut factors = Vec::new();
        let mut term_starts = vec![0];
        let mut leaf_starts = vec![0];
        let mut room = Vec::new();
        for (id, node) in graph.nodes.iter().enumerate() {
            let Node::Terms(terms) = node else { continue };
            for term in terms.list_in(&mut room) {
                let residue = term.coefficient.residue(field);
                coefficients.push(residue.ok_or(Obstacle::DividesByZero(id))?);
                let place = |&power| powers.insert_full(power).0 as u32;
                factors.extend(term.powers.iter().map(place));
                term_starts.push(factors.len());
            }
            leaf_starts.push(coefficients.len());
        }
        Ok(Self {
            field: *field,
            powers: powers.into_iter().collect(),
            coefficients,
            factors,
            term_starts,
            leaf_starts,
        })
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.leaf_starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// For each leaf, whether it has no variable.
    pub fn constants(&self) -> Vec<bool> {
        self.ranges()
            .map(|terms| self.term_starts[terms.start] == self.term_starts[terms.end])
            .collect()
    }

    /// The number of terms in the longest leaf, if that goes through a product tree.
    pub fn longest_transformed(&self) -> usize {
        let lengths = self.ranges().map(|terms| terms.len());
        lengths.filter(|&len| len >= TRANSFORMED).max().unwrap_or(0)
    }

    /// Each term's value at `point`, with or without its coefficient.
    fn terms_at(&self, point: &[F::Elem], with_coefficients: bool) -> Vec<F::Elem> {
        let field = &self.field;
        let powers: Vec<_> = self
            .powers
            .iter()
            .map(|&(variable, exponent)| field.pow(point[variable as usize], exponent.into()))
            .collect();
        let term = |(range, &coefficient): (&[usize], &F::Elem)| {
            let factors = self.factors[range[0]..range[1]]
                .iter()
                .map(|&power| powers[power as usize]);
            factors
                .chain(with_coefficients.then_some(coefficient))
                .reduce(|a, b| field.mul(a, b))
                .unwrap_or(field.one())
        };
        let ranges = self.term_starts.windows(2);
        ranges.zip(&self.coefficients).map(term).collect()
    }

    /// Each leaf's value at `point`.
    pub fn at(&self, point: &[F::Elem]) -> Vec<F::Elem> {
        let terms = self.terms_at(point, true);
        self.ranges()
            .map(|range| slices::sum(&self.field, &terms[range]))
            .collect()
    }

    pub fn at_points(&self, points: Points<'_, F::Elem>) -> LeafSource<'_, F> {
        let empty = |_| Vec::with_capacity(points.len());
        let mut tables: Vec<_> = self.ranges().map(empty).collect();
        for point in points.iter() {
            for (table, value) in tables.iter_mut().zip(self.at(point)) {
                table.push(value);
            }
        }
        LeafSource {
            field: &self.field,
            leaves: tables.into_iter().map(Leaf::Tabulated).collect(),
        }
    }

    pub fn along(
        &self,
        ring: &PolyRing<F>,
        progression: Progression<'_, F::Elem>,
    ) -> LeafSource<'_, F> {
        let field = &self.field;
        let len = progression.len();
        let starts = self.terms_at(progression.start(), true);
        let ratios = self.terms_at(progression.ratio(), false);
        let mut leaps = ratios.clone();
        slices::pow(field, &mut leaps, CHAINS as u128);
        let leaf = |terms: Range<usize>| {
            if terms.len() == 1 {
                return Leaf::Single(starts[terms.start], ratios[terms.start]);
            }
            if terms.len() >= TRANSFORMED || len < CHAINS {
                let sums = ring.power_sums(&ratios[terms.clone()], &starts[terms], len);
                return Leaf::Tabulated(sums);
            }
            let chain = |term: usize| {
                let mut values = [starts[term]; CHAINS];
                slices::fill_powers(field, &mut values, starts[term], ratios[term]);
                (values, leaps[term])
            };
            Leaf::Stepped(terms.map(chain).collect())
        };
        LeafSource {
            field,
            leaves: self.ranges().map(leaf).collect(),
        }
    }
}

impl<F: Field> LeafSource<'_, F> {
    /// The values of `leaf` from the point `first` on. Blocks come in order, and all but the last
    /// are a multiple of [`CHAINS`] long.
    pub fn fill(&mut self, leaf: usize, first: usize, values: &mut [F::Elem]) {
        match &mut self.leaves[leaf] {
            Leaf::Tabulated(table) => values.copy_from_slice(&table[first..][..values.len()]),
            Leaf::Single(next, ratio) => {
                slices::fill_powers(self.field, values, *next, *ratio);
                *next = values
                    .last()
                    .map_or(*next, |&last| self.field.mul(last, *ratio));
            }
            Leaf::Stepped(terms) => self.field.vectorize(SumOfTerms { terms, values }),
        }
    }
}

struct SumOfTerms<'a, E> {
    terms: &'a mut [([E; CHAINS], E)],
    values: &'a mut [E],
}

impl<F: Field> Kernel<F> for SumOfTerms<'_, F::Elem> {
    type Output = ();
    const WIDEST: usize = 8;

    #[inline(always)]
    fn run<L: Lanes<Elem = F::Elem>>(self, field: F, lanes: L) {
        for values in self.values.chunks_mut(CHAINS) {
            let mut sums = [field.zero(); CHAINS];
            for (current, leap) in self.terms.iter_mut() {
                let leap = lanes.splat(*leap);
                for (sum, current) in sums
                    .chunks_exact_mut(L::WIDTH)
                    .zip(current.chunks_exact_mut(L::WIDTH))
                {
                    let term = lanes.load(current);
                    lanes.store(lanes.add(lanes.load(sum), term), sum);
                    lanes.store(lanes.mul(term, leap), current);
                }
            }
            match values.first_chunk_mut() {
                Some(all) => *all = sums,
                None => values.copy_from_slice(&sums[..values.len()]),
            }
        }
    }
}
