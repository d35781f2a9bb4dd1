//! Direct arithmetic beside interpolation, and the planner's choices.

use rks_expr::lift::interp::{Error::TermLimit, Method, Procedure};
use rks_expr::lift::{Error, Interpolator, Optimize};
use rks_expr::{BlackBox, Compiler, Field, Lifter, Program, Rational, WordField};
use rks_field::{Portable, Rng};
use rks_poly::{Meter, Prober, Progression};

fn lifter() -> Lifter {
    Lifter::new(Interpolator::new().seed(1))
}

fn compiled(text: &str) -> Program {
    Compiler::new().compile(text).unwrap()
}

fn determinant(size: usize, mut entry: impl FnMut(usize, usize) -> String) -> String {
    let mut row = |i| {
        format!(
            "{{{}}}",
            (0..size).map(|j| entry(i, j)).collect::<Vec<_>>().join(",")
        )
    };
    format!(
        "det({{{}}})",
        (0..size).map(&mut row).collect::<Vec<_>>().join(",")
    )
}

fn random_text(depth: usize, rng: &mut Rng) -> String {
    let leaves = [
        "0",
        "x",
        "y",
        "z^3",
        "2",
        "-3*x*y",
        "x/2",
        "(x - y)",
        "(1 + z)",
        "10^25",
        "(x + 2/7)",
    ];
    let kind = if depth == 0 { 0 } else { rng.below(9) };
    let size = 1 + rng.below(4) as usize;
    if kind == 0 {
        return leaves[rng.below(leaves.len() as u64) as usize].into();
    }
    let mut part = || random_text(depth - 1, rng);
    match kind {
        1 | 2 => format!("({} + {} - {})", part(), part(), part()),
        3 | 4 => format!("({}*{})", part(), part()),
        5 => format!("({})^{size}", part()),
        6 => format!("({}/({} + w))", part(), part()),
        _ => determinant(size, |_, _| random_text(depth.min(2) - 1, rng)),
    }
}

#[test]
fn direct_arithmetic_gives_what_interpolation_does() {
    let mut rng = Rng::new(1);
    let mut direct = 0;
    for case in 0..400 {
        let text = format!(
            "{}; {}",
            random_text(2, &mut rng),
            random_text(1 + case % 2, &mut rng)
        );
        let program = compiled(&text);
        let found = program.expand(&lifter()).unwrap();
        assert_eq!(
            found.results(),
            lifter().functions(&program).unwrap().results(),
            "{text}"
        );
        direct += usize::from(found.report().is_direct);
        let field = WordField::new([3, 65_537, (1 << 61) - 1][case % 3]).unwrap();
        if case % 4 == 0 {
            let [planned, interpolated] = [
                program.expand_modulo(&lifter(), field),
                lifter().functions_modulo(&program, field),
            ];
            assert_eq!(
                planned.unwrap().results(),
                interpolated.unwrap().results(),
                "{text}"
            );
        }
    }
    assert!(direct > 250, "{direct}");
}

#[test]
fn the_planner_follows_the_size_of_the_result() {
    let power = "(a + b + c + d + e + 1)^22";
    for (text, is_direct) in [
        (determinant(7, |i, j| format!("x{i}^{j}")), true),
        (determinant(6, |i, j| format!("x{i}_{j}")), true),
        (
            determinant(40, |i, j| ["x", "1", "0"][i.abs_diff(j).min(2)].into()),
            true,
        ),
        (
            "((a + b + c + 2)^12 + 1)/((a - b + c + 3)^12 + a^12)".into(),
            true,
        ),
        ("(2^500000*x + 3^200000*y)^2".into(), true),
        (determinant(10, |i, j| format!("x{}", i.abs_diff(j))), false),
        // Direct arithmetic would be cheaper if these terms did not cancel.
        (
            format!("({power} + x)*(x + 1) - x*{power} - {power}"),
            false,
        ),
    ] {
        assert_eq!(
            compiled(&text)
                .expand(&lifter())
                .unwrap()
                .report()
                .is_direct,
            is_direct,
            "{text}"
        );
    }
}

#[test]
fn some_options_always_interpolate() {
    let program = compiled("(x + y)^2");
    let options = Interpolator::new().seed(1);
    assert!(program.expand(&lifter()).unwrap().report().is_direct);
    assert!(
        !program
            .clone()
            .opaque()
            .expand(&lifter())
            .unwrap()
            .report()
            .is_direct
    );
    for options in [
        options.clone().optimize(Optimize::Probes),
        options.clone().method(Method::Zippel),
        options.terms(9),
    ] {
        assert!(
            !program
                .expand(&Lifter::new(options))
                .unwrap()
                .report()
                .is_direct
        );
    }
}

