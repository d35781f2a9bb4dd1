//! The schoolbook product, for coefficients of any type.
//!
//! The longer operand times one term of the shorter is in order already. So the shorter is halved,
//! and the two products are merged. The heaps of `rks-arith` are faster, but that crate lies above the
//! operators and the quotients, which need a product too.

use std::cmp::Ordering;
use std::ops::Range;

use crate::{Layout, Monomials, Polynomial};

/// Packed monomials in descending order, and their coefficients.
type Run<C> = (Vec<u64>, Vec<C>);

struct Multiplier<'a, C> {
    width: usize,
    /// The longer operand and the shorter, in the product's layout.
    monomials: [Monomials; 2],
    coefficients: [&'a [C]; 2],
    mul: &'a dyn Fn(&C, &C) -> C,
    add: &'a dyn Fn(&C, &C) -> Option<C>,
    limit: usize,
}

impl<C> Polynomial<C> {
    /// The product, where `add` gives `None` for zero. `None` once a part has more than `limit` terms.
    ///
    /// # Panics
    /// If an exponent overflows.
    pub fn product(
        &self,
        other: &Self,
        mul: &dyn Fn(&C, &C) -> C,
        add: &dyn Fn(&C, &C) -> Option<C>,
        limit: usize,
    ) -> Option<Self> {
        let operands = if self.len() < other.len() {
            [other, self]
        } else {
            [self, other]
        };
        if operands[1].is_empty() {
            return Some(Self::zero(self.variables()));
        }
        let mut highest = self.monomials().highest();
        for (sum, more) in highest.iter_mut().zip(other.monomials().highest()) {
            *sum = sum.checked_add(more).expect("the exponents fit in 64 bits");
        }
        let layout = Layout::new(&highest);
        let multiplier = Multiplier {
            width: layout.words(),
            monomials: operands.map(|operand| operand.monomials().in_layout(&layout)),
            coefficients: operands.map(Self::coefficients),
            mul,
            add,
            limit,
        };
        let (words, coefficients) = multiplier.times(0..operands[1].len())?;
        Some(Self::from_sorted(
            Monomials::from_packed(layout, words),
            coefficients,
        ))
    }
}

impl<C> Multiplier<'_, C> {
    /// The longer operand times these terms of the shorter.
    fn times(&self, terms: Range<usize>) -> Option<Run<C>> {
        if terms.len() == 1 {
            let shift = self.monomials[1].packed(terms.start).iter().cycle();
            let words = self.monomials[0]
                .as_packed()
                .iter()
                .zip(shift)
                .map(|(a, b)| a + b);
            let factor = &self.coefficients[1][terms.start];
            let coefficients = self.coefficients[0]
                .iter()
                .map(|own| (self.mul)(own, factor));
            return Some((words.collect(), coefficients.collect()));
        }
        let middle = terms.start.midpoint(terms.end);
        let sum = self.merged(
            self.times(terms.start..middle)?,
            self.times(middle..terms.end)?,
        );
        (sum.1.len() <= self.limit).then_some(sum)
    }

    fn merged(&self, left: Run<C>, right: Run<C>) -> Run<C> {
        let mut words = Vec::with_capacity(left.0.len() + right.0.len());
        let mut coefficients = Vec::with_capacity(left.1.len() + right.1.len());
        let mut lefts = left.0.chunks_exact(self.width).zip(left.1).peekable();
        let mut rights = right.0.chunks_exact(self.width).zip(right.1).peekable();
        while let Some(order) = match (lefts.peek(), rights.peek()) {
            (Some((left, _)), Some((right, _))) => Some(left.cmp(right)),
            (Some(_), None) => Some(Ordering::Greater),
            (None, right) => right.map(|_| Ordering::Less),
        } {
            let term = match order {
                Ordering::Greater => lefts.next(),
                Ordering::Less => rights.next(),
                Ordering::Equal => lefts
                    .next()
                    .zip(rights.next())
                    .and_then(|((packed, a), (_, b))| Some((packed, (self.add)(&a, &b)?))),
            };
            if let Some((packed, coefficient)) = term {
                words.extend_from_slice(packed);
                coefficients.push(coefficient);
            }
        }
        (words, coefficients)
    }
}
