//! Reads the terms of the buckets that have had enough rounds.
//!
//! After 2m rounds, any sums obey a recurrence of order m. It is the bucket's own if its roots spell
//! monomials that hash to that very bucket, so no further value is needed to confirm it. A bucket that
//! was passed over shows later by a degenerate recurrence, and is then read alone.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rks_field::{Field, PolyRing, Rng, slices};
use rks_linalg::engine::solve_many;
use rks_poly::LinearHash;
use rks_univariate::Recurrence;
use rks_univariate::engine::{Recurrences, ShortSums};

use super::listing::Listing;
use super::singletons::Singletons;
use crate::Setback;
use crate::encoding::Decoder;

pub(super) struct BucketSolver<'a, F: Field> {
    pub singletons: &'a Singletons<'a, F>,
    pub short_sums: ShortSums<'a, F>,
    pub decoder: Decoder<'a, F>,
    pub hash: LinearHash,
    /// It can come between two rounds.
    pub listing: OnceLock<Listing<F>>,
    /// The buckets of the image.
    pub len: usize,
}

/// Some open buckets, and what becomes of them.
pub(super) struct Block<'a, F: Field> {
    pub buckets: &'a [u32],
    /// By progression and round.
    pub sums: Vec<Vec<&'a [F::Elem]>>,
    /// For a block of one bucket, its recurrence so far.
    pub recurrence: Option<Recurrence<F>>,
    pub is_closed: &'a mut [bool],
    pub closed: Vec<Closed<F::Elem>>,
}

/// Closed buckets with the same number of nodes.
pub(super) struct Closed<E> {
    pub buckets: Vec<u32>,
    /// Row i has the i-th node of each bucket.
    nodes: Vec<E>,
    /// For each progression, the terms' values in its next round, in the same order.
    terms: Vec<Vec<E>>,
    /// The monomials that could be read, and those terms' values at α.
    pub packed: Vec<u64>,
    pub values: Vec<E>,
}

impl<E: Copy> Closed<E> {
    /// Each bucket's sum in the next round of one progression.
    pub fn next_sums<F: Field<Elem = E>>(&mut self, field: &F, bundle: usize) -> Vec<E> {
        let terms = &mut self.terms[bundle];
        let mut sums = vec![field.zero(); self.buckets.len()];
        match &mut sums[..] {
            [only] => *only = slices::sum(field, terms),
            sums => terms
                .chunks_exact(sums.len())
                .for_each(|row| slices::add(field, sums, row)),
        }
        slices::mul(field, terms, &self.nodes);
        sums
    }
}

/// How far nodes can be trusted.
#[derive(Clone, Copy, PartialEq)]
enum Nodes {
    /// They are the bucket's only if all spell monomials.
    Guessed,
    /// They explain its sums. One that spells no monomial is dropped, and the check fails.
    Certain,
}

