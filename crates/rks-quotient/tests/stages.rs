//! Each stage of a reconstruction, against quotients that are multiplied out over the integers.

use rks_field::{Field, Residue, WordField};
use rks_interp::engine::Finality;
use rks_interp::{Interpolator, Revision};
use rks_poly::{BlackBox, Hints, Polynomial, Prober, try_from_fn};
use rks_quotient::engine::{
    Denominators, Expectation, Factor, Finite, Origin, Power, Quotient, Table, Task, refit,
    refit_table, table,
};
use rks_quotient::{Error, RationalFunction, reconstruct};

type Integral = Polynomial<i64>;
/// A numerator and a denominator without a common factor.
type Pair = [Integral; 2];

fn field() -> WordField {
    WordField::new(0xffff_ffff_0000_0001).unwrap()
}

fn other_field() -> WordField {
    WordField::new(4_611_685_941_117_976_577).unwrap()
}

/// The variables, and the constant 1.
fn symbols<const N: usize>() -> ([Integral; N], Integral) {
    (
        std::array::from_fn(|i| Polynomial::variable(i, N)),
        Polynomial::constant(1, N),
    )
}

fn times(factor: i64, polynomial: &Integral) -> Integral {
    polynomial.clone().map(|c| factor * c)
}

fn power(base: &Integral, exponent: usize) -> Integral {
    (1..exponent).fold(base.clone(), |product, _| product * base)
}

fn image(field: &WordField, polynomial: &Integral) -> Polynomial<Residue> {
    polynomial.clone().map(|c| field.embed_signed(c))
}

fn functions(field: &WordField, pairs: &[Pair]) -> Vec<RationalFunction<Residue>> {
    let function = |[top, bottom]: &Pair| {
        RationalFunction::from_coprime(field, image(field, top), image(field, bottom)).unwrap()
    };
    pairs.iter().map(function).collect()
}

fn black_box(field: WordField, pairs: &[Pair], revision: Revision) -> impl BlackBox<WordField> {
    let functions = functions(&field, pairs);
    let evaluate = move |point: &[Residue], values: &mut [Residue]| {
        let mut outputs = functions.iter().zip(values);
        Ok(outputs.try_for_each(|(function, value)| {
            function.evaluate(&field, point).map(|own| *value = own)
        }))
    };
    try_from_fn(&field, pairs[0][0].variables(), pairs.len(), evaluate)
        .with_hints(Hints::new().with_revision(revision))
}

/// The factored table, which must be right and come without a setback, and its probes.
fn factored(pairs: &[Pair], stated: &[Integral]) -> (Table<Residue>, u64) {
    let f = field();
    let stated: Vec<_> = stated.iter().map(|divisor| image(&f, divisor)).collect();
    let task = Task {
        expectation: Expectation::Quotient,
        stated: &stated,
        denominators: Denominators::Factored,
        wants_factors: true,
        finality: Finality::Final,
    };
    let mut session = Interpolator::new().seed(1).session();
    let found = table(&mut session, &black_box(f, pairs, Revision::LATEST), task).unwrap();
    let expanded = found.clone().expanded(&Finite(f), usize::MAX).unwrap();
    assert_eq!(expanded.into_functions(&f.one()), functions(&f, pairs));
    assert_eq!(session.report().retries, []);
    (found, session.report().probes)
}

/// The origin and the exponent of `factor` in one output's denominator.
fn find(table: &Table<Residue>, output: usize, factor: &Integral) -> Option<(Origin, u64)> {
    let factor = image(&field(), factor);
    let mut powers = table.rows[output].powers.iter();
    let power = powers.find(|power| table.factors[power.factor].polynomial == factor)?;
    Some((table.factors[power.factor].origin, power.exponent))
}

/// The probes that the curves take for these quotients. The first revision has no other method.
fn by_curves(pairs: &[Pair], seed: u64) -> u64 {
    let black_box = black_box(field(), pairs, Revision::FIRST);
    let found = reconstruct(&Interpolator::new().seed(seed), &black_box).unwrap();
    assert_eq!(found.results(), functions(&field(), pairs));
    found.report().probes
}

#[test]
fn curves_take_few_probes_for_a_sparse_quotient_of_high_degree() {
    let ([x, y, z], one) = symbols();
    let top = power(&x, 20) * &y + times(3, &power(&z, 9)) - &x;
    let bottom = power(&y, 15) * &z + times(7, &(&x * &z)) + one;
    // The first curve has 22 + 17 coefficients, and a dense fit would have thousands.
    let probes = by_curves(&[[top, bottom]], 1);
    assert!((39..120).contains(&probes), "{probes}");
}

#[test]
fn a_pivot_is_found_at_either_end_of_either_side() {
    let ([x, y], one) = symbols();
    let low = &x + times(2, &y);
    let high = power(&x, 3) + times(5, &power(&y, 3));
    let plain = &low + &high;
    for lone in [&one + &high, &low + power(&x, 2) * &y] {
        for seed in 0..3 {
            by_curves(&[[lone.clone(), plain.clone()]], seed);
            by_curves(&[[plain.clone(), lone.clone()]], seed);
        }
    }
}

