use std::ops::Range;

use num_bigint::BigUint;

use super::transforms::Transforms;
use crate::{Field, Residue, WordField, primes, slices};

/// Room above the square of the characteristic: the bits of the number of products that one coefficient sums.
const SPARE_BITS: u64 = 34;
/// Every prime used exceeds 2⁶¹.
const BITS_PER_PRIME: u64 = 61;

/// Products over a field without roots of unity: computed over the integers, modulo enough word primes.
///
/// The coordinates of an extension element take consecutive places, with room for their products.
#[derive(Debug)]
pub(super) struct ResidueSystem {
    transforms: Vec<Transforms<WordField>>,
    /// `inverses[i][j]` is the inverse of prime j modulo prime i, for j < i.
    inverses: Vec<Vec<Residue>>,
    /// The limbs of the product of the primes before each, modulo the characteristic.
    radices: Vec<Vec<u64>>,
    characteristic_bits: u64,
    /// The prime field of an extension.
    base: Option<WordField>,
    places: usize,
}

impl ResidueSystem {
    pub fn new<F: Field>(field: &F) -> Self {
        let characteristic = field.characteristic();
        let count = (2 * characteristic.bits() + SPARE_BITS).div_ceil(BITS_PER_PRIME) as usize;
        let moduli = (1..1u64 << 30)
            .rev()
            .map(|high| high << 32 | 1)
            .filter(|&p| primes::is_prime(p));
        let mut fields: Vec<WordField> = moduli.take(count).map(WordField::ring).collect();
        // In this order each of Garner's digits is below all later primes.
        fields.reverse();
        let mut radix = BigUint::ONE;
        let next_radix = |field: &WordField| {
            let limbs = radix.to_u64_digits();
            radix = &radix * field.modulus() % &characteristic;
            limbs
        };
        let radices = fields.iter().map(next_radix).collect();
        let inverses_modulo = |(i, field): (usize, &WordField)| {
            fields[..i]
                .iter()
                .filter_map(|lower| field.inv(field.embed(lower.modulus())))
                .collect()
        };
        Self {
            radices,
            characteristic_bits: characteristic.bits(),
            transforms: fields.iter().map(Transforms::new).collect(),
            inverses: fields.iter().enumerate().map(inverses_modulo).collect(),
            base: u64::try_from(characteristic)
                .ok()
                .filter(|_| field.degree() > 1)
                .map(WordField::ring),
            places: (2 * field.degree() - 1).next_power_of_two(),
        }
    }

    pub fn spectra<F: Field>(
        &self,
        field: &F,
        polynomial: &[F::Elem],
        len: usize,
    ) -> Vec<Vec<Residue>> {
        let width = field.digit_count().max(self.places);
        let mut digits = vec![0; polynomial.len() * width];
        digits
            .chunks_exact_mut(width)
            .zip(polynomial)
            .for_each(|(digits, &a)| field.decompose(a, digits));
        // A piece is below every prime, so the vector kernels can take it for a residue as it is.
        let pieces: Vec<Vec<Residue>> = (0..self.characteristic_bits)
            .step_by(BITS_PER_PRIME as usize)
            .map(|first| {
                digits
                    .chunks_exact(width / self.places)
                    .map(|limbs| piece(limbs, first))
                    .collect()
            })
            .collect();
        let transform = |prime: &Transforms<WordField>| {
            let words = &prime.field;
            let mut values = vec![words.zero(); len * self.places];
            // Taking an integer for a residue divides it by Montgomery's radix, which this makes up for.
            let mut factor = words.embed(words.one().0);
            for piece in &pieces {
                slices::add_scaled(words, &mut values[..piece.len()], factor, piece);
                factor = words.mul(factor, words.embed(1 << BITS_PER_PRIME));
            }
            let (ntt, _) = prime
                .get(values.len())
                .expect("2³² divides the group order");
            ntt.forward(&mut values);
            values
        };
        self.transforms.iter().map(transform).collect()
    }

    pub fn sum_of_products<F: Field>(
        &self,
        field: &F,
        products: &[(Spectra<'_>, Spectra<'_>)],
        range: Range<usize>,
    ) -> Vec<F::Elem> {
        let places = range.start * self.places..range.end * self.places;
        let mut digits: Vec<Vec<Residue>> = Vec::new();
        for (i, prime) in self.transforms.iter().enumerate() {
            let factors: Vec<_> = products
                .iter()
                .map(|(a, b)| [&a[i][..], &b[i][..]])
                .collect();
            let mut digit = prime.sum_of_products(&factors, places.clone());
            // Garner's digits, as plain integers.
            slices::scale(&prime.field, &mut digit, Residue(1));
            for (lower, &inverse) in digits.iter().zip(&self.inverses[i]) {
                slices::sub(&prime.field, &mut digit, lower);
                slices::scale(&prime.field, &mut digit, inverse);
            }
            digits.push(digit);
        }

        let mut limbs = vec![0; self.characteristic_bits.div_ceil(64) as usize + 2];
        let mut coordinates = vec![0; 2 * field.degree() - 1];
        let element = |index: usize| {
            let Some(base) = &self.base else {
                self.integer(&digits, index, &mut limbs);
                return field.compose(&limbs);
            };
            for (coordinate, place) in coordinates.iter_mut().zip(index * self.places..) {
                self.integer(&digits, place, &mut limbs);
                *coordinate = base.value(base.compose(&limbs));
            }
            field.compose(&coordinates)
        };
        (0..range.len()).map(element).collect()
    }

    /// The limbs of a short integer that is congruent to the one with the mixed-radix digits at `place`.
    #[inline]
    fn integer(&self, digits: &[Vec<Residue>], place: usize, limbs: &mut [u64]) {
        limbs.fill(0);
        for (digit, radix) in digits.iter().zip(&self.radices) {
            let (low, high) = limbs.split_at_mut(radix.len());
            let mut carry = 0;
            for (limb, &factor) in low.iter_mut().zip(radix) {
                (*limb, carry) = factor.carrying_mul_add(digit[place].0, carry, *limb);
            }
            for limb in high {
                let overflows;
                (*limb, overflows) = limb.overflowing_add(carry);
                carry = overflows.into();
            }
        }
    }
}

/// The [`BITS_PER_PRIME`] bits of an integer from the `first` on.
#[inline]
fn piece(limbs: &[u64], first: u64) -> Residue {
    let limb = |place: u64| {
        limbs
            .get(place as usize)
            .map_or(0, |&limb| u128::from(limb))
    };
    let both = limb(first / 64) | limb(first / 64 + 1) << 64;
    Residue((both >> (first % 64)) as u64 & ((1 << BITS_PER_PRIME) - 1))
}

/// One transform for each prime.
type Spectra<'a> = &'a [Vec<Residue>];
