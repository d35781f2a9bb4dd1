//! Probes images f(α₁z^s₁, …, αₙz^sₙ) modulo zʳ − 1, all under one diversifying scaling α.
//!
//! The values at the r-th roots of unity give, by one inverse transform, the sum of the terms in
//! each of r buckets.

use rks_diversify::Scaling;
use rks_field::parallel::Tasks;
use rks_field::{Dft, Field, Rng};
use rks_poly::{Columns, Monomials, Polynomial, ProbeError};
use rks_subst::{Cyclic, CyclicFamily, Evenness, Substitution};

use crate::Error;
use crate::encoding::Space;
use crate::residual::{Grid, Residual};

/// An image as it was probed: for each scaling, each output's values at the roots of unity.
pub(super) struct ImageValues<F: Field> {
    pub cyclic: Cyclic<F>,
    pub values: Vec<Columns<F::Elem>>,
}

/// An image after its transform: for each scaling and output, the sum of the terms in each bucket.
pub(super) struct ImageSums<F: Field> {
    pub cyclic: Cyclic<F>,
    pub sums: Vec<Columns<F::Elem>>,
}

/// Probes images of the reduced polynomial, whose exponents are those of a [`Space`].
pub(super) struct Imager<'a, F: Field> {
    pub residual: Residual<'a, F>,
    pub space: &'a Space,
    pub family: CyclicFamily<'a, F>,
    pub alpha: Scaling<F>,
    lengths: Vec<(usize, f64)>,
}

impl<'a, F: Field> Imager<'a, F> {
    pub fn new(residual: Residual<'a, F>, space: &'a Space, rng: &mut Rng) -> Self {
        let family = CyclicFamily::new(residual.context.group(), space.free_strides());
        Self {
            residual,
            space,
            lengths: family.lengths(),
            family,
            alpha: Scaling::random(residual.field(), residual.variables(), rng),
        }
    }

    /// The cheapest length from `least` to `most` that `is_allowed` accepts.
    pub fn length(
        &self,
        least: usize,
        most: usize,
        is_allowed: &dyn Fn(usize) -> bool,
    ) -> Option<usize> {
        let per_bucket = self.residual.schedule.images.products_per_bucket;
        let price = |&(len, cost): &(usize, f64)| len as f64 * (per_bucket + cost);
        let fitting = self
            .lengths
            .iter()
            .filter(|&&(len, _)| (least..=most).contains(&len) && is_allowed(len));
        fitting
            .min_by(|a, b| price(a).total_cmp(&price(b)))
            .map(|&(len, _)| len)
    }

    /// A substitution that does well on `sample` in `len` buckets.
    pub fn choose(
        &self,
        len: usize,
        sample: &Monomials,
        evenness: Evenness,
        rng: &mut Rng,
    ) -> Substitution {
        let draws = self.residual.schedule.images.draws;
        self.family.choose(len, sample, draws, evenness, rng)
    }

    pub fn cyclic(&self, len: usize, substitution: &Substitution) -> Cyclic<F> {
        self.family
            .reduce(substitution, len)
            .expect("the length divides the group order")
    }

    pub fn dft(&self, len: usize) -> Dft<F> {
        let dft = self.residual.context.group().dft(len);
        dft.expect("the length divides the group order")
    }

    /// The real polynomial, given the values of its reduced terms at α.
    pub fn polynomial(&self, monomials: Monomials, values: Vec<F::Elem>) -> Polynomial<F::Elem> {
        self.space
            .polynomial(self.residual.field(), monomials, values, &self.alpha)
    }

    /// The reduced polynomial's values along a progression.
    pub fn values(
        &self,
        start: &Scaling<F>,
        ratio: &[F::Elem],
        len: usize,
    ) -> Result<Columns<F::Elem>, Error> {
        Ok(self
            .values_from(std::slice::from_ref(start), ratio, len)?
            .remove(0))
    }

    /// The same along parallel progressions, which the box may get in one batch.
    pub fn values_from(
        &self,
        starts: &[Scaling<F>],
        ratio: &[F::Elem],
        len: usize,
    ) -> Result<Grid<F>, ProbeError> {
        debug_assert!(
            self.residual.known.is_empty(),
            "images are of the whole polynomial"
        );
        let field = self.residual.field();
        let starts: Vec<_> = starts.iter().map(Scaling::factors).collect();
        let mut all = self.residual.probe(&starts, ratio, len)?;
        for (columns, start) in all.iter_mut().zip(starts) {
            columns
                .iter_mut()
                .par_each(|column| self.space.reduce_values(field, start, ratio, column));
        }
        Ok(all)
    }

    /// Each output's sums in the buckets of `cyclic`, with the variables scaled by `scaling`.
    pub fn probe(
        &self,
        cyclic: &Cyclic<F>,
        scaling: &Scaling<F>,
    ) -> Result<Columns<F::Elem>, Error> {
        let len = cyclic.buckets();
        Ok(self.sums(len, self.values(scaling, cyclic.ratio(), len)?))
    }

    /// Turns an image's values into its buckets' sums.
    pub fn sums(&self, len: usize, values: Columns<F::Elem>) -> Columns<F::Elem> {
        let dft = self.dft(len);
        values
            .into_iter()
            .par_map(|column| dft.interpolate(column))
            .collect()
    }
}