#[test]
fn a_hopeless_power_is_refused_without_a_probe() {
    let sum = |sign: &str| {
        (1..=50)
            .map(|i| format!("x{i}"))
            .collect::<Vec<_>>()
            .join(sign)
    };
    let no_probes = Lifter::new(Interpolator::new().seed(1).max_probes(0));
    for text in [
        format!("({})^1000", sum(" + ")),
        format!("3*y*({} - 1)^99999 - (x1 + 1)^5", sum(" - ")),
        format!("({} + x1*x2)^40*(y + 1)", sum(" + ")),
    ] {
        assert!(
            matches!(
                compiled(&text).expand(&no_probes),
                Err(Error::Interpolation(TermLimit(_)))
            ),
            "{text}"
        );
    }
    // These only look as large.
    let power = format!("({})^1024", sum(" + "));
    assert!(
        compiled(&format!("{power} - {power}"))
            .expand(&lifter())
            .unwrap()
            .results()[0]
            .numerator()
            .is_empty()
    );
    let modulo_two = compiled(&power)
        .expand_modulo(&lifter(), WordField::new(2).unwrap())
        .unwrap();
    assert_eq!(modulo_two.results()[0].numerator().len(), 50);
}

#[test]
fn limits_hold_for_direct_arithmetic() {
    let limited = |terms| {
        compiled("(x + y + 1)^3").expand(&Lifter::new(Interpolator::new().seed(1).max_terms(terms)))
    };
    assert!(limited(10).is_ok() && matches!(limited(9), Err(Error::Interpolation(TermLimit(9)))));

    // Interpolation reaches its limit on the degree, but that is not the one to raise.
    let few_terms = Lifter::new(Interpolator::new().seed(1).max_terms(10));
    let long = compiled("1/(x^20000 + 1) + (x + y + 1)^3").expand(&few_terms);
    assert!(matches!(long, Err(Error::Interpolation(TermLimit(10)))));

    let inverse = compiled("inverse({{2^60, 1, a}, {1, 2^60, 1}, {1, 1, 2^60}})");
    assert!(inverse.expand(&lifter()).unwrap().report().is_direct);
    let wide = inverse.expand(&lifter().max_coefficient_bits(100));
    assert!(matches!(wide, Err(Error::CoefficientLimit(100))));
}

#[test]
fn every_method_names_the_limit_on_terms() {
    let program = compiled("(x + y + z)^4");
    for method in [
        Method::Paper(Procedure::new()),
        Method::Zippel,
        Method::KlivansSpielman,
    ] {
        let options = Interpolator::new().seed(1).method(method).max_terms(3);
        let found = Lifter::new(options).polynomials(&program);
        assert!(
            matches!(found, Err(Error::Interpolation(TermLimit(3)))),
            "{method:?}"
        );
    }
}

/// By elimination with fractions.
fn naive_determinant(mut rows: Vec<Vec<Rational>>) -> Rational {
    let mut product = Rational::ONE;
    for column in 0..rows.len() {
        let Some(place) = rows.iter().position(|row| !row[column].is_zero()) else {
            return Rational::ZERO;
        };
        let pivot = rows.remove(place);
        product = product
            * if place % 2 == 0 {
                pivot[column].clone()
            } else {
                -&pivot[column]
            };
        for row in &mut rows {
            let factor = &row[column] / &pivot[column];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, other)| *entry = &*entry - &(&factor * other));
        }
    }
    product
}

#[test]
fn matrices_of_numbers_and_symmetric_ones_have_their_determinants() {
    let mut rng = Rng::new(2);
    for case in 0..90 {
        let size = [3, 6, 12, 13, 20][case % 5];
        let spread = [2, 3, 19][case % 3];
        let mut numbers: Vec<Vec<i64>> = (0..size)
            .map(|_| {
                (0..size)
                    .map(|_| rng.below(spread) as i64 - spread as i64 / 2)
                    .collect()
            })
            .collect();
        let mut has_x: Vec<_> = (0..case % 7)
            .map(|_| [(); 2].map(|()| rng.below(size as u64) as usize))
            .collect();
        if case % 2 == 0 {
            numbers = (0..size)
                .map(|i| (0..size).map(|j| numbers[i.min(j)][i.max(j)]).collect())
                .collect();
            has_x.extend(has_x.clone().into_iter().map(|[i, j]| [j, i]));
        } else if case % 9 == 1 {
            numbers[1] = numbers[size - 1].clone();
        }
        let text = determinant(size, |i, j| {
            format!(
                "{}{}",
                numbers[i][j],
                if has_x.contains(&[i, j]) { " + x" } else { "" }
            )
        });
        let found = lifter()
            .polynomials(&Compiler::new().variables(["x"]).compile(&text).unwrap())
            .unwrap();
        let value = found
            .polynomial()
            .terms()
            .fold(Rational::ZERO, |sum, term| {
                sum + term.coefficient()
                    * &Rational::from(1000).pow(term.exponents().sum::<u64>() as u32)
            });
        let at_1000 = |i: usize, j: usize| {
            Rational::from(numbers[i][j] + 1000 * i64::from(has_x.contains(&[i, j])))
        };
        let expected = naive_determinant(
            (0..size)
                .map(|i| (0..size).map(|j| at_1000(i, j)).collect())
                .collect(),
        );
        assert_eq!(value, expected, "{text}");
    }
}

