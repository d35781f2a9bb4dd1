//! A recording, and its parts for the outputs that were wanted of late. They serve all primes.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rks_field::Field;
use rks_slp::machine::{Code, Instructions, Tape};

/// Narrowing takes as long as about a dozen points, so it waits for this many.
const PATIENCE: usize = 32;
/// A part is worth making for up to this many tenths of the outputs.
const WORTHWHILE_TENTHS: usize = 7;
/// The fit at a further prime goes through four sets of outputs, and the one before may have left others.
const MOST_PARTS: usize = 7;

#[derive(Debug)]
pub(crate) struct Tapes {
    pub whole: Tape,
    instructions: OnceLock<Arc<Instructions>>,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    /// Each with its outputs. The last was used last.
    parts: Vec<(Vec<usize>, Arc<Instructions>)>,
    /// The points since the last part was made, for which a narrower one would have done.
    wasteful_points: usize,
}

impl Tapes {
    pub fn new(whole: Tape) -> Self {
        Self {
            whole,
            instructions: OnceLock::new(),
            state: Mutex::default(),
        }
    }

    /// The code for all outputs. `inputs` are the coefficients at any point. `None` if it is undefined in this field.
    pub fn code<F: Field>(&self, field: &F, inputs: &[F::Elem]) -> Option<Code<F::Elem>> {
        let known = self.instructions.get();
        known
            .and_then(|known| Code::sharing(field, known, inputs))
            .or_else(|| {
                let code = Code::new(field, &self.whole, inputs)?;
                self.instructions
                    .get_or_init(|| Arc::clone(code.instructions()));
                Some(code)
            })
    }

    /// Instructions that give the `wanted` outputs at so many `points`. `None` before there is any code.
    pub fn part(&self, wanted: &[usize], points: usize) -> Option<Arc<Instructions>> {
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let parts = &mut state.parts;
        let mut outputs = self.whole.outputs();
        let mut part = Arc::clone(self.instructions.get()?);
        let sufficient = (0..parts.len()).filter(|&place| includes(&parts[place].0, wanted));
        if let Some(place) = sufficient.min_by_key(|&place| parts[place].0.len()) {
            outputs = parts[place].0.len();
            part = Arc::clone(&parts[place].1);
            parts[place..].rotate_left(1);
        }
        let is_wasteful = 10 * wanted.len() <= WORTHWHILE_TENTHS * outputs;
        state.wasteful_points += if is_wasteful { points } else { 0 };
        if is_wasteful && state.wasteful_points >= PATIENCE {
            state.wasteful_points = 0;
            if parts.len() == MOST_PARTS {
                parts.remove(0);
            }
            part = Arc::new(part.keeping(wanted));
            parts.push((wanted.into(), Arc::clone(&part)));
        }
        Some(part)
    }
}

/// Both ascend.
fn includes(all: &[usize], some: &[usize]) -> bool {
    let mut all = all.iter();
    some.iter().all(|output| all.any(|other| other == output))
}
