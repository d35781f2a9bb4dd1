//! The factors of a black box with one output.

use rks_field::{Field, Rng, slices};
use rks_poly::{BlackBox, Prober};

use super::bivariate::Planes;
use super::fractions::{Fractions, Side};
use super::images::{Curves, Images, Probed};
use super::linear::Linear;
use super::recovery;
use super::splitting::Splitting;
use super::work::Work;
use crate::Error;
use crate::black_box::cofactor::{Cofactor, divided};
use crate::black_box::gate::Gate;
use crate::dense::monic;
use crate::factorization::Product;

/// Linear factors are worth their probes if they have one in this many of the numerator's degrees.
const LINEAR_SHARE: usize = 4;
/// Without linear factors, a polynomial of a lower degree is irreducible.
const LEAST_REDUCIBLE: usize = 4;

/// Irreducible factors, whose cofactor has at most one more in its numerator and one in its denominator.
pub(crate) fn factors<F: Field>(
    work: &Work<F>,
    black_box: &dyn BlackBox<F>,
    gate: &mut dyn Gate,
    rng: &mut Rng,
) -> Result<Product<F::Elem>, Error> {
    let field = work.field();
    let variables = black_box.variables();
    let lines = Curves::Lines(work.point(variables, rng));
    let origin = work.point(variables, rng);
    work.meter.announce("linear factors", 0);
    let fractions = Fractions::new(
        work,
        Prober::new(black_box, &work.meter),
        lines.clone(),
        rng,
    );
    let sides = fractions.search(&origin, 0, &mut |probes| gate.admit(probes))?;
    if sides[0].is_empty() {
        return Ok(Vec::new());
    }
    let sides = sides.map(|side| monic(field, side));
    let linear = Linear::new(
        work,
        &fractions,
        &origin,
        &sides,
        &mut |n| gate.admit(n),
        rng,
    )?;
    if LINEAR_SHARE * linear.degrees()[0] >= sides[0].len() {
        gate.open();
    }
    let mut found = linear.factors(&mut |probes| gate.admit(probes), rng)?;
    let mut degrees = [0, 1].map(|side| sides[side].len() - 1 - linear.degrees()[side]);

    let hints = black_box.hints();
    let highest = hints.degrees().map(|degrees| degrees.highest());
    let highest = highest.unwrap_or(vec![u64::from(u32::MAX); variables]);
    for (side, sign) in [(1, -1), (0, 1)] {
        let degree = degrees[side];
        if degree < LEAST_REDUCIBLE {
            continue;
        }
        let is_alone = degrees[1 - side] == 0;
        let cofactor = Cofactor {
            output: 0,
            known: found.clone(),
            is_inverted: is_alone && sign < 0,
        };
        let cofactor = divided(black_box, vec![cofactor]);
        let prober = Prober::new(&*cofactor, &work.meter);
        let images: Box<dyn Images<F>> = if is_alone {
            gate.admit((degree + 1) * (degree + 2) / 2)?;
            Box::new(Probed::new(prober, lines.clone(), 0, degree, rng)?)
        } else {
            gate.admit((degree + 1) * (degrees[0] + degrees[1] + 2))?;
            let lines = Fractions::new(work, prober, lines.clone(), rng);
            Box::new(Side {
                lines,
                degrees,
                side,
            })
        };
        work.meter.announce("a bivariate image", 0);
        let Some(mut splitting) = splitting(work, &*images, variables, degree, rng)? else {
            continue;
        };
        gate.open();
        let graded = match is_alone && field.characteristic() > degree.into() {
            true => graded(work, prober, rng)?,
            false => None,
        };
        let mut highest = highest.clone();
        if let Some((graded, main)) = &graded
            && let Some(again) = self::splitting(work, graded, variables, degree, rng)?
        {
            if let Some(main) = *main {
                narrow(&mut highest, main, [&splitting, &again]);
            }
            splitting = again;
        }
        work.meter.announce("reading factors", 0);
        for (factor, multiplicity) in recovery::factors(work, &splitting, &highest, rng)? {
            let own = factor.monomials().total_degree() as usize * multiplicity as usize;
            degrees[side] = degrees[side].saturating_sub(own);
            found.push((factor, sign * multiplicity));
        }
    }
    Ok(found)
}

