//! Decodes one output from its images, as an invertible Bloom table is decoded.
//!
//! **What it computes.** Each image is a *table* of buckets, and a hash sends every term to one
//! bucket of each table. A bucket holds several sums of its terms c·xᵉ: the sum of c·αᵉ at a random
//! point α, and for each bundle of exponents the sum of c·αᵉ·βᵉ, where β is that bundle's scaling.
//! If the bucket has a single term, the quotient of the two is βᵉ, which spells the exponents. That
//! term is then subtracted from its bucket in every table, which may leave other terms alone in theirs.
//! This goes on until all tables are empty, or no bucket has a single term: a *stall*.
//!
//! **Why it is right.** The quotient of a crowded bucket is a random element. It passes for a term
//! only if it spells exponents within the bounds that also hash to this very bucket. When that
//! happens all the same, the false term is subtracted like any other. The tables then hold its
//! negative, which is found later and cancels it. The driver checks the result in any case.
//!
//! **What it costs.** A bucket is tried again only after it has changed, so each term costs a few
//! logarithms, and one subtraction at a random place of each table.

use rks_field::parallel::{self, GRAIN, Tasks};
use rks_field::{Field, slices};
use rks_poly::{Layout, LinearHash, Monomials};

use crate::encoding::Decoder;

/// Buckets decoded together, few enough to stay in the first-level cache.
const BATCH: usize = 512;
/// The pieces of decoded terms that are hashed ahead of their subtraction.
const HASHED_PIECES: usize = 256;
/// The buckets that one word of [`Table::changed`] stands for.
const BITS: usize = u64::BITS as usize;

/// What is left of one image.
struct Table<F: Field> {
    hash: LinearHash,
    /// Each bucket's sums, side by side.
    sums: Vec<F::Elem>,
    /// A bit for each bucket that has changed since it was last tried.
    changed: Vec<u64>,
}

/// Terms that have been decoded.
struct Terms<E> {
    /// Their packed monomials.
    packed: Vec<u64>,
    /// What each term adds to the sums of a bucket, side by side.
    values: Vec<E>,
}

pub(super) struct Peeler<'a, F: Field> {
    field: F,
    decoder: &'a Decoder<'a, F>,
    layout: &'a Layout,
    /// The sums in a bucket: one at α, and one for each bundle.
    depth: usize,
    tables: Vec<Table<F>>,
    /// The terms found, in the pieces in which they were decoded, and their number.
    terms: Vec<Terms<F::Elem>>,
    found: usize,
    /// An estimate of the terms not found yet, which is 0 only if all tables are empty.
    remaining: usize,
}

impl<'a, F: Field> Peeler<'a, F> {
    pub fn new(field: &F, decoder: &'a Decoder<'a, F>, layout: &'a Layout, bundles: usize) -> Self {
        Self {
            field: *field,
            decoder,
            layout,
            depth: bundles + 1,
            tables: Vec::new(),
            terms: Vec::new(),
            found: 0,
            // Without a table nothing shows that the work is done.
            remaining: 1,
        }
    }

    pub fn found(&self) -> usize {
        self.found
    }

    pub fn remaining(&self) -> usize {
        self.remaining
    }

    pub fn is_done(&self) -> bool {
        self.remaining == 0
    }

    /// An even selection of at most `size` of the monomials found, for judging a hash.
    pub fn sample(&self, size: usize) -> Monomials {
        let all = self
            .terms
            .iter()
            .flat_map(|terms| terms.packed.chunks_exact(self.layout.words()));
        let selected = all
            .step_by(self.found / size + 1)
            .flatten()
            .copied()
            .collect();
        Monomials::from_packed(self.layout.clone(), selected)
    }

    /// The monomials found, and each term's value at α.
    pub fn into_terms(self) -> (Monomials, Vec<F::Elem>) {
        drop(self.tables);
        let all_packed = || {
            let pieces: Vec<_> = self.terms.iter().map(|terms| &terms.packed[..]).collect();
            pieces.concat()
        };
        let all_values = || {
            let mut values = Vec::with_capacity(self.found);
            for terms in &self.terms {
                values.extend(terms.values.chunks_exact(self.depth).map(|sums| sums[0]));
            }
            values
        };
        let (packed, values) = parallel::join(self.found > GRAIN, all_packed, all_values);
        (Monomials::from_packed(self.layout.clone(), packed), values)
    }

