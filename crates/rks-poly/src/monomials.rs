use rayon::prelude::*;
use rks_field::{Field, slices};

use crate::tables::PowerProducts;
use crate::{Degrees, Layout, Span};

/// Monomials that go through the tables together, few enough to stay in the first-level cache.
const CHUNK: usize = 512;
/// Chunks in the smallest task worth another thread.
const CHUNKS_PER_TASK: usize = 16;

/// A list of exponent vectors, packed by one [`Layout`].
#[derive(Clone, Debug)]
pub struct Monomials {
    layout: Layout,
    words: Vec<u64>,
}

impl Monomials {
    /// An empty list.
    pub fn new(layout: Layout) -> Self {
        Self { layout, words: Vec::new() }
    }

    /// The list with these packed monomials, one after the other.
    ///
    /// # Panics
    /// If the last monomial is incomplete.
    pub fn from_packed(layout: Layout, words: Vec<u64>) -> Self {
        assert!(words.len().is_multiple_of(layout.words()), "the last monomial is incomplete");
        Self { layout, words }
    }

    /// The list with these exponent vectors, in the tightest layout.
    ///
    /// # Panics
    /// If a vector does not have `variables` entries.
    pub fn from_exponents<E: AsRef<[u64]>>(variables: usize, exponents: &[E]) -> Self {
        let highest = |variable| exponents.iter().map(|vector| vector.as_ref()[variable]).max().unwrap_or(0);
        let mut monomials = Self::new(Layout::new(&(0..variables).map(highest).collect::<Vec<_>>()));
        exponents.iter().for_each(|vector| monomials.push(vector.as_ref()));
        monomials
    }

    /// How the exponents are packed.
    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The number of monomials.
    pub fn len(&self) -> usize {
        self.words.len() / self.layout.words()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Appends a monomial.
    ///
    /// # Panics
    /// If the exponents do not fit the layout.
    pub fn push(&mut self, exponents: &[u64]) {
        assert_eq!(exponents.len(), self.layout.variables(), "one exponent for each variable");
        let start = self.words.len();
        self.words.resize(start + self.layout.words(), 0);
        for (variable, &exponent) in exponents.iter().enumerate() {
            assert!(exponent <= self.layout.capacity(variable), "the exponent does not fit the layout");
            self.layout.add(&mut self.words[start..], variable, exponent);
        }
    }

    /// The packed words of one monomial.
    #[inline]
    pub fn packed(&self, index: usize) -> &[u64] {
        &self.words[index * self.layout.words()..][..self.layout.words()]
    }

    /// The packed words of all monomials, one after the other.
    pub fn as_packed(&self) -> &[u64] {
        &self.words
    }

    /// Each monomial's packed words.
    pub fn iter(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.layout.words())
    }

    /// The exponents of one monomial.
    pub fn exponents(&self, index: usize) -> impl ExactSizeIterator<Item = u64> + Clone + '_ {
        let packed = self.packed(index);
        (0..self.layout.variables()).map(move |variable| self.layout.get(packed, variable))
    }

    /// The monomials at `indices`, in that order.
    #[must_use]
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let words = indices.into_iter().flat_map(|index| self.packed(index)).copied().collect();
        Self { layout: self.layout.clone(), words }
    }

    /// The monomials in another `layout`, where `exponent(packed, variable)` gives each new exponent.
    #[must_use]
    pub fn repack(&self, layout: Layout, exponent: impl Fn(&[u64], usize) -> u64 + Sync) -> Self {
        let mut words = vec![0; self.len() * layout.words()];
        let pairs =
            words.par_chunks_exact_mut(layout.words()).zip(self.words.par_chunks_exact(self.layout.words()));
        pairs.with_min_len(CHUNK * CHUNKS_PER_TASK).for_each(|(new, old)| {
            (0..layout.variables()).for_each(|variable| layout.add(new, variable, exponent(old, variable)));
        });
        Self { layout, words }
    }

    /// The same monomials in a `layout` that has room for them.
    #[must_use]
    pub fn in_layout(&self, layout: &Layout) -> Self {
        if *layout == self.layout {
            return self.clone();
        }
        self.repack(layout.clone(), |packed, variable| self.layout.get(packed, variable))
    }

    /// The tightest bounds that hold every monomial. For an empty list they hold the constant.
    pub fn degrees(&self) -> Degrees {
        let variables = self.layout.variables();
        if self.is_empty() {
            return Degrees::uniform(variables, 0);
        }
        let mut spans: Vec<Span> = self.exponents(0).map(Span::exactly).collect();
        let (mut lowest, mut highest) = (u128::MAX, 0);
        for packed in self.iter() {
            let mut total = 0;
            for (variable, span) in spans.iter_mut().enumerate() {
                let exponent = self.layout.get(packed, variable);
                let within = span.low() <= exponent && exponent <= span.high();
                if !within || span.stride() > 1 && !(exponent - span.low()).is_multiple_of(span.stride()) {
                    *span = span.union(Span::exactly(exponent));
                }
                total += u128::from(exponent);
            }
            (lowest, highest) = (lowest.min(total), highest.max(total));
        }
        Degrees::new(spans).with_total(lowest..=highest)
    }

    /// The value of each monomial at `point`.
    pub fn values<F: Field>(&self, field: &F, point: &[F::Elem]) -> Vec<F::Elem> {
        let mut values = vec![field.one(); self.len()];
        self.scale(field, point, &mut values);
        values
    }

    /// Multiplies each of the `coefficients` by the value of its monomial at `point`.
    pub fn scale<F: Field>(&self, field: &F, point: &[F::Elem], coefficients: &mut [F::Elem]) {
        let products = PowerProducts::new(field, &self.layout, point, self.len());
        let chunks =
            self.words.par_chunks(CHUNK * self.layout.words()).zip(coefficients.par_chunks_mut(CHUNK));
        chunks.with_min_len(CHUNKS_PER_TASK).for_each(|(packed, values)| products.scale(packed, values));
    }

    /// The value at `point` of the sum of the monomials with these `coefficients`.
    pub fn evaluate<F: Field>(&self, field: &F, point: &[F::Elem], coefficients: &[F::Elem]) -> F::Elem {
        let products = PowerProducts::new(field, &self.layout, point, self.len());
        let chunks = self.words.par_chunks(CHUNK * self.layout.words()).zip(coefficients.par_chunks(CHUNK));
        let sums = chunks.with_min_len(CHUNKS_PER_TASK).map(|(packed, coefficients)| {
            let mut terms = coefficients.to_vec();
            products.scale(packed, &mut terms);
            slices::sum(field, &terms)
        });
        sums.reduce(|| field.zero(), |a, b| field.add(a, b))
    }
}

impl PartialEq for Monomials {
    fn eq(&self, other: &Self) -> bool {
        if self.layout == other.layout {
            return self.words == other.words;
        }
        self.layout.variables() == other.layout.variables()
            && self.len() == other.len()
            && (0..self.len()).all(|index| self.exponents(index).eq(other.exponents(index)))
    }
}

impl Eq for Monomials {}
