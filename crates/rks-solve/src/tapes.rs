//! A recording, and its parts for the outputs that were wanted of late. They serve all primes.

use std::sync::{Arc, Mutex, PoisonError};

use rks_field::Field;
use rks_slp::machine::{Code, Instructions, Tape};

/// Narrowing a tape takes as long as some dozen points, so it waits for this many.
const PATIENCE: usize = 96;
/// A part is worth making for up to this many tenths of the outputs.
const WORTHWHILE_TENTHS: usize = 7;
/// The fit at a further prime goes through this many sets of outputs.
const MOST_PARTS: usize = 4;

#[derive(Debug)]
pub(crate) struct Tapes {
    pub whole: Tape,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    whole: Option<Arc<Instructions>>,
    /// Each with its outputs. The last was used last.
    parts: Vec<(Vec<usize>, Arc<Instructions>)>,
    /// The points since the last part was made, for which a narrower one would have done.
    wasteful_points: usize,
}

impl Tapes {
    pub fn new(whole: Tape) -> Self {
        Self {
            whole,
            state: Mutex::default(),
        }
    }

    /// Code that gives the `wanted` outputs, for so many `points`. `inputs` are the coefficients at any point.
    /// `None` if it is undefined in this field.
    pub fn code<F: Field>(
        &self,
        field: &F,
        inputs: &[F::Elem],
        wanted: Option<&[usize]>,
        points: usize,
    ) -> Option<Code<F::Elem>> {
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let mut outputs = self.whole.outputs();
        let mut part = None;
        if let Some(wanted) = wanted {
            let parts = &mut state.parts;
            let sufficient = (0..parts.len()).filter(|&place| includes(&parts[place].0, wanted));
            if let Some(place) = sufficient.min_by_key(|&place| parts[place].0.len()) {
                outputs = parts[place].0.len();
                part = Some(Arc::clone(&parts[place].1));
                parts[place..].rotate_left(1);
            }
            let is_wasteful = 10 * wanted.len() <= WORTHWHILE_TENTHS * outputs;
            state.wasteful_points += if is_wasteful { points } else { 0 };
            if is_wasteful && state.wasteful_points >= PATIENCE {
                state.wasteful_points = 0;
                if parts.len() == MOST_PARTS {
                    parts.remove(0);
                }
                let narrower = Arc::new(Instructions::new(
                    field,
                    &self.whole.keeping(wanted),
                    inputs,
                )?);
                parts.push((wanted.into(), Arc::clone(&narrower)));
                part = Some(narrower);
            }
        }
        let mut known = part.iter().chain(&state.whole);
        known
            .find_map(|own| Code::sharing(field, own, inputs))
            .or_else(|| {
                let whole = Arc::new(Instructions::new(field, &self.whole, inputs)?);
                Code::sharing(field, state.whole.insert(whole), inputs)
            })
    }
}

/// Both ascend.
fn includes(all: &[usize], some: &[usize]) -> bool {
    let mut all = all.iter();
    some.iter().all(|output| all.any(|other| other == output))
}
