//! Random substitutions modulo zʳ − 1, as hashes of the terms into r buckets.
//!
//! A linear hash is like chance on most supports. On a structured one, such as a block of a
//! lattice, about one draw in five is far worse. So draws can be compared on a sample of monomials.

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, Subgroup};
use rks_poly::Monomials;

use crate::{Cyclic, Family, Substitution};

/// How a substitution is picked from several draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evenness {
    /// The fewest collisions, which suits solving for known monomials.
    Best,
    /// The first that is no worse than chance. A hash that is more even than that leaves fewer
    /// buckets with a single term, so this suits peeling.
    Ordinary,
}

/// The family of the default method: uniform weights, to be reduced modulo the length of a transform.
///
/// ```
/// use rks_field::{Rng, Subgroup, WordField};
/// use rks_subst::{CyclicFamily, Family};
///
/// let group = Subgroup::smooth(&WordField::new(0xffff_ffff_0000_0001)?);
/// let family = CyclicFamily::new(&group, vec![1, 1, 1]);
/// let cyclic = family.reduce(&family.draw(&mut Rng::new(1)), 96).expect("96 divides p − 1");
/// assert_eq!(cyclic.buckets(), 96);
/// # Ok::<(), rks_field::FieldError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CyclicFamily<'a, F: Field> {
    group: &'a Subgroup<F>,
    strides: Vec<u64>,
}

impl<'a, F: Field> CyclicFamily<'a, F> {
    /// Buckets are numbered in 32 bits.
    const LONGEST: usize = 1 << 31;
    /// Images of this length hash a few million terms.
    const LONG_ENOUGH: usize = 1 << 20;

    /// The family for exponents with these `strides`. A stride of 0 keeps a variable out of the hash.
    pub fn new(group: &'a Subgroup<F>, strides: Vec<u64>) -> Self {
        Self { group, strides }
    }

    /// The lengths that images can have, ascending, each with the products that its transform takes
    /// for one element.
    ///
    /// A length that shares a factor with a stride wastes buckets. Such lengths are left out, unless
    /// the others are too short.
    pub fn lengths(&self) -> Vec<(usize, f64)> {
        let all = self.group.dft_lengths(Self::LONGEST);
        let mut strides = self.strides.clone();
        strides.sort_unstable();
        strides.dedup();
        let mut faithful = all.clone();
        faithful.retain(|&(len, _)| Cyclic::divides_out(self.group, len as u32, &strides));
        let reach = |lengths: &[(usize, f64)]| {
            lengths
                .last()
                .map_or(0, |&(len, _)| len.min(Self::LONG_ENOUGH))
        };
        if reach(&faithful) == reach(&all) {
            faithful
        } else {
            all
        }
    }

    /// `substitution` modulo z^`len` − 1, or `None` if the field has no such root of unity.
    pub fn reduce(&self, substitution: &Substitution, len: usize) -> Option<Cyclic<F>> {
        Cyclic::new(
            self.group,
            u32::try_from(len).ok()?,
            substitution,
            &self.strides,
        )
    }

    /// How many monomials tell a poor hash into `len` buckets from a good one: about 200 pairs collide.
    pub fn sample_size(&self, len: usize) -> usize {
        20 * len.isqrt()
    }

    /// One of `draws` substitutions, judged by how `sample` collides in `len` buckets. The sample's
    /// exponents are counted in strides.
    pub fn choose(
        &self,
        len: usize,
        sample: &Monomials,
        draws: usize,
        evenness: Evenness,
        rng: &mut Rng,
    ) -> Substitution {
        let enough = match evenness {
            Evenness::Best => 0,
            Evenness::Ordinary => ordinary_collisions(sample.len(), len),
        };
        let trials: Vec<_> = (0..draws.max(1)).map(|_| self.draw(rng)).collect();
        let score = |trial: &Substitution| self.collisions(trial, len, sample).max(enough);
        // Mostly the first is good enough, and a later one can then only tie.
        let mut scores = vec![score(&trials[0])];
        if scores[0] > enough {
            scores.extend(trials[1..].iter().par_map(score));
        }
        let best = trials
            .into_iter()
            .zip(scores)
            .min_by_key(|&(_, score)| score);
        best.expect("there is a draw").0
    }

    /// The monomials of `sample` that fall into a bucket which an earlier one has taken.
    fn collisions(&self, substitution: &Substitution, len: usize, sample: &Monomials) -> usize {
        let Some(cyclic) = self.reduce(substitution, len) else {
            return 0;
        };
        let hash = cyclic.hash(sample.layout(), sample.len());
        let mut taken = vec![0u64; len.div_ceil(64)];
        let mut collisions = 0;
        for packed in sample.iter() {
            let bucket = hash.bucket(packed) as usize;
            let bit = 1 << (bucket % 64);
            collisions += usize::from(taken[bucket / 64] & bit != 0);
            taken[bucket / 64] |= bit;
        }
        collisions
    }
}

impl<F: Field> Family for CyclicFamily<'_, F> {
    /// One weight is 1, so that no prime divides them all.
    fn draw(&self, rng: &mut Rng) -> Substitution {
        let mut weights: Vec<u64> = self.strides.iter().map(|_| rng.word()).collect();
        let hashed: Vec<usize> = (0..weights.len())
            .filter(|&i| self.strides[i] > 0)
            .collect();
        if let Some(&variable) = hashed.get(rng.below(hashed.len() as u64) as usize) {
            weights[variable] = 1;
        }
        Substitution::new(weights)
    }

    fn largest(&self) -> Substitution {
        Substitution::new(vec![u64::MAX; self.strides.len()])
    }
}

/// The collisions that a random hash gives `count` monomials, plus one and a half standard deviations.
fn ordinary_collisions(count: usize, len: usize) -> usize {
    let expected = count as f64 + len as f64 * (-(count as f64) / len as f64).exp_m1();
    (expected + 1.5 * expected.sqrt() + 1.0) as usize
}
