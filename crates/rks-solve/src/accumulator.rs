//! The arithmetic that an elimination needs, which is either just done or also written down.

use rks_field::Field;
use rustc_hash::FxHashMap;

/// Few enough to stay in the cache.
const KEPT_INVERSES: usize = 1 << 12;

/// Keeps one running sum for each column.
pub(crate) trait Accumulator {
    type Value: Copy;

    fn one(&self) -> Self::Value;
    fn coefficient(&mut self, index: u32) -> Self::Value;
    /// Adds a·b to the sum of `column`.
    fn add(&mut self, column: u32, a: Self::Value, b: Self::Value);
    /// Takes that sum, unless it is zero, and begins it anew.
    fn settle(&mut self, column: u32) -> Option<Self::Value>;
    fn product(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// −1/a, for a value that is not zero.
    fn minus_inverse(&mut self, a: Self::Value) -> Self::Value;
}

/// Plain arithmetic at one point.
pub(crate) struct Plain<'a, F: Field> {
    field: F,
    coefficients: &'a [F::Elem],
    sums: Vec<F::Elem>,
    /// Most pivots are one of the system's few coefficients.
    minus_inverses: FxHashMap<F::Elem, F::Elem>,
}

impl<'a, F: Field> Plain<'a, F> {
    pub fn new(field: F, coefficients: &'a [F::Elem], columns: usize) -> Self {
        Self {
            field,
            coefficients,
            sums: vec![field.zero(); columns],
            minus_inverses: FxHashMap::default(),
        }
    }
}

impl<F: Field> Accumulator for Plain<'_, F> {
    type Value = F::Elem;

    fn one(&self) -> F::Elem {
        self.field.one()
    }

    fn coefficient(&mut self, index: u32) -> F::Elem {
        self.coefficients[index as usize]
    }

    #[inline]
    fn add(&mut self, column: u32, a: F::Elem, b: F::Elem) {
        let sum = &mut self.sums[column as usize];
        *sum = self.field.add(*sum, self.field.mul(a, b));
    }

    #[inline]
    fn settle(&mut self, column: u32) -> Option<F::Elem> {
        let sum = std::mem::replace(&mut self.sums[column as usize], self.field.zero());
        (!self.field.is_zero(sum)).then_some(sum)
    }

    fn product(&mut self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.field.mul(a, b)
    }

    fn minus_inverse(&mut self, a: F::Elem) -> F::Elem {
        if self.minus_inverses.len() > KEPT_INVERSES {
            self.minus_inverses.clear();
        }
        let field = &self.field;
        let invert = || field.inv(field.neg(a)).expect("a pivot is not zero");
        *self.minus_inverses.entry(a).or_insert_with(invert)
    }
}
