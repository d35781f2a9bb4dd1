use std::cmp::Reverse;

use rks_field::parallel::{self, GRAIN, Tasks};
use rks_field::{Dft, Field, PolyRing, slices};

use crate::SolveError;
use crate::erasures::OpenBuckets;
use crate::vandermonde::solve_many;

/// Buckets in the smallest task worth another thread.
const BUCKETS_PER_TASK: usize = 128;

/// A transposed Vandermonde system whose unknowns are hashed into r buckets.
///
/// The unknown t has a node ρₜ and a bucket bₜ. For a root of unity ω of order r, round j supplies
/// Σ cₜ·ρₜʲ·ω^(bₜ·i) for i = 0, 1, …. A bucket with m unknowns is solved after m rounds and is then
/// subtracted, so a round needs one value for each open bucket: one value for each unknown in all.
/// The time grows with the fullest bucket, and for even buckets is several times less than that of
/// [`solve_vandermonde`](crate::solve_vandermonde).
#[derive(Clone, Debug)]
pub struct SplitVandermonde {
    /// The buckets, the fullest first, so that the open ones are always a prefix.
    buckets: Vec<u32>,
    /// Where each of those buckets starts if the unknowns are sorted likewise, and where the last ends.
    starts: Vec<usize>,
    /// The place of each unknown in that order.
    places: Vec<usize>,
    rounds: Vec<usize>,
}

impl SplitVandermonde {
    /// The system where the unknown t lies in the bucket `bucket_of[t]`, one of `count`.
    ///
    /// # Errors
    /// If a bucket is not below `count`.
    pub fn new(bucket_of: &[u32], count: usize) -> Result<Self, SolveError> {
        let mut loads = vec![0usize; count];
        for &bucket in bucket_of {
            *loads.get_mut(bucket as usize).ok_or(SolveError::Shape)? += 1;
        }
        let mut buckets: Vec<u32> = (0..count as u32).collect();
        buckets.sort_by_key(|&bucket| Reverse(loads[bucket as usize]));
        let fullest = buckets.first().map_or(0, |&bucket| loads[bucket as usize]);
        let rounds = (0..fullest)
            .map(|round| buckets.partition_point(|&bucket| loads[bucket as usize] > round))
            .collect();
        let mut starts = vec![0];
        let mut next = vec![0; count];
        for (place, &bucket) in buckets.iter().enumerate() {
            next[bucket as usize] = starts[place];
            starts.push(starts[place] + loads[bucket as usize]);
        }
        let mut places = parallel::filled(0, bucket_of.len());
        for (place, &bucket) in places.iter_mut().zip(bucket_of) {
            *place = next[bucket as usize];
            next[bucket as usize] += 1;
        }
        Ok(Self {
            buckets,
            starts,
            places,
            rounds,
        })
    }

    /// How many values each round needs.
    pub fn rounds(&self) -> &[usize] {
        &self.rounds
    }

    /// The unknowns c, given their nodes and at least the values that [`Self::rounds`] asks for.
    ///
    /// # Errors
    /// If two nodes in one bucket are equal, or the sizes do not match.
    pub fn solve<F: Field>(
        &self,
        ring: &PolyRing<F>,
        dft: &Dft<F>,
        nodes: &[F::Elem],
        values: &[impl AsRef<[F::Elem]>],
    ) -> Result<Vec<F::Elem>, SolveError> {
        let complete = values.len() >= self.rounds.len()
            && self
                .rounds
                .iter()
                .zip(values)
                .all(|(&n, v)| v.as_ref().len() >= n);
        if !complete || nodes.len() != self.places.len() || dft.size() != self.buckets.len() {
            return Err(SolveError::Shape);
        }
        let field = ring.field();
        let zero = ring.field().zero();
        let prepare = || {
            // An open bucket collects its power sums in the second; a solved one then holds its weights.
            let mut lists = [(); 3].map(|()| parallel::filled(zero, nodes.len()));
            for (&place, &node) in self.places.iter().zip(nodes) {
                lists[0][place] = node;
            }
            lists
        };
        let ([nodes, mut slots, mut terms], openings) =
            parallel::join(nodes.len() > GRAIN, prepare, || self.openings(ring, dft));
        for (round, (&open, values)) in self.rounds.iter().zip(values).enumerate() {
            let mut values = values.as_ref()[..open].to_vec();
            if self.starts[open] < nodes.len() {
                let mut solved = vec![zero; dft.size()];
                let mut sums = vec![zero; self.rounds[0] - open];
                let sum = |place: usize| {
                    let starts = &self.starts[open + place..];
                    slices::sum(field, &terms[starts[0]..starts[1]])
                };
                parallel::fill_with(&mut sums, GRAIN / (round + 1) + 1, sum);
                self.buckets[open..]
                    .iter()
                    .zip(sums)
                    .for_each(|(&bucket, sum)| solved[bucket as usize] = sum);
                let parts = terms[self.starts[open]..]
                    .chunks_mut(GRAIN)
                    .zip(nodes[self.starts[open]..].chunks(GRAIN));
                let step = || parts.par_each(|(terms, nodes)| slices::mul(field, terms, nodes));
                let (solved, ()) =
                    parallel::join(nodes.len() > GRAIN, || dft.evaluate(solved), step);
                slices::sub(field, &mut values, &solved);
            }
            let sums = openings[openings.partition_point(|wider| wider.buckets().len() > open)]
                .sums(ring, dft, values);
            self.starts
                .iter()
                .zip(sums)
                .for_each(|(&start, sum)| slots[start + round] = sum);

            let load = round + 1;
            let full = self.starts[self.rounds.get(load).copied().unwrap_or(0)]..self.starts[open];
            let task = load * BUCKETS_PER_TASK;
            let tasks = slots[full.clone()]
                .chunks_mut(task)
                .zip(nodes[full.clone()].chunks(task))
                .zip(terms[full].chunks_mut(task));
            tasks.par_try_map(|((slots, nodes), terms)| {
                solve_many(ring, load, nodes, slots)?;
                terms.copy_from_slice(nodes);
                slices::pow(field, terms, load as u128);
                slices::mul(field, terms, slots);
                Ok(())
            })?;
        }
        parallel::fill_with(&mut terms, GRAIN, |unknown| slots[self.places[unknown]]);
        Ok(terms)
    }

    /// The sets of open buckets that the rounds have, the largest first.
    fn openings<F: Field>(&self, ring: &PolyRing<F>, dft: &Dft<F>) -> Vec<OpenBuckets<F>> {
        let field = ring.field();
        let powers = slices::powers(field, field.one(), dft.root(), dft.size());
        let roots: Vec<_> = self
            .buckets
            .iter()
            .map(|&bucket| powers[bucket as usize])
            .collect();
        let mut counts = self.rounds.clone();
        counts.dedup();
        let mut locator = vec![field.one()];
        let mut locators = Vec::new();
        for &open in counts.iter().rev() {
            if open < roots.len() {
                locator = ring.mul(&locator, &ring.annihilator(&roots[locator.len() - 1..open]));
            }
            locators.push((open, locator.clone()));
        }
        let opening = |(open, locator): (usize, _)| {
            let buckets = self.buckets[..open].to_vec();
            OpenBuckets::new(ring, dft, buckets, roots[..open].to_vec(), locator)
        };
        locators.into_iter().rev().par_map(opening).collect()
    }
}
