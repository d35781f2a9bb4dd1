//! A computation as it is written down.

use std::ops::Range;

use rks_field::Field;

/// The index of the step that gives a value.
pub type Id = u32;

/// The value 1, which is the first step.
pub const ONE: Id = 0;

/// An operation on the values of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// The value 1.
    One,
    /// The input with this index.
    Input(u32),
    /// −1 over a value. The replay does not hold at a point where that is zero.
    MinusInverse(Id),
    /// The sum of this range of the products.
    Sum(u32, u32),
    /// It has no value. The replay holds only at points where this one is zero.
    RequireZero(Id),
}

/// Steps that each use only earlier ones.
#[derive(Debug)]
pub struct Steps {
    pub(super) list: Vec<Step>,
    pub(super) products: Vec<[Id; 2]>,
}

impl Default for Steps {
    fn default() -> Self {
        Self {
            list: vec![Step::One],
            products: Vec::new(),
        }
    }
}

impl Steps {
    /// Appends a step that is no sum.
    #[inline]
    pub fn push(&mut self, step: Step) -> Id {
        self.list.push(step);
        self.list.len() as Id - 1
    }

    /// Appends the sum of these products.
    #[inline]
    pub fn push_sum(&mut self, products: &[[Id; 2]]) -> Id {
        let start = self.products.len() as u32;
        self.products.extend_from_slice(products);
        self.push(Step::Sum(start, self.products.len() as u32))
    }

    /// The numbers of steps and of products.
    pub fn size(&self) -> [usize; 2] {
        [self.list.len(), self.products.len()]
    }

    /// Appends the value at one point of each step that `values` lack. `None` if one inverts zero.
    pub(super) fn evaluate<F: Field>(
        &self,
        field: &F,
        inputs: &[F::Elem],
        values: &mut Vec<F::Elem>,
    ) -> Option<()> {
        values.reserve_exact(self.list.len() - values.len());
        for &step in &self.list[values.len()..] {
            let of = |id: Id| values[id as usize];
            let add = |sum, &[a, b]: &[Id; 2]| field.add(sum, field.mul(of(a), of(b)));
            values.push(match step {
                Step::One | Step::RequireZero(_) => field.one(),
                Step::Input(index) => inputs[index as usize],
                Step::MinusInverse(operand) => field.inv(field.neg(of(operand)))?,
                Step::Sum(start, end) => {
                    self.products_in(start..end).iter().fold(field.zero(), add)
                }
            });
        }
        Some(())
    }

    #[inline]
    pub(super) fn products_in(&self, range: Range<u32>) -> &[[Id; 2]] {
        &self.products[range.start as usize..range.end as usize]
    }

    pub(super) fn operands<'a>(&'a self, step: &'a Step) -> &'a [Id] {
        match step {
            Step::One | Step::Input(_) => &[],
            Step::MinusInverse(operand) | Step::RequireZero(operand) => {
                std::slice::from_ref(operand)
            }
            Step::Sum(start, end) => self.products_in(*start..*end).as_flattened(),
        }
    }
}

impl Steps {
    /// The same steps, where each before `first` is put off until one from there on needs it, and the new number of each.
    /// Far fewer values then wait in registers.
    pub fn deferred(self, first: Id) -> (Self, Vec<Id>) {
        const WAITING: Id = Id::MAX;
        let mut steps = Self::default();
        let mut new_ids = vec![WAITING; self.list.len()];
        new_ids[ONE as usize] = ONE;
        let mut stack = Vec::new();
        let mut products = Vec::new();
        for root in (first..self.list.len() as Id).chain(0..first) {
            stack.push(root);
            while let Some(&id) = stack.last() {
                let step = self.list[id as usize];
                let height = stack.len();
                if new_ids[id as usize] == WAITING {
                    let operands = self.operands(&step).iter();
                    stack.extend(operands.filter(|&&operand| new_ids[operand as usize] == WAITING));
                    if stack.len() > height {
                        continue;
                    }
                    new_ids[id as usize] = steps.push_renamed(&self, step, &new_ids, &mut products);
                }
                stack.pop();
            }
        }
        (steps, new_ids)
    }

    /// Appends a `step` of the `others`, with new numbers for its operands. `products` is room.
    pub(super) fn push_renamed(
        &mut self,
        others: &Self,
        step: Step,
        new_ids: &[Id],
        products: &mut Vec<[Id; 2]>,
    ) -> Id {
        let new = |operand: Id| new_ids[operand as usize];
        match step {
            Step::One | Step::Input(_) => self.push(step),
            Step::MinusInverse(operand) => self.push(Step::MinusInverse(new(operand))),
            Step::RequireZero(operand) => self.push(Step::RequireZero(new(operand))),
            Step::Sum(start, end) => {
                products.clear();
                products.extend(
                    others
                        .products_in(start..end)
                        .iter()
                        .map(|pair| pair.map(new)),
                );
                self.push_sum(products)
            }
        }
    }
}
