//! Drops the instructions that some outputs do not need.
//!
//! One pass from the end finds what is live and assigns the registers anew. Its only table has an entry for each
//! register, and so stays in the cache.

use std::sync::Arc;

use super::instructions::{Instructions, Operation};

/// The new name of each register whose value a later instruction reads.
struct Renaming {
    names: Vec<u32>,
    free: Vec<u32>,
    registers: u32,
}

impl Renaming {
    const DEAD: u32 = u32::MAX;

    #[inline]
    fn read(&mut self, register: u32) -> u32 {
        let name = &mut self.names[register as usize];
        if *name == Self::DEAD {
            *name = self.free.pop().unwrap_or(self.registers);
            self.registers = self.registers.max(*name + 1);
        }
        *name
    }

    /// `None` if nothing reads the value.
    #[inline]
    fn write(&mut self, register: u32) -> Option<u32> {
        let name = std::mem::replace(&mut self.names[register as usize], Self::DEAD);
        (name != Self::DEAD).then(|| {
            self.free.push(name);
            name
        })
    }
}

impl Instructions {
    /// What the `wanted` outputs need, which ascend. They keep their numbers, and so do the constants.
    #[must_use]
    pub fn keeping(&self, wanted: &[usize]) -> Self {
        let is_wanted = |output: usize| wanted.binary_search(&output).is_ok();
        let mut renaming = Renaming {
            names: vec![Renaming::DEAD; self.registers],
            free: Vec::new(),
            registers: 0,
        };
        let mut operations = Vec::new();
        let mut operands = Vec::new();
        let mut scalars = Vec::new();
        let mut all_operands = &self.operands[..];
        let mut all_scalars = &self.scalars[..];
        for &(target, operation) in self.operations.iter().rev() {
            let kept = match operation {
                Operation::Output(output) if !is_wanted(output as usize) => None,
                Operation::Output(_) | Operation::RequireZero => {
                    Some((renaming.read(target), operation))
                }
                Operation::Input(_) => renaming.write(target).map(|target| (target, operation)),
                Operation::MinusInverse(source) => renaming
                    .write(target)
                    .map(|target| (target, Operation::MinusInverse(renaming.read(source)))),
                Operation::Sum(counts) => {
                    let own_operands = take_last(&mut all_operands, counts.iter().sum());
                    let own_scalars = take_last(&mut all_scalars, counts[2] + 1);
                    renaming.write(target).map(|target| {
                        operands.extend(own_operands.iter().rev().map(|&own| renaming.read(own)));
                        scalars.extend(own_scalars.iter().rev());
                        (target, operation)
                    })
                }
            };
            operations.extend(kept);
        }
        let mut constant_outputs = self.constant_outputs.clone();
        constant_outputs.retain(|&(output, _)| is_wanted(output));
        Self {
            operations: reversed(operations),
            operands: reversed(operands),
            scalars: reversed(scalars),
            constant_outputs,
            registers: renaming.registers as usize,
            constants: Arc::clone(&self.constants),
        }
    }
}

fn take_last<'a>(all: &mut &'a [u32], count: u32) -> &'a [u32] {
    let (rest, last) = all.split_at(all.len() - count as usize);
    *all = rest;
    last
}

fn reversed<T>(mut items: Vec<T>) -> Vec<T> {
    items.reverse();
    items.shrink_to_fit();
    items
}

#[cfg(test)]
mod tests {
    use rks_field::{Field, Rng, WordField};
    use rks_poly::Answers;

    use super::super::{Code, Id, Registers, Step, Steps, Tape};
    use super::*;

    #[test]
    fn a_part_gives_the_values_of_the_steps_in_fewer_instructions() {
        let field = WordField::new((1 << 61) - 1).unwrap();
        let mut rng = Rng::new(1);
        for _ in 0..50 {
            let mut inputs = field.random_units(4, &mut rng);
            inputs[3] = field.neg(field.one());
            let mut steps = Steps::default();
            (0..4).for_each(|index| _ = steps.push(Step::Input(index)));
            for len in 5..60 {
                let count = 1 + rng.below(4);
                let products: Vec<_> = (0..count)
                    .map(|_| [(); 2].map(|()| rng.below(len) as Id))
                    .collect();
                match rng.below(8) {
                    0 => steps.push(Step::MinusInverse(1 + rng.below(3) as Id)),
                    _ => steps.push_sum(&products),
                };
            }
            let mut expected = Vec::new();
            steps.evaluate(&field, &inputs, &mut expected).unwrap();
            let outputs: Vec<Id> = (0..60).collect();
            let tape = Tape::new(steps, &outputs, &[false, false, true, true]);
            let whole = Code::new(&field, &tape, &inputs).unwrap();
            let mut part = Arc::clone(whole.instructions());
            for step in [3, 12] {
                let wanted: Vec<usize> = (0..60).step_by(step).collect();
                part = Arc::new(part.keeping(&wanted));
                assert!(part.operations.len() < whole.instructions.operations.len());
                let code = whole.with(Arc::clone(&part)).unwrap();
                let mut values = [[field.zero()]; 60];
                Registers::new(field, &code, 1).run(
                    0..1,
                    &mut |index, values| values[0] = inputs[index],
                    &mut Answers::new(values.iter_mut().map(|own| &mut own[..])),
                );
                assert!(
                    wanted
                        .iter()
                        .all(|&output| values[output][0] == expected[output])
                );
            }
            assert!(
                Code::new(&field, &tape, &inputs)
                    .unwrap()
                    .with(part)
                    .is_none()
            );
        }
    }
}
