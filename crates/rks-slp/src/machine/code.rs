//! A tape made ready for one field: all that is constant is worked out beforehand.

use std::sync::Arc;

use rks_field::Field;

use super::instructions::Instructions;
use super::tape::Tape;

/// Instructions for one field, whose elements have the type `E`.
#[derive(Debug)]
pub struct Code<E> {
    pub(super) instructions: Arc<Instructions>,
    pub(super) constants: Vec<E>,
}

impl<E: Copy + Eq> Code<E> {
    /// `inputs` are those at any point. `None` if the tape inverts a constant that is zero in this field.
    pub fn new<F: Field<Elem = E>>(field: &F, tape: &Tape, inputs: &[E]) -> Option<Self> {
        Self::sharing(
            field,
            &Arc::new(Instructions::new(field, tape, inputs)?),
            inputs,
        )
    }

    /// The same from `instructions` that were made in any field, at almost no cost. `None` also if they do not
    /// serve this one.
    #[inline(never)]
    pub fn sharing<F: Field<Elem = E>>(
        field: &F,
        instructions: &Arc<Instructions>,
        inputs: &[E],
    ) -> Option<Self> {
        Some(Self {
            constants: instructions.constants(field, inputs)?,
            instructions: Arc::clone(instructions),
        })
    }
}
