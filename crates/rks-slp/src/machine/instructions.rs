//! A tape as instructions on registers and a table of constants.
//!
//! Many constants are ±1, and cost no product. Only that is taken from a field, so the instructions serve all
//! others in which it holds too.

use std::sync::Arc;

use super::steps::{Id, Step, Steps};
use super::tape::{Home, Tape};

/// The kinds of term, in the order in which a sum takes them.
const ADDED: u8 = 0;
const SUBTRACTED: u8 = 1;
const SCALED: u8 = 2;
const PAIRED: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Input(u32),
    MinusInverse(u32),
    /// A constant, and then so many registers that are added, subtracted, scaled, and multiplied in pairs.
    Sum([u32; 4]),
    /// These two only read their register.
    RequireZero,
    Output(u32),
}

/// What [`Code`](super::Code) is made of.
#[derive(Debug)]
pub struct Instructions {
    /// Each with its target register.
    pub(super) operations: Vec<(u32, Operation)>,
    /// The registers and the constants that the sums take, in the order in which they take them.
    pub(super) operands: Vec<u32>,
    pub(super) scalars: Vec<Id>,
    pub(super) constant_outputs: Vec<(usize, Id)>,
    pub(super) registers: usize,
    pub(super) constants: Arc<Constants>,
}

/// How to get the table of constants in any field.
#[derive(Debug, Default)]
pub(super) struct Constants {
    /// One for each.
    pub steps: Steps,
    /// Those that were taken for 1 and for −1.
    pub units: [Vec<Id>; 2],
}

impl Instructions {
    /// The `constants` are those of the `tape`. It adds some.
    pub(super) fn new(tape: &Tape, constants: Constants) -> Self {
        let Constants {
            steps: mut constants,
            units,
        } = constants;
        // The kind of term that each constant makes of a register.
        let mut kinds = vec![SCALED; constants.list.len()];
        for (kind, ids) in [ADDED, SUBTRACTED].into_iter().zip(&units) {
            ids.iter().for_each(|&id| kinds[id as usize] = kind);
        }
        let zero = constants.push_sum(&[]);
        let [steps, products] = tape.steps.size();
        let mut own = Self {
            operations: Vec::with_capacity(steps + tape.outputs.len()),
            operands: Vec::with_capacity(2 * products),
            scalars: Vec::new(),
            constant_outputs: Vec::new(),
            registers: tape.registers,
            constants: Arc::default(),
        };
        let home = |id: Id| tape.homes[id as usize];
        let register = |id: Id| match home(id) {
            Home::Register(register) => register,
            Home::Constant(_) => unreachable!("what varies has an operand that does"),
        };
        let mut room = Default::default();
        let mut outputs = tape.outputs.iter().peekable();
        for (id, &step) in (0..).zip(&tape.steps.list) {
            if let Home::Register(target) = home(id) {
                let operation = match step {
                    Step::One => unreachable!("it is constant"),
                    Step::Input(index) => (target, Operation::Input(index)),
                    Step::MinusInverse(operand) => {
                        (target, Operation::MinusInverse(register(operand)))
                    }
                    Step::RequireZero(operand) => (register(operand), Operation::RequireZero),
                    Step::Sum(start, end) => {
                        let products = tape.steps.products_in(start..end).iter();
                        let products = products.map(|&[a, b]| [home(a), home(b)]);
                        (
                            target,
                            own.sum(products, &kinds, zero, &mut constants, &mut room),
                        )
                    }
                };
                own.operations.push(operation);
            }
            while let Some(&(_, output)) = outputs.next_if(|output| output.0 == id) {
                match home(id) {
                    Home::Constant(constant) => {
                        own.constant_outputs.push((output as usize, constant))
                    }
                    Home::Register(register) => {
                        own.operations.push((register, Operation::Output(output)))
                    }
                }
            }
        }
        own.operands.shrink_to_fit();
        own.constants = Arc::new(Constants {
            steps: constants,
            units,
        });
        own
    }

    /// Appends the operands and scalars of a sum. There is `room` for its four kinds of term.
    fn sum(
        &mut self,
        products: impl Iterator<Item = [Home; 2]>,
        kinds: &[u8],
        zero: Id,
        constants: &mut Steps,
        room: &mut [Vec<u32>; 4],
    ) -> Operation {
        let first = self.scalars.len();
        self.scalars.push(zero);
        let mut constant = Vec::new();
        for product in products {
            match product {
                [Home::Constant(a), Home::Constant(b)] => constant.push([a, b]),
                [Home::Register(a), Home::Register(b)] => room[PAIRED].extend([a, b]),
                [Home::Constant(factor), Home::Register(register)]
                | [Home::Register(register), Home::Constant(factor)] => {
                    let kind = kinds[factor as usize];
                    room[usize::from(kind)].push(register);
                    self.scalars.extend((kind == SCALED).then_some(factor));
                }
            }
        }
        if !constant.is_empty() {
            self.scalars[first] = constants.push_sum(&constant);
        }
        let mut counts = [0; 4];
        for (count, registers) in counts.iter_mut().zip(room) {
            *count = registers.len() as u32;
            registers
                .drain(..)
                .for_each(|register| self.operands.push(register));
        }
        Operation::Sum(counts)
    }
}
