//! A tape made ready for one field.
//!
//! All that is constant is worked out beforehand. Many constants are ±1, and cost no product.

use rks_field::Field;

use super::steps::{Id, Step};
use super::tape::{Home, Tape};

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

#[derive(Clone, Copy)]
enum Source<E> {
    Constant(E),
    Register(u32),
}

/// Instructions for one field, whose elements have the type `E`.
#[derive(Debug)]
pub struct Code<E> {
    /// Each with its target register.
    pub(super) operations: Vec<(u32, Operation)>,
    /// What the sums take, in the order in which they take it.
    pub(super) operands: Vec<u32>,
    pub(super) scalars: Vec<E>,
    pub(super) constant_outputs: Vec<(usize, E)>,
    pub(super) registers: usize,
}

impl<E: Copy + Eq> Code<E> {
    /// `inputs` are those at any point. `None` if the tape inverts a constant that is zero in this field.
    #[inline(never)]
    pub fn new<F: Field<Elem = E>>(field: &F, tape: &Tape, inputs: &[E]) -> Option<Self> {
        let mut code = Self {
            operations: Vec::new(),
            operands: Vec::new(),
            scalars: Vec::new(),
            constant_outputs: Vec::new(),
            registers: tape.registers,
        };
        let products = |range| tape.steps.products_in(range).iter();
        let constants = tape.constants(field, inputs)?;
        let mut kinds = Default::default();
        let mut outputs = tape.outputs.iter().peekable();
        for (id, &step) in (0..).zip(&tape.steps.list) {
            let source = |id: Id| match tape.homes[id as usize] {
                Home::Constant(index) => Source::Constant(constants[index as usize]),
                Home::Register(register) => Source::Register(register),
            };
            let value = match (tape.homes[id as usize], step) {
                (Home::Register(target), _) => {
                    let operation = match step {
                        Step::Input(index) => (target, Operation::Input(index)),
                        Step::MinusInverse(operand)
                            if let Source::Register(register) = source(operand) =>
                        {
                            (target, Operation::MinusInverse(register))
                        }
                        Step::RequireZero(operand)
                            if let Source::Register(register) = source(operand) =>
                        {
                            (register, Operation::RequireZero)
                        }
                        Step::Sum(start, end) => {
                            let products = products(start..end).map(|pair| pair.map(source));
                            (target, code.sum(field, products, &mut kinds))
                        }
                        _ => unreachable!("what varies has an operand that does"),
                    };
                    code.operations.push(operation);
                    Source::Register(target)
                }
                (Home::Constant(_), _) => source(id),
            };
            while let Some(&(_, output)) = outputs.next_if(|output| output.0 == id) {
                match value {
                    Source::Constant(value) => code.constant_outputs.push((output as usize, value)),
                    Source::Register(register) => {
                        code.operations.push((register, Operation::Output(output)))
                    }
                }
            }
        }
        Some(code)
    }

    /// Appends the operands and scalars of a sum. `kinds` is room for its four kinds of term.
    fn sum<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        products: impl Iterator<Item = [Source<E>; 2]>,
        kinds: &mut [Vec<u32>; 4],
    ) -> Operation {
        let [added, subtracted, scaled, paired] = kinds;
        let minus_one = field.neg(field.one());
        let constant = self.scalars.len();
        self.scalars.push(field.zero());
        for product in products {
            match product {
                [Source::Constant(a), Source::Constant(b)] => {
                    self.scalars[constant] = field.add(self.scalars[constant], field.mul(a, b))
                }
                [Source::Register(a), Source::Register(b)] => paired.extend([a, b]),
                [Source::Constant(factor), Source::Register(register)]
                | [Source::Register(register), Source::Constant(factor)] => {
                    if factor == field.one() {
                        added.push(register);
                    } else if factor == minus_one {
                        subtracted.push(register);
                    } else {
                        scaled.push(register);
                        self.scalars.push(factor);
                    }
                }
            }
        }
        Operation::Sum(kinds.each_mut().map(|registers| {
            let count = registers.len() as u32;
            self.operands.append(registers);
            count
        }))
    }
}
