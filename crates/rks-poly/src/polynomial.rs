use std::cmp::Reverse;
use std::fmt;

use rks_field::parallel::{self, GRAIN, Tasks};
use rks_field::{Field, PolyRing, slices};

use crate::{Degrees, Layout, Monomials, Progression};

/// A sparse polynomial with coefficients of type `C`.
///
/// Its terms are distinct, not zero, and in descending lexicographic order.
#[derive(Clone, PartialEq, Eq)]
pub struct Polynomial<C> {
    monomials: Monomials,
    coefficients: Vec<C>,
}

/// One term of a [`Polynomial`].
#[derive(Debug)]
pub struct Term<'a, C> {
    polynomial: &'a Polynomial<C>,
    index: usize,
}

impl<'a, C> Term<'a, C> {
    /// The coefficient.
    pub fn coefficient(&self) -> &'a C {
        &self.polynomial.coefficients[self.index]
    }

    /// The exponent of each variable.
    pub fn exponents(&self) -> impl ExactSizeIterator<Item = u64> + Clone + use<'a, C> {
        self.polynomial.monomials.exponents(self.index)
    }

    /// The variables that it has, ascending, each with its exponent.
    pub fn powers(&self) -> impl Iterator<Item = (usize, u64)> + Clone + use<'a, C> {
        self.polynomial.monomials.powers(self.index)
    }
}

impl<C> Polynomial<C> {
    /// The polynomial with no terms.
    pub fn zero(variables: usize) -> Self {
        Self {
            monomials: Monomials::new(Layout::new(&vec![0; variables])),
            coefficients: Vec::new(),
        }
    }

    /// The polynomial with one term, whose coefficient is not zero.
    pub fn monomial(coefficient: C, exponents: &[u64]) -> Self {
        Self {
            monomials: Monomials::from_exponents(exponents.len(), &[exponents]),
            coefficients: vec![coefficient],
        }
    }

    /// The polynomial with these terms, which are already distinct, not zero and in descending order.
    ///
    /// # Panics
    /// If the lists differ in length or the monomials are out of order.
    pub fn from_sorted(monomials: Monomials, coefficients: Vec<C>) -> Self {
        assert_eq!(
            monomials.len(),
            coefficients.len(),
            "one coefficient for each monomial"
        );
        assert!(
            monomials.iter().is_sorted_by(|a, b| a > b),
            "the monomials must descend"
        );
        Self {
            monomials,
            coefficients,
        }
    }

    /// The sum of terms in any order, for a ring given by `add` and `is_zero`.
    ///
    /// # Panics
    /// If the lists differ in length.
    pub fn collect(
        monomials: &Monomials,
        coefficients: &[C],
        add: impl Fn(&C, &C) -> C,
        is_zero: impl Fn(&C) -> bool,
    ) -> Self
    where
        C: Clone + Send + Sync,
    {
        assert_eq!(
            monomials.len(),
            coefficients.len(),
            "one coefficient for each monomial"
        );
        let width = monomials.layout().words();
        let order = descending_order(monomials);
        let mut sums = coefficients
            .first()
            .map_or(Vec::new(), |any| parallel::filled(any.clone(), order.len()));
        let mut words = vec![0; order.len() * width];
        let tasks = sums
            .chunks_mut(GRAIN)
            .zip(words.chunks_mut(GRAIN * width))
            .zip(order.chunks(GRAIN));
        tasks.par_each(|((sums, words), order)| {
            for ((sum, words), &(first, index)) in sums
                .iter_mut()
                .zip(words.chunks_exact_mut(width))
                .zip(order)
            {
                *sum = coefficients[index].clone();
                if let [only] = words {
                    *only = first
                } else {
                    words.copy_from_slice(monomials.packed(index))
                }
            }
        });

        let mut kept = 0;
        let mut next = 0;
        while next < order.len() {
            let first = next;
            next += 1;
            while next < order.len()
                && words[first * width..][..width]
                    .iter()
                    .eq(&words[next * width..][..width])
            {
                sums[first] = add(&sums[first], &sums[next]);
                next += 1;
            }
            if !is_zero(&sums[first]) {
                if kept < first {
                    sums.swap(kept, first);
                    words.copy_within(first * width..(first + 1) * width, kept * width);
                }
                kept += 1;
            }
        }
        sums.truncate(kept);
        words.truncate(kept * width);
        Self {
            monomials: Monomials::from_packed(monomials.layout().clone(), words),
            coefficients: sums,
        }
    }

