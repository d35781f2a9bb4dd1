use num_bigint::BigUint;

use crate::{Field, FieldError, Residue, Rng, WordField, primes};

/// The most coordinates that an element has in odd characteristic: 128 bits at two each.
pub(super) const MAX_ODD_DEGREE: usize = 64;
/// Below this prime, sums of products of coordinates fit in a word without being reduced.
const LAZY_PRIME_LIMIT: u64 = 1 << 28;
/// Room for the terms of the defining polynomial below its leading one.
const MAX_TAIL: usize = 12;

/// An element of an [`Extension`]: its coordinates, packed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExtensionElem(u128);

/// The field with pᵏ elements for a word prime p, where k coordinates fit in 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extension {
    pub(super) base: WordField,
    pub(super) degree: usize,
    /// Bits in a coordinate.
    pub(super) width: usize,
    /// ⌊2⁶⁴ / p⌋.
    pub(super) reciprocal: u64,
    /// The coordinates of xᵏ. They are few and small, which makes a reduction cheap.
    pub(super) tail: [u8; MAX_TAIL],
    pub(super) tail_len: usize,
    pub(super) even_places: u128,
}

impl Extension {
    /// The extension of `base` of the given degree. The same arguments give the same representation.
    ///
    /// # Errors
    /// If `degree` is below 2 or above [`Extension::largest_degree`].
    pub fn new(base: WordField, degree: usize) -> Result<Self, FieldError> {
        let largest = Self::largest_degree(&base);
        let unsupported = FieldError::ExtensionDegree { degree, largest };
        if !(2..=largest).contains(&degree) {
            return Err(unsupported);
        }
        let prime = base.modulus();
        let slots = degree.min(MAX_TAIL);
        let radix = prime.min(16);
        let candidates = (1..radix.pow(slots as u32)).map(|counter| {
            let tail =
                std::array::from_fn(|place| (counter / radix.pow(place as u32) % radix) as u8);
            let width = Self::width(&base);
            let reciprocal = ((1u128 << 64) / u128::from(prime)) as u64;
            Self {
                base,
                degree,
                width,
                reciprocal,
                tail,
                tail_len: counter.ilog(radix) as usize + 1,
                even_places: Self::even_places(degree, width),
            }
        });
        candidates
            .filter(|ring| ring.tail[0] != 0)
            .find(Self::is_field)
            .ok_or(unsupported)
    }

    /// The largest degree that [`Extension::new`] takes for `base`.
    pub fn largest_degree(base: &WordField) -> usize {
        // The order itself must fit in 128 bits too.
        (128 / Self::width(base)).min(127)
    }

    /// The prime field below.
    pub fn base(&self) -> WordField {
        self.base
    }

    /// `a` as an element of the prime field, if it lies there.
    pub fn project(&self, a: ExtensionElem) -> Option<Residue> {
        (a.0 >> self.width == 0).then(|| self.base.embed(a.0 as u64))
    }

    fn width(base: &WordField) -> usize {
        (base.modulus() - 1).ilog2() as usize + 1
    }

    fn unit_count(&self) -> u128 {
        u128::from(self.base.modulus()).pow(self.degree as u32) - 1
    }

    /// Rabin's irreducibility test, with "is a unit" in place of a polynomial GCD.
    fn is_field(&self) -> bool {
        let x = ExtensionElem(1 << self.width);
        let frobenius =
            |times: usize| self.pow(x, u128::from(self.base.modulus()).pow(times as u32));
        let proper = |k: &usize| self.degree.is_multiple_of(*k) && primes::is_prime(*k as u64);
        frobenius(self.degree) == x
            && (2..=self.degree).filter(proper).all(|k| {
                self.pow(self.sub(frobenius(self.degree / k), x), self.unit_count()) == self.one()
            })
    }

    #[inline]
    pub(super) fn coordinates(&self, a: ExtensionElem) -> impl Iterator<Item = u64> + use<> {
        let width = self.width;
        let mut rest = a.0;
        (0..self.degree).map(move |_| {
            let coordinate = rest as u64 & (u64::MAX >> (64 - width));
            rest >>= width;
            coordinate
        })
    }

    #[inline]
    pub(super) fn pack(&self, coordinates: impl Iterator<Item = u64>) -> ExtensionElem {
        let places = coordinates.enumerate();
        ExtensionElem(places.fold(0, |packed, (i, value)| {
            packed | u128::from(value) << (i * self.width)
        }))
    }

    #[inline]
    fn reduce_word(&self, value: u64) -> u64 {
        let prime = self.base.modulus();
        let rest = value - ((u128::from(value) * u128::from(self.reciprocal)) >> 64) as u64 * prime;
        rest.min(rest.wrapping_sub(prime))
    }

    /// `sum + a·b` up to a multiple of p.
    #[inline]
    fn accumulate(&self, sum: u64, a: u64, b: u64) -> u64 {
        if self.base.modulus() < LAZY_PRIME_LIMIT {
            return sum + a * b;
        }
        // One factor in Montgomery form makes the product a plain integer.
        self.base
            .add(Residue(sum), self.base.mul(self.base.embed(a), Residue(b)))
            .0
    }