/// Each coefficient of a graded image is the leading monomial times terms of one factor, over another monomial. That
/// bounds all variables but the `main` one by far less than the total degree, and a logarithm has room for more.
fn narrow<F: Field>(
    highest: &mut [u64],
    main: MainVariable,
    [on_lines, graded]: [&Splitting<'_, F>; 2],
) {
    let leading = graded.parts[0].lengths[graded.parts[0].degree()].saturating_sub(1);
    let factor = on_lines
        .parts
        .iter()
        .map(|part| part.degree())
        .max()
        .unwrap_or(0);
    let bound = (leading.saturating_sub(main.exponent) + factor) as u64;
    for (_, highest) in (0..).zip(highest).filter(|own| own.0 != main.variable) {
        *highest = bound.min(*highest);
    }
}

/// The variable that grades the images, and its exponent in their leading monomial.
#[derive(Clone, Copy)]
struct MainVariable {
    variable: usize,
    exponent: usize,
}

type Graded<'a, F> = (Probed<'a, F>, Option<MainVariable>);

fn splitting<'a, F: Field>(
    work: &'a Work<F>,
    images: &'a dyn Images<F>,
    variables: usize,
    degree: usize,
    rng: &mut Rng,
) -> Result<Option<Splitting<'a, F>>, Error> {
    let origin = work.point(variables, rng);
    let image = images.at_point(&origin)?;
    let planes = Planes::new(work, images, degree, [origin, image], rng)?;
    Splitting::new(work, planes, rng)
}

/// Images of a polynomial by its degree in one variable or in all, if either end of those is a monomial.
///
/// They spread each factor over many coefficients, where a line has all terms in the last.
fn graded<'a, F: Field>(
    work: &'a Work<F>,
    prober: Prober<'a, F>,
    rng: &mut Rng,
) -> Result<Option<Graded<'a, F>>, Error> {
    let field = work.field();
    let variables = prober.variables();
    let ratio = work.point(variables, rng);
    for chosen in 0..=variables {
        let weight = |variable| i64::from(variable == chosen || chosen == variables);
        let mut weights: Vec<_> = (0..variables).map(weight).collect();
        let curves = Fractions::new(work, prober, Curves::Weights(weights.clone()), rng);
        let mut point = work.point(variables, rng);
        let mut images: Vec<Vec<F::Elem>> = Vec::new();
        while images.len() < 3 && images.iter().all(|image| image.len() > 1) {
            let degree = images.last().map_or(0, |image| image.len() - 1);
            let [image, _] = curves.search(&point, degree, &mut |_| Ok(()))?;
            images.push(image);
            slices::mul(field, &mut point, &ratio);
        }
        let [a, b, c] = &images[..] else { continue };
        let Some(low) = a.iter().position(|&entry| !field.is_zero(entry)) else {
            continue;
        };
        let high = a.len() - 1;
        if low == high || b.len() != a.len() || c.len() != a.len() {
            continue;
        }
        // Only a monomial is a geometric sequence along a progression.
        let is_monomial = |end: usize| field.mul(a[end], c[end]) == field.mul(b[end], b[end]);
        let (lowest, exponent) = if is_monomial(high) {
            (low as i64, high)
        } else if is_monomial(low) {
            weights.iter_mut().for_each(|weight| *weight = -*weight);
            (-(high as i64), low)
        } else {
            continue;
        };
        let images = Probed::new(prober, Curves::Weights(weights), lowest, high - low, rng)?;
        let main = (chosen < variables).then_some(MainVariable {
            variable: chosen,
            exponent,
        });
        return Ok(Some((images, main)));
    }
    Ok(None)
}
