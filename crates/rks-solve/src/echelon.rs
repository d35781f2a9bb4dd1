//! Sparse Gaussian elimination, one equation at a time.
//!
//! An equation is reduced by the rows so far, column by column. If anything is left, its first column
//! becomes a *pivot*, and the equation is solved for it. That gives a row echelon form. Only the rows
//! that are wanted are then freed of the later pivots.
//!
//! Markowitz's elimination in `rks-slp` does not serve here: it is free in its pivots, and a system's order
//! of unknowns fixes them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rks_field::Field;

use crate::accumulator::{Accumulator, Plain};
use crate::system::Term;

/// An unknown, up to a scale, as a combination of later columns, which ascend.
pub(crate) type Substitution<V> = Box<[(u32, V)]>;

/// How far an equation is reduced before it becomes a row. The pivots are the same either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// In all its columns. An equation that follows from others then vanishes after a few steps.
    Full,
    /// Only until its first column is no pivot. That often halves the steps that the targets need, but
    /// it can take far more to see that an equation vanishes.
    Leading,
}

pub(crate) struct Echelon<A: Accumulator> {
    pub reducer: Reducer<A>,
    depth: Depth,
    /// By column, if that is a pivot.
    pub rows: Vec<Option<Substitution<A::Value>>>,
    /// What each row has to be multiplied by. Most entries are the system's own few coefficients, and so stay shared.
    pub scales: Vec<A::Value>,
}

/// One equation on its way through the rows.
pub(crate) struct Reducer<A> {
    pub accumulator: A,
    /// The products that substitutions have taken so far.
    pub work: usize,
    /// The columns whose sums are open, as a queue and as marks.
    queue: BinaryHeap<Reverse<u32>>,
    is_queued: Vec<bool>,
}

impl<'a, F: Field> Echelon<Plain<'a, F>> {
    /// An elimination at the point with these `coefficients`, which writes nothing down.
    pub fn plain(field: F, coefficients: &'a [F::Elem], columns: usize, depth: Depth) -> Self {
        Self::new(Plain::new(field, coefficients, columns), columns, depth)
    }

    /// Gives the pivots of `solution` the values that follow from its other columns.
    pub fn complete(&self, field: &F, solution: &mut [F::Elem]) {
        for (column, row) in self.rows.iter().enumerate().rev() {
            if let Some(row) = row {
                let sum = combination(field, row.iter().copied(), solution);
                solution[column] = field.mul(sum, self.scales[column]);
            }
        }
    }
}

impl<A: Accumulator> Echelon<A> {
    pub fn new(accumulator: A, columns: usize, depth: Depth) -> Self {
        Self {
            scales: vec![accumulator.one(); columns],
            reducer: Reducer::new(accumulator, columns),
            depth,
            rows: vec![None; columns],
        }
    }

    /// The new pivot, unless the equation follows from the earlier ones. `used` gets the pivots whose
    /// rows went into it.
    pub fn insert(&mut self, equation: &[Term], used: &mut Vec<u32>) -> Option<u32> {
        self.reducer.load(equation);
        self.finish(used)
    }

    /// The same for what [`Reducer::reduce`] has left of an equation, before the latest rows were there.
    pub fn insert_rest(&mut self, rest: &[(u32, A::Value)]) -> Option<u32> {
        if rest
            .iter()
            .all(|&(column, _)| self.rows[column as usize].is_none())
        {
            return self.push(rest);
        }
        for &(column, value) in rest {
            self.reducer
                .add(column, self.reducer.accumulator.one(), value);
        }
        self.finish(&mut Vec::new())
    }

    fn finish(&mut self, used: &mut Vec<u32>) -> Option<u32> {
        let mut rest = Vec::new();
        self.reducer
            .reduce(&self.rows, &self.scales, self.depth, &mut rest, used);
        self.push(&rest)
    }

    fn push(&mut self, rest: &[(u32, A::Value)]) -> Option<u32> {
        let (&(pivot, leading), rest) = rest.split_first()?;
        self.scales[pivot as usize] = self.reducer.accumulator.minus_inverse(leading);
        self.rows[pivot as usize] = Some(rest.into());
        Some(pivot)
    }

    pub fn row_bytes(&self, pivot: u32) -> usize {
        self.rows[pivot as usize].as_deref().map_or(0, size_of_val)
    }

    /// Leaves only free columns in the row of `pivot`, and the scale 1. The rows of the pivots in it must have only those.
    pub fn back_substitute(&mut self, pivot: u32) {
        let reducer = &mut self.reducer;
        let one = reducer.accumulator.one();
        for (column, value) in self.rows[pivot as usize].take().expect("it is a pivot") {
            match &self.rows[column as usize] {
                Some(row) => reducer.substitute(row, value, self.scales[column as usize]),
                None => reducer.add(column, one, value),
            }
        }
        let scale = std::mem::replace(&mut self.scales[pivot as usize], one);
        let mut row: Substitution<_> = std::iter::from_fn(|| reducer.next()).collect();
        for (_, value) in &mut row {
            *value = reducer.accumulator.product(scale, *value);
        }
        self.rows[pivot as usize] = Some(row);
    }
}

impl<A: Accumulator> Reducer<A> {
    pub fn new(accumulator: A, columns: usize) -> Self {
        Self {
            accumulator,
            work: 0,
            queue: BinaryHeap::new(),
            is_queued: vec![false; columns],
        }
    }

    pub fn load(&mut self, equation: &[Term]) {
        for &(column, index) in equation {
            let coefficient = self.accumulator.coefficient(index);
            self.add(column, self.accumulator.one(), coefficient);
        }
    }

    /// Appends to `rest` what the `rows` leave of the equation, and to `used` their pivots.
    #[inline(never)]
    pub fn reduce(
        &mut self,
        rows: &[Option<Substitution<A::Value>>],
        scales: &[A::Value],
        depth: Depth,
        rest: &mut Vec<(u32, A::Value)>,
        used: &mut Vec<u32>,
    ) {
        let start = rest.len();
        while let Some((column, value)) = self.next() {
            if (depth == Depth::Full || rest.len() == start)
                && let Some(row) = &rows[column as usize]
            {
                self.substitute(row, value, scales[column as usize]);
                used.push(column);
            } else {
                rest.push((column, value));
            }
        }
    }

    /// Adds `factor` times a `row` that has this `scale`.
    #[inline]
    fn substitute(&mut self, row: &[(u32, A::Value)], factor: A::Value, scale: A::Value) {
        self.work += row.len();
        let factor = self.accumulator.product(factor, scale);
        for &(later, value) in row {
            self.add(later, factor, value);
        }
    }

    #[inline]
    fn add(&mut self, column: u32, a: A::Value, b: A::Value) {
        if !std::mem::replace(&mut self.is_queued[column as usize], true) {
            self.queue.push(Reverse(column));
        }
        self.accumulator.add(column, a, b);
    }

    /// The first column whose sum is not zero.
    #[inline]
    fn next(&mut self) -> Option<(u32, A::Value)> {
        loop {
            let Reverse(column) = self.queue.pop()?;
            self.is_queued[column as usize] = false;
            if let Some(value) = self.accumulator.settle(column) {
                return Some((column, value));
            }
        }
    }
}

/// The sum of these multiples of columns of the `solution`.
pub(crate) fn combination<F: Field>(
    field: &F,
    terms: impl Iterator<Item = (u32, F::Elem)>,
    solution: &[F::Elem],
) -> F::Elem {
    terms.fold(field.zero(), |sum, (column, factor)| {
        field.add(sum, field.mul(factor, solution[column as usize]))
    })
}
