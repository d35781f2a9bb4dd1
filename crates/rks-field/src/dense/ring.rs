use std::sync::OnceLock;

use super::residue_system::ResidueSystem;
use super::transforms::Transforms;
use crate::{Field, Ntt, Residue, slices};

/// For a shorter factor, entering a vector kernel costs more than the products do.
const SHORTEST_VECTORIZED: usize = 8;

/// Quasi-linear arithmetic on dense polynomials over any field.
///
/// Products use the field's own roots of unity where it has them, and word primes otherwise.
/// Tables are built on first use, so keep one ring for a whole computation.
#[derive(Debug)]
pub struct PolyRing<F: Field> {
    transforms: Transforms<F>,
    residues: OnceLock<ResidueSystem>,
}

/// A polynomial transformed for cyclic products of one length. Keep it to use a factor twice.
#[derive(Clone, Debug)]
pub struct Spectrum<F: Field> {
    len: usize,
    values: Values<F::Elem>,
}

#[derive(Clone, Debug)]
enum Values<E> {
    Native(Vec<E>),
    Residues(Vec<Vec<Residue>>),
}

impl<F: Field> Spectrum<F> {
    /// The spectrum for the shorter power of two `len`, where that costs nothing.
    pub fn shortened(mut self, len: usize) -> Option<Self> {
        // In bit-reversed order the shorter transform is a prefix of the longer.
        match &mut self.values {
            Values::Native(values) if len <= self.len => values.truncate(len),
            _ if len == self.len => {}
            _ => return None,
        }
        Some(Self { len, ..self })
    }
}

impl<F: Field> PolyRing<F> {
    /// The polynomials over `field`.
    #[inline(never)]
    pub fn new(field: &F) -> Self {
        Self {
            transforms: Transforms::new(field),
            residues: OnceLock::new(),
        }
    }

    /// The coefficient field.
    pub fn field(&self) -> &F {
        &self.transforms.field
    }

    /// The transform of length `len`, a power of two, if the field has the roots of unity.
    #[inline(never)]
    pub fn ntt(&self, len: usize) -> Option<&Ntt<F>> {
        self.transforms.get(len).map(|(ntt, _)| ntt)
    }

    fn residues(&self) -> &ResidueSystem {
        self.residues
            .get_or_init(|| ResidueSystem::new(self.field()))
    }

    /// Transforms `polynomial` for products modulo z^`len` − 1.
    ///
    /// # Panics
    /// If `len` is not a power of two, or is less than the number of coefficients.
    #[inline(never)]
    pub fn spectrum(&self, polynomial: &[F::Elem], len: usize) -> Spectrum<F> {
        assert!(
            len.is_power_of_two() && polynomial.len() <= len,
            "the polynomial must fit a power of two"
        );
        let Some(ntt) = self.ntt(len) else {
            return Spectrum {
                len,
                values: Values::Residues(self.residues().spectra(self.field(), polynomial, len)),
            };
        };
        let mut values = Vec::with_capacity(len);
        values.extend_from_slice(polynomial);
        if len > 1 && polynomial.len() <= len / 2 {
            // The first stage would only copy.
            values.resize(len / 2, self.field().zero());
            values.extend_from_within(..);
            let (low, high) = values.split_at_mut(len / 2);
            ntt.forward(low);
            ntt.forward_second_half(high);
        } else {
            values.resize(len, self.field().zero());
            ntt.forward(&mut values);
        }
        Spectrum {
            len,
            values: Values::Native(values),
        }
    }

    /// The coefficients in `range` of a sum of cyclic products.
    ///
    /// # Panics
    /// Unless there is a product, and all have one length that `range` lies within.
    #[inline(never)]
    pub fn sum_of_products(
        &self,
        products: &[(&Spectrum<F>, &Spectrum<F>)],
        range: std::ops::Range<usize>,
    ) -> Vec<F::Elem> {
        let len = products[0].0.len;
        assert!(products.iter().all(|(a, b)| a.len == len && b.len == len));
        let mut native = Vec::new();
        let mut residues = Vec::new();
        for (a, b) in products {
            match (&a.values, &b.values) {
                (Values::Native(a), Values::Native(b)) => native.push([&a[..], &b[..]]),
                (Values::Residues(a), Values::Residues(b)) => residues.push((&a[..], &b[..])),
                _ => unreachable!("the length decides the representation"),
            }
        }
        if native.is_empty() {
            self.residues()
                .sum_of_products(self.field(), &residues, range)
        } else {
            self.transforms.sum_of_products(&native, range)
        }
    }

    /// Whether a schoolbook product with a factor of `short` coefficients beats a transform of `len`.
    pub(super) fn prefers_schoolbook(&self, short: usize, len: usize) -> bool {
        short
            <= if len.next_power_of_two().ilog2() <= self.transforms.two_adicity {
                16
            } else {
                24
            }
    }

    /// The product `a·b`.
    #[inline(never)]
    pub fn mul(&self, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_empty() {
            return Vec::new();
        }
        let len = a.len() + b.len() - 1;
        if self.prefers_schoolbook(short.len(), len) {
            let field = self.field();
            let mut product = vec![field.zero(); len];
            for (shift, &factor) in short.iter().enumerate() {
                if long.len() >= SHORTEST_VECTORIZED {
                    slices::add_scaled(field, &mut product[shift..], factor, long);
                    continue;
                }
                for (sum, &term) in product[shift..].iter_mut().zip(long) {
                    *sum = field.add(*sum, field.mul(factor, term));
                }
            }
            return product;
        }
        let left = self.spectrum(a, len.next_power_of_two());
        if std::ptr::eq(a, b) {
            return self.sum_of_products(&[(&left, &left)], 0..len);
        }
        self.sum_of_products(&[(&left, &self.spectrum(b, left.len))], 0..len)
    }

    /// The first `len` coefficients of `a·b`.
    #[inline(never)]
    pub fn mul_truncated(&self, a: &[F::Elem], b: &[F::Elem], len: usize) -> Vec<F::Elem> {
        let mut product = self.mul(&a[..a.len().min(len)], &b[..b.len().min(len)]);
        product.resize(len, self.field().zero());
        product
    }
}
