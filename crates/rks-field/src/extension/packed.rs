//! Arithmetic on many coordinates at once, within ordinary words.

use super::arithmetic::Extension;

/// A limb has this many coordinates, in 16 bits each. So a product of limbs is one of polynomials.
const LANES: usize = 4;
const MOST_LIMBS: usize = 16;
/// The lowest bit of each half of a limb.
const HALVES: u64 = 1 | 1 << 32;

impl Extension {
    /// The lowest bit of every second coordinate.
    pub(super) fn even_places(degree: usize, width: usize) -> u128 {
        (0..degree)
            .step_by(2)
            .map(|place| 1 << (place * width))
            .sum()
    }

    /// The sum or the difference. Every second coordinate is taken at a time, which leaves room for carries.
    #[inline]
    pub(super) fn add_packed(&self, a: u128, b: u128, subtract: bool) -> u128 {
        let width = self.width;
        let prime = u128::from(self.base.modulus());
        let ones = self.even_places;
        let mask = (ones << width) - ones;
        let primes = ones * prime;
        let half = |a: u128, b: u128| {
            let sum = (a & mask)
                + if subtract {
                    primes - (b & mask)
                } else {
                    b & mask
                };
            let carries = (sum + (ones << width) - primes) >> width & ones;
            sum - carries * prime
        };
        half(a, b) | half(a >> width, b >> width) << width
    }

    /// Whether no lane of [`Extension::mul_in_lanes`] can overflow.
    #[inline]
    pub(super) fn fits_lanes(&self) -> bool {
        let prime = self.base.modulus();
        // A reduction adds less than 16·p for each term of the tail, and at most four times over.
        prime < 1 << 8
            && (self.degree as u64 * prime + 64 * self.tail_len as u64) * prime < 1 << 16
            && self.degree.next_multiple_of(LANES) * self.width <= 128
    }

    /// The product by Kronecker's substitution.
    pub(super) fn mul_in_lanes(&self, a: u128, b: u128) -> u128 {
        let width = self.width;
        let limbs = self.degree.div_ceil(LANES);
        // With this shift of one factor and of the tail, the part to reduce begins with a limb.
        let shift = limbs * LANES - self.degree;
        let single = (HALVES << width) - HALVES;
        let pair = (1 << (2 * width)) - 1;
        let spread = |mut packed: u128| {
            let mut spread = [0; MOST_LIMBS];
            for limb in &mut spread[..limbs] {
                let four = packed as u64;
                let pairs = four & pair | (four >> (2 * width) & pair) << 32;
                *limb = pairs & single | (pairs >> width & single) << 16;
                packed >>= LANES * width;
            }
            spread
        };
        let mut tail = [0; MOST_LIMBS];
        for (&entry, place) in self.tail[..self.tail_len].iter().zip(shift..) {
            tail[place / LANES] |= u64::from(entry) << (16 * (place % LANES));
        }
        let tail = &tail[..(shift + self.tail_len).div_ceil(LANES)];
        let mut product = [0; 2 * MOST_LIMBS];
        let right = spread(b);
        for (place, &left) in spread(a << (shift * width))[..limbs].iter().enumerate() {
            add_multiple(&mut product[place..], left, &right[..limbs]);
        }
        for top in (limbs..2 * limbs).rev() {
            // A tail that is long for the degree reaches the same limb again.
            while product[top] != 0 {
                let leading = self.reduce_lanes(std::mem::take(&mut product[top]));
                add_multiple(&mut product[top - limbs..], leading, tail);
            }
        }
        let packed = product[..limbs]
            .iter()
            .rev()
            .fold(0, |packed: u128, &limb| {
                let limb = self.reduce_lanes(limb);
                let pairs = limb & single | (limb >> 16 & single) << width;
                packed << (LANES * width) | u128::from(pairs & pair | (pairs >> 32) << (2 * width))
            });
        packed >> (shift * width)
    }

    /// Each lane modulo the prime, by Barrett's method.
    #[inline]
    fn reduce_lanes(&self, limb: u64) -> u64 {
        const LOW: u64 = HALVES * 0xffff;
        let prime = self.base.modulus();
        let rough = |two: u64| two - ((two * (self.reciprocal >> 48)) >> 16 & LOW) * prime;
        let rests = rough(limb & LOW) | rough(limb >> 16 & LOW) << 16;
        let ones = HALVES | HALVES << 16;
        rests - ((rests + ones * (0x8000 - prime)) >> 15 & ones) * prime
    }
}

/// No lane carries, so the two halves of each product just go to two limbs.
#[inline]
fn add_multiple(sums: &mut [u64], factor: u64, limbs: &[u64]) {
    let mut high = 0;
    for (sum, &limb) in sums.iter_mut().zip(limbs) {
        let product = u128::from(factor) * u128::from(limb);
        *sum += product as u64 + high;
        high = (product >> 64) as u64;
    }
    sums[limbs.len()] += high;
}

#[cfg(test)]
mod tests {
    use super::super::arithmetic::{ExtensionElem, MAX_ODD_DEGREE};
    use super::*;
    use crate::{Field, Rng, WordField};

    #[test]
    fn it_agrees_with_one_coordinate_at_a_time() {
        let mut rng = Rng::new(1);
        let mut in_lanes = 0;
        for prime in [3, 5, 7, 13, 17, 31, 61, 101, 251, 65521, u64::MAX - 58] {
            let base = WordField::new(prime).unwrap();
            let largest = Extension::largest_degree(&base);
            for degree in
                (2..=largest).filter(|&degree| degree < 14 || degree % 9 == 4 || degree == largest)
            {
                let field = Extension::new(base, degree).unwrap();
                in_lanes += usize::from(field.fits_lanes());
                let fullest = field.pack((0..degree).map(|_| prime - 1));
                let mut elements = vec![field.zero(), fullest];
                elements.extend((0..8).map(|_| field.random(&mut rng)));
                for (&a, &b) in elements
                    .iter()
                    .flat_map(|a| elements.iter().map(move |b| (a, b)))
                {
                    let each = |sign: i128| -> ExtensionElem {
                        let pairs = field.coordinates(a).zip(field.coordinates(b));
                        let sums = pairs.map(|(a, b)| i128::from(a) + sign * i128::from(b));
                        field.pack(sums.map(|sum| sum.rem_euclid(prime.into()) as u64))
                    };
                    assert_eq!([field.add(a, b), field.sub(a, b)], [each(1), each(-1)]);
                    assert_eq!(field.mul(a, b), field.mul_odd::<MAX_ODD_DEGREE>(a, b));
                }
            }
        }
        assert!(in_lanes > 50);
    }
}