impl<F: Field> BucketSolver<'_, F> {
    pub fn ring(&self) -> &PolyRing<F> {
        self.singletons.reader.context().ring()
    }

    pub fn fits_side_by_side(&self, rounds: usize) -> bool {
        rounds / 2 <= ShortSums::<F>::MOST_TERMS
    }

    #[inline(never)]
    pub fn close(&self, block: &mut Block<'_, F>) -> Result<(), Setback> {
        let field = self.ring().field();
        let rounds = block.sums[0].len();
        self.close_exhausted(block)?;
        if rounds % 2 == 1 || !block.is_closed.contains(&false) {
            return Ok(());
        }
        if !self.fits_side_by_side(rounds) {
            return self.close_alone(block, 0);
        }
        let recurrences = Recurrences::new(field, &block.sums[0]);
        if self.listing.get().is_some() || self.singletons.is_sure(self.len, rounds / 2) {
            let (places, nodes) = self.short_sums.nodes(&recurrences);
            self.read(block, &places, nodes, Nodes::Guessed)?;
        }
        for place in recurrences.degenerate() {
            block.recurrence = None;
            if block.sums[0].iter().all(|row| field.is_zero(row[place])) {
                block.is_closed[place] = true;
            } else if !block.is_closed[place] {
                self.close_alone(block, place)?;
            }
        }
        block.recurrence = None;
        Ok(())
    }

    /// Solves for all candidates in the buckets that have had a round for each.
    fn close_exhausted(&self, block: &mut Block<'_, F>) -> Result<(), Setback> {
        let Some(listing) = self.listing.get() else {
            return Ok(());
        };
        let mut by_size = BTreeMap::<usize, (Vec<usize>, Vec<F::Elem>)>::new();
        for (place, &bucket) in block.buckets.iter().enumerate() {
            let nodes = &listing.nodes[listing.of(bucket)];
            if nodes.is_empty() {
                block.is_closed[place] = true;
            } else if nodes.len() <= block.sums[0].len() {
                let (places, all_nodes) = by_size.entry(nodes.len()).or_default();
                places.push(place);
                all_nodes.extend_from_slice(nodes);
            }
        }
        for (places, nodes) in by_size.into_values() {
            self.read(block, &places, nodes, Nodes::Certain)?;
        }
        Ok(())
    }

    /// Berlekamp–Massey and root finding for one bucket, once further values confirm its recurrence.
    fn close_alone(&self, block: &mut Block<'_, F>, place: usize) -> Result<(), Setback> {
        let context = self.singletons.reader.context();
        let mut recurrence = block
            .recurrence
            .take()
            .unwrap_or_else(|| Recurrence::new(context.field()));
        let rows = &block.sums[0][recurrence.values().len()..];
        let values: Vec<_> = rows.iter().map(|row| row[place]).collect();
        recurrence.extend(context.ring(), &values);
        if recurrence.wanted(context) > 0 {
            block.recurrence = Some(recurrence);
            return Ok(());
        }
        let nodes = recurrence
            .nodes(context, &mut Rng::new(1))
            .ok_or(Setback::NoPolynomialFits)?;
        block.is_closed[place] = nodes.is_empty();
        self.read(block, &[place], nodes, Nodes::Certain)
    }

    /// Closes the buckets at these `places`, which have equally many of the `nodes`.
    fn read(
        &self,
        block: &mut Block<'_, F>,
        places: &[usize],
        nodes: Vec<F::Elem>,
        trust: Nodes,
    ) -> Result<(), Setback> {
        if nodes.is_empty() {
            return Ok(());
        }
        let field = self.ring().field();
        let size = nodes.len() / places.len();
        let mut weights = Vec::new();
        for rows in &block.sums {
            let mut sums = Vec::with_capacity(nodes.len());
            for &place in places {
                sums.extend(rows[..size].iter().map(|row| row[place]));
            }
            solve_many(self.ring(), size, &nodes, &mut sums).map_err(|_| Setback::Coincidence)?;
            weights.push(sums);
        }
        let buckets: Vec<u32> = places.iter().map(|&place| block.buckets[place]).collect();
        let (spelled, packed) = self.spell(&buckets, &nodes, &weights);
        let mut counts = vec![0; places.len()];
        spelled.iter().for_each(|&term| counts[term / size] += 1);
        let is_accepted = |member: usize| {
            (counts[member] == size || trust == Nodes::Certain) && !block.is_closed[places[member]]
        };
        let is_accepted: Vec<bool> = (0..places.len()).map(is_accepted).collect();
        let accepted: Vec<usize> = (0..places.len()).filter(|&i| is_accepted[i]).collect();
        if accepted.is_empty() {
            return Ok(());
        }
        let in_rows = |all: &[F::Elem]| {
            let mut rows = Vec::with_capacity(size * accepted.len());
            for row in 0..size {
                rows.extend(accepted.iter().map(|&member| all[member * size + row]));
            }
            rows
        };
        let mut closed = Closed {
            buckets: accepted.iter().map(|&member| buckets[member]).collect(),
            nodes: in_rows(&nodes),
            terms: Vec::new(),
            packed: Vec::new(),
            values: Vec::new(),
        };
        for (weights, rows) in weights.iter().zip(&block.sums) {
            let mut terms = closed.nodes.clone();
            slices::pow(field, &mut terms, rows.len() as u128);
            slices::mul(field, &mut terms, &in_rows(weights));
            closed.terms.push(terms);
        }
        let width = self.singletons.reader.encoding().space().layout().words();
        for (&term, packed) in spelled.iter().zip(packed.chunks_exact(width)) {
            if is_accepted[term / size] && !field.is_zero(weights[0][term]) {
                closed.packed.extend_from_slice(packed);
                closed.values.push(weights[0][term]);
            }
        }
        accepted
            .iter()
            .for_each(|&member| block.is_closed[places[member]] = true);
        block.closed.push(closed);
        Ok(())
    }

    /// The nodes that spell a monomial of their own bucket, and those monomials.
    fn spell(
        &self,
        buckets: &[u32],
        nodes: &[F::Elem],
        weights: &[Vec<F::Elem>],
    ) -> (Vec<usize>, Vec<u64>) {
        let size = nodes.len() / buckets.len();
        let Some(listing) = self.listing.get() else {
            let weights: Vec<_> = weights.iter().map(Vec::as_slice).collect();
            let mut reading = self
                .singletons
                .reader
                .decode(&self.decoder, nodes, &weights);
            reading.retain_at_home(&self.hash, |term| buckets[term / size] as usize);
            return (reading.survivors, reading.packed);
        };
        let mut spelled = Vec::new();
        let mut packed = Vec::new();
        for (term, node) in nodes.iter().enumerate() {
            let candidates = listing.of(buckets[term / size]);
            // Nodes that came from the list are in its order.
            let likeliest = candidates.clone().nth(term % size);
            if let Some(found) = likeliest
                .into_iter()
                .chain(candidates)
                .find(|&place| listing.nodes[place] == *node)
            {
                spelled.push(term);
                packed.extend_from_slice(listing.monomials.packed(found));
            }
        }
        (spelled, packed)
    }
}
