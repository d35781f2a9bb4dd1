//! Arithmetic modulo a monic polynomial, by Barrett's reduction.

use num_bigint::BigUint;
use rks_field::{Field, PolyRing, slices};

/// Up to this degree, an inner product for each coefficient beats transforms.
const SHORT_DEGREE: usize = 64;

/// The polynomials modulo a monic one. Its elements are no longer than the degree, and need not be trimmed.
#[derive(Debug)]
pub struct QuotientRing<'a, F: Field> {
    ring: &'a PolyRing<F>,
    modulus: &'a [F::Elem],
    /// The modulus without its leading term, highest first.
    reversed: Vec<F::Elem>,
    /// The series inverse of the reversed modulus.
    reciprocal: Vec<F::Elem>,
}

impl<'a, F: Field> QuotientRing<'a, F> {
    /// # Panics
    /// If the `modulus` is not monic.
    pub fn new(ring: &'a PolyRing<F>, modulus: &'a [F::Elem]) -> Self {
        let mut reversed: Vec<_> = modulus.iter().rev().copied().collect();
        let reciprocal = ring.inverse_series(&reversed, modulus.len());
        reversed.remove(0);
        Self {
            ring,
            modulus,
            reversed,
            reciprocal: reciprocal.expect("the modulus is monic"),
        }
    }

    /// The product of two elements.
    #[inline(never)]
    pub fn mul(&self, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
        let field = self.ring.field();
        let degree = self.reversed.len();
        if degree <= SHORT_DEGREE {
            return self.short_product(a, b);
        }
        let mut product = self.ring.mul(a, b);
        if product.len() > degree {
            let top: Vec<_> = product.drain(degree..).rev().collect();
            let mut quotient = self.ring.mul_truncated(&top, &self.reciprocal, top.len());
            quotient.reverse();
            let multiple = self.ring.mul_truncated(&quotient, self.modulus, degree);
            slices::sub(field, &mut product, &multiple);
        }
        product
    }

    fn short_product(&self, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
        let field = self.ring.field();
        let degree = self.reversed.len();
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let len = a.len() + b.len() - 1;
        let mut product = Vec::with_capacity(len + b.len());
        // The reversed operand stands in the product's spare room.
        product.resize(len, field.zero());
        product.extend(b.iter().rev());
        let (sums, reversed) = product.split_at_mut(len);
        let (low, high) = sums.split_at_mut(b.len());
        for (power, sum) in low.iter_mut().enumerate() {
            *sum = field.inner_product(a, &reversed[b.len() - 1 - power..]);
        }
        for (excess, sum) in high.iter_mut().enumerate() {
            *sum = field.inner_product(&a[excess + 1..], reversed);
        }
        let (remainder, quotient) = sums.split_at_mut(degree.min(len));
        for power in 0..quotient.len() {
            quotient[power] = field.inner_product(&quotient[power..], &self.reciprocal);
        }
        for (power, entry) in remainder.iter_mut().enumerate() {
            let multiple = field.inner_product(quotient, &self.reversed[degree - 1 - power..]);
            *entry = field.sub(*entry, multiple);
        }
        product.truncate(degree.min(len));
        product
    }

    /// An element to a power.
    pub fn pow(&self, base: &[F::Elem], exponent: &BigUint) -> Vec<F::Elem> {
        let one = self.ring.field().one();
        (0..exponent.bits()).rev().fold(vec![one], |power, bit| {
            let square = self.mul(&power, &power);
            match *base {
                _ if !exponent.bit(bit) => square,
                [shift, leading] if leading == one => self.times_linear(square, shift),
                _ => self.mul(&square, base),
            }
        })
    }

    /// An element times z + `shift`, which is what splitting raises to powers.
    fn times_linear(&self, mut element: Vec<F::Elem>, shift: F::Elem) -> Vec<F::Elem> {
        let field = self.ring.field();
        let mut top = field.zero();
        for coefficient in &mut element {
            let own = *coefficient;
            *coefficient = field.add(top, field.mul(own, shift));
            top = own;
        }
        if element.len() < self.reversed.len() {
            element.push(top);
        } else {
            let len = element.len();
            slices::add_scaled(field, &mut element, field.neg(top), &self.modulus[..len]);
        }
        element
    }
}
