//! Ever longer images under one substitution. Multiplying the length keeps every earlier probe.

use rks_diversify::Scaling;
use rks_field::Field;
use rks_field::parallel::{self, GRAIN, Tasks};
use rks_poly::Columns;
use rks_subst::{Cyclic, Substitution};

use super::halves;
use super::imager::{ImageSums, ImageValues, Imager};
use crate::Error;

pub(super) struct GrowingImage<'a, F: Field> {
    pub imager: &'a Imager<'a, F>,
    /// Each image is probed at all of these. The first is the imager's α.
    scalings: Vec<Scaling<F>>,
    first_length: usize,
    substitution: Substitution,
    last: Option<ImageValues<F>>,
    /// Whether time is spent to save the probes of empty buckets.
    pub spares_probes: bool,
}

impl<'a, F: Field> GrowingImage<'a, F> {
    pub fn new(
        imager: &'a Imager<'a, F>,
        scalings: Vec<Scaling<F>>,
        first_length: usize,
        substitution: Substitution,
    ) -> Self {
        Self {
            imager,
            scalings,
            first_length,
            substitution,
            last: None,
            spares_probes: false,
        }
    }

    /// Forgets the images so far.
    pub fn restart(&mut self, substitution: Substitution) {
        self.substitution = substitution;
        self.last = None;
    }

    /// A small multiple of `len` keeps its probes. Failing that, any length of up to six times will do.
    pub fn length_after(&self, len: Option<usize>) -> Option<usize> {
        let Some(len) = len else {
            return self
                .imager
                .length(self.first_length, 4 * self.first_length, &|_| true);
        };
        let multiple = self
            .imager
            .length(2 * len, 3 * len, &|longer| longer.is_multiple_of(len));
        multiple.or_else(|| self.imager.length(2 * len, 6 * len, &|_| true))
    }

    pub fn next_length(&self) -> Option<usize> {
        self.length_after(self.last.as_ref().map(|image| image.cyclic.buckets()))
    }

    /// The values of the last image.
    pub fn take_values(&mut self) -> ImageValues<F> {
        self.last.take().expect("an image was probed")
    }

    /// The last image's sums at the first `depth` scalings.
    pub fn sums(&self, depth: usize) -> ImageSums<F> {
        let image = self.last.as_ref().expect("an image was probed");
        let sums =
            |values: &Columns<F::Elem>| self.imager.sums(image.cyclic.buckets(), values.clone());
        ImageSums {
            cyclic: image.cyclic.clone(),
            sums: image.values.iter().take(depth).par_map(sums).collect(),
        }
    }

    /// Probes the image of this length. If the last is k times shorter, it has every k-th value.
    pub fn grow(&mut self, len: usize) -> Result<(), Error> {
        let imager = self.imager;
        let field = imager.residual.field();
        let cyclic = imager.cyclic(len, &self.substitution);
        let is_part = |image: &ImageValues<F>| {
            let times = (len / image.cyclic.buckets()) as u128;
            let powers = cyclic.ratio().iter().map(|&x| field.pow(x, times));
            len.is_multiple_of(image.cyclic.buckets())
                && powers.eq(image.cyclic.ratio().iter().copied())
        };
        let values = match self.last.take().filter(is_part) {
            Some(shorter) => self.fill_in(&cyclic, shorter)?,
            None => imager.values_from(&self.scalings, cyclic.ratio(), len)?,
        };
        self.last = Some(ImageValues { cyclic, values });
        Ok(())
    }

    /// The values of `longer` at each scaling, given those of a `shorter` image.
    fn fill_in(
        &self,
        longer: &Cyclic<F>,
        shorter: ImageValues<F>,
    ) -> Result<Vec<Columns<F::Elem>>, Error> {
        let imager = self.imager;
        let times = longer.buckets() / shorter.cyclic.buckets();
        let mut starts = self.scalings.clone();
        let mut cosets = Vec::new();
        for _ in 1..times {
            starts = starts
                .iter()
                .map(|start| start.then(longer.ratio()))
                .collect();
            cosets.push(if self.spares_probes && times == 2 {
                halves::new_values(imager, &shorter, &starts)?
            } else {
                imager.values_from(&starts, shorter.cyclic.ratio(), shorter.cyclic.buckets())?
            });
        }
        cosets.insert(0, shorter.values);
        let interleave = |scaling: usize, output: usize| {
            let mut values = parallel::filled(imager.residual.field().zero(), longer.buckets());
            values
                .chunks_mut(GRAIN * times)
                .enumerate()
                .par_each(|(task, values)| {
                    for (offset, coset) in cosets.iter().enumerate() {
                        let slots = values[offset..].iter_mut().step_by(times);
                        slots
                            .zip(&coset[scaling][output][task * GRAIN..])
                            .for_each(|(slot, &value)| *slot = value);
                    }
                });
            values
        };
        let columns = |scaling| {
            (0..imager.residual.outputs())
                .map(|output| interleave(scaling, output))
                .collect()
        };
        Ok((0..starts.len()).map(columns).collect())
    }
}
