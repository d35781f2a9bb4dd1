//! Elimination on several threads, a block of equations at a time.
//!
//! The threads reduce the equations by the rows from before the block, and one thread then reduces what is left by the
//! block's own rows. Those have no earlier pivot, so rows and products are the same as on one thread.

use std::sync::atomic::{AtomicUsize, Ordering};

use rks_field::Field;
use rks_field::parallel::{self, Tasks};

use crate::System;
use crate::accumulator::Plain;
use crate::echelon::{Depth, Echelon, Reducer};

/// The equations in a block. In a longer one, more of the work is left to one thread.
pub(crate) const BLOCK: usize = 256;
/// The equations that a thread takes at once.
const SHARE: usize = 8;
/// A smaller system is done before another thread has woken.
const FEWEST_EQUATIONS: usize = 16 * BLOCK;
/// Each thread needs a sum for every column, and more than these gain nothing.
const MOST_THREADS: usize = 4;

/// What one thread has made of its equations. It shares no cache line with another.
#[repr(align(128))]
struct Worker<'a, F: Field> {
    reducer: Reducer<Plain<'a, F>>,
    rests: Vec<(u32, F::Elem)>,
    /// The place of each equation in the block, and where its rest ends.
    ends: Vec<(usize, usize)>,
}

pub(crate) struct Blocks<'a, F: Field> {
    workers: Vec<Worker<'a, F>>,
}

impl<'a, F: Field> Blocks<'a, F> {
    pub fn new(field: F, coefficients: &'a [F::Elem], columns: usize, equations: usize) -> Self {
        let threads = parallel::threads().min(MOST_THREADS);
        let is_shared = threads > 1 && equations >= FEWEST_EQUATIONS;
        let worker = |_| Worker {
            reducer: Reducer::new(Plain::new(field, coefficients, columns), columns),
            rests: Vec::new(),
            ends: Vec::new(),
        };
        Self {
            workers: (0..if is_shared { threads } else { 0 })
                .map(worker)
                .collect(),
        }
    }

    /// [`Echelon::insert`] for each equation of the `block`. The `echelon` has [`Depth::Full`].
    pub fn insert(
        &mut self,
        echelon: &mut Echelon<Plain<'a, F>>,
        system: &System,
        block: &[u32],
    ) -> Vec<Option<u32>> {
        let row = |place: usize| system.row(block[place] as usize);
        if self.workers.is_empty() {
            let mut used = Vec::new();
            return (0..block.len())
                .map(|place| echelon.insert(row(place), &mut used))
                .collect();
        }
        let next = AtomicUsize::new(0);
        let Echelon { rows, scales, .. } = &*echelon;
        self.workers.iter_mut().par_each(|worker| {
            let mut used = Vec::new();
            worker.rests.clear();
            loop {
                let first = next.fetch_add(SHARE, Ordering::Relaxed);
                if first >= block.len() {
                    return;
                }
                for place in first..block.len().min(first + SHARE) {
                    used.clear();
                    worker.reducer.load(row(place));
                    worker
                        .reducer
                        .reduce(rows, scales, Depth::Full, &mut worker.rests, &mut used);
                    worker.ends.push((place, worker.rests.len()));
                }
            }
        });
        let mut rests = vec![&[][..]; block.len()];
        for worker in &mut self.workers {
            echelon.reducer.work += std::mem::take(&mut worker.reducer.work);
            let mut start = 0;
            for (place, end) in worker.ends.drain(..) {
                rests[place] = &worker.rests[start..end];
                start = end;
            }
        }
        rests
            .into_iter()
            .map(|rest| echelon.insert_rest(rest))
            .collect()
    }
}
