//! Runs code on a block of points.

use std::ops::Range;

use rks_field::{Field, Kernel, Lanes, slices};
use rks_poly::Answers;

use super::code::Code;
use super::instructions::Operation;

/// The lanes of the widest vector.
const WIDEST: usize = 8;
/// Every block but the last is a multiple of this. A shorter one would spend most of its time on
/// inversions and on decoding the steps.
const SHORTEST_BLOCK: usize = 16;
/// The bytes of the second-level cache and of the last, each with the longest block that is worth fitting there.
const CACHES: [(usize, usize); 2] = [(384 << 10, 512), (8 << 20, 128)];
/// Where even that is too much for the cache, a block of this length at least shares the decoding.
const UNCACHED_BLOCK: usize = 32;
/// An operand that is not in the cache is asked for this many operands before its turn.
const AHEAD: usize = 16;
const CACHE_LINE: usize = 64;

/// The memory for running some code on one block of points after another.
pub struct Registers<'a, F: Field> {
    field: F,
    code: &'a Code<F::Elem>,
    block: usize,
    /// The room of each register.
    stride: usize,
    memory: Vec<F::Elem>,
}

/// Fills in the values of the input with this index at the block's points.
type Inputs<'a, E> = &'a mut dyn FnMut(usize, &mut [E]);

impl<'a, F: Field> Registers<'a, F> {
    /// For so many `points` in all.
    pub fn new(field: F, code: &'a Code<F::Elem>, points: usize) -> Self {
        Self::in_memory(field, code, points, Vec::new())
    }

    /// The same in the `memory` that others have left.
    pub fn in_memory(
        field: F,
        code: &'a Code<F::Elem>,
        points: usize,
        mut memory: Vec<F::Elem>,
    ) -> Self {
        let bytes = size_of::<F::Elem>() * code.instructions.registers.max(1);
        let [near, far] = CACHES.map(|(cache, longest)| (cache / bytes).min(longest));
        let block = (near.max(far) / SHORTEST_BLOCK * SHORTEST_BLOCK).max(UNCACHED_BLOCK);
        let block = block.min(points.max(1));
        // A spare line keeps long registers from competing for the same sets of the cache.
        let stride = block.next_multiple_of(field.vectorize(Width))
            + if block > 4 * SHORTEST_BLOCK {
                WIDEST
            } else {
                0
            };
        let len = stride * code.instructions.registers + WIDEST;
        if memory.len() < len {
            memory = vec![field.zero(); len];
        }
        Self {
            field,
            code,
            block,
            stride,
            memory,
        }
    }

    /// What it has worked in.
    pub fn into_memory(self) -> Vec<F::Elem> {
        self.memory
    }

    /// The most points of one run.
    pub fn block(&self) -> usize {
        self.block
    }

    /// Answers these `points`, and gives those at which the recording does not hold, ascending. Each of the
    /// `inputs` is asked for at most once.
    #[inline(never)]
    pub fn run(
        &mut self,
        points: Range<usize>,
        inputs: Inputs<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Vec<usize> {
        for &(output, constant) in &self.code.instructions.constant_outputs {
            if answers.is_wanted(output) {
                answers.column(output)[points.clone()].fill(self.code.constants[constant as usize]);
            }
        }
        // A vector that straddles two cache lines takes two loads.
        let padding = self.memory.as_ptr().align_offset(CACHE_LINE).min(WIDEST);
        let mut exceptions = self.field.vectorize(Run {
            code: self.code,
            inputs,
            outputs: &mut |output, values| {
                if answers.is_wanted(output) {
                    answers.column(output)[points.clone()].copy_from_slice(values)
                }
            },
            stride: self.stride,
            len: points.len(),
            registers: &mut self.memory[padding..],
        });
        exceptions.sort_unstable();
        exceptions.dedup();
        exceptions
            .iter()
            .map(|point| points.start + point)
            .collect()
    }
}

/// Gives the number of lanes, of which a register's room is a multiple.
struct Width;

impl<F: Field> Kernel<F> for Width {
    type Output = usize;
    const WIDEST: usize = WIDEST;

