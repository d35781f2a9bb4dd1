//! Remaindering with thousands of primes, a block of them at a time.
//!
//! Garner's step for one prime passes over all digits so far, which is quadratic in all. The same step
//! for the product of a block takes a tree of products, down which the known parts are reduced and up
//! which the new digit is put together. Blocks grow with the modulus, so that is quasi-linear.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rks_field::parallel::Tasks;
use rks_field::{Field, Residue, WordField};
use rks_rational::engine::{Divisor, mul};

use crate::schedule::BLOCK_GROWTH;

/// So many primes are worked on one by one.
const LEAF: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Blocks {
    pub modulus: BigInt,
    /// Those of least size.
    pub integers: Vec<BigInt>,
    primes: usize,
    /// The block so far, with each number's residue.
    pending: Vec<(WordField, Vec<Residue>)>,
}

impl Blocks {
    /// Goes on from `integers` modulo a product of that many `primes`.
    pub fn new(modulus: BigInt, integers: Vec<BigInt>, primes: usize) -> Self {
        Self {
            modulus,
            integers,
            primes,
            pending: Vec::new(),
        }
    }

    /// Whether the integers have all primes in them.
    pub fn is_settled(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn push(&mut self, field: &WordField, residues: &[Residue]) {
        self.pending.push((*field, residues.to_vec()));
        if self.pending.len() >= self.primes / BLOCK_GROWTH {
            self.settle();
        }
    }

    /// Takes in the block, however short.
    pub fn settle(&mut self) {
        if self.is_settled() {
            return;
        }
        let (fields, residues): (Vec<_>, Vec<_>) = self.pending.drain(..).unzip();
        let tree = RemainderTree::new(&fields);
        // The digit is a sum over the primes p of a weight times the block's product over p.
        let mut others = Vec::new();
        tree.cofactors(&self.modulus, &mut others);
        let invert =
            |(field, other): (&WordField, Residue)| field.inv(other).expect("the primes differ");
        let scales: Vec<Residue> = fields.iter().zip(others).map(invert).collect();
        let product = mul(&self.modulus, &tree.product.value);
        let integers = self.integers.iter_mut().enumerate();
        integers.par_each(|(index, integer)| {
            let mut known = Vec::new();
            tree.residues(integer, &mut known);
            let weight = |place: usize| {
                let field = &fields[place];
                let missing = field.sub(residues[place][index], known[place]);
                field.value(field.mul(missing, scales[place]))
            };
            let weights: Vec<u64> = (0..fields.len()).map(weight).collect();
            if weights.iter().any(|&weight| weight > 0) {
                let digit = tree.product.reduce(&tree.combination(&weights));
                *integer += mul(&self.modulus, &digit);
                if (&*integer << 1) > product {
                    *integer -= &product;
                }
            }
        });
        self.modulus = product;
        self.primes += fields.len();
    }
}

/// The products of the primes of a block, of its halves, and so on.
struct RemainderTree<'a> {
    fields: &'a [WordField],
    product: Divisor,
    halves: Option<Box<[Self; 2]>>,
}

impl<'a> RemainderTree<'a> {
    fn new(fields: &'a [WordField]) -> Self {
        let (low, high) = fields.split_at(fields.len() / 2);
        let halves = (fields.len() > LEAF).then(|| Box::new([low, high].map(Self::new)));
        let product = match halves.as_deref() {
            Some([low, high]) => mul(&low.product.value, &high.product.value),
            None => fields
                .iter()
                .fold(BigInt::one(), |product, field| product * field.modulus()),
        };
        Self {
            fields,
            product: Divisor::new(product),
            halves,
        }
    }

    /// Appends `number` modulo each prime.
    fn residues(&self, number: &BigInt, all: &mut Vec<Residue>) {
        let rest = self.product.reduce(number);
        match self.halves.as_deref() {
            Some(halves) => halves.iter().for_each(|half| half.residues(&rest, all)),
            None => all.extend(self.fields.iter().map(|field| field.embed_big(&rest))),
        }
    }

    /// Appends, modulo each prime, `factor` times all other primes.
    fn cofactors(&self, factor: &BigInt, all: &mut Vec<Residue>) {
        let rest = self.product.reduce(factor);
        let Some([low, high]) = self.halves.as_deref() else {
            for field in self.fields {
                let others = self.fields.iter().filter(|other| *other != field);
                all.push(others.fold(field.embed_big(&rest), |product, other| {
                    field.mul(product, field.embed(other.modulus()))
                }));
            }
            return;
        };
        for (half, other) in [(low, high), (high, low)] {
            half.cofactors(&mul(&half.product.reduce(&rest), &other.product.value), all);
        }
    }

    /// The sum of each weight times all primes but its own.
    fn combination(&self, weights: &[u64]) -> BigInt {
        let Some([low, high]) = self.halves.as_deref() else {
            let mut sum = BigInt::zero();
            let mut product = BigInt::one();
            for (field, &weight) in self.fields.iter().zip(weights) {
                sum = sum * field.modulus() + &product * weight;
                product *= field.modulus();
            }
            return sum;
        };
        let (left, right) = weights.split_at(low.fields.len());
        mul(&low.combination(left), &high.product.value)
            + mul(&high.combination(right), &low.product.value)
    }
}
