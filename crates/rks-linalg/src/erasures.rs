//! The sums in some buckets of an image from as many of its values, by Forney's formula for erasures.

use rks_field::{Dft, Field, PolyRing, slices};

/// Up to this many open buckets, Horner's rule at each beats a transform over all.
const FEW_OPEN: usize = 128;

/// The *open* buckets of an image. The others are known, and have been subtracted from its values.
#[derive(Clone, Debug)]
pub struct OpenBuckets<F: Field> {
    buckets: Vec<u32>,
    /// For each the root of unity ω^bucket.
    roots: Vec<F::Elem>,
    /// The annihilator of those roots. It and the scales are not needed while all buckets are open.
    locator: Vec<F::Elem>,
    /// What Forney's formula multiplies each sum by.
    scales: Vec<F::Elem>,
}

impl<F: Field> OpenBuckets<F> {
    /// All buckets of an image with this transform, ascending.
    pub fn all(field: &F, dft: &Dft<F>) -> Self {
        let mut locator = vec![field.zero(); dft.size() + 1];
        locator[0] = field.one();
        locator[dft.size()] = field.neg(field.one());
        Self {
            buckets: (0..dft.size() as u32).collect(),
            roots: slices::powers(field, field.one(), dft.root(), dft.size()),
            locator,
            scales: Vec::new(),
        }
    }

    #[inline(never)]
    pub(crate) fn new(
        ring: &PolyRing<F>,
        dft: &Dft<F>,
        buckets: Vec<u32>,
        roots: Vec<F::Elem>,
        locator: Vec<F::Elem>,
    ) -> Self {
        let field = ring.field();
        let mut open = Self {
            buckets,
            roots,
            locator,
            scales: Vec::new(),
        };
        if open.buckets.len() < dft.size() {
            open.scales = open.at_inverse_roots(field, dft, ring.derivative(&open.locator));
            slices::invert(field, &mut open.scales);
            slices::mul(field, &mut open.scales, &open.roots);
            slices::scale(field, &mut open.scales, field.neg(field.one()));
        }
        open
    }

    /// The open buckets.
    pub fn buckets(&self) -> &[u32] {
        &self.buckets
    }

    /// Those that remain once the marked ones are known. There is a mark for each open bucket.
    #[must_use]
    #[inline(never)]
    pub fn without(&self, ring: &PolyRing<F>, dft: &Dft<F>, is_closed: &[bool]) -> Self {
        let mut buckets = Vec::new();
        let mut roots = Vec::new();
        let mut closed_roots = Vec::new();
        for ((&bucket, &root), &is_closed) in self.buckets.iter().zip(&self.roots).zip(is_closed) {
            if is_closed {
                closed_roots.push(root);
            } else {
                buckets.push(bucket);
                roots.push(root);
            }
        }
        let locator = if 2 * closed_roots.len() < roots.len() {
            ring.divide_series(
                &self.locator,
                &ring.annihilator(&closed_roots),
                roots.len() + 1,
            )
            .expect("an annihilator starts with one")
        } else {
            ring.annihilator(&roots)
        };
        Self::new(ring, dft, buckets, roots, locator)
    }

    /// The sum in each open bucket, given the first values of the image, one for each.
    ///
    /// # Panics
    /// If the number of values is not that of the open buckets.
    #[inline(never)]
    pub fn sums(&self, ring: &PolyRing<F>, dft: &Dft<F>, values: Vec<F::Elem>) -> Vec<F::Elem> {
        assert_eq!(
            values.len(),
            self.buckets.len(),
            "one value for each open bucket"
        );
        if values.len() == dft.size() {
            let sums = dft.interpolate(values);
            return self
                .buckets
                .iter()
                .map(|&bucket| sums[bucket as usize])
                .collect();
        }
        let numerator = ring.mul_truncated(&values, &self.locator, values.len());
        let mut sums = self.at_inverse_roots(ring.field(), dft, numerator);
        slices::mul(ring.field(), &mut sums, &self.scales);
        sums
    }

    fn at_inverse_roots(&self, field: &F, dft: &Dft<F>, polynomial: Vec<F::Elem>) -> Vec<F::Elem> {
        if self.buckets.len() <= FEW_OPEN {
            let mut values = self.roots.clone();
            let mut points = self.roots.clone();
            slices::invert(field, &mut points);
            slices::evaluate(field, &mut values, &polynomial, &points);
            return values;
        }
        let values = dft.evaluate(polynomial);
        // The inverse of ωᵇ is ω to the size less b.
        let at_inverse = |&bucket: &u32| match bucket {
            0 => values[0],
            _ => values[dft.size() - bucket as usize],
        };
        self.buckets.iter().map(at_inverse).collect()
    }
}