    /// Makes a table of an image's sums at each scaling, less the terms found so far.
    pub fn add_image(&mut self, hash: &LinearHash, by_scaling: &[&[F::Elem]]) {
        let len = by_scaling[0].len();
        let depth = self.depth;
        let mut sums = parallel::filled(self.field.zero(), len * depth);
        sums.chunks_mut(GRAIN * depth)
            .enumerate()
            .par_each(|(task, buckets)| {
                for (scaling, sums) in by_scaling.iter().enumerate() {
                    for (bucket, &sum) in buckets.chunks_exact_mut(depth).zip(&sums[task * GRAIN..])
                    {
                        bucket[scaling] = sum;
                    }
                }
            });
        let mut changed = vec![u64::MAX; len / BITS];
        changed.push((1 << (len % BITS)) - 1);
        let mut table = Table {
            hash: hash.clone(),
            sums,
            changed,
        };
        table.subtract(&self.field, self.layout, depth, &self.terms);
        self.tables.push(table);
    }

    /// Decodes the tables in turn, beginning with the newest, until a whole round finds nothing.
    pub fn peel(&mut self) {
        // A true term empties a bucket for good. Many more finds than buckets are a cycle of false ones.
        let sums: usize = self.tables.iter().map(|table| table.sums.len()).sum();
        let most = 2 * sums / self.depth;
        let mut fruitless_turns = 0;
        let mut turn = self.tables.len() - 1;
        // If the earlier tables were empty, a new one only confirms or refutes that.
        let was_done = self.is_done();
        while !was_done && fruitless_turns < self.tables.len() && self.found <= most {
            let terms = self.decode(turn);
            let count: usize = terms
                .iter()
                .map(|terms| terms.values.len() / self.depth)
                .sum();
            let others = self
                .tables
                .iter_mut()
                .enumerate()
                .filter(|(place, _)| *place != turn);
            let subtract = |(_, table): (usize, &mut Table<F>)| {
                table.subtract(&self.field, self.layout, self.depth, &terms)
            };
            if count < BATCH {
                others.for_each(subtract)
            } else {
                others.par_each(subtract)
            }
            self.terms.extend(terms);
            self.found += count;
            fruitless_turns = if count == 0 { fruitless_turns + 1 } else { 0 };
            turn = (turn + 1) % self.tables.len();
        }
        self.remaining = self.estimate_remaining();
    }

    /// Each table estimates the terms from its occupied buckets. A poor hash piles terms into few buckets
    /// and so counts far too few, while a very even one counts a little too many. So low estimates are
    /// dropped, and the two highest are averaged.
    fn estimate_remaining(&self) -> usize {
        let estimate = |table: &Table<F>| {
            let occupied = table.occupied(&self.field, self.depth);
            crowded_terms(table.sums.len() / self.depth, occupied)
        };
        let mut estimates: Vec<usize> = self.tables.iter().map(estimate).collect();
        estimates.sort_unstable();
        let highest = estimates.pop().unwrap_or(0);
        (highest + estimates.pop().unwrap_or(highest)).div_ceil(2)
    }

    /// Tries the changed buckets of one table, and empties those that hold a single term.
    fn decode(&mut self, table: usize) -> Vec<Terms<F::Elem>> {
        let Table {
            hash,
            sums,
            changed,
        } = &mut self.tables[table];
        // The table is cut into pieces with about a batch of changed buckets each.
        let pending: usize = changed.iter().map(|bits| bits.count_ones() as usize).sum();
        let marks = (changed.len() * BATCH / pending.max(1)).clamp(1, changed.len());
        let parts = sums
            .chunks_mut(marks * BITS * self.depth)
            .zip(changed.chunks_mut(marks));
        let pieces = parts.enumerate().map(|(place, (sums, changed))| Piece {
            first_bucket: place * marks * BITS,
            depth: self.depth,
            sums,
            changed,
        });
        pieces
            .par_map(|piece| piece.decode(&self.field, self.decoder, hash))
            .flatten()
            .collect()
    }
}

/// Consecutive buckets of a table, which one task decodes.
struct Piece<'a, E> {
    first_bucket: usize,
    depth: usize,
    sums: &'a mut [E],
    changed: &'a mut [u64],
}

