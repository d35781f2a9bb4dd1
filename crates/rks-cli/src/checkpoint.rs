//! Tells whether the probes in a checkpoint are being used again.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::console::note;

/// Probes that were in flight at a crash are asked first. More new ones than this are no such gap.
const NEW_PROBES_OF_A_GAP: u64 = 64;

#[derive(Default)]
pub struct Resumption {
    stored: AtomicU64,
    has_said_resuming: AtomicBool,
    has_warned: AtomicBool,
}

impl Resumption {
    /// Until it knows of `stored` probes, it says nothing.
    pub fn expect(&self, stored: usize) {
        self.stored.store(stored as u64, Ordering::Relaxed);
    }

    /// Takes the counts of a run that goes on.
    pub fn observe(&self, probes: u64, hits: u64) {
        self.judge(hits, probes.saturating_sub(hits) > NEW_PROBES_OF_A_GAP);
    }

    /// Takes the counts of a run that has ended.
    pub fn finish(&self, probes: u64, hits: u64) {
        self.judge(hits, probes > hits);
    }

    fn judge(&self, hits: u64, has_new_probes: bool) {
        let stored = self.stored.load(Ordering::Relaxed);
        let is_first = |flag: &AtomicBool| stored > 0 && !flag.swap(true, Ordering::Relaxed);
        // A run on fewer workers does not ask for the few probes that were asked ahead.
        if 4 * hits >= 3 * stored {
            if is_first(&self.has_said_resuming) {
                note(format!("resuming with {stored} probes from the checkpoint"));
            }
        } else if has_new_probes && is_first(&self.has_warned) {
            note(format!(
                "probes miss the checkpoint: only {hits} of its {stored} have been used again. \
                 It was probably written with another --method, --optimize, --degree or other option"
            ));
        }
    }
}
