//! Prony's method on the black box itself, with early termination: 2T probes for T terms, and T more
//! for each further bundle of exponents.

use rks_diversify::Scaling;
use rks_field::{Field, Rng, slices};
use rks_poly::{Columns, ProbeError, Progression};
use rks_univariate::settle;

use crate::engine::{Reader, Sequence};
use crate::residual::{Outputs, Residual};
use crate::{Error, Setback};

/// The known terms plus the rest, or `None` if that takes more than `most` probes. At most
/// `candidates` monomials fit the bounds, so that many probes always suffice.
pub(super) fn interpolate<F: Field>(
    residual: Residual<'_, F>,
    candidates: usize,
    most: Option<usize>,
    rng: &mut Rng,
) -> Result<Option<Outputs<F>>, Error> {
    let context = residual.context;
    let schedule = residual.schedule;
    let degrees = residual.degrees;
    let meter = residual.prober.meter();
    let stage = match residual.known {
        [] => "Prony's method",
        _ => "finishing by Prony's method",
    };
    meter.announce(stage, 0);
    let start = Scaling::random(residual.field(), residual.variables(), rng);
    let reader = Reader::new(context, schedule, degrees, start, rng)?;
    // Each known term that is false is one more term of the residual.
    let false_terms = residual.known.iter().map(|known| known.len()).max();
    let terms = residual
        .terms
        .get()
        .saturating_add(false_terms.unwrap_or(0));
    let by_terms = terms
        .saturating_mul(2)
        .saturating_add(context.confirmations());
    let length = candidates
        .min(by_terms)
        .min(most.unwrap_or(usize::MAX))
        .max(1);

    let mut known_values = vec![Vec::new(); residual.known.len()];
    let sample = |from, len| next_values(residual, &reader, &mut known_values, from, len);
    let mut sequences = Vec::new();
    for recurrence in settle(context, length, schedule.prony.granule, sample)? {
        let is_dense = recurrence.values().len() >= candidates;
        let mut sequence = Sequence::from(recurrence);
        if is_dense {
            sequence.treat_as_dense(degrees);
        }
        if sequence.wanted(&reader) > 0 {
            return if length == by_terms {
                Err(residual.terms.exceeded())
            } else {
                Ok(None)
            };
        }
        sequences.push(sequence);
    }

    meter.announce("reading exponents", 0);
    let evaluate = |along: Progression<'_, F::Elem>| {
        residual.progression(along.start(), along.ratio(), along.len())
    };
    let readings = reader.finish(sequences, evaluate, rng)?;
    let found: Option<Outputs<F>> = readings.into_iter().collect();
    let found = found.ok_or(Setback::NoPolynomialFits)?;
    Ok(Some(residual.with_known(found)))
}

/// The residual's `len` values from the place `from` on, along the first progression.
///
/// Each evaluation of the known terms passes over all of them, so they are evaluated far ahead.
fn next_values<F: Field>(
    residual: Residual<'_, F>,
    reader: &Reader<'_, F>,
    known_values: &mut Columns<F::Elem>,
    from: usize,
    len: usize,
) -> Result<Columns<F::Elem>, ProbeError> {
    let field = residual.field();
    let all = reader.progression(0, 4 * (from + len));
    let start = all.point(field, from);
    let mut columns = residual.probe(&[&start], all.ratio(), len)?.remove(0);
    for ((column, ahead), known) in columns.iter_mut().zip(known_values).zip(residual.known) {
        if ahead.len() < from + len {
            *ahead = known.along(residual.context.ring(), all);
        }
        slices::sub(field, column, &ahead[from..]);
    }
    Ok(columns)
}