#[test]
fn other_weights_are_tried_if_no_part_is_a_monomial() {
    let ([x, y, z], _) = symbols();
    let pairs = [[&x * &y + &z * &z, &x + &y + &z]];
    let black_box = black_box(field(), &pairs, Revision::FIRST);
    let found = reconstruct(&Interpolator::new().seed(1), &black_box).unwrap();
    assert_eq!(found.results(), functions(&field(), &pairs));
    assert!(!found.report().retries.is_empty());
}

#[test]
fn a_monomial_of_huge_degree_is_a_denominator_too() {
    let ([x, y], one) = symbols();
    let probes = by_curves(&[[x + y + one, Polynomial::monomial(1, &[100_000, 7])]], 1);
    assert!(probes < 200, "{probes}");
}

#[test]
fn linear_factors_come_out_primitive_with_their_exponents() {
    let ([x, y, z], one) = symbols();
    let a = times(2, &x) - times(3, &y) + times(5, &one);
    let b = &y + times(11, &z);
    let (found, _) = factored(
        &[[&x + &one, power(&a, 3) * &b], [one, power(&z, 2) * &b]],
        &[],
    );
    assert_eq!(found.factors.len(), 3);
    assert_eq!(find(&found, 0, &a), Some((Origin::Integers, 3)));
    assert_eq!(find(&found, 0, &b), Some((Origin::Integers, 1)));
    assert_eq!(find(&found, 1, &b), Some((Origin::Integers, 1)));
    assert_eq!(find(&found, 1, &z), Some((Origin::Integers, 2)));
}

#[test]
fn one_variable_needs_only_the_first_curve() {
    let ([x], one) = symbols();
    let linear = times(3, &x) + times(2, &one);
    // 7 is no square in this field.
    let quadratic = &x * &x - times(7, &one);
    let (found, probes) = factored(&[[&x + &one, power(&linear, 2) * &quadratic]], &[]);
    assert_eq!(find(&found, 0, &linear), Some((Origin::Integers, 2)));
    assert_eq!(find(&found, 0, &quadratic), Some((Origin::Output(0), 1)));
    assert_eq!(probes, 2 + 5 + 4);
}

/// Two quadratic factors, and quotients over the first, over both, and over a linear factor.
fn with_quadratic_factors(constant: i64) -> ([Integral; 2], [Pair; 3]) {
    let ([x, y, z], one) = symbols();
    let a = &x * &y + times(constant, &z) + &one;
    let b = &x * &z + &y * &y + times(3, &one);
    let pairs = [
        [&x + times(constant, &y), a.clone()],
        [power(&(&x + &z + &one), 3), power(&a, 2) * &b],
        [&y * &z + &one, &x - &y],
    ];
    ([a, b], pairs)
}

#[test]
fn a_small_denominator_splits_a_larger_one() {
    let ([a, b], pairs) = with_quadratic_factors(2);
    let (found, _) = factored(&pairs, &[]);
    assert_eq!(found.factors.len(), 3);
    assert_eq!(find(&found, 1, &a), Some((Origin::Output(0), 2)));
    assert_eq!(find(&found, 1, &b), Some((Origin::Output(1), 1)));
}

#[test]
fn stated_factors_save_probes_and_a_false_one_is_ignored() {
    let ([a, b], pairs) = with_quadratic_factors(2);
    let (found, probes) = factored(&pairs, &[&a + &b, b.clone(), a.clone()]);
    assert_eq!(found.factors.len(), 3);
    assert_eq!(find(&found, 1, &a), Some((Origin::Stated(2), 2)));
    assert_eq!(find(&found, 1, &b), Some((Origin::Stated(1), 1)));
    assert!(probes < factored(&pairs, &[]).1);
}

#[test]
fn dense_numerators_share_one_probe_for_each_term_of_the_largest() {
    let ([x, y, z], one) = symbols();
    let sum = &x + times(2, &y) + &z + &one;
    let pairs = [12, 5, 9].map(|degree| [power(&sum, degree), &x - &y]);
    let terms = pairs[0][0].len() as u64;
    // Five lines of about 15 points each, and the check.
    let (_, probes) = factored(&pairs, &[]);
    assert!((terms..terms + 90).contains(&probes), "{probes}");
}

#[test]
fn a_homogeneous_numerator_costs_only_the_monomials_of_its_degree() {
    let ([x, y, z], one) = symbols();
    let top = power(&(&x + times(2, &y) + &z), 12);
    let terms = top.len() as u64;
    let (_, probes) = factored(&[[top, &x - &y + one]], &[]);
    assert!((terms..terms + 90).contains(&probes), "{probes}");
}