#[test]
fn dense_integer_matrices_are_lifted_unless_the_determinant_is_small() {
    let mut rng = Rng::new(4);
    for case in 0..24 {
        let size = 32 + case;
        let spread = [1, 9, (1 << 46) - 1][case % 3];
        let mut rows = vec![vec![0; size]; size];
        for entry in rows.iter_mut().flatten() {
            *entry = rng.below(2 * spread + 1) as i64 - spread as i64;
        }
        let is_small = case % 4 > 1;
        match case % 4 {
            0 => {}
            // Most of this determinant is in no denominator.
            1 => rows.iter_mut().flatten().for_each(|entry| *entry *= 4),
            2 => rows[5] = rows[17].clone(),
            _ => {
                for (i, row) in rows.iter_mut().enumerate() {
                    row.iter_mut()
                        .for_each(|entry| *entry = *entry % 9 + (1 << 40));
                    row[..i].fill(0);
                    row[i] = 1;
                }
                rows.swap(0, 3);
            }
        }
        let text = determinant(size, |i, j| rows[i][j].to_string());
        let program = compiled(&format!("{text}*(x + 1)"));
        let found = program.expand(&lifter()).unwrap();
        let interpolated = lifter().functions(&program).unwrap();
        assert_eq!(found.results(), interpolated.results(), "case {case}");
        assert_eq!(found.report().is_direct, !is_small, "case {case}");
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(9)
            .build()
            .unwrap();
        let on_many = pool.install(|| program.expand(&lifter())).unwrap();
        assert_eq!(
            on_many.report().probes,
            found.report().probes,
            "case {case}"
        );
        let is_refused = program.expand(&lifter().max_coefficient_bits(20)).is_err();
        assert!(is_small || spread == 1 || is_refused, "case {case}");
    }
}

#[test]
fn text_has_the_same_values_with_any_number_of_lanes() {
    let field = WordField::new(4_589_086_656_430_080_001).unwrap();
    let program = compiled("det({{x + 2*y^3, 1/y}, {x^5*y - 7, x + y}})");
    let start = field.random_units(2, &mut Rng::new(3));
    let progression = Progression::new(&start, &start, 101);
    let meter = Meter::default();
    let expected = Prober::new(&program.over(field.scalar()).unwrap(), &meter)
        .progression(progression)
        .unwrap();
    for portable in Portable::all(field) {
        let evaluator = program.over(portable).unwrap();
        assert_eq!(evaluator.outputs(), 1);
        assert_eq!(
            Prober::new(&evaluator, &meter)
                .progression(progression)
                .unwrap(),
            expected
        );
    }
}

#[test]
fn cramers_rule_gives_what_interpolation_does() {
    let mut rng = Rng::new(2);
    let mut direct = [0, 0];
    for case in 0..200 {
        let size = 1 + case % 4;
        let mut entry = || random_text(usize::from(rng.below(4) == 0), &mut rng);
        let inverse = determinant(size, |_, _| entry()).replacen("det", "inverse", 1);
        // A random matrix may be singular, and a random system may have no solution.
        if let Ok(program) = Compiler::new().compile(&inverse) {
            let found = program.expand(&lifter()).unwrap();
            assert_eq!(
                found.results(),
                lifter().functions(&program).unwrap().results(),
                "{inverse}"
            );
            direct[0] += usize::from(found.report().is_direct);
        }
        let mut equation = |_| {
            format!(
                "{}*u1 + {}*u2 + {}*u3 + u1 == {};",
                entry(),
                entry(),
                entry(),
                entry()
            )
        };
        let equations: String = (0..size).map(&mut equation).collect();
        let forms = Compiler::new()
            .equations(&equations, ["u1", "u2", "u3"])
            .unwrap();
        if let Ok(reduction) = rks_solve::Solver::new()
            .seed(1)
            .reduce(forms.system(), forms.coefficients().clone())
        {
            let found = Program::expand_solution(&reduction, &lifter()).unwrap();
            assert_eq!(
                found.results(),
                reduction.solve(&lifter()).unwrap().results(),
                "{equations}"
            );
            direct[1] += usize::from(found.report().is_direct);
        }
    }
    assert!(direct.iter().all(|&count| count > 100), "{direct:?}");
}

#[test]
fn minors_that_share_factors_do_not_mislead_the_curves() {
    let inverse = determinant(6, |i, j| format!("a{i}{j}")).replacen("det", "inverse", 1);
    let program = compiled(&inverse);
    let direct = program.expand(&lifter()).unwrap();
    assert!(direct.report().is_direct);
    for seed in 0..12 {
        let options = Interpolator::new().seed(seed).max_probes(7000);
        let found = Lifter::new(options).functions(&program).unwrap();
        assert_eq!(found.results(), direct.results());
    }
}
