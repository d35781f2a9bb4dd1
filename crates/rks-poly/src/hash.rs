//! The bucket of each monomial in an image modulo zʳ − 1.

use rks_field::parallel::{GRAIN, Tasks};
use strength_reduce::StrengthReducedU64;

use crate::tables::{CHUNK, Window, windows};
use crate::{Layout, Monomials};

/// The map from a monomial xᵉ to s·e modulo r: its exponent after xᵢ → z^sᵢ, modulo zʳ − 1.
#[derive(Clone, Debug)]
pub struct LinearHash {
    windows: Vec<Window<u32>>,
    words: usize,
    modulus: StrengthReducedU64,
}

impl LinearHash {
    /// The hash with the weights s and the modulus r ≥ 1, sized for about `uses` monomials.
    pub fn new(layout: &Layout, weights: &[u64], modulus: u32, uses: usize) -> Self {
        let modulus = StrengthReducedU64::new(modulus.max(1).into());
        let weights: Vec<u32> = weights
            .iter()
            .map(|&weight| (weight % modulus) as u32)
            .collect();
        let add = |a: u32, b: u32| ((u64::from(a) + u64::from(b)) % modulus) as u32;
        Self {
            windows: windows(layout, &weights, 0, add, uses),
            words: layout.words(),
            modulus,
        }
    }

    /// The hash of each monomial.
    pub fn buckets(&self, monomials: &Monomials) -> Vec<u32> {
        let mut buckets = vec![0; monomials.len()];
        let parts = monomials.as_packed().chunks(GRAIN * self.words);
        parts
            .zip(buckets.chunks_mut(GRAIN))
            .par_each(|(packed, buckets)| self.fill(packed, buckets));
        buckets
    }

    /// Writes the hash of each of the `packed` monomials to `buckets`.
    pub fn fill(&self, packed: &[u64], buckets: &mut [u32]) {
        for (packed, buckets) in packed
            .chunks(CHUNK * self.words)
            .zip(buckets.chunks_mut(CHUNK))
        {
            let mut sums = [0; CHUNK];
            for window in &self.windows {
                window.update(packed, self.words, &mut sums, |sum, entry| {
                    *sum += u64::from(entry)
                });
            }
            for (bucket, &sum) in buckets.iter_mut().zip(&sums) {
                *bucket = (sum % self.modulus) as u32;
            }
        }
    }

    /// The hash of a packed monomial.
    #[inline]
    pub fn bucket(&self, packed: &[u64]) -> u32 {
        (self
            .windows
            .iter()
            .map(|window| u64::from(window.look_up(packed)))
            .sum::<u64>()
            % self.modulus) as u32
    }
}
