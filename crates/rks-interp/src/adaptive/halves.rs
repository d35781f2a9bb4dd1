//! Doubles an image at several scalings without probing for the buckets that turn out empty.
//!
//! Doubling splits each bucket b in two halves with the sums s and s′. The old points give s + s′, and the
//! new points ωᵇ(s − s′). If the first scaling shows one half to be empty, the second follows from the
//! first at every other scaling. A hash that is like chance leaves few such buckets. On a block of a
//! lattice it can be every one.

use rks_diversify::Scaling;
use rks_field::{Field, slices};
use rks_linalg::engine::OpenBuckets;
use rks_poly::Columns;

use super::imager::{ImageValues, Imager};
use crate::Error;
use crate::engine::schedule::EMPTY_HALF_SHARE;

/// The values at the new points, which begin at `starts`, for each scaling of the `shorter` image.
pub(super) fn new_values<F: Field>(
    imager: &Imager<'_, F>,
    shorter: &ImageValues<F>,
    starts: &[Scaling<F>],
) -> Result<Vec<Columns<F::Elem>>, Error> {
    let field = imager.residual.field();
    let context = imager.residual.context;
    let len = shorter.cyclic.buckets();
    let ratio = shorter.cyclic.ratio();
    let dft = imager.dft(len);
    let mut values = imager.values_from(&starts[..1], ratio, len)?;
    let totals = imager.sums(len, shorter.values[0].clone());
    let differences = imager.sums(len, values[0].clone());
    let roots = slices::powers(field, field.one(), dft.root(), len);
    let square = |x| field.mul(x, x);
    let mut has_empty_half = vec![true; len];
    for (totals, differences) in totals.iter().zip(&differences) {
        for (bucket, mark) in has_empty_half.iter_mut().enumerate().filter(|one| *one.1) {
            *mark = square(differences[bucket]) == field.mul(roots[bucket], square(totals[bucket]));
        }
    }
    if has_empty_half.iter().filter(|&&is_known| is_known).count() <= len / EMPTY_HALF_SHARE {
        values.extend(imager.values_from(&starts[1..], ratio, len)?);
        return Ok(values);
    }

    let open = OpenBuckets::all(field, &dft).without(context.ring(), &dft, &has_empty_half);
    let count = open.buckets().len();
    let probed = imager.values_from(&starts[1..], ratio, count)?;
    for (old, probed) in shorter.values[1..].iter().zip(probed) {
        let mut columns = Vec::new();
        for (output, mut first_values) in probed.into_iter().enumerate() {
            let mut sums = dft.interpolate(old[output].clone());
            for (bucket, sum) in sums.iter_mut().enumerate() {
                let inverse = has_empty_half[bucket]
                    .then(|| field.inv(totals[output][bucket]))
                    .flatten();
                let factor =
                    field.mul(differences[output][bucket], inverse.unwrap_or(field.zero()));
                *sum = field.mul(*sum, factor);
            }
            if count > 0 {
                slices::sub(field, &mut first_values, &dft.evaluate(sums.clone()));
                let open_sums = open.sums(context.ring(), &dft, first_values);
                for (&bucket, sum) in open.buckets().iter().zip(open_sums) {
                    sums[bucket as usize] = sum;
                }
            }
            columns.push(dft.evaluate(sums));
        }
        values.push(columns);
    }
    Ok(values)
}
