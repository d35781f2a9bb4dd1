use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::{Dft, Field, Rng, primes};

/// Orders stay below this, which is ample for a logarithm of one word and cannot overflow.
const ORDER_LIMIT: u128 = 1 << 96;
/// A transform costs the sum of its length's odd prime factors for each element; this caps one factor.
const LARGEST_RADIX: u64 = 64;

/// The part of a field's multiplicative group whose order has only small prime factors.
///
/// Transforms and fast logarithms live here. The same field always gives the same generator.
#[derive(Clone, Debug)]
pub struct Subgroup<F: Field> {
    field: F,
    factors: Vec<u64>,
    order: u128,
    cofactor: BigUint,
    /// Its power by the cofactor is the generator, and it very likely generates the whole group.
    witness: F::Elem,
    generator: F::Elem,
}

impl<F: Field> Subgroup<F> {
    /// The subgroup for the prime factors below 2¹⁷.
    pub fn smooth(field: &F) -> Self {
        // Many orders are done before the sieve is needed. A composite cannot divide what its factors left.
        let sieved = std::iter::once_with(primes::small)
            .flatten()
            .copied()
            .skip_while(|&prime| prime < 256);
        Self::for_primes(field, &mut (2..256).chain(sieved))
    }

    /// The subgroup whose order is a power of two. It is much cheaper to find.
    pub fn two_adic(field: &F) -> Self {
        Self::for_primes(field, &mut [2].into_iter())
    }

    #[inline(never)]
    fn for_primes(field: &F, candidates: &mut dyn Iterator<Item = u64>) -> Self {
        let mut factors = Vec::new();
        let mut order = 1u128;
        let mut cofactor = field.order() - 1u32;
        for prime in candidates {
            while order * u128::from(prime) < ORDER_LIMIT && (&cofactor % prime as u32).is_zero() {
                factors.push(prime);
                order *= u128::from(prime);
                cofactor /= prime;
            }
            if cofactor.is_one() {
                break;
            }
        }
        let mut rng = Rng::new(0);
        loop {
            let witness = field.random_unit(&mut rng);
            let generator = field.pow_big(witness, &cofactor);
            let mut distinct = factors.chunk_by(u64::eq).map(|run| u128::from(run[0]));
            if distinct.all(|prime| field.pow(generator, order / prime) != field.one()) {
                return Self {
                    field: *field,
                    factors,
                    order,
                    cofactor,
                    witness,
                    generator,
                };
            }
        }
    }

    /// The field.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The number of elements.
    pub fn order(&self) -> u128 {
        self.order
    }

    /// The prime factors of the order, ascending, with repetition.
    pub fn factors(&self) -> &[u64] {
        &self.factors
    }

    /// The index in the whole multiplicative group.
    pub fn cofactor(&self) -> &BigUint {
        &self.cofactor
    }

    /// An element whose order is divisible by this group's, and which very likely generates all units.
    pub fn large_element(&self) -> F::Elem {
        self.witness
    }

    /// An element of exactly the given order, if that divides the group's.
    ///
    /// All are powers of one generator: the root of order m is the k-th power of that of order km.
    pub fn root_of_unity(&self, order: u128) -> Option<F::Elem> {
        (order > 0 && self.order.is_multiple_of(order))
            .then(|| self.field.pow(self.generator, self.order / order))
    }

    /// The order of the group that `elements` generate, if they all lie in this one.
    pub fn order_of(&self, elements: &[F::Elem]) -> Option<u128> {
        let field = &self.field;
        let holds_all = |order| elements.iter().all(|&x| field.pow(x, order) == field.one());
        let mut order = holds_all(self.order).then_some(self.order)?;
        for &prime in &self.factors {
            if holds_all(order / u128::from(prime)) {
                order /= u128::from(prime);
            }
        }
        Some(order)
    }

    /// The transform of length `len`, if that divides the order.
    pub fn dft(&self, len: usize) -> Option<Dft<F>> {
        Some(Dft::new(&self.field, self.root_of_unity(len as u128)?, len))
    }

    /// The lengths up to `limit` that have a cheap transform, ascending, each with its cost in
    /// products for one element.
    #[inline(never)]
    pub fn dft_lengths(&self, limit: usize) -> Vec<(usize, f64)> {
        let mut lengths = vec![(1usize, 0.0)];
        for run in self
            .factors
            .chunk_by(u64::eq)
            .filter(|run| run[0] <= LARGEST_RADIX)
        {
            let prime = run[0] as usize;
            let known = lengths.len();
            let stage_cost = if prime == 2 { 0.5 } else { prime as f64 };
            for i in 0..known {
                let step = |&(len, cost): &(usize, f64)| {
                    Some((len.checked_mul(prime)?, cost + stage_cost))
                };
                let multiples = std::iter::successors(Some(lengths[i]), step)
                    .skip(1)
                    .take(run.len());
                lengths.extend(multiples.take_while(|&(len, _)| len <= limit));
            }
        }
        lengths.sort_unstable_by_key(|&(len, _)| len);
        lengths
    }
}