    fn run<L: Lanes<Elem = F::Elem>>(self, _: F, _: L) -> usize {
        L::WIDTH
    }
}

struct Run<'a, E> {
    code: &'a Code<E>,
    inputs: Inputs<'a, E>,
    outputs: &'a mut dyn FnMut(usize, &[E]),
    stride: usize,
    len: usize,
    registers: &'a mut [E],
}

/// The operations that are no sums, which need no lanes of their own.
#[inline(never)]
fn other<F: Field>(
    run: &mut Run<'_, F::Elem>,
    field: F,
    target: usize,
    operation: Operation,
    exceptions: &mut Vec<usize>,
) {
    if let Operation::MinusInverse(source) = operation {
        let source = source as usize * run.stride;
        run.registers.copy_within(source..source + run.len, target);
    }
    let values = &mut run.registers[target..][..run.len];
    let is_exception = match operation {
        Operation::Input(index) => return (run.inputs)(index as usize, values),
        Operation::Output(index) => return (run.outputs)(index as usize, values),
        Operation::MinusInverse(_) => {
            values
                .iter_mut()
                .for_each(|value| *value = field.neg(*value));
            if slices::invert(&field, values) {
                return;
            }
            true
        }
        _ => false,
    };
    exceptions
        .extend((0..values.len()).filter(|&point| field.is_zero(values[point]) == is_exception));
}

impl<F: Field> Kernel<F> for Run<'_, F::Elem> {
    type Output = Vec<usize>;
    const WIDEST: usize = WIDEST;

    #[inline(always)]
    fn run<L: Lanes<Elem = F::Elem>>(mut self, field: F, lanes: L) -> Vec<usize> {
        let Self {
            code, stride, len, ..
        } = self;
        let mut operands = &code.instructions.operands[..];
        let mut scalars = &code.instructions.scalars[..];
        let is_cached =
            size_of::<F::Elem>() * stride * code.instructions.registers <= 2 * CACHES[0].0;
        let mut exceptions = Vec::new();
        for &(target, operation) in &code.instructions.operations {
            let target = target as usize * stride;
            let Operation::Sum(counts) = operation else {
                other(&mut self, field, target, operation, &mut exceptions);
                continue;
            };
            let upcoming = operands
                .get(AHEAD..)
                .filter(|_| !is_cached)
                .unwrap_or_default();
            let mut take = |kind: usize| {
                operands
                    .split_off(..counts[kind] as usize)
                    .expect("they were counted")
            };
            let sum = Sum {
                upcoming,
                constants: &code.constants,
                added: take(0),
                subtracted: take(1),
                scaled: take(2),
                paired: take(3),
                scalars: scalars
                    .split_off(..=counts[2] as usize)
                    .expect("they were counted"),
            };
            let mut first = 0;
            // Several vectors go side by side, to hide the multiplier's latency.
            while first + 4 * L::WIDTH <= len {
                sum.run::<L, 4>(lanes, &mut self.registers[first..], stride, target);
                first += 4 * L::WIDTH;
            }
            while const { L::WIDTH == WIDEST } && first + 2 * L::WIDTH <= len {
                sum.run::<L, 2>(lanes, &mut self.registers[first..], stride, target);
                first += 2 * L::WIDTH;
            }
            while first < len {
                sum.run::<L, 1>(lanes, &mut self.registers[first..], stride, target);
                first += L::WIDTH;
            }
        }
        exceptions
    }
}

struct Sum<'a, E> {
    /// The operands of later sums, one of which is fetched for each of its own.
    upcoming: &'a [u32],
    added: &'a [u32],
    subtracted: &'a [u32],
    scaled: &'a [u32],
    paired: &'a [u32],
    /// The constant, and then the factors of those that are scaled.
    scalars: &'a [u32],
    constants: &'a [E],
}

