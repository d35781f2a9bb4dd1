//! The batched machine against direct arithmetic, and the bounds against the expansions.

use rks_lift::{Interpolator, Lifter};
use rks_poly::{Degrees, Progression, Span};

use super::*;

type Function = Box<dyn Fn(&WordField, &[Residue]) -> Option<Residue>>;

fn laplace(f: &WordField, rows: &[Vec<Residue>]) -> Residue {
    let Some((first, rest)) = rows.split_first() else {
        return f.one();
    };
    let minor = |column: usize| {
        rest.iter()
            .map(|row| [&row[..column], &row[column + 1..]].concat())
            .collect::<Vec<_>>()
    };
    first
        .iter()
        .enumerate()
        .rfold(f.zero(), |sum, (column, &entry)| {
            f.sub(f.mul(entry, laplace(f, &minor(column))), sum)
        })
}

/// A random expression in x0, x1 and x2, as text and as a closure.
fn expression(depth: u64, divides: bool, rng: &mut Rng) -> (String, Function) {
    let choice = if depth == 0 {
        rng.below(2)
    } else {
        rng.below(7 + u64::from(divides))
    };
    let n = rng.below(3);
    let mut operand = || expression(depth - 1, divides, rng);
    let mut binary = |sign: char,
                      apply: fn(&WordField, Residue, Residue) -> Option<Residue>|
     -> (String, Function) {
        let (left, a) = operand();
        let (right, b) = operand();
        (
            format!("({left} {sign} {right})"),
            Box::new(move |f, x| apply(f, a(f, x)?, b(f, x)?)),
        )
    };
    match choice {
        0 => (n.to_string(), Box::new(move |f, _| Some(f.embed(n)))),
        1 => (format!("x{n}"), Box::new(move |_, x| Some(x[n as usize]))),
        2 => binary('+', |f, a, b| Some(f.add(a, b))),
        3 => binary('-', |f, a, b| Some(f.sub(a, b))),
        4 => binary('*', |f, a, b| Some(f.mul(a, b))),
        7 => binary('/', |f, a, b| Some(f.mul(a, f.inv(b)?))),
        5 => {
            let (text, base) = operand();
            (
                format!("({text}^{})", n + 2),
                Box::new(move |f, x| Some(f.pow(base(f, x)?, (n + 2).into()))),
            )
        }
        _ => {
            let size = n as usize + 2;
            let (texts, entries): (Vec<_>, Vec<_>) = (0..size * size)
                .map(|_| expression(depth / 2, divides, rng))
                .unzip();
            let rows = texts
                .chunks(size)
                .map(|row| format!("{{{}}}", row.join(", ")))
                .collect::<Vec<_>>()
                .join(", ");
            let values = move |f: &WordField, x: &[Residue]| {
                entries
                    .chunks(size)
                    .map(|row| row.iter().map(|entry| entry(f, x)).collect())
                    .collect::<Option<Vec<_>>>()
            };
            (
                format!("det({{{rows}}})"),
                Box::new(move |f, x| Some(laplace(f, &values(f, x)?))),
            )
        }
    }
}

fn in_three_variables(text: &str) -> Option<Program> {
    Compiler::new()
        .variables(["x0", "x1", "x2"])
        .compile(text)
        .inspect_err(|error| assert!(error.message().contains("zero"), "{error}"))
        .ok()
}