    /// The polynomial with terms as they were stored, or what is wrong with them.
    pub(crate) fn from_listed(
        variables: usize,
        exponents: &[Vec<u64>],
        coefficients: Vec<C>,
    ) -> Result<Self, &'static str> {
        // More variables than this in a polynomial without terms would only claim memory.
        const MOST_UNUSED_VARIABLES: usize = 1 << 24;
        let is_hollow = exponents.is_empty() && variables > MOST_UNUSED_VARIABLES;
        if is_hollow || exponents.iter().any(|own| own.len() != variables) {
            return Err("each term needs one exponent for each variable");
        }
        if !exponents.is_sorted_by(|a, b| a > b) {
            return Err("the terms must be distinct and in descending lexicographic order");
        }
        Ok(Self::from_sorted(
            Monomials::from_exponents(variables, exponents),
            coefficients,
        ))
    }

    /// The coefficient of the monomial with these `exponents`, or `None` if it is no term.
    ///
    /// ```
    /// let [x, y] = [0, 1].map(|index| rks_poly::Polynomial::<i64>::variable(index, 2));
    /// let square = (&x - &y) * (&x - &y);
    /// let found = [[2, 0], [1, 1], [0, 2], [0, 1], [9, 9]].map(|exponents| square.coefficient(&exponents));
    /// assert_eq!(found, [Some(&1), Some(&-2), Some(&1), None, None]);
    /// ```
    pub fn coefficient(&self, exponents: &[u64]) -> Option<&C> {
        let mut places = 0..self.len();
        while !places.is_empty() {
            let middle = places.start.midpoint(places.end);
            match self
                .monomials
                .exponents(middle)
                .cmp(exponents.iter().copied())
            {
                std::cmp::Ordering::Greater => places.start = middle + 1,
                std::cmp::Ordering::Less => places.end = middle,
                std::cmp::Ordering::Equal => return Some(&self.coefficients[middle]),
            }
        }
        None
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.monomials.layout().variables()
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// Whether this is the zero polynomial.
    pub fn is_empty(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The terms, the leading one first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<'_, C>> {
        (0..self.len()).map(|index| Term {
            polynomial: self,
            index,
        })
    }

    /// The monomials, in the order of the terms.
    pub fn monomials(&self) -> &Monomials {
        &self.monomials
    }

    /// The coefficients, in the order of the terms.
    pub fn coefficients(&self) -> &[C] {
        &self.coefficients
    }

    /// The tightest bounds that hold every term.
    pub fn degrees(&self) -> Degrees {
        self.monomials.degrees()
    }

    /// The monomials and the coefficients.
    pub fn into_parts(self) -> (Monomials, Vec<C>) {
        (self.monomials, self.coefficients)
    }

    /// The same polynomial in so many `variables`, of which its own are those at `places`. The others take
    /// no memory.
    ///
    /// # Panics
    /// Unless there is one place for each variable, and they ascend.
    #[must_use]
    pub fn among(self, places: &[usize], variables: usize) -> Self {
        Self {
            monomials: self.monomials.among(places, variables),
            ..self
        }
    }

    /// The polynomial times x^`up` and divided by x^`down`, which must divide the product.
    #[must_use]
    pub fn shifted(self, up: &[u64], down: &[u64]) -> Self {
        if up == down || self.is_empty() {
            return self;
        }
        self.map_exponents(&|i, exponent| exponent + up[i] - down[i])
    }

    /// Replaces each exponent of each variable by `change(variable, exponent)`, which must keep their order.
    #[must_use]
    pub fn map_exponents(mut self, change: &(impl Fn(usize, u64) -> u64 + Sync)) -> Self {
        let old = &self.monomials;
        let highest = (0..).zip(old.highest()).map(|(i, high)| change(i, high));
        let layout = Layout::new(&highest.collect::<Vec<_>>());
        self.monomials = old.repack(layout, |packed, i| change(i, old.layout().get(packed, i)));
        self
    }

    /// Converts each coefficient. The conversion must not give zero; see [`Polynomial::filter_map`].
    pub fn map<D>(self, convert: impl FnMut(C) -> D) -> Polynomial<D> {
        Polynomial {
            monomials: self.monomials,
            coefficients: self.coefficients.into_iter().map(convert).collect(),
        }
    }

    /// Converts each coefficient, and drops the terms for which that gives `None`.
    pub fn filter_map<D>(&self, mut convert: impl FnMut(&C) -> Option<D>) -> Polynomial<D> {
        let mut coefficients = Vec::with_capacity(self.len());
        let mut dropped = Vec::new();
        for (index, coefficient) in self.coefficients.iter().enumerate() {
            match convert(coefficient) {
                Some(converted) => coefficients.push(converted),
                None => dropped.push(index),
            }
        }
        let kept = (0..self.len()).filter(|index| dropped.binary_search(index).is_err());
        Polynomial {
            monomials: if dropped.is_empty() {
                self.monomials.clone()
            } else {
                self.monomials.select(kept)
            },
            coefficients,
        }
    }

    /// The terms of all `parts` side by side, in one layout, without combining any.
    pub fn concatenate(variables: usize, parts: &[&Self]) -> (Monomials, Vec<C>)
    where
        C: Clone,
    {
        let room = |i| {
            parts
                .iter()
                .map(move |part| part.monomials.layout().capacity(i))
        };
        let highest: Vec<u64> = (0..variables).map(|i| room(i).max().unwrap_or(0)).collect();
        let layout = Layout::new(&highest);
        let mut words = Vec::new();
        let mut coefficients = Vec::new();
        for part in parts {
            words.extend_from_slice(part.monomials.in_layout(&layout).as_packed());
            coefficients.extend_from_slice(&part.coefficients);
        }
        (Monomials::from_packed(layout, words), coefficients)
    }
}

