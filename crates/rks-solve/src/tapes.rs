//! A recording, and its parts for the outputs that were wanted of late. They serve all primes.

use std::sync::{Arc, Mutex, PoisonError};

use rks_slp::machine::Tape;

/// Narrowing a tape takes as long as some dozen points, so it waits for this many.
const PATIENCE: usize = 96;
/// A part is worth making for up to this many tenths of the outputs.
const WORTHWHILE_TENTHS: usize = 7;
/// The fit at a further prime goes through this many sets of outputs.
const MOST_PARTS: usize = 4;

#[derive(Debug)]
pub(crate) struct Tapes {
    pub whole: Arc<Tape>,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    /// Each with its outputs. The last was used last.
    parts: Vec<(Vec<usize>, Arc<Tape>)>,
    /// The points since the last part was made, for which a narrower one would have done.
    wasteful_points: usize,
}

impl Tapes {
    pub fn new(whole: Tape) -> Self {
        Self {
            whole: Arc::new(whole),
            state: Mutex::default(),
        }
    }

    /// A tape that gives the `wanted` outputs, for so many `points`.
    pub fn giving(&self, wanted: Option<&[usize]>, points: usize) -> Arc<Tape> {
        let Some(wanted) = wanted else {
            return Arc::clone(&self.whole);
        };
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let parts = &mut state.parts;
        let sufficient = (0..parts.len()).filter(|&place| includes(&parts[place].0, wanted));
        let tape = match sufficient.min_by_key(|&place| parts[place].0.len()) {
            Some(place) => {
                parts[place..].rotate_left(1);
                Arc::clone(&parts[parts.len() - 1].1)
            }
            None => Arc::clone(&self.whole),
        };
        if 10 * wanted.len() > WORTHWHILE_TENTHS * tape.outputs() {
            return tape;
        }
        state.wasteful_points += points;
        if state.wasteful_points < PATIENCE {
            return tape;
        }
        state.wasteful_points = 0;
        if state.parts.len() == MOST_PARTS {
            state.parts.remove(0);
        }
        let part = Arc::new(tape.keeping(wanted));
        state.parts.push((wanted.into(), Arc::clone(&part)));
        part
    }
}

/// Both ascend.
fn includes(all: &[usize], some: &[usize]) -> bool {
    let mut all = all.iter();
    some.iter().all(|output| all.any(|other| other == output))
}
