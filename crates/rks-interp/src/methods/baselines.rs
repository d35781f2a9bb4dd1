//! The two baselines that need one substitution without collisions.

use rks_diversify::Scaling;
use rks_field::{DiscreteLog, Field, LogBase, Rng, slices};
use rks_poly::Polynomial;
use rks_subst::{Family, KlivansSpielman, Kronecker};
use rks_univariate::Terms;

use super::term_bound::term_bound;
use crate::engine::schedule::KLIVANS_SPIELMAN_COLLISION;
use crate::residual::{Outputs, Residual};
use crate::{Error, Setback};

/// One image of degree Dⁿ.
pub(crate) fn kronecker<F: Field>(
    residual: Residual<'_, F>,
    rng: &mut Rng,
) -> Result<Outputs<F>, Error> {
    let field = residual.field();
    let variables = residual.variables();
    let highest = residual.degrees.highest();
    let needed_bits: f64 = highest
        .iter()
        .map(|&degree| (degree as f64 + 1.0).log2())
        .sum();
    if needed_bits >= field.bits() {
        return Err(Error::field_too_small(
            "plain Kronecker substitution, whose degree is D^n,",
            needed_bits,
            field.bits(),
        ));
    }
    let kronecker = Kronecker::new(&highest)?;
    let unscaled = Scaling::identity(field, variables);
    let terms = residual.terms.get();
    let images = residual.image(&unscaled, kronecker.substitution(), terms, rng)?;
    let polynomial = |image: Terms<F::Elem>| {
        let terms = image.into_iter().map(|(e, c)| (c, kronecker.invert(e)));
        Polynomial::from_terms(field, variables, terms)
    };
    Ok(images.into_iter().map(polynomial).collect())
}

/// n images under one substitution. Each after the first has one variable scaled, which multiplies
/// a coefficient by a power that shows its exponent. The first variable's follows from the degree.
pub(crate) fn klivans_spielman<F: Field>(
    residual: Residual<'_, F>,
    attempt: usize,
    rng: &mut Rng,
) -> Result<Outputs<F>, Error> {
    let field = residual.field();
    let variables = residual.variables();
    let highest = residual.degrees.highest();
    let family = |terms| {
        Ok(Box::new(KlivansSpielman::new(
            &highest,
            terms,
            KLIVANS_SPIELMAN_COLLISION,
        )?) as Box<dyn Family>)
    };
    let terms = term_bound(residual, attempt, family, rng)?;
    let substitution = family(terms)?.draw(rng);
    let alpha = Scaling::random(field, variables, rng);
    let widest = highest.iter().skip(1).copied().max().unwrap_or(0);
    let base = LogBase::new(residual.context.group(), widest).ok_or_else(|| {
        Error::field_too_small("reading an exponent", (widest as f64).log2(), field.bits())
    })?;

    let tasks: Vec<_> = (0..variables.max(1))
        .map(|variable| (variable, rng.fork()))
        .collect();
    let image = |(variable, mut rng): (usize, Rng)| {
        let mut factors = vec![field.one(); variables];
        if variable > 0 {
            factors[variable] = base.element();
        }
        let start = alpha.then(&factors);
        let mut images = residual.image(&start, &substitution, terms, &mut rng)?;
        images
            .iter_mut()
            .for_each(|image| image.sort_unstable_by_key(|term| term.0));
        Ok(images)
    };
    let images: Vec<Vec<Terms<F::Elem>>> =
        residual.prober.run_tasks::<_, _, Error>(tasks, image)?;

    let logs = DiscreteLog::new(&base, terms.saturating_mul(variables));
    let polynomial = |output: usize| {
        let (degrees, coefficients): (Vec<u64>, Vec<_>) = images[0][output].iter().copied().unzip();
        let mut inverses = coefficients.clone();
        let mut exponents = vec![vec![0; variables]; degrees.len()];
        slices::invert(field, &mut inverses);
        for (variable, image) in images.iter().enumerate().skip(1) {
            let (scaled_degrees, mut factors): (Vec<u64>, Vec<_>) =
                image[output].iter().copied().unzip();
            (scaled_degrees == degrees).then_some(())?;
            slices::mul(field, &mut factors, &inverses);
            exponents
                .iter_mut()
                .zip(logs.logs(&factors))
                .try_for_each(|(exponents, log)| log.map(|log| exponents[variable] = log))?;
        }
        for (exponents, degree) in exponents.iter_mut().zip(degrees).filter(|_| variables > 0) {
            exponents[0] = degree
                .checked_sub(substitution.exponent(exponents.iter().copied()).ok()?)
                .filter(|&e| e <= highest[0])?;
        }
        Some(alpha.inverse().apply(Polynomial::from_terms(
            field,
            variables,
            coefficients.into_iter().zip(exponents),
        )))
    };
    (0..residual.outputs())
        .map(polynomial)
        .collect::<Option<_>>()
        .ok_or(Setback::Coincidence.into())
}
