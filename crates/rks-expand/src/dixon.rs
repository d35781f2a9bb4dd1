//! The determinant of a dense matrix of small integers, by the method of Abbott, Bronstein and Mulders.
//!
//! The denominators in the solution of A·x = b divide the determinant, and for a random b they are usually
//! almost all of it. Dixon's lifting finds them for the price of about one elimination. Only the small
//! cofactor is then left to further primes, as many as Hadamard's bound asks for, so the result is exact.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_traits::One;
use rks_field::parallel::{self, Tasks};
use rks_field::{Field, Residue, Rng, WordField};
use rks_lift::Rational;
use rks_lift::engine::{Primes, Remainders, fraction};
use rks_linalg::Lu;
use rks_linalg::ndarray::Array2;
use rks_poly::Meter;

/// The right side's entries are below 2 to this power.
const RIGHT_BITS: u32 = 16;
/// Each prime has at least this many.
pub(crate) const PRIME_BITS: f64 = 61.0;
/// Spare bits, which make the true fraction stand out.
const MARGIN: u64 = 32;

pub(crate) struct IntegerMatrix {
    entries: Array2<i64>,
    /// A bound on the determinant's bits.
    pub bits: f64,
}

impl IntegerMatrix {
    /// With these small `entries` in row order.
    pub fn new(entries: Vec<i64>) -> Self {
        let size = entries.len().isqrt();
        let entries = Array2::from_shape_vec((size, size), entries).expect("the matrix is square");
        let bits = hadamard_bits(&entries);
        Self { entries, bits }
    }

    pub fn size(&self) -> usize {
        self.entries.nrows()
    }

    /// `None` if the meter cancels it, or if the determinant is so far below its bound that interpolation
    /// needs fewer primes. A singular matrix is such a one.
    pub fn determinant(&self, meter: &Meter) -> Option<Rational> {
        // The draws decide only the time.
        let mut rng = Rng::new(0);
        let mut primes = Primes::new();
        let first = primes.fourier(&mut rng);
        let factors = self.factored(&first);
        let divisor = Rational::from(self.divisor(&first, &factors, meter, &mut rng)?);
        let needed = self.bits + 2.0 - divisor.bits() as f64;

        let mut cofactor = Remainders::new();
        let mut images = VecDeque::from([(first, factors.determinant()?)]);
        let mut before = None;
        loop {
            // Images are judged one at a time, so that the threads do not decide whether it gives up.
            let (field, determinant) = images.pop_front()?;
            if let Some(inverse) = field.inv(divisor.residue(&field)?) {
                cofactor.push(&field, &[field.mul(determinant, inverse)]);
            }
            let value = cofactor.least_integers().pop()?;
            let missing = needed + 1.0 - cofactor.bits() as f64;
            if missing <= 0.0 {
                return Some(&value * &divisor);
            }
            let found = (divisor.bits() + value.bits()) as f64;
            if before.as_ref() == Some(&value) && missing > found + 3.0 * PRIME_BITS {
                return None;
            }
            before = Some(value);
            if !images.is_empty() {
                continue;
            }
            meter.poll().ok()?;
            let count = parallel::threads().min((missing / PRIME_BITS).ceil() as usize);
            images = (0..count)
                .map(|_| primes.fourier(&mut rng))
                .par_map(|field| Some((field, self.factored(&field).determinant()?)))
                .collect::<Option<_>>()?;
        }
    }

    fn factored(&self, field: &WordField) -> Lu<WordField> {
        let residues = self.entries.map(|&entry| field.embed_signed(entry));
        Lu::new(field, residues.view())
    }

    /// The denominator of the first unknown in A·x = b, for a random b.
    fn divisor(
        &self,
        field: &WordField,
        factors: &Lu<WordField>,
        meter: &Meter,
        rng: &mut Rng,
    ) -> Option<BigInt> {
        // By Cramer's rule this bounds the numerator too, where b has taken the place of a column.
        let bound = (self.bits + (self.size() as f64).log2() / 2.0) as u64 + 1;
        let bound = bound + u64::from(RIGHT_BITS);
        let prime = i128::from(field.modulus());
        let mut right: Vec<i128> = (0..self.size())
            .map(|_| rng.below(1 << RIGHT_BITS).into())
            .collect();
        let mut unknown = BigInt::ZERO;
        let mut modulus = BigInt::one();
        while modulus.bits() < 2 * (bound + MARGIN) {
            meter.poll().ok()?;
            let reduce = |&entry: &i128| field.embed_signed((entry % prime) as i64);
            let residues: Vec<Residue> = right.iter().map(reduce).collect();
            let digits = factors.solve(&residues).ok()?.into_iter();
            let digits: Vec<i64> = digits.map(|digit| field.value(digit) as i64).collect();
            for (rest, row) in right.iter_mut().zip(self.entries.rows()) {
                let pairs = row.to_slice()?.iter().zip(&digits);
                let product: i128 = pairs.map(|(&a, &x)| i128::from(a) * i128::from(x)).sum();
                *rest = (*rest - product) / prime;
            }
            unknown += &modulus * digits[0];
            modulus *= field.modulus();
        }
        if unknown == BigInt::ZERO {
            return Some(BigInt::one());
        }
        // Only one fraction within the bound is congruent to the unknown, so this proves the divisor.
        let (numerator, denominator) = fraction(&unknown, &modulus, MARGIN / 2)?;
        let is_within = numerator.bits().max(denominator.bits()) <= bound;
        let fraction = Rational::new(numerator, denominator)?;
        is_within.then(|| fraction.denominator())
    }
}

/// Hadamard's bound. The last bit covers all rounding.
fn hadamard_bits(entries: &Array2<i64>) -> f64 {
    let columns = entries.columns().into_iter();
    let squares = columns.map(|column| column.fold(0.0, |sum, &x| sum + (x as f64).powi(2)));
    squares.map(|sum| sum.max(1.0).log2() / 2.0).sum::<f64>() + 1.0
}
