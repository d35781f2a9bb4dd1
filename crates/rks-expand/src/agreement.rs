//! Compares results of exact arithmetic with the black box. That guards only against faults.

use rks_field::{Field, Rng, WordField};
use rks_lift::ModularBox;
use rks_lift::engine::generic_extension;
use rks_poly::{BlackBox, Meter, Points, Polynomial, Prober};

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
    rng: Rng,
) -> bool {
    let degree = black_box.kind().total_degree() as f64;
    let residue = |number: &R::Coefficient| R::residue(number, &field);
    // In the prime field itself a divisor can vanish at all points.
    let prime_field = base.prime_field();
    let Some(extension) = prime_field.and_then(|base| generic_extension(base, degree)) else {
        return agree_at_a_point(black_box.modulo(field), results, &residue, meter, rng);
    };
    let lift = |number: &_| Some(extension.embed(field.value(residue(number)?)));
    let evaluator = black_box.over_extension(extension);
    agree_at_a_point(evaluator, results, &lift, meter, rng)
}

fn agree_at_a_point<F: Field, C>(
    evaluator: Option<Box<dyn BlackBox<F> + '_>>,
    results: &[Powers<'_, C>],
    residue: &dyn Fn(&C) -> Option<F::Elem>,
    meter: &Meter,
    mut rng: Rng,
) -> bool {
    let Some(evaluator) = evaluator.as_deref() else {
        return false;
    };
    let field = evaluator.field();
    let point = field.random_units(evaluator.variables(), &mut rng);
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
