//! A tape made ready for one field: all that is constant is worked out beforehand.

use std::sync::Arc;

use rks_field::Field;

use super::instructions::{Constants, Instructions};
use super::steps::Id;
use super::tape::Tape;

/// Instructions for one field, whose elements have the type `E`.
#[derive(Debug)]
pub struct Code<E> {
    pub(super) instructions: Arc<Instructions>,
    pub(super) constants: Arc<Vec<E>>,
}

impl<E: Copy + Eq> Code<E> {
    /// `inputs` are those at any point. `None` if the tape inverts a constant that is zero in this field.
    #[inline(never)]
    pub fn new<F: Field<Elem = E>>(field: &F, tape: &Tape, inputs: &[E]) -> Option<Self> {
        let steps = tape.constants();
        let mut values = Vec::new();
        steps.evaluate(field, inputs, &mut values)?;
        let units = units(field).map(|unit| {
            let all = 0..values.len() as Id;
            all.filter(|&id| values[id as usize] == unit).collect()
        });
        let instructions = Instructions::new(tape, Constants { steps, units });
        instructions
            .constants
            .steps
            .evaluate(field, inputs, &mut values)?;
        Some(Self {
            instructions: Arc::new(instructions),
            constants: Arc::new(values),
        })
    }

    /// The same from `instructions` that were made in any field, at almost no cost. `None` also if a constant that
    /// was ±1 there is not here.
    #[inline(never)]
    pub fn sharing<F: Field<Elem = E>>(
        field: &F,
        instructions: &Arc<Instructions>,
        inputs: &[E],
    ) -> Option<Self> {
        let mut values = Vec::new();
        instructions
            .constants
            .steps
            .evaluate(field, inputs, &mut values)?;
        let mut units = instructions.constants.units.iter().zip(units(field));
        let hold = units.all(|(ids, unit)| ids.iter().all(|&id| values[id as usize] == unit));
        hold.then(|| Self {
            instructions: Arc::clone(instructions),
            constants: Arc::new(values),
        })
    }

    /// What it shares with other fields.
    pub fn instructions(&self) -> &Arc<Instructions> {
        &self.instructions
    }

    /// The code for a `part` that was [kept](Instructions::keeping) of its instructions. `None` for any other.
    pub fn with(&self, part: Arc<Instructions>) -> Option<Self> {
        Arc::ptr_eq(&part.constants, &self.instructions.constants).then(|| Self {
            instructions: part,
            constants: Arc::clone(&self.constants),
        })
    }
}

fn units<F: Field>(field: &F) -> [F::Elem; 2] {
    [field.one(), field.neg(field.one())]
}
