//! Writes down the arithmetic of an elimination while it is done at one point.
//!
//! A sum that is zero there is taken to be zero everywhere, and leaves no trace.

use rks_field::Field;
use rks_slp::machine::{Id, ONE, Step, Steps};
use rustc_hash::FxHashMap;

use crate::accumulator::Accumulator;

/// The end of a list of pending products.
const NONE: u32 = u32::MAX;

pub(crate) struct Recording<'a, F: Field> {
    field: F,
    coefficients: &'a [F::Elem],
    pub steps: Steps,
    /// The value of each step at the point.
    samples: Vec<F::Elem>,
    /// Systems repeat a few coefficients many times, so these and their products are made once.
    known: FxHashMap<Step, Id>,
    known_products: FxHashMap<[Id; 2], Id>,
    /// Whether a step is a coefficient, or made of those without a sum.
    is_simple: Vec<bool>,
    /// For each column its latest pending product, and for each of those the one before.
    latest: Vec<u32>,
    pending: Vec<([Id; 2], u32)>,
    open_columns: usize,
    /// Room for the products of one sum.
    products: Vec<[Id; 2]>,
}

impl<'a, F: Field> Recording<'a, F> {
    pub fn new(field: F, coefficients: &'a [F::Elem], columns: usize) -> Self {
        Self {
            field,
            coefficients,
            steps: Steps::default(),
            samples: vec![field.one()],
            known: FxHashMap::default(),
            known_products: FxHashMap::default(),
            is_simple: vec![true],
            latest: vec![NONE; columns],
            pending: Vec::new(),
            open_columns: 0,
            products: Vec::new(),
        }
    }

    /// About what it takes now, and what the tape that is made of it will take.
    pub fn bytes(&self) -> u64 {
        let [steps, products] = self.steps.size();
        (40 * steps + 24 * products) as u64
    }

    /// Notes the value of the latest step.
    fn note(&mut self, sample: F::Elem, is_simple: bool) {
        self.samples.push(sample);
        self.is_simple.push(is_simple);
    }

    fn push_once(
        &mut self,
        step: Step,
        is_simple: bool,
        sample: impl FnOnce(&Self) -> F::Elem,
    ) -> Id {
        if let Some(&id) = self.known.get(&step) {
            return id;
        }
        let id = self.steps.push(step);
        self.note(sample(self), is_simple);
        self.known.insert(step, id);
        id
    }

    fn sample_of(&self, [a, b]: [Id; 2]) -> F::Elem {
        self.field
            .mul(self.samples[a as usize], self.samples[b as usize])
    }
}

impl<F: Field> Accumulator for Recording<'_, F> {
    type Value = Id;

    fn one(&self) -> Id {
        ONE
    }

    fn coefficient(&mut self, index: u32) -> Id {
        self.push_once(Step::Input(index), true, |own| {
            own.coefficients[index as usize]
        })
    }

    #[inline]
    fn add(&mut self, column: u32, a: Id, b: Id) {
        let earlier =
            std::mem::replace(&mut self.latest[column as usize], self.pending.len() as u32);
        self.open_columns += usize::from(earlier == NONE);
        self.pending.push(([a, b], earlier));
    }

    fn settle(&mut self, column: u32) -> Option<Id> {
        self.products.clear();
        let mut sum = self.field.zero();
        let mut next = std::mem::replace(&mut self.latest[column as usize], NONE);
        while let Some(&(product, earlier)) = self.pending.get(next as usize) {
            sum = self.field.add(sum, self.sample_of(product));
            self.products.push(product);
            next = earlier;
        }
        self.open_columns -= 1;
        if self.open_columns == 0 {
            self.pending.clear();
        }
        match self.products[..] {
            _ if self.field.is_zero(sum) => None,
            [[a, b]] => Some(self.product(a, b)),
            _ => {
                self.note(sum, false);
                Some(self.steps.push_sum(&self.products))
            }
        }
    }

    fn product(&mut self, a: Id, b: Id) -> Id {
        let pair = [a.min(b), a.max(b)];
        if pair[0] == ONE {
            return pair[1];
        }
        let is_simple = pair.iter().all(|&id| self.is_simple[id as usize]);
        if is_simple && let Some(&id) = self.known_products.get(&pair) {
            return id;
        }
        let id = self.steps.push_sum(&[pair]);
        self.note(self.sample_of(pair), is_simple);
        if is_simple {
            self.known_products.insert(pair, id);
        }
        id
    }

    fn minus_inverse(&mut self, a: Id) -> Id {
        let inverse = |own: &Self| {
            own.field
                .inv(own.field.neg(own.samples[a as usize]))
                .expect("a pivot is not zero")
        };
        self.push_once(Step::MinusInverse(a), self.is_simple[a as usize], inverse)
    }
}
