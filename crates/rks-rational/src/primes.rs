use std::collections::HashSet;

use rks_field::{Field, Rng, WordField};

/// 3²·5·7 gives transform lengths that are at most an eighth apart, or a sixth in one place.
const MIXED_LENGTHS: u64 = 315;

/// One of the square roots of −1 that lie in the prime field, always the same. `None` if there are none.
pub fn imaginary_unit<F: Field>(field: &F) -> Option<F::Elem> {
    let prime = field.characteristic();
    let minus_one = field.neg(field.one());
    let quarter = (prime.bit(0) && !prime.bit(1)).then(|| &prime >> 2u32)?;
    // Every other number is no square, and gives one.
    (2..)
        .map(|base| field.pow_big(field.embed(base), &quarter))
        .find(|&root| field.mul(root, root) == minus_one)
}

/// Draws word primes that differ from each other, and remembers them.
///
/// Floating point would multiply primes of 50 bits faster, but 62 bits mean fewer bundles and fewer primes.
#[derive(Clone, Debug, Default)]
pub struct Primes {
    used: Vec<u64>,
    seen: HashSet<u64>,
    smooth_draws: u32,
}

impl Primes {
    /// The binary logarithm of the number of primes that [`Primes::uniform`] draws from, rounded down.
    pub const UNIFORM_BITS: f64 = 57.0;

    /// None drawn yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The primes drawn, in order.
    pub fn used(&self) -> &[u64] {
        &self.used
    }

    /// A prime just below 2⁶², or 2⁶⁴ if `wide`, whose p − 1 is smooth: for finding a support.
    ///
    /// The first comes from a few hundred very smooth ones, later ones from many thousands.
    pub fn smooth(&mut self, wide: bool, rng: &mut Rng) -> WordField {
        let (twos, largest_factor) = if self.smooth_draws == 0 {
            (36..43, 23)
        } else {
            (24..33, 1000)
        };
        self.smooth_draws += 1;
        let top = if wide { u64::MAX } else { (1 << 62) - 1 };
        self.draw(|| {
            let step = MIXED_LENGTHS << (twos.start + rng.below(twos.end - twos.start));
            let multiplier = top / step - rng.below(top / step / 8);
            let factors = rks_field::primes::small()
                .iter()
                .take_while(|&&prime| prime <= largest_factor);
            let strip = |mut rest: u64, &prime: &u64| {
                while rest.is_multiple_of(prime) {
                    rest /= prime;
                }
                rest
            };
            if factors.fold(multiplier, strip) == 1 {
                multiplier * step + 1
            } else {
                0
            }
        })
    }

    /// A prime just below 2⁶² with 2³² dividing p − 1: for the coefficients of a known support.
    pub fn fourier(&mut self, rng: &mut Rng) -> WordField {
        self.draw(|| ((1 << 30) - 1 - rng.below(1 << 28)) << 32 | 1)
    }

    /// A uniform prime of 64 bits: for checking.
    pub fn uniform(&mut self, rng: &mut Rng) -> WordField {
        self.draw(|| rng.word() | 1 << 63 | 1)
    }

    /// The same among those that are 1 modulo 4, and so have a square root of −1.
    pub fn uniform_with_imaginary_unit(&mut self, rng: &mut Rng) -> WordField {
        self.draw(|| (rng.word() | 1 << 63 | 1) & !2)
    }

    fn draw(&mut self, mut candidate: impl FnMut() -> u64) -> WordField {
        loop {
            if let Ok(field) = WordField::new(candidate())
                && self.seen.insert(field.modulus())
            {
                self.used.push(field.modulus());
                return field;
            }
        }
    }
}