    /// The element that a polynomial in x stands for. The coefficients come from `accumulate`.
    #[inline(always)]
    fn reduce(&self, coefficients: &mut [u64]) -> ExtensionElem {
        for top in (self.degree..coefficients.len()).rev() {
            let leading = self.reduce_word(coefficients[top]);
            for (sum, &tail) in coefficients[top - self.degree..]
                .iter_mut()
                .zip(&self.tail[..self.tail_len])
            {
                *sum = self.accumulate(*sum, leading, tail.into());
            }
        }
        self.pack(
            coefficients
                .iter()
                .take(self.degree)
                .map(|&sum| self.reduce_word(sum)),
        )
    }

    /// `ROOM` is at least the degree.
    #[inline(always)]
    pub(super) fn mul_odd<const ROOM: usize>(
        &self,
        a: ExtensionElem,
        b: ExtensionElem,
    ) -> ExtensionElem {
        let mut right = [0; ROOM];
        let mut product = [[0; ROOM]; 2];
        let right = &mut right[..self.degree];
        let product = product.as_flattened_mut();
        right
            .iter_mut()
            .zip(self.coordinates(b))
            .for_each(|(digit, coordinate)| *digit = coordinate);
        for (place, left) in self.coordinates(a).enumerate() {
            for (sum, &right) in product[place..].iter_mut().zip(&*right) {
                *sum = self.accumulate(*sum, left, right);
            }
        }
        self.reduce(&mut product[..2 * self.degree - 1])
    }

    fn mul_binary(&self, a: u128, mut b: u128) -> u128 {
        let tail = self.tail[..self.tail_len]
            .iter()
            .rev()
            .fold(0, |bits, &bit| bits << 1 | u128::from(bit));
        if self.degree + self.tail_len > 64 {
            let modulus = tail | 1 << self.degree;
            let top = 1u128 << (self.degree - 1);
            let mut shifted = a;
            let mut product = 0;
            while b != 0 {
                product ^= shifted & (b & 1).wrapping_neg();
                shifted = shifted << 1 ^ modulus & u128::from(shifted & top != 0).wrapping_neg();
                b >>= 1;
            }
            return product;
        }
        // The whole product fits, so it is formed four bits at a time and reduced afterwards.
        let mut multiples = [0; 16];
        (1..16).for_each(|i| {
            multiples[i] = if i % 2 == 0 {
                multiples[i / 2] << 1
            } else {
                multiples[i - 1] ^ a
            }
        });
        let nibbles = (0..self.degree)
            .step_by(4)
            .rev()
            .map(|shift| (b as u64 >> shift & 15) as usize);
        let mut product = nibbles.fold(0u128, |product, nibble| product << 4 ^ multiples[nibble]);
        while product >> self.degree != 0 {
            let high = product >> self.degree;
            let bits = (0..self.tail_len).filter(|&bit| self.tail[bit] == 1);
            product = bits.fold(product & ((1 << self.degree) - 1), |low, bit| {
                low ^ high << bit
            });
        }
        product
    }

    #[inline]
    fn add_or_sub(&self, a: ExtensionElem, b: ExtensionElem, subtract: bool) -> ExtensionElem {
        ExtensionElem(match self.base.modulus() {
            2 => a.0 ^ b.0,
            _ => self.add_packed(a.0, b.0, subtract),
        })
    }
}

impl Field for Extension {
    type Elem = ExtensionElem;

    fn characteristic(&self) -> BigUint {
        self.base.characteristic()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    #[inline]
    fn zero(&self) -> ExtensionElem {
        ExtensionElem(0)
    }

    #[inline]
    fn one(&self) -> ExtensionElem {
        ExtensionElem(1)
    }

    fn add(&self, a: ExtensionElem, b: ExtensionElem) -> ExtensionElem {
        self.add_or_sub(a, b, false)
    }

    fn sub(&self, a: ExtensionElem, b: ExtensionElem) -> ExtensionElem {
        self.add_or_sub(a, b, true)
    }

    fn mul(&self, a: ExtensionElem, b: ExtensionElem) -> ExtensionElem {
        match self.degree {
            _ if self.base.modulus() == 2 => ExtensionElem(self.mul_binary(a.0, b.0)),
            // With the degree as a constant the loops unroll.
            2 => Self { degree: 2, ..*self }.mul_odd::<2>(a, b),
            3 => Self { degree: 3, ..*self }.mul_odd::<3>(a, b),
            4 => Self { degree: 4, ..*self }.mul_odd::<4>(a, b),
            _ if self.fits_lanes() => ExtensionElem(self.mul_in_lanes(a.0, b.0)),
            ..=12 => self.mul_odd::<12>(a, b),
            _ => self.mul_odd::<MAX_ODD_DEGREE>(a, b),
        }
    }

    fn inv(&self, a: ExtensionElem) -> Option<ExtensionElem> {
        (a.0 != 0).then(|| self.pow(a, self.unit_count() - 1))
    }

    fn embed(&self, value: u64) -> ExtensionElem {
        ExtensionElem(self.reduce_word(value).into())
    }

    fn random(&self, rng: &mut Rng) -> ExtensionElem {
        self.pack((0..self.degree).map(|_| rng.below(self.base.modulus())))
    }

    #[inline]
    fn decompose(&self, a: ExtensionElem, digits: &mut [u64]) {
        digits[self.degree..].fill(0);
        digits
            .iter_mut()
            .zip(self.coordinates(a))
            .for_each(|(digit, coordinate)| *digit = coordinate);
    }

    fn compose(&self, digits: &[u64]) -> ExtensionElem {
        self.reduce(
            &mut digits
                .iter()
                .map(|&digit| self.reduce_word(digit))
                .collect::<Vec<_>>(),
        )
    }

    fn digit_count(&self) -> usize {
        self.degree
    }
}
