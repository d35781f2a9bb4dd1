//! Measures the bounds of the numerators, on the axes.
//!
//! The axes give the spans. They also give each *share* x·(∂N/∂x)/N at the center, and by Euler's
//! identity all terms of N have the weighted degree k exactly if the weighted sum of the shares is k.
//! So homogeneity costs no probe, and its weights are a small integer relation among the shares.

use rks_field::{Field, slices};
use rks_interp::Setback;
use rks_linalg::small_relation;
use rks_poly::Span;
use rks_univariate::Fraction;
use rks_univariate::engine::span_of;

use super::axes::{AxisLines, FitRequest, slope};
use super::bounds::{Bounds, Form};
use crate::curve::Curves;
use crate::schedule::LINES_AT_ONCE;
use crate::{Error, schedule};

/// The forms, and the bounds of the numerators with these total `degrees`. `is_divisor` marks the
/// variables that some denominator has.
pub(super) fn measure<F: Field>(
    lines: &mut AxisLines<'_, F>,
    request: FitRequest<'_, F>,
    degrees: &[u64],
    is_divisor: &[bool],
) -> Result<(Vec<Form>, Vec<Bounds>), Error> {
    let curves = lines.curves;
    let field = curves.field();
    let variables = is_divisor.len();
    let mut spans = vec![Vec::with_capacity(variables); degrees.len()];
    let mut shares = vec![Vec::with_capacity(variables); degrees.len()];
    let mut values = Vec::new();
    for first in (0..variables).step_by(LINES_AT_ONCE) {
        for axis in lines.fit_axes(first..variables.min(first + LINES_AT_ONCE), request)? {
            if values.is_empty() {
                let at_center = |image: &Fraction<_>| slices::sum(field, image.numerator());
                values = axis.iter().map(at_center).collect();
            }
            for (output, image) in axis.iter().enumerate() {
                spans[output].push(span_of(field, image.numerator()).ok_or(Setback::Coincidence)?);
                shares[output].push(slope(curves.ring(), image.numerator()));
            }
        }
    }
    if !slices::invert(field, &mut values) {
        return Err(Setback::Coincidence.into());
    }
    for (shares, &inverse) in shares.iter_mut().zip(&values) {
        slices::scale(field, shares, inverse);
    }

    let size = |output: &usize| {
        spans[*output]
            .iter()
            .fold(1u64, |size, span| size.saturating_mul(span.steps() + 1))
    };
    let largest = (0..degrees.len()).max_by_key(size).unwrap_or(0);
    let mut forms = vec![vec![1; variables]];
    // Symbols that multiply quotients are too many for a lattice, but no denominator has them.
    let mut candidates = relations(curves, &spans[largest], &shares[largest]);
    candidates.push(is_divisor.iter().map(|&is| i64::from(!is)).collect());
    for form in candidates {
        if !forms.contains(&form) && form.iter().filter(|&&weight| weight != 0).count() > 1 {
            forms.push(form);
        }
    }
    let prime = u64::try_from(field.characteristic()).unwrap_or(u64::MAX);
    let mut all = Vec::with_capacity(degrees.len());
    for ((spans, shares), &degree) in spans.into_iter().zip(&shares).zip(degrees) {
        let range = |form: &Form| {
            shared_degree(field, prime, form, &spans, shares).map(|degree| [degree; 2])
        };
        let mut ranges: Vec<_> = forms.iter().map(range).collect();
        let least = ranges[0].map_or(0, |[least, _]| least.clamp(0, degree as i64));
        ranges[0] = Some([least, degree as i64]);
        all.push(Bounds { spans, ranges });
    }
    Ok((forms, all))
}

/// Independent forms in which the numerator with these spans and shares is homogeneous.
fn relations<F: Field>(curves: Curves<'_, F>, spans: &[Span], shares: &[F::Elem]) -> Vec<Form> {
    let field = curves.field();
    let schedule = &curves.schedule.denominators;
    let mut free: Vec<usize> = (0..spans.len())
        .filter(|&variable| spans[variable].steps() > 0)
        .collect();
    let mut forms = Vec::new();
    while (2..=schedule.lattice_variables).contains(&free.len()) {
        let values: Vec<_> = free.iter().map(|&variable| shares[variable]).collect();
        let Some(relation) = small_relation(field, &values, schedule.lattice_margin) else {
            break;
        };
        let Some(first) = (0..free.len()).find(|&place| relation[place] != 0) else {
            break;
        };
        let mut form = vec![0; spans.len()];
        for (&variable, &weight) in free.iter().zip(&relation) {
            form[variable] = weight * relation[first].signum();
        }
        forms.push(form);
        // Any further relation can be freed of this variable.
        free.remove(first);
    }
    forms
}

/// The value that `form` has for all terms, if there is one and the characteristic `prime` can tell it.
fn shared_degree<F: Field>(
    field: &F,
    prime: u64,
    form: &[i64],
    spans: &[Span],
    shares: &[F::Elem],
) -> Option<i64> {
    let mut sum = field.zero();
    let mut reach = 0u64;
    for ((&weight, span), &share) in form.iter().zip(spans).zip(shares) {
        sum = field.add(sum, field.mul(field.embed_signed(weight), share));
        reach = reach.saturating_add(weight.unsigned_abs().saturating_mul(span.high()));
    }
    // Moved up by the reach, the degree is a small natural number.
    let mut digits = vec![0; field.digit_count()];
    field.decompose(field.add(sum, field.embed(reach)), &mut digits);
    let is_small =
        reach < prime / 2 && digits[0] <= 2 * reach && digits[1..].iter().all(|&digit| digit == 0);
    is_small.then(|| digits[0] as i64 - reach as i64)
}

/// The subsets of variables whose degrees may narrow `bounds`, and about the probes that their lines take.
pub(super) fn telling_subsets(
    schedule: &schedule::Denominators,
    bounds: &Bounds,
) -> (Vec<Vec<usize>>, usize) {
    let total = bounds.total()[1] as u64;
    // A variable that reaches the total degree alone does so in any subset.
    let is_telling = |variable: &usize| {
        bounds.spans[*variable].steps() > 0 && bounds.spans[*variable].high() < total
    };
    let telling: Vec<usize> = (0..bounds.spans.len()).filter(is_telling).collect();
    let mut subsets = Vec::new();
    let mut price = 0;
    if telling.len() <= schedule.subset_variables {
        for members in (0..1u32 << telling.len()).filter(|members| members.count_ones() > 1) {
            let places = (0..telling.len()).filter(|place| members >> place & 1 == 1);
            let subset: Vec<usize> = places.map(|place| telling[place]).collect();
            let degree = subset.iter().map(|&i| bounds.spans[i].high()).sum();
            price += total.min(degree) as usize + 2;
            subsets.push(subset);
        }
    }
    (subsets, price)
}
