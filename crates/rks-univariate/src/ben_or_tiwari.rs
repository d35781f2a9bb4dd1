use rks_field::parallel::Tasks;
use rks_field::{DiscreteLog, Field, LogBase, ProductTree, Rng, slices};
use rks_poly::{Columns, ProbeError};

use crate::algorithm::unscale;
use crate::{Bounds, Context, Recurrence, Sampler, Terms, Univariate, UnivariateError};

/// Ben-Or and Tiwari's sparse interpolation: about 2t probes for t terms, by early termination.
///
/// Exponents come from discrete logarithms. The time is quasi-linear in t if the order of the field's units
/// is smooth. Otherwise finding roots and logarithms takes far longer.
#[derive(Clone, Copy, Debug, Default)]
pub struct BenOrTiwari;

impl<F: Field> Univariate<F> for BenOrTiwari {
    fn interpolate(
        &self,
        context: &Context<F>,
        sampler: &Sampler<'_, F::Elem>,
        bounds: Bounds,
        rng: &mut Rng,
    ) -> Result<Vec<Terms<F::Elem>>, UnivariateError> {
        let field = context.field();
        let group = context.group();
        let degree = bounds.degree();
        let base = LogBase::new(group, degree).ok_or_else(|| UnivariateError::DegreeTooLarge {
            degree,
            limit: LogBase::limit(group),
            algorithm: "a discrete logarithm",
        })?;
        let start = field.random_unit(rng);
        let ratio = base.element();
        // After as many probes as there are exponents, trying them all is no dearer.
        let exponents = Bounds::new(degree).terms();
        let most = bounds.terms().saturating_mul(2).min(exponents).max(1);
        let sample = |from: usize, len| {
            sampler(field.mul(start, field.pow(ratio, from as u128)), ratio, len)
        };
        let recurrences = settle(context, most, 1, sample)?;

        let logs = DiscreteLog::new(&base, recurrences.iter().map(Recurrence::order).sum());
        let streams: Vec<Rng> = recurrences.iter().map(|_| rng.fork()).collect();
        let terms = |(recurrence, mut rng): (&Recurrence<F>, Rng)| {
            let (nodes, exponents): (_, Vec<u64>) = if recurrence.values().len() == exponents {
                (
                    slices::powers(field, field.one(), ratio, exponents),
                    (0..=degree).collect(),
                )
            } else {
                let nodes = recurrence.nodes(context, &mut rng)?;
                let exponents = logs.logs(&nodes).into_iter().collect::<Option<_>>()?;
                (nodes, exponents)
            };
            let weights = ProductTree::new(context.ring(), &nodes)
                .weights(&[recurrence.values()])?
                .pop()?;
            Some(unscale(field, start, exponents.into_iter().zip(weights)))
        };
        recurrences
            .iter()
            .zip(streams)
            .par_map(terms)
            .collect::<Option<_>>()
            .ok_or(UnivariateError::Inconsistent)
    }
}

/// Extends sequences until each obeys a linear recurrence or has `most` values.
///
/// `sample(from, len)` gives the next values of all sequences. A sequence that has settled takes no
/// more of them, and those of the longest number at most 2.09 times its order, plus a few. Requests
/// grow to multiples of `granule`, which keeps that many workers busy.
///
/// # Errors
/// Those of `sample`.
pub fn settle<F: Field>(
    context: &Context<F>,
    most: usize,
    granule: usize,
    mut sample: impl FnMut(usize, usize) -> Result<Columns<F::Elem>, ProbeError>,
) -> Result<Vec<Recurrence<F>>, ProbeError> {
    let mut recurrences = Vec::new();
    let mut known = 0;
    let mut wanted = 2 + context.confirmations();
    while wanted > 0 && known < most {
        let granule = granule.clamp(1, known.max(4));
        let len = (wanted / granule * granule).max(granule).min(most - known);
        let columns = sample(known, len)?;
        recurrences.resize_with(columns.len(), || Recurrence::new(context.field()));
        let open = recurrences
            .iter_mut()
            .zip(columns)
            .filter(|(recurrence, _)| recurrence.wanted(context) > 0);
        open.par_each(|(recurrence, values)| recurrence.extend(context.ring(), &values));
        known += len;
        wanted = recurrences
            .iter()
            .map(|recurrence| recurrence.wanted(context))
            .max()
            .unwrap_or(0);
    }
    Ok(recurrences)
}
