//! One output's buckets during the rounds: the sums of the open ones, and the terms of the closed ones.

use rks_field::parallel::Tasks;
use rks_field::{Dft, Field, slices};
use rks_linalg::engine::OpenBuckets;
use rks_univariate::Recurrence;
use rustc_hash::FxHashMap;

use super::closing::{Block, BucketSolver, Closed};
use crate::Setback;

/// The open buckets of one task. Their rows stay in the second-level cache.
const BLOCK: usize = 1 << 10;

pub(super) struct Buckets<'a, F: Field> {
    dft: &'a Dft<F>,
    solver: &'a BucketSolver<'a, F>,
    open: OpenBuckets<F>,
    /// For each progression, one row for each of its rounds, with the sum in each open bucket.
    sums: Vec<Vec<F::Elem>>,
    /// Those of the open buckets that are worked on alone.
    recurrences: FxHashMap<u32, Recurrence<F>>,
    closed: Vec<Closed<F::Elem>>,
    found: usize,
}

impl<'a, F: Field> Buckets<'a, F> {
    pub fn new(dft: &'a Dft<F>, solver: &'a BucketSolver<'a, F>, sums: Vec<Vec<F::Elem>>) -> Self {
        Self {
            dft,
            solver,
            open: OpenBuckets::all(solver.ring().field(), dft),
            sums,
            recurrences: FxHashMap::default(),
            closed: Vec::new(),
            found: 0,
        }
    }

    pub fn open(&self) -> usize {
        self.open.buckets().len()
    }

    pub fn found(&self) -> usize {
        self.found
    }

    /// The packed monomials found, and each term's value at α.
    pub fn into_terms(self) -> (Vec<u64>, Vec<F::Elem>) {
        let mut packed = Vec::new();
        let mut values = Vec::with_capacity(self.found);
        for closed in self.closed {
            packed.extend(closed.packed);
            values.extend(closed.values);
        }
        (packed, values)
    }

    /// Takes the image's first values in the next round of one progression, at least one for each open bucket.
    #[inline(never)]
    pub fn add_round(&mut self, bundle: usize, mut values: Vec<F::Elem>) {
        let ring = self.solver.ring();
        let field = ring.field();
        values.truncate(self.open());
        if values.is_empty() {
            return;
        }
        if !self.closed.is_empty() {
            let sums = self
                .closed
                .iter_mut()
                .par_map(|closed| closed.next_sums(field, bundle));
            let mut known = vec![field.zero(); self.dft.size()];
            for (closed, sums) in self.closed.iter().zip(sums) {
                for (&bucket, sum) in closed.buckets.iter().zip(sums) {
                    known[bucket as usize] = sum;
                }
            }
            slices::sub(field, &mut values, &self.dft.evaluate(known));
        }
        self.sums[bundle].extend(self.open.sums(ring, self.dft, values));
    }

    /// Closes the buckets that these `rounds` of the first progression determine.
    #[inline(never)]
    pub fn close(&mut self, rounds: usize) -> Result<(), Setback> {
        let open = self.open();
        if self.solver.listing.get().is_some() {
            // The list tells the monomials, so the further bundles are not needed.
            self.sums.truncate(1);
        }
        // Long recurrences are slow, so there each bucket is a task.
        let size = if self.solver.fits_side_by_side(rounds) {
            BLOCK
        } else {
            1
        };
        let mut is_closed = vec![false; open];
        let mut blocks = Vec::new();
        for ((first, buckets), is_closed) in (0..)
            .step_by(size)
            .zip(self.open.buckets().chunks(size))
            .zip(is_closed.chunks_mut(size))
        {
            let mut sums = Vec::with_capacity(self.sums.len());
            for all in &self.sums {
                let rows = all.chunks_exact(open);
                sums.push(rows.map(|row| &row[first..][..buckets.len()]).collect());
            }
            blocks.push(Block {
                buckets,
                sums,
                recurrence: (size == 1)
                    .then(|| self.recurrences.remove(&buckets[0]))
                    .flatten(),
                is_closed,
                closed: Vec::new(),
            });
        }
        blocks
            .iter_mut()
            .par_try_map(|block| self.solver.close(block))?;
        for block in blocks {
            for closed in block.closed {
                self.found += closed.values.len();
                self.closed.push(closed);
            }
            if let Some(recurrence) = block.recurrence.filter(|_| size == 1) {
                self.recurrences.insert(block.buckets[0], recurrence);
            }
        }
        if is_closed.contains(&true) {
            let kept: Vec<usize> = (0..open).filter(|&place| !is_closed[place]).collect();
            let compact = |sums: &mut Vec<F::Elem>| {
                let mut rest = Vec::with_capacity((sums.len() / open + 2) * kept.len());
                for row in sums.chunks_exact(open) {
                    rest.extend(kept.iter().map(|&place| row[place]));
                }
                *sums = rest;
            };
            self.sums.iter_mut().for_each(compact);
            self.open = self.open.without(self.solver.ring(), self.dft, &is_closed);
        }
        Ok(())
    }
}
