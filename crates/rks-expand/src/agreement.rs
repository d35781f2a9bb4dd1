//! Compares results of exact arithmetic with the black box. That guards only against faults.

use rks_field::{Field, Rng, WordField};
use rks_lift::ModularBox;
use rks_lift::engine::generic_extension;
use rks_poly::{BlackBox, Meter, Points, Polynomial, Prober, RelatedPoint};

use crate::base::BaseField;

/// A function as a product of powers.
type Powers<'a, C> = Vec<(&'a Polynomial<C>, i64)>;

/// Whether the results agree with the box at a random point modulo the prime of `field`, unless that is a pole.
pub fn agree<R: BaseField>(
    base: R,
    black_box: &dyn ModularBox,
    results: &[Powers<'_, R::Coefficient>],
    field: WordField,
    meter: &Meter,
    mut rng: Rng,
) -> bool {
    let degree = black_box.kind().total_degree() as f64;
    let residue = |number: &R::Coefficient| R::residue(number, &field);
    // In the prime field itself a divisor can vanish at all points.
    let prime_field = base.prime_field();
    let Some(extension) = prime_field.and_then(|base| generic_extension(base, degree)) else {
        let point = |variables| field.random_units(variables, &mut rng);
        return agree_at_a_point(black_box.modulo(field), results, &residue, meter, point);
    };
    let lift = |number: &_| Some(extension.embed(field.value(residue(number)?)));
    let evaluator = black_box.over_extension(extension);
    let point = |variables| extension.random_units(variables, &mut rng);
    agree_at_a_point(evaluator, results, &lift, meter, point)
}

/// The same at a point where the relations among the variables hold.
pub(crate) fn agree_where_related<R: BaseField>(
    black_box: &dyn ModularBox,
    results: &[Powers<'_, R::Coefficient>],
    point: &RelatedPoint,
    meter: &Meter,
) -> bool {
    let field = point.field();
    let base = field.base();
    let lift = |number: &_| Some(field.embed(base.value(R::residue(number, &base)?)));
    let coordinates = |variables| point.coordinates()[..variables].to_vec();
    agree_at_a_point(
        black_box.over_extension(field),
        results,
        &lift,
        meter,
        coordinates,
    )
}

fn agree_at_a_point<F: Field, C>(
    evaluator: Option<Box<dyn BlackBox<F> + '_>>,
    results: &[Powers<'_, C>],
    residue: &dyn Fn(&C) -> Option<F::Elem>,
    meter: &Meter,
    point: impl FnOnce(usize) -> Vec<F::Elem>,
) -> bool {
    let Some(evaluator) = evaluator.as_deref() else {
        return false;
    };
    let field = evaluator.field();
    let point = point(evaluator.variables());
    let Ok((values, poles)) = Prober::new(evaluator, meter).try_points(Points::new(&point, 1))
    else {
        return false;
    };
    let agrees = |(powers, values): (&Powers<'_, C>, Vec<F::Elem>)| {
        let mut sides = [field.one(), values[0]];
        for (factor, exponent) in powers {
            let residues: Option<Vec<_>> = factor.coefficients().iter().map(residue).collect();
            let Some(residues) = residues else {
                return false;
            };
            let value = factor.monomials().evaluate(&field, &point, &residues);
            let side = &mut sides[usize::from(*exponent < 0)];
            *side = field.mul(*side, field.pow(value, exponent.unsigned_abs().into()));
        }
        sides[0] == sides[1]
    };
    !poles.is_empty() || results.iter().zip(values).all(agrees)
}
