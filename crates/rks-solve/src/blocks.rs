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

/// The workers that a system of so many `equations` is worth.
pub(crate) fn workers(equations: usize) -> usize {
    match parallel::threads() {
        threads @ 2.. if equations >= FEWEST_EQUATIONS => threads.min(MOST_THREADS),
        _ => 0,
    }
}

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
    /// Without `workers`, the calling thread takes one equation after the other.
    pub fn new(field: F, coefficients: &'a [F::Elem], columns: usize, workers: usize) -> Self {
        let worker = |_| Worker {
            reducer: Reducer::new(Plain::new(field, coefficients, columns), columns),
            rests: Vec::new(),
            ends: Vec::new(),
        };
        Self {
            workers: (0..workers).map(worker).collect(),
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

#[cfg(test)]
mod tests {
    use rks_field::{Rng, WordField};

    use super::*;

    #[test]
    fn workers_give_the_rows_and_the_work_of_one_thread() {
        // In so small a field many sums cancel.
        let field = WordField::new(5).unwrap();
        let mut rng = Rng::new(1);
        let coefficients = field.random_units(6, &mut rng);
        let unknowns = 700;
        let mut system = System::new(unknowns);
        for _ in 0..900 {
            let first = rng.below(unknowns as u64 - 20);
            let mut term = |_| {
                (
                    Some((first + rng.below(20)) as usize),
                    rng.below(6) as usize,
                )
            };
            system.push((0..3).map(&mut term)).unwrap();
        }
        let eliminated = |workers| {
            let mut echelon = Echelon::plain(field, &coefficients, unknowns + 1, Depth::Full);
            let mut blocks = Blocks::new(field, &coefficients, unknowns + 1, workers);
            let order = system.simplest_first();
            let pivots: Vec<_> = order
                .chunks(BLOCK)
                .flat_map(|block| blocks.insert(&mut echelon, &system, block))
                .collect();
            (pivots, echelon.rows, echelon.scales, echelon.reducer.work)
        };
        let alone = eliminated(0);
        assert!(alone.0.contains(&None) && alone.3 > 900);
        assert!(eliminated(1) == alone && eliminated(3) == alone);
    }
}