/// Arithmetic over a finite field whose elements have the type `C`.
impl<C: Copy + Send + Sync> Polynomial<C> {
    /// The sum of terms in any order.
    #[inline(never)]
    pub fn new<F: Field<Elem = C>>(field: &F, monomials: &Monomials, coefficients: &[C]) -> Self {
        Self::collect(
            monomials,
            coefficients,
            |&a, &b| field.add(a, b),
            |&a| field.is_zero(a),
        )
    }

    /// The sum of terms given as coefficients and exponents.
    ///
    /// # Panics
    /// If a term does not have `variables` exponents.
    pub fn from_terms<F: Field<Elem = C>, E: AsRef<[u64]>>(
        field: &F,
        variables: usize,
        terms: impl IntoIterator<Item = (C, E)>,
    ) -> Self {
        let (coefficients, exponents): (Vec<C>, Vec<E>) = terms.into_iter().unzip();
        Self::new(
            field,
            &Monomials::from_exponents(variables, &exponents),
            &coefficients,
        )
    }

    /// The value at `point`.
    ///
    /// # Panics
    /// If the point does not have one coordinate for each variable.
    pub fn evaluate<F: Field<Elem = C>>(&self, field: &F, point: &[C]) -> C {
        self.monomials.evaluate(field, point, &self.coefficients)
    }

    /// The value of each term at `point`.
    pub fn terms_at<F: Field<Elem = C>>(&self, field: &F, point: &[C]) -> Vec<C> {
        let mut values = self.coefficients.clone();
        self.monomials.scale(field, point, &mut values);
        values
    }

    /// The values along a progression, in time quasi-linear in the terms and the points together.
    pub fn along<F: Field<Elem = C>>(
        &self,
        ring: &PolyRing<F>,
        progression: Progression<'_, C>,
    ) -> Vec<C> {
        let weights = self.terms_at(ring.field(), progression.start());
        let nodes = self.monomials.values(ring.field(), progression.ratio());
        ring.power_sums(&nodes, &weights, progression.len())
    }

    /// `self + other`.
    #[must_use]
    pub fn add<F: Field<Elem = C>>(&self, field: &F, other: &Self) -> Self {
        let (monomials, coefficients) = Self::concatenate(self.variables(), &[self, other]);
        Self::new(field, &monomials, &coefficients)
    }

    /// `factor · self`.
    #[must_use]
    pub fn scaled<F: Field<Elem = C>>(mut self, field: &F, factor: C) -> Self {
        slices::scale(field, &mut self.coefficients, factor);
        if field.is_zero(factor) {
            Self::zero(self.variables())
        } else {
            self
        }
    }
}

impl<C: fmt::Debug> fmt::Debug for Polynomial<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self
            .terms()
            .map(|term| (term.coefficient(), term.exponents().collect::<Vec<_>>()));
        formatter.debug_list().entries(terms).finish()
    }
}

/// The monomials' indices, the greatest first. Where they have one word, that stands beside each.
fn descending_order(monomials: &Monomials) -> Vec<(u64, usize)> {
    let mut order = vec![(0, 0); monomials.len()];
    parallel::fill_with(&mut order, GRAIN, |index| {
        (monomials.packed(index)[0], index)
    });
    sort_by_word(&mut order, parallel::threads());
    // Runs that agree on the words so far are sorted by the next.
    let mut runs = vec![&mut order[..]];
    for word in 1..monomials.layout().words() {
        runs = runs
            .into_iter()
            .flat_map(|run| run.chunk_by_mut(|a, b| a.0 == b.0))
            .filter(|ties| ties.len() > 1)
            .collect();
        runs.chunks_mut(64).par_each(|runs| {
            for run in runs {
                run.iter_mut()
                    .for_each(|(key, index)| *key = monomials.packed(*index)[word]);
                sort_by_word(run, parallel::threads());
            }
        });
    }
    order
}

/// The standard library's branch-free sort is about twice as fast as rayon's, so only the split is parallel.
fn sort_by_word(order: &mut [(u64, usize)], threads: usize) {
    let key = |&(word, _): &(u64, usize)| Reverse(word);
    if threads < 2 || order.len() < GRAIN {
        return order.sort_unstable_by_key(key);
    }
    let (low, _, high) = order.select_nth_unstable_by_key(order.len() / 2, key);
    parallel::join(
        true,
        || sort_by_word(low, threads.div_ceil(2)),
        || sort_by_word(high, threads.div_ceil(2)),
    );
}