impl<E: Copy> Piece<'_, E> {
    /// Takes the terms out of the changed buckets that hold exactly one.
    fn decode<F: Field<Elem = E>>(
        mut self,
        field: &F,
        decoder: &Decoder<'_, F>,
        hash: &LinearHash,
    ) -> Option<Terms<E>> {
        let depth = self.depth;
        let (buckets, mut inverses) = self.take_changed(field);
        slices::invert(field, &mut inverses);
        // The reading gains one bundle of exponents at a time. Its survivors are the places in `buckets`
        // that have spelled exponents within the bounds so far; the others are crowded.
        let mut reading = decoder.begin(buckets.len());
        for bundle in 0..depth - 1 {
            let quotient = |&place: &usize| {
                let scaled = self.sums[buckets[place] * depth + 1 + bundle];
                field.mul(scaled, inverses[place])
            };
            let quotients: Vec<_> = reading.survivors.iter().map(quotient).collect();
            decoder.read(bundle, &quotients, &mut reading);
        }
        decoder.finish(&mut reading);
        reading.retain_at_home(hash, |place| self.first_bucket + buckets[place]);

        let mut values = Vec::with_capacity(reading.survivors.len() * depth);
        for &place in &reading.survivors {
            let sums = &mut self.sums[buckets[place] * depth..][..depth];
            values.extend(
                sums.iter_mut()
                    .map(|sum| std::mem::replace(sum, field.zero())),
            );
        }
        // The copy gives back the room of the buckets that were dropped.
        (!values.is_empty()).then(|| Terms {
            packed: reading.packed.to_vec(),
            values,
        })
    }

    /// The changed buckets that are not empty, and their sums at α. It clears their marks.
    fn take_changed<F: Field<Elem = E>>(&mut self, field: &F) -> (Vec<usize>, Vec<E>) {
        let mut buckets = Vec::with_capacity(2 * BATCH);
        for (word, bits) in self.changed.iter_mut().enumerate() {
            while *bits != 0 {
                buckets.push(BITS * word + bits.trailing_zeros() as usize);
                *bits &= *bits - 1;
            }
        }
        let mut sums: Vec<_> = buckets
            .iter()
            .map(|&bucket| self.sums[bucket * self.depth])
            .collect();
        // Which buckets are empty cannot be predicted, so they are dropped without a branch.
        let mut kept = 0;
        for place in 0..buckets.len() {
            buckets[kept] = buckets[place];
            sums[kept] = sums[place];
            kept += usize::from(!field.is_zero(sums[place]));
        }
        buckets.truncate(kept);
        sums.truncate(kept);
        (buckets, sums)
    }
}

impl<F: Field> Table<F> {
    fn occupied(&self, field: &F, depth: usize) -> usize {
        let count = |buckets: &[F::Elem]| {
            buckets
                .chunks_exact(depth)
                .filter(|sums| !field.is_zero(sums[0]))
                .count()
        };
        self.sums.chunks(GRAIN * depth).par_map(count).sum()
    }

    /// Takes each term out of its bucket, and marks that bucket as changed.
    #[inline(never)]
    fn subtract(&mut self, field: &F, layout: &Layout, depth: usize, all_terms: &[Terms<F::Elem>]) {
        let field = *field;
        let buckets_of = |terms: &Terms<F::Elem>| {
            let mut buckets = vec![0; terms.packed.len() / layout.words()];
            self.hash.fill(&terms.packed, &mut buckets);
            buckets
        };
        // The hashes come first, so that all threads share them and the cache misses below overlap.
        for pieces in all_terms.chunks(HASHED_PIECES) {
            for (terms, buckets) in pieces.iter().zip(pieces.iter().par_map(buckets_of)) {
                // A loop that only loads has many more misses under way at once than the next one.
                for &bucket in &buckets {
                    std::hint::black_box(self.sums[bucket as usize * depth]);
                }
                for (bucket, values) in buckets.into_iter().zip(terms.values.chunks_exact(depth)) {
                    let bucket = bucket as usize;
                    self.changed[bucket / BITS] |= 1 << (bucket % BITS);
                    for (sum, &value) in self.sums[bucket * depth..][..depth].iter_mut().zip(values)
                    {
                        *sum = field.sub(*sum, value);
                    }
                }
            }
        }
    }
}

/// Estimates the terms in a table of `len` buckets, of which `occupied` are left after a stall.
///
/// The loads of a random hash follow a Poisson distribution of some mean m. Peeling has emptied the
/// buckets with one term, so the share of free buckets is (1 + m)·e⁻ᵐ, which gives m. The others hold
/// m·(1 − e⁻ᵐ) terms for each bucket of the table.
fn crowded_terms(len: usize, occupied: usize) -> usize {
    // Under half a per cent of free buckets tell nothing. A hash that is more even than chance fills
    // a table at a modest load, so four terms a bucket are assumed.
    if 200 * (len - occupied) < len {
        return 4 * len;
    }
    // In a table that is nearly empty, nearly every crowded bucket holds a pair.
    if 50 * occupied < len {
        return 2 * occupied;
    }
    let free = (len - occupied) as f64 / len as f64;
    // The iteration m ← ln(1 + m) − ln(free) converges to the solution.
    let mean = (0..40).fold(1.0, |mean: f64, _| mean.ln_1p() - free.ln());
    let terms_in_a_crowded_bucket = mean * -(-mean).exp_m1() / (1.0 - free);
    (terms_in_a_crowded_bucket * occupied as f64) as usize
}