#[test]
fn a_sparse_numerator_costs_two_probes_a_term_and_zero_costs_nothing() {
    let ([x, y, z], one) = symbols();
    let top = power(&(&x * &y), 5) + power(&z, 10) + power(&x, 3) + &one;
    let (_, probes) = factored(
        &[[top, &x + &y + &z + &one], [Polynomial::zero(3), one]],
        &[],
    );
    assert!(probes < 90, "{probes}");
}

#[test]
fn a_table_expands_to_the_products_of_its_powers() {
    let f = field();
    let ([x, y], one) = symbols();
    let factors = [times(3, &x) + &y, &x * &y + &x + &one, times(5, &one)];
    let exponents = [
        [2, 1, 0],
        [0, 0, 0],
        [2, 1, 0],
        [1, 1, 0],
        [0, 3, 1],
        [0, 0, 2],
    ];
    let mut rows = Vec::new();
    let mut pairs = Vec::new();
    for (output, exponents) in exponents.into_iter().enumerate() {
        let top = power(&y, output + 1) + times(2, &one);
        let mut bottom = one.clone();
        let mut powers = Vec::new();
        for (factor, exponent) in exponents.into_iter().enumerate().filter(|own| own.1 > 0) {
            bottom = bottom * power(&factors[factor], exponent as usize);
            powers.push(Power { factor, exponent });
        }
        rows.push(Quotient {
            numerator: image(&f, &top),
            powers,
        });
        pairs.push([top, bottom]);
    }
    let factor = |factor| Factor {
        polynomial: image(&f, factor),
        origin: Origin::Integers,
    };
    let table = Table {
        factors: factors.iter().map(factor).collect(),
        rows,
    };

    let expanded = table.clone().expanded(&Finite(f), usize::MAX).unwrap();
    assert_eq!(
        expanded.factors.len(),
        3,
        "equal denominators are shared, and constants vanish"
    );
    assert_eq!(expanded.into_functions(&f.one()), functions(&f, &pairs));
    let factored = table.clone().into_factored(&f.one());
    let one_by_one: Vec<_> = factored.iter().map(|one| one.expanded_in(&f)).collect();
    assert_eq!(one_by_one, functions(&f, &pairs));
    let refusal = table.expanded(&Finite(f), 4).unwrap_err();
    assert!(matches!(
        refusal,
        Error::Interpolation(rks_interp::Error::TermLimit(4))
    ));
}

#[test]
fn known_monomials_take_one_probe_for_each_unknown_coefficient() {
    let f = other_field();
    let ([x], one) = symbols();
    let long = |degree| (0..degree).fold(one.clone(), |sum, i| sum * &x + times(i * i + 2, &one));
    let (_, [_, several, _]) = with_quadratic_factors(2);
    // So many terms in one variable get a dense fit, with one more point that confirms it.
    for (pair, spare) in [(several, 0), ([long(110), long(120) + &x], 1)] {
        let supports = [pair.each_ref().map(|side| side.monomials().clone())];
        let pairs = [pair];
        let mut session = Interpolator::new().seed(1).session();
        let meter = session.meter();
        let black_box = black_box(f, &pairs, Revision::LATEST);
        let found = refit(&mut session, Prober::new(&black_box, &meter), &supports).unwrap();
        let sides = functions(&f, &pairs).remove(0).into_parts();
        assert_eq!(
            found,
            sides.each_ref().map(Polynomial::coefficients).concat()
        );
        assert_eq!(meter.probes(), found.len() as u64 - 1 + spare);
    }
}

#[test]
fn a_table_is_refitted_at_another_prime_unless_its_monomials_differ() {
    let (model, _) = factored(&with_quadratic_factors(2).1, &[]);
    let f = other_field();
    let (factors, mut pairs) = with_quadratic_factors(9);
    let linear = image(&f, &pairs[2][1]);
    let exact = |i: usize| (model.factors[i].origin == Origin::Integers).then(|| linear.clone());
    let fit = |pairs: &[Pair], open: &[usize]| {
        let mut session = Interpolator::new().seed(2).session();
        let black_box = black_box(f, pairs, Revision::LATEST);
        refit_table(
            &mut session,
            &black_box,
            &model.clone().map(drop),
            open,
            &exact,
        )
        .unwrap()
    };
    let residues = |polynomial: &Integral| image(&f, polynomial).into_parts().1;

    let found = fit(&pairs, &[0, 1, 2]).unwrap();
    assert_eq!(
        found.numerators,
        pairs.each_ref().map(|pair| residues(&pair[0]))
    );
    assert!(found.factors.into_values().eq(factors.iter().map(residues)));
    let last = fit(&pairs, &[2]).unwrap();
    assert_eq!(last.numerators, [residues(&pairs[2][0])]);
    assert!(last.factors.is_empty());
    pairs[2][0] = &pairs[2][0] + Polynomial::variable(0, 3);
    assert!(fit(&pairs, &[2]).is_none());
}