impl<E: Copy> Sum<'_, E> {
    /// For the first `N` vectors of each register. The target may be an operand too.
    #[inline(always)]
    fn run<L: Lanes<Elem = E>, const N: usize>(
        &self,
        lanes: L,
        registers: &mut [E],
        stride: usize,
        target: usize,
    ) {
        let mut sums = [lanes.splat(self.constants[self.scalars[0] as usize]); N];
        let mut upcoming = self.upcoming.iter();
        let all = &*registers;
        let mut vectors = |register: u32| {
            if let Some(&later) = upcoming.next() {
                for line in (0..N * L::WIDTH).step_by(WIDEST) {
                    lanes.prefetch(all, later as usize * stride + line);
                }
            }
            all[register as usize * stride..][..N * L::WIDTH].chunks_exact(L::WIDTH)
        };
        for &register in self.added {
            for (sum, term) in sums.iter_mut().zip(vectors(register)) {
                *sum = lanes.add(*sum, lanes.load(term));
            }
        }
        for &register in self.subtracted {
            for (sum, term) in sums.iter_mut().zip(vectors(register)) {
                *sum = lanes.sub(*sum, lanes.load(term));
            }
        }
        for (&register, &factor) in self.scaled.iter().zip(&self.scalars[1..]) {
            let factor = lanes.splat(self.constants[factor as usize]);
            for (sum, term) in sums.iter_mut().zip(vectors(register)) {
                *sum = lanes.add(*sum, lanes.mul(factor, lanes.load(term)));
            }
        }
        for &[a, b] in self.paired.as_chunks().0 {
            for ((sum, a), b) in sums.iter_mut().zip(vectors(a)).zip(vectors(b)) {
                *sum = lanes.add(*sum, lanes.mul(lanes.load(a), lanes.load(b)));
            }
        }
        for (sum, place) in sums
            .into_iter()
            .zip(registers[target..][..N * L::WIDTH].chunks_exact_mut(L::WIDTH))
        {
            lanes.store(sum, place);
        }
    }
}

#[cfg(test)]
mod tests {
    use rks_field::{Portable, Rng, WordField};

    use super::super::{ONE, Step, Steps, Tape};
    use super::*;

    #[test]
    fn sums_are_the_same_with_any_number_of_lanes() {
        let field = WordField::new((1 << 61) - 1).unwrap();
        let mut rng = Rng::new(1);
        let mut inputs = field.random_units(3, &mut rng);
        inputs[2] = field.neg(field.one());
        let mut steps = Steps::default();
        let [x, factor, minus_one] = [0, 1, 2].map(|index| steps.push(Step::Input(index)));
        let y = steps.push(Step::MinusInverse(x));
        let first = steps.push_sum(&[[ONE, x], [minus_one, y], [factor, factor]]);
        let sum = steps.push_sum(&[[ONE, first], [factor, x], [y, y]]);
        let code = Code::new(
            &field,
            &Tape::new(steps, &[sum], &[false, true, true]),
            &inputs,
        )
        .unwrap();
        for len in [1usize, 7, 8, 17, 45, 63] {
            let points = field.random_units(len, &mut rng);
            let naive = |&x: &_| {
                let y = field.neg(field.inv(x).unwrap());
                let products = field.add(
                    field.mul(inputs[1], field.add(inputs[1], x)),
                    field.mul(y, y),
                );
                field.add(field.sub(x, y), products)
            };
            for portable in Portable::all(field) {
                let mut values = vec![field.zero(); len];
                let exceptions = Registers::new(portable, &code, len).run(
                    0..len,
                    &mut |_, values| values.copy_from_slice(&points),
                    &mut Answers::new([&mut values[..]]),
                );
                assert!(exceptions.is_empty() && points.iter().map(naive).eq(values));
            }
        }
    }
}
