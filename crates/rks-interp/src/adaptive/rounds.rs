//! The engine for the fewest probes: Prony's method in each bucket of one image.
//!
//! Round j probes the image at the j-th point of a progression. Each bucket's sums then form a sum of
//! as many geometric sequences as it has terms. A bucket of m terms is *closed* after 2m rounds, and is
//! subtracted from then on, so that a round needs only one probe for each bucket that is still open.
//! That makes two probes a term, as for Prony's method on the black box, but all the problems are tiny.
//!
//! This file decides which rounds to probe. `buckets.rs` keeps the sums, and `closing.rs` reads them.

use std::sync::OnceLock;

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng};
use rks_poly::Monomials;
use rks_univariate::engine::ShortSums;

use super::buckets::Buckets;
use super::candidates::Candidates;
use super::closing::BucketSolver;
use super::imager::{ImageSums, Imager};
use super::listing::Listing;
use super::singletons::Singletons;
use crate::Error;
use crate::residual::{FoundTerms, walk_grid};

/// Goes on from the survey's `image`. Once the candidates are `listed`, no bucket takes more probes than it
/// has of them, and further bundles take none.
pub(super) fn interpolate<F: Field>(
    imager: &Imager<'_, F>,
    singletons: &Singletons<'_, F>,
    image: ImageSums<F>,
    listed: Option<Monomials>,
    mut candidates: Candidates<'_, F>,
    rng: &mut Rng,
) -> Result<FoundTerms<F>, Error> {
    let residual = imager.residual;
    let space = imager.space;
    let reader = singletons.reader;
    let schedule = singletons.schedule;
    let ImageSums { cyclic, sums } = image;
    let field = residual.field();
    let len = cyclic.buckets();
    let hash = cyclic.hash(space.layout(), 4 * len);
    let ratio = space.reduce(reader.ratio());
    let list = |monomials: Monomials, hash: &_| {
        Listing::new(field, &monomials, ratio.factors(), hash, len)
    };
    let listing = listed.map(|monomials| list(monomials, &hash));
    let solver = BucketSolver {
        singletons,
        short_sums: ShortSums::new(residual.context, ratio.factors()),
        decoder: reader
            .encoding()
            .decoder(if listing.is_some() { 0 } else { 4 * len }),
        hash,
        listing: listing.map_or_else(OnceLock::new, OnceLock::from),
        len,
    };
    let progressions = || solver.listing.get().map_or(reader.bundles(), |_| 1);
    let dft = imager.dft(len);
    let start = |output: usize| {
        let (first, further) = sums.split_at(singletons.rounds);
        let first = first
            .iter()
            .flat_map(|sums| &sums[output])
            .copied()
            .collect();
        let further = further[..progressions() - 1]
            .iter()
            .map(|sums| sums[output].clone());
        Buckets::new(&dft, &solver, [first].into_iter().chain(further).collect())
    };
    let mut outputs: Vec<_> = (0..residual.outputs()).map(start).collect();
    drop(sums);

    let meter = residual.prober.meter();
    meter.announce("Prony's method in buckets", 0);
    let probes_before = meter
        .probes()
        .saturating_sub((singletons.rounds * len) as u64);
    let mut rounds = singletons.rounds;
    let is_complete = loop {
        outputs
            .iter_mut()
            .par_try_map(|buckets| buckets.close(rounds))?;
        let least_terms =
            |buckets: &Buckets<'_, F>| buckets.found() + buckets.open() * (rounds / 2);
        let least_terms = outputs.iter().map(least_terms).max().unwrap_or(0);
        if least_terms > residual.terms.get() {
            return Err(residual.terms.exceeded());
        }
        // The output with the most open buckets decides on the probes, which serve all.
        let open = outputs.iter().map(Buckets::open).max().unwrap_or(0);
        let steps = rounds * (len + outputs.iter().map(Buckets::found).max().unwrap_or(0));
        if open == 0 || (steps / schedule.steps_per_probe) as u64 > meter.probes() - probes_before {
            break open == 0;
        }
        // An uneven hash ends the survey early, before a list could pay. Now one may.
        let like_length = least_terms / schedule.heavy_load;
        if solver.listing.get().is_none()
            && like_length > len
            && let Some(monomials) =
                candidates.take_if_few(singletons.listed_load(), like_length, least_terms, rng)?
        {
            solver.listing.get_or_init(|| list(monomials, &solver.hash));
        }
        let more = match solver.listing.get() {
            Some(_) if rounds < 2 * schedule.growth => 1,
            _ => 2 * (rounds / 2 / schedule.growth).max(1),
        };
        // A further bundle needs one round for each term, which is one for every two of the first.
        for bundle in 0..progressions() {
            let share = if bundle == 0 { 1 } else { 2 };
            let start = reader.scaling(bundle, rounds / share);
            let steps = [reader.ratio().factors(), cyclic.ratio()];
            let rows = (rounds + more) / share - rounds / share;
            let values = walk_grid(start, steps, [rows, open], &|starts, ratio, len| {
                imager.values_from(starts, ratio, len)
            })?;
            for columns in values {
                outputs
                    .iter_mut()
                    .zip(columns)
                    .par_each(|(buckets, values)| buckets.add_round(bundle, values));
            }
        }
        rounds += more;
    };
    let polynomial = |buckets: Buckets<'_, F>| {
        let (packed, values) = buckets.into_terms();
        let monomials = Monomials::from_packed(space.layout().clone(), packed);
        imager.polynomial(monomials, values)
    };
    Ok(FoundTerms {
        terms: outputs.into_iter().par_map(polynomial).collect(),
        is_complete,
    })
}
