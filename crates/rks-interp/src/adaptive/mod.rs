//! The default method. It decides from bounds and counts alone, so a seed fixes every probe.
//!
//! A survey estimates the number of terms. For the least time, peeling or a solve for all candidates
//! then recovers them. Prony's method in the buckets of the survey's image takes the fewest probes, and
//! also the supports on which peeling would stall. Without roots of unity, an image of low degree gives the
//! buckets. Prony's method on the black box itself serves whatever the others leave.
//! This file only chooses among them.

mod buckets;
mod candidates;
mod closing;
mod growth;
mod halves;
mod imager;
mod known_support;
mod listing;
mod loads;
mod peeler;
mod peeling;
mod projection;
mod prony;
mod rough;
mod rounds;
mod singletons;
mod survey;

pub(crate) use known_support::refit;

use rks_diversify::Scaling;
use rks_field::{Field, Rng};
use rks_univariate::engine::ShortSums;

use crate::encoding::{Encoding, Space};
use crate::engine::{Reader, schedule};
use crate::residual::{FoundTerms, Outputs, Residual};
use crate::{Error, Optimize, Setback};
use candidates::Candidates;
use imager::Imager;
use projection::{Engine, PinnedBounds, Projection};
use singletons::Singletons;
use survey::{Finding, Survey};

/// The known terms of `residual` plus the rest. The result is not checked.
pub(crate) fn interpolate<F: Field>(
    residual: Residual<'_, F>,
    goal: Optimize,
    rng: &mut Rng,
) -> Result<Outputs<F>, Error> {
    let space = Space::new(residual.degrees);
    let candidates = space.count();
    let is_worth_surveying = (goal == Optimize::Time || rounds_schedule(residual).is_some())
        && residual.known.is_empty()
        && candidates > residual.schedule.survey.few_candidates;
    let mut found = None;
    if is_worth_surveying {
        found = after_survey(residual, &space, candidates, goal, rng)?;
    }
    if found.is_none() && is_worth_surveying && goal == Optimize::Time {
        found = rough::interpolate(residual, &space, candidates, rng)?;
    }
    let partial = match found {
        Some(found) if found.is_complete => return Ok(found.terms),
        Some(found) => found.terms,
        None => Vec::new(),
    };
    let known = if partial.is_empty() {
        residual.known
    } else {
        &partial
    };
    let found = prony::interpolate(Residual { known, ..residual }, candidates, None, rng)?;
    Ok(found.ok_or(Setback::NoPolynomialFits)?)
}

/// The schedule of Prony's method in buckets, if that suits the revision, the box and its field.
fn rounds_schedule<F: Field>(residual: Residual<'_, F>) -> Option<&'static schedule::Rounds> {
    residual.schedule.rounds.as_ref().filter(|schedule| {
        residual.outputs() <= schedule.most_outputs
            && residual.field().order().bits() >= schedule.least_bits
            && ShortSums::suits(residual.context)
    })
}

/// What the engine finds that the survey points to. `None` if there is none.
fn after_survey<F: Field>(
    residual: Residual<'_, F>,
    space: &Space,
    candidates: usize,
    goal: Optimize,
    rng: &mut Rng,
) -> Result<Option<FoundTerms<F>>, Error> {
    let imager = Imager::new(residual, space, rng);
    let schedule = rounds_schedule(residual);
    let reader = match schedule {
        Some(_) => reader(&imager, goal, rng)?,
        None => None,
    };
    let singletons = reader
        .as_ref()
        .zip(schedule)
        .map(|(reader, schedule)| Singletons::new(reader, schedule, goal));
    let bounds = PinnedBounds::new(residual, space);
    let pinned = bounds.as_ref().map(|bounds| bounds.imager(residual, rng));
    let engine: Engine<F> = |residual, rng| interpolate(residual, Optimize::Probes, rng);
    let projection = bounds
        .as_ref()
        .zip(pinned.as_ref())
        .map(|(bounds, pinned)| Projection::new(bounds, pinned, engine, rng));
    let possible = Candidates::new(space, candidates, projection);
    let mut survey = Survey::new(&imager, goal, possible, singletons.as_ref(), rng);
    let complete = |terms| {
        Some(FoundTerms {
            terms,
            is_complete: true,
        })
    };
    let finding = loop {
        let most = match survey.run(rng)? {
            Finding::Few(most) => most,
            finding => break finding,
        };
        // Structure can make a large polynomial look small, so this is only a try.
        if let Some(found) = prony::interpolate(residual, candidates, Some(most), rng)? {
            return Ok(complete(found));
        }
    };
    let possible = survey.into_candidates();
    Ok(match (finding, &singletons) {
        (Finding::Dense(image, monomials), _) => {
            let beta = match &reader {
                Some(reader) => reader.ratio().clone(),
                None => Scaling::random(residual.field(), residual.variables(), rng),
            };
            complete(known_support::dense(&imager, &monomials, image, &beta)?)
        }
        // In one variable all images of one length are alike, so peeling would stall.
        (Finding::Sparse(image), _) if space.free().count() > 1 => {
            Some(peeling::interpolate(&imager, image, rng)?)
        }
        (Finding::Rounds(image, listed), Some(singletons)) => Some(rounds::interpolate(
            &imager, singletons, image, listed, possible, rng,
        )?),
        _ => None,
    })
}

/// The progressions of the rounds. For the least time there are none unless the exponents fit one
/// bundle, since only then are the first rounds also the first image of peeling.
fn reader<'a, F: Field>(
    imager: &Imager<'a, F>,
    goal: Optimize,
    rng: &mut Rng,
) -> Result<Option<Reader<'a, F>>, Error> {
    let context = imager.residual.context;
    let schedule = imager.residual.schedule;
    let search = match goal {
        Optimize::Time => schedule.peeling.search,
        Optimize::Probes => schedule.prony.search,
    };
    let encoding = Encoding::new(context, imager.space.clone(), search)?;
    let is_suited = goal == Optimize::Probes || encoding.bundles() == 1;
    Ok(is_suited.then(|| Reader::with_encoding(context, encoding, imager.alpha.clone(), rng)))
}