#[test]
fn batches_agree_with_direct_arithmetic_even_at_zero_pivots() {
    let mut rng = Rng::new(1);
    let mut compared = 0;
    // Modulo 13, many points have a zero pivot or a pole.
    for f in [field(), field().scalar(), WordField::new(13).unwrap()].repeat(150) {
        let (text, direct) = expression(3, true, &mut rng);
        let Some(program) = in_three_variables(&text) else {
            continue;
        };
        let Some(evaluator) = program.over(f) else {
            continue;
        };
        let start = f.random_units(3, &mut rng);
        let ratio = f.random_units(3, &mut rng);
        let meter = Meter::default();
        let progression =
            Progression::new(&start, &ratio, [1, 15, 17, 100, 600][rng.below(5) as usize]);
        let prober = Prober::new(&evaluator, &meter);
        let coordinates = progression.coordinates(&f);
        let points = Points::new(&coordinates, progression.len());
        for (columns, declined) in [
            prober.try_progression(progression).unwrap(),
            prober.try_points(points).unwrap(),
        ] {
            for (index, expected) in points
                .iter()
                .enumerate()
                .filter_map(|(index, point)| Some((index, direct(&f, point)?)))
            {
                assert!(
                    columns[0][index] == expected && !declined.contains(&index),
                    "{text}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 50_000);
    assert_eq!(
        values_at(&compile("1/(x - 1)"), field(), &[field().one()]),
        None
    );
}

#[test]
fn the_bounds_hold_for_random_expressions() {
    let mut rng = Rng::new(2);
    for seed in 0..200 {
        let (text, direct) = expression(3, false, &mut rng);
        let program = in_three_variables(&text).unwrap();
        let f = field();
        let found = Interpolator::new()
            .seed(seed)
            .run(&rks_poly::from_fn(&f, 3, |x| {
                values_at(&program, f, x).unwrap()[0]
            }))
            .unwrap();
        let bounds = program.degrees().unwrap();
        let point = f.random_units(3, &mut rng);
        assert_eq!(
            Some(found.polynomial().evaluate(&f, &point)),
            direct(&f, &point)
        );
        assert!(
            found.polynomial().is_empty() || bounds.union(&found.polynomial().degrees()) == *bounds,
            "{text}"
        );
    }
}

#[test]
fn the_bounds_see_offsets_strides_and_homogeneity() {
    let spans = vec![Span::new(3..=27, 8), Span::new(0..=24, 8)];
    assert_eq!(
        compile("x^3*(x^8 + y^8)^3").degrees(),
        Some(&Degrees::new(spans).with_total(27..=27))
    );
    assert_eq!(
        compile("det({{1, x, x^2}, {1, y, y^2}, {1, z, z^2}})").degrees(),
        Some(&Degrees::uniform(3, 2).with_total(3..=3))
    );
    assert_eq!(compile("x/y").degrees(), None);
}

#[test]
fn a_large_sparse_matrix_is_eliminated_sparsely() {
    // Taking the full row first would fill the matrix, far beyond the limit on operations.
    let size = 700;
    let entry = |i: usize, j: usize| {
        if i == j {
            "x"
        } else if i == 0 || j == 0 {
            "1"
        } else {
            "0"
        }
    };
    let rows: Vec<String> = (0..size)
        .map(|i| (0..size).map(|j| entry(i, j)).collect::<Vec<_>>().join(","))
        .collect();
    assert_eq!(
        meaning(
            &Compiler::new()
                .determinants()
                .compile(&rows.join("\n"))
                .unwrap()
        ),
        meaning(&compile("x^700 - 699*x^698"))
    );
}

#[test]
fn a_long_sum_is_read_directly_and_interpolated_alike() {
    let text: Vec<String> = (1..5000u64)
        .map(|i| format!("{i}*x^{}*y^{}", i * i % 977, i % 41))
        .collect();
    let program = compile(&format!("x*y; {}; (x + y)^2", text.join(" - ")));
    let found = Lifter::new(rks_lift::Interpolator::new().seed(1))
        .polynomials(&program.select(1).unwrap())
        .unwrap();
    assert!(
        program.expanded(1).as_ref() == Some(found.polynomial()) && program.expanded(2).is_none()
    );
}

#[test]
fn a_quotient_whose_degree_exceeds_the_modulus_is_not_folded() {
    for (modulus, exponent) in [(2_147_483_647, 2_147_483_647), (2, 1 << 20)] {
        let program = compile(&format!("x^{exponent}/y"));
        let f = WordField::new(modulus).unwrap();
        let found = Lifter::new(Interpolator::new().seed(1))
            .functions_modulo(&program, f)
            .unwrap()
            .into_results()
            .remove(0);
        assert_eq!(
            found.into_parts().map(|part| part.degrees().highest()),
            [[exponent, 0], [0, 1]]
        );
    }
}
