//! Zippel's method: one variable at a time, assuming that a coefficient that was zero stays zero.

use std::collections::BTreeSet;

use rks_diversify::Scaling;
use rks_field::{Field, ProductTree, Rng};
use rks_poly::{Monomials, Polynomial};
use rks_univariate::Bounds;

use super::baselines::kronecker;
use crate::residual::{Outputs, Residual, walk_grid};
use crate::{Error, Setback};

pub(crate) fn zippel<F: Field>(
    residual: Residual<'_, F>,
    rng: &mut Rng,
) -> Result<Outputs<F>, Error> {
    let field = residual.field();
    let variables = residual.variables();
    let outputs = residual.outputs();
    if variables == 0 {
        return kronecker(residual, rng);
    }
    // The variables that are not done yet stay at this point.
    let anchor = Scaling::random(field, variables, rng);
    // The monomials in the variables so far that some output has.
    let mut skeleton = vec![vec![0; variables]];
    let mut terms = vec![Vec::new(); outputs];
    for (variable, degree) in residual.degrees.highest().into_iter().enumerate() {
        let beta = Scaling::random_for(field, (0..variables).map(|other| other < variable), rng);
        let nodes = Monomials::from_exponents(variables, &skeleton).values(field, beta.factors());
        if nodes.iter().collect::<rustc_hash::FxHashSet<_>>().len() < nodes.len() {
            return Err(Setback::Coincidence.into());
        }
        let tree = ProductTree::new(residual.context.ring(), &nodes);
        // The coefficients of the skeleton's monomials, as polynomials in the next variable.
        // Each value of that variable costs one probe a monomial and one Vandermonde solve.
        let sample = |start, ratio, len: usize| {
            let size = nodes.len();
            let values = len.saturating_mul(size).saturating_mul(outputs);
            residual.prober.meter().check_room::<F::Elem>(values)?;
            let [start, step] = [start, ratio].map(|factor| {
                let mut factors = vec![field.one(); variables];
                factors[variable] = factor;
                factors
            });
            let rows = |starts: &[Scaling<F>], ratio: &[F::Elem], len| {
                let row = |start: &Scaling<F>| residual.progression(start.factors(), ratio, len);
                starts.iter().map(row).collect()
            };
            let steps = [&step[..], beta.factors()];
            let grid = walk_grid(anchor.then(&start), steps, [len, size], &rows)?;
            let sums: Vec<_> = grid.iter().flatten().map(Vec::as_slice).collect();
            let weights = tree.weights(&sums).expect("the nodes are distinct");
            let column = |index: usize| {
                let own = weights.iter().skip(index / size).step_by(outputs);
                own.map(|row| row[index % size]).collect()
            };
            Ok((0..outputs * size).map(column).collect())
        };
        let bounds = Bounds::new(degree).with_terms(residual.terms.get());
        let images = residual
            .univariate
            .interpolate(residual.context, &sample, bounds, rng)?;
        let mut images = images.into_iter();
        for terms in &mut terms {
            terms.clear();
            for (monomial, image) in skeleton.iter().zip(&mut images) {
                for (exponent, coefficient) in image {
                    let mut exponents = monomial.clone();
                    exponents[variable] = exponent;
                    terms.push((coefficient, exponents));
                }
            }
            if terms.len() > residual.terms.get() {
                return Err(residual.terms.exceeded());
            }
        }
        let distinct: BTreeSet<_> = terms.iter().flatten().map(|term| &term.1).collect();
        skeleton = distinct.into_iter().cloned().collect();
        if skeleton.is_empty() {
            break;
        }
    }
    let unscale = anchor.inverse();
    Ok(terms
        .into_iter()
        .map(|terms| unscale.apply(Polynomial::from_terms(field, variables, terms)))
        .collect())
}
