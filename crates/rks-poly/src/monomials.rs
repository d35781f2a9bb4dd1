use num_integer::Integer;
use rks_field::parallel::{GRAIN, Tasks};
use rks_field::{Field, slices};

use crate::tables::{CHUNK, PowerProducts};
use crate::{Degrees, Layout, Span};

/// For up to this many monomials, tables of powers cost more than they save.
const FEW_MONOMIALS: usize = 16;

/// A list of exponent vectors, packed by one [`Layout`].
#[derive(Clone, Debug)]
pub struct Monomials {
    layout: Layout,
    words: Vec<u64>,
}

impl Monomials {
    /// An empty list.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            words: Vec::new(),
        }
    }

    /// The list with these packed monomials, one after the other.
    ///
    /// # Panics
    /// If the last monomial is incomplete.
    pub fn from_packed(layout: Layout, words: Vec<u64>) -> Self {
        assert!(
            words.len().is_multiple_of(layout.words()),
            "the last monomial is incomplete"
        );
        Self { layout, words }
    }

    /// The list with these exponent vectors, in the tightest layout.
    ///
    /// # Panics
    /// If a vector does not have `variables` entries.
    pub fn from_exponents<E: AsRef<[u64]>>(variables: usize, exponents: &[E]) -> Self {
        let column = |i| exponents.iter().map(move |vector| vector.as_ref()[i]);
        let highest: Vec<u64> = (0..variables)
            .map(|i| column(i).max().unwrap_or(0))
            .collect();
        let mut monomials = Self::new(Layout::new(&highest));
        for vector in exponents {
            monomials.push(vector.as_ref());
        }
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

    /// Whether no monomial has a variable.
    pub fn are_constant(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Appends a monomial.
    ///
    /// # Panics
    /// If the exponents do not fit the layout.
    pub fn push(&mut self, exponents: &[u64]) {
        assert_eq!(
            exponents.len(),
            self.layout.variables(),
            "one exponent for each variable"
        );
        let start = self.words.len();
        self.words.resize(start + self.layout.words(), 0);
        for (variable, &exponent) in exponents.iter().enumerate() {
            assert!(
                exponent <= self.layout.capacity(variable),
                "the exponent does not fit the layout"
            );
            self.layout
                .add(&mut self.words[start..], variable, exponent);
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

    /// The variables of one monomial, ascending, each with its exponent, which is not zero.
    #[inline]
    pub fn powers(&self, index: usize) -> impl Iterator<Item = (usize, u64)> + Clone + '_ {
        let packed = self.packed(index);
        let all = self
            .layout
            .used()
            .map(|(variable, slot)| (variable, slot.get(packed)));
        all.filter(|&(_, exponent)| exponent > 0)
    }

    pub(crate) fn among(self, places: &[usize], variables: usize) -> Self {
        Self {
            layout: self.layout.among(places, variables),
            ..self
        }
    }

    /// The monomials at `indices`, in that order.
    #[must_use]
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let words = indices
            .into_iter()
            .flat_map(|index| self.packed(index))
            .copied()
            .collect();
        Self {
            layout: self.layout.clone(),
            words,
        }
    }

    /// The monomials in another `layout`, where `exponent(packed, variable)` gives each new exponent.
    #[must_use]
    pub fn repack(&self, layout: Layout, exponent: impl Fn(&[u64], usize) -> u64 + Sync) -> Self {
        let mut words = vec![0; self.len() * layout.words()];
        let tasks = words
            .chunks_mut(GRAIN * layout.words())
            .zip(self.words.chunks(GRAIN * self.layout.words()));
        tasks.par_each(|(new, old)| {
            for (new, old) in new
                .chunks_exact_mut(layout.words())
                .zip(old.chunks_exact(self.layout.words()))
            {
                (0..layout.variables())
                    .for_each(|variable| layout.add(new, variable, exponent(old, variable)));
            }
        });
        Self { layout, words }
    }

    /// The same monomials in a `layout` that has room for them.
    #[must_use]
    pub fn in_layout(&self, layout: &Layout) -> Self {
        if *layout == self.layout {
            return self.clone();
        }
        self.repack(layout.clone(), |packed, variable| {
            self.layout.get(packed, variable)
        })
    }

    /// The greatest exponent of each variable.
    pub fn highest(&self) -> Vec<u64> {
        self.extreme(0, u64::max)
    }

    /// The least exponent of each variable, or 0 in an empty list.
    pub fn lowest(&self) -> Vec<u64> {
        self.extreme(if self.is_empty() { 0 } else { u64::MAX }, u64::min)
    }

    fn extreme(&self, start: u64, better: impl Fn(u64, u64) -> u64) -> Vec<u64> {
        let mut best = vec![0; self.layout.variables()];
        self.layout
            .used()
            .for_each(|(variable, _)| best[variable] = start);
        let width = self.layout.words();
        for chunk in self.words.chunks(CHUNK * width) {
            for (variable, slot) in self.layout.used() {
                let best = &mut best[variable];
                let exponent = |word: &u64| word >> slot.shift & slot.mask;
                *best = match width {
                    1 => chunk.iter().map(exponent).fold(*best, &better),
                    _ => chunk[slot.word..]
                        .iter()
                        .step_by(width)
                        .map(exponent)
                        .fold(*best, &better),
                };
            }
        }
        best
    }

    /// Each monomial's degree s·e for the `weights` s, modulo 2⁶⁴.
    pub fn weighted_degrees(&self, weights: &[u64]) -> Vec<u64> {
        crate::tables::linear_form(&self.layout, weights, &self.words)
    }

    /// The tightest bounds that hold every monomial. For an empty list they hold the constant.
    pub fn degrees(&self) -> Degrees {
        let degrees = Degrees::new(self.spans());
        if *degrees.total().end() <= u64::MAX.into() {
            let totals = self.weighted_degrees(&vec![1; self.layout.variables()]);
            let [least, most] = [totals.iter().min(), totals.iter().max()]
                .map(|end| end.map_or(0, |&total| total.into()));
            return degrees.with_total(least..=most);
        }
        let totals = (0..self.len()).map(|index| self.exponents(index).map(u128::from).sum());
        degrees.with_total(totals.clone().min().unwrap_or(0)..=totals.max().unwrap_or(0))
    }

    /// The greatest total degree, which is quicker to find than all bounds.
    pub fn total_degree(&self) -> u128 {
        let room = self.layout.used().map(|(_, slot)| u128::from(slot.mask));
        if room.sum::<u128>() > u64::MAX.into() {
            return *self.degrees().total().end();
        }
        let totals = self.weighted_degrees(&vec![1; self.layout.variables()]);
        totals.into_iter().max().unwrap_or(0).into()
    }

    /// The bounds for each variable alone, which are quicker too.
    pub fn spans(&self) -> Vec<Span> {
        let lowest = self.lowest();
        let highest = self.highest();
        let span = |variable: usize| {
            let mut stride = 0u64;
            // Most strides are 1, which shows within a few terms.
            for packed in self.iter() {
                if stride == 1 || lowest[variable] == highest[variable] {
                    break;
                }
                let step = self.layout.get(packed, variable) - lowest[variable];
                if !step.is_multiple_of(stride) {
                    stride = stride.gcd(&step);
                }
            }
            Span::new(lowest[variable]..=highest[variable], stride)
        };
        (0..lowest.len()).map(span).collect()
    }

    /// The value of each monomial at `point`.
    pub fn values<F: Field>(&self, field: &F, point: &[F::Elem]) -> Vec<F::Elem> {
        let mut values = vec![field.one(); self.len()];
        self.scale(field, point, &mut values);
        values
    }

    /// Multiplies each of the `coefficients` by the value of its monomial at `point`.
    #[inline(never)]
    pub fn scale<F: Field>(&self, field: &F, point: &[F::Elem], coefficients: &mut [F::Elem]) {
        if self.len() <= FEW_MONOMIALS {
            for (index, coefficient) in coefficients.iter_mut().enumerate().take(self.len()) {
                *coefficient = self.term_at(field, point, index, *coefficient);
            }
            return;
        }
        let products = PowerProducts::new(field, &self.layout, point, self.len());
        let chunks = self
            .words
            .chunks(GRAIN * self.layout.words())
            .zip(coefficients.chunks_mut(GRAIN));
        chunks.par_each(|(packed, values)| products.scale(packed, values));
    }

    /// The value at `point` of the sum of the monomials with these `coefficients`.
    #[inline(never)]
    pub fn evaluate<F: Field>(
        &self,
        field: &F,
        point: &[F::Elem],
        coefficients: &[F::Elem],
    ) -> F::Elem {
        if self.len() <= FEW_MONOMIALS {
            let terms = (0..self.len())
                .zip(coefficients)
                .map(|(index, &coefficient)| self.term_at(field, point, index, coefficient));
            return terms.fold(field.zero(), |a, b| field.add(a, b));
        }
        let products = PowerProducts::new(field, &self.layout, point, self.len());
        let chunks = self
            .words
            .chunks(GRAIN * self.layout.words())
            .zip(coefficients.chunks(GRAIN));
        let sums = chunks.par_map(|(packed, coefficients)| {
            let mut terms = coefficients.to_vec();
            products.scale(packed, &mut terms);
            slices::sum(field, &terms)
        });
        sums.fold(field.zero(), |a, b| field.add(a, b))
    }

    fn term_at<F: Field>(
        &self,
        field: &F,
        point: &[F::Elem],
        index: usize,
        coefficient: F::Elem,
    ) -> F::Elem {
        assert_eq!(
            point.len(),
            self.layout.variables(),
            "one coordinate for each variable"
        );
        let mut term = coefficient;
        for (variable, exponent) in self.powers(index) {
            let coordinate = point[variable];
            term = match exponent {
                1 => field.mul(term, coordinate),
                2 => field.mul(term, field.mul(coordinate, coordinate)),
                _ => field.mul(term, field.pow(coordinate, exponent.into())),
            };
        }
        term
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
