//! The cost model for products. Costs are nanoseconds on one core, and only their ratios matter.

use rks_field::{Field, Rng};
use rks_poly::{Layout, Monomials};

use crate::bounds::{box_bits, product_degrees};
use crate::{Error, dense};

/// One product of terms in a heap, and the same again for each level of the heap at a new monomial.
const HEAP_PRODUCT: f64 = 5.0;
const HEAP_LEVEL: f64 = 3.0;
/// One coefficient of a dense product, for each prime and each doubling of the length.
const DENSE_LEVEL: f64 = 1.2;
/// One term of an interpolated product, for each word of exponents or further prime; and the set-up.
const INTERPOLATED_TERM: f64 = 450.0;
const INTERPOLATION_SET_UP: f64 = 1.5e6;
/// Products of terms whose multiplicity is counted to estimate the result's size.
const SAMPLES: usize = 32;

/// How a product is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Every product of two terms, merged in a heap. Best if few of them share a monomial.
    Heap,
    /// One dense product after the plain Kronecker substitution. Best if the result fills its box.
    Dense,
    /// Interpolation from randomized images. Its cost follows the size of the result.
    Interpolation,
}

/// What the coefficients multiply each strategy's cost by.
pub struct Prices {
    heap: f64,
    dense: f64,
    interpolation: f64,
    /// What a field's elements do not need: further primes.
    further_primes: f64,
}

impl Prices {
    pub(crate) fn for_field<F: Field>(field: &F) -> Self {
        let digits = field.digit_count() as f64;
        let order = field.order();
        let has_roots = (order - 1u32).trailing_zeros() >= Some(24);
        let slowdown = match field.as_word_field() {
            Some(word) if field.bits() < 24.0 => 4.0 * (32.0 / word.bits()).powf(1.5),
            Some(word) if word.is_vectorized() => 1.0,
            _ => 2.0 * digits * digits,
        };
        let dense = if has_roots {
            slowdown.min(2.0 * digits * digits)
        } else {
            3.0 * digits + 1.0
        };
        Self {
            heap: digits * digits,
            dense,
            interpolation: if has_roots { slowdown } else { 10.0 * slowdown },
            further_primes: 0.0,
        }
    }

    /// For coefficients of these many bits.
    pub(crate) fn for_integers(bits: [u64; 2]) -> Self {
        let primes = (bits[0] + bits[1] + 10).div_ceil(61) as f64;
        let heap = if bits[0].max(bits[1]) < 64 {
            1.0
        } else {
            20.0 + (bits[0] * bits[1]) as f64 / 16_384.0
        };
        Self {
            heap,
            dense: primes,
            interpolation: 1.0,
            further_primes: primes - 1.0,
        }
    }
}

pub(crate) fn plan(
    a: &Monomials,
    b: &Monomials,
    prices: &Prices,
    rng: &mut Rng,
) -> Result<Strategy, Error> {
    let products = a.len() as f64 * b.len() as f64;
    let levels = (a.len().min(b.len()) as f64 + 1.0).log2();
    if products * prices.heap < 4000.0 || a.len().min(b.len()) < SAMPLES / 2 {
        return Ok(Strategy::Heap);
    }
    let highest = product_degrees(a, b)?;
    let layout = Layout::new(&highest);
    let bits = box_bits(&highest);
    let terms = estimate_terms(&a.in_layout(&layout), &b.in_layout(&layout), rng);
    let heap = (products * HEAP_PRODUCT * prices.heap
        + (terms * products).sqrt() * levels * HEAP_LEVEL)
        * layout.words().pow(2).min(16) as f64;
    let dense = if bits <= dense::LONGEST_BITS.into() {
        bits.ceil().exp2() * (bits + 4.0) * DENSE_LEVEL * prices.dense
    } else {
        f64::INFINITY
    };
    let passes = prices.interpolation * (bits / 62.0).ceil().max(1.0) + prices.further_primes;
    let interpolation =
        passes * ((terms + (a.len() + b.len()) as f64) * INTERPOLATED_TERM + INTERPOLATION_SET_UP);
    let costs = [
        (heap, Strategy::Heap),
        (dense, Strategy::Dense),
        (interpolation, Strategy::Interpolation),
    ];
    Ok(costs
        .into_iter()
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(Strategy::Heap, |(_, strategy)| strategy))
}

/// A random product of terms shares its monomial with m − 1 others, and the mean of 1/m is the
/// share of distinct monomials. Both lists descend and have one layout with room for their sums.
fn estimate_terms(a: &Monomials, b: &Monomials, rng: &mut Rng) -> f64 {
    let sum = |i: usize, j: usize| a.packed(i).iter().zip(b.packed(j)).map(|(a, b)| a + b);
    let multiplicity = |_| {
        let target: Vec<u64> = sum(
            rng.below(a.len() as u64) as usize,
            rng.below(b.len() as u64) as usize,
        )
        .collect();
        let mut i = 0;
        let mut j = b.len();
        let mut count = 0;
        while i < a.len() && j > 0 {
            let order = sum(i, j - 1).cmp(target.iter().copied());
            i += usize::from(order.is_ge());
            j -= usize::from(order.is_le());
            count += u32::from(order.is_eq());
        }
        1.0 / f64::from(count)
    };
    (0..SAMPLES).map(multiplicity).sum::<f64>() / SAMPLES as f64 * a.len() as f64 * b.len() as f64
}
