//! The engine for the least time: adds images until peeling has emptied them all.
//!
//! This file decides which images to probe and when to stop. `peeler.rs` decodes them.

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng};
use rks_subst::Evenness;

use super::imager::{ImageSums, Imager};
use super::peeler::Peeler;
use crate::Error;
use crate::encoding::Encoding;
use crate::engine::schedule::Peeling;
use crate::residual::FoundTerms;

/// An estimate of the remaining terms is too rough to refuse anything below this many.
const LEAST_REFUSED_ESTIMATE: usize = 1 << 12;

/// The images so far.
#[derive(Default)]
struct History {
    lengths: Vec<usize>,
    /// How many of them freed next to no term.
    fruitless: usize,
}

impl History {
    /// Whether Prony's method should take the `remaining` terms.
    fn should_stop(&self, schedule: &Peeling, remaining: usize) -> bool {
        self.lengths.len() >= 3 && remaining <= schedule.leftover
            || self.fruitless > schedule.most_fruitless
            || self.lengths.len() == schedule.most_images
    }

    /// The buckets that all further images should have together, for this many terms in all.
    fn lacking(&self, schedule: &Peeling, terms: usize) -> f64 {
        schedule.buckets_per_term * terms as f64 - self.lengths.iter().sum::<usize>() as f64
    }

    /// The length of the next image. A length that differs from the earlier ones is preferred, since
    /// two terms that collide modulo one length are likelier to do so again.
    fn next_length<F: Field>(
        &self,
        imager: &Imager<'_, F>,
        terms: usize,
        remaining: usize,
    ) -> Option<usize> {
        let schedule = &imager.residual.schedule.peeling;
        let lacking = self.lacking(schedule, terms);
        let share = if self.lengths.len() == 1 {
            schedule.second_share * lacking
        } else {
            lacking
        };
        let restart = schedule.restart_share * remaining as f64;
        let wanted = (share.max(restart) as usize).max(schedule.least_length);
        let is_new = |len| !self.lengths.contains(&len);
        imager
            .length(wanted, wanted + wanted / schedule.length_slack, &is_new)
            .or_else(|| imager.length(wanted, 2 * wanted, &|_| true))
            .or_else(|| imager.length(wanted / 2, wanted, &|_| true))
    }
}

/// Peels each output, starting with the survey's last image.
pub(super) fn interpolate<F: Field>(
    imager: &Imager<'_, F>,
    first: ImageSums<F>,
    rng: &mut Rng,
) -> Result<FoundTerms<F>, Error> {
    let residual = imager.residual;
    let space = imager.space;
    let schedule = &residual.schedule.peeling;
    let field = residual.field();
    let meter = residual.prober.meter();
    let encoding = Encoding::new(residual.context, space.clone(), schedule.search)?;
    // The survey ends at about four terms a bucket.
    let decoder = encoding.decoder(4 * first.cyclic.buckets());
    let peeler = |_| Peeler::new(field, &decoder, space.layout(), encoding.bundles());
    let mut peelers: Vec<_> = (0..residual.outputs()).map(peeler).collect();
    let found = |peelers: &[Peeler<'_, F>]| peelers.iter().map(Peeler::found).sum::<usize>();
    let mut history = History::default();
    let mut image = first;
    meter.announce("peeling", 0);
    loop {
        let len = image.cyclic.buckets();
        let found_before = found(&peelers);
        add_image(imager, &encoding, image, &mut peelers)?;
        peelers.iter_mut().par_each(Peeler::peel);
        history.lengths.push(len);
        history.fruitless +=
            usize::from(found(&peelers) - found_before <= len / schedule.buckets_per_fruit);

        // The output with the most terms left decides on the next image, which serves all.
        let open = peelers.iter().filter(|peeler| !peeler.is_done());
        let Some(neediest) = open.max_by_key(|peeler| peeler.remaining()) else {
            break;
        };
        let remaining = neediest.remaining();
        let terms = neediest.found() + remaining;
        // False terms and rough estimates can exceed a true bound, but not by a factor of two.
        let too_many = residual.terms.get().saturating_mul(2);
        if neediest.found() > too_many || remaining > too_many.max(LEAST_REFUSED_ESTIMATE) {
            return Err(residual.terms.exceeded());
        }
        if history.should_stop(schedule, remaining) {
            break;
        }
        let Some(len) = history.next_length(imager, terms, remaining) else {
            break;
        };
        let buckets = history.lacking(schedule, terms).max(len as f64) as usize;
        meter.announce("peeling", (buckets * (encoding.bundles() + 1)) as u64);
        let sample = neediest.sample(imager.family.sample_size(len));
        let cyclic = imager.cyclic(len, &imager.choose(len, &sample, Evenness::Ordinary, rng));
        image = ImageSums {
            sums: vec![imager.probe(&cyclic, &imager.alpha)?],
            cyclic,
        };
    }
    let is_complete = peelers.iter().all(Peeler::is_done);
    let polynomial = |peeler: Peeler<'_, F>| {
        let (monomials, values) = peeler.into_terms();
        imager.polynomial(monomials, values)
    };
    Ok(FoundTerms {
        terms: peelers.into_iter().par_map(polynomial).collect(),
        is_complete,
    })
}

/// Probes `image` again for each bundle of exponents that it lacks, and gives it to the outputs that need it.
fn add_image<F: Field>(
    imager: &Imager<'_, F>,
    encoding: &Encoding<F>,
    image: ImageSums<F>,
    peelers: &mut [Peeler<'_, F>],
) -> Result<(), Error> {
    let cyclic = image.cyclic;
    let mut by_scaling = image.sums;
    for bundle in by_scaling.len() - 1..encoding.bundles() {
        let scaling = imager.alpha.then(encoding.scaling(bundle).factors());
        by_scaling.push(imager.probe(&cyclic, &scaling)?);
    }
    let hash = cyclic.hash(imager.space.layout(), 2 * cyclic.buckets());
    let open = peelers
        .iter_mut()
        .enumerate()
        .filter(|(_, peeler)| !peeler.is_done());
    open.par_each(|(output, peeler)| {
        let sums: Vec<_> = by_scaling.iter().map(|sums| &sums[output][..]).collect();
        peeler.add_image(&hash, &sums);
    });
    Ok(())
}
