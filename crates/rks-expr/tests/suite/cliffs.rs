//! The ways for high degrees, long numbers and small primes, each beside the general one.

use rks_expr::lift::{Interpolation, Interpolator};
use rks_expr::{Lifter, Rational, RationalFunction};

use super::*;

fn lifter() -> Lifter {
    Lifter::new(Interpolator::new().seed(1))
}

fn matrix(size: usize, mut entry: impl FnMut(usize, usize) -> String) -> String {
    let mut row = |i| Vec::from_iter((0..size).map(|j| entry(i, j))).join(",");
    format!(
        "{{{{{}}}}}",
        Vec::from_iter((0..size).map(&mut row)).join("},{")
    )
}

fn small(rng: &mut Rng) -> i64 {
    rng.below(7) as i64 - 3
}

/// They must come from direct arithmetic, and have the text's values at another point than its own check's.
#[track_caller]
fn direct(text: &str) -> Interpolation<RationalFunction<Rational>> {
    let program = compile(text);
    let found = program.expand(&lifter()).unwrap();
    assert!(found.report().is_direct, "{text}");
    let point = field().random_units(program.variables().len(), &mut Rng::new(7));
    let value = |result: &RationalFunction<Rational>| {
        let image = result
            .clone()
            .map(|number| number.residue(&field()).unwrap());
        image.evaluate(&field(), &point)
    };
    assert_eq!(
        found
            .results()
            .iter()
            .map(value)
            .collect::<Option<Vec<_>>>(),
        values_at(&program, field(), &point)
    );
    found
}

/// Two texts in t have the same values at every point of small fields, and at some of a large one.
#[track_caller]
fn assert_same_values(texts: [&str; 2]) {
    let programs = texts.map(|text| Compiler::new().variables(["t"]).compile(text).unwrap());
    for field in [2, 3, 7, field().modulus()].map(|prime| WordField::new(prime).unwrap()) {
        for t in 0..field.modulus().min(7) {
            let [own, general] = programs
                .each_ref()
                .map(|program| values_at(program, field, &[field.embed(t)]));
            assert_eq!(own, general, "{t} modulo {}: {}", field.modulus(), texts[0]);
        }
    }
}

#[test]
fn a_characteristic_polynomial_has_the_values_of_an_elimination() {
    let rng = &mut Rng::new(1);
    for case in 0..24 {
        let size = 8 + case % 5;
        // Many zeros make for exchanges of rows, and for columns without a pivot.
        let entries: Vec<_> = (0..size * size)
            .map(|_| small(rng) * i64::from(rng.below(1 + case as u64 % 6) == 0))
            .collect();
        let diagonal = ["t", "-t", "(t^2 + 3*t)", "(t + 1)^2", "(t + 1)^2*(-1)^"][case % 5];
        let entry = |i: usize, j: usize| match (entries[i * size + j], diagonal.ends_with('^')) {
            (number, _) if i != j => number.to_string(),
            (number, true) => format!("{number} - {diagonal}{i}"),
            (number, false) => format!("{number} - {diagonal}"),
        };
        // Exchanging two rows hides the form.
        let hidden = matrix(size, |i, j| entry(if i < 2 { 1 - i } else { i }, j));
        assert_same_values([
            &format!("det({})", matrix(size, entry)),
            &format!("-det({hidden})"),
        ]);
    }
}

#[test]
fn a_large_resultant_has_the_values_of_its_matrix() {
    let rng = &mut Rng::new(2);
    for (case, degrees) in [[65, 65], [127, 1], [3, 126], [128, 0], [63, 70], [66, 64]]
        .into_iter()
        .enumerate()
    {
        let [p, q] = degrees.map(|degree| {
            // The leading coefficients vanish at some points, and in some fields.
            let coefficient = |place| match (place, case % 2) {
                (0, 0) => "6".into(),
                (0, _) => "(t + 1)".into(),
                (_, 0) => format!("({})", small(rng)),
                _ => format!("({} + {}*t)", small(rng), rng.below(9) / 8),
            };
            Vec::<String>::from_iter((0..=degree).map(coefficient))
        });
        let sum = |side: &[String]| {
            Vec::from_iter(
                side.iter()
                    .rev()
                    .zip(0..)
                    .map(|(c, power)| format!("{c}*x^{power}")),
            )
            .join("+")
        };
        let entry = |i: usize, j: usize| {
            let (side, shift) = if i < degrees[1] {
                (&p, i)
            } else {
                (&q, i - degrees[1])
            };
            side.get(j.wrapping_sub(shift))
                .cloned()
                .unwrap_or("0".into())
        };
        let texts = [
            format!("resultant({}, {}, x)", sum(&p), sum(&q)),
            format!("det({})", matrix(degrees[0] + degrees[1], entry)),
        ];
        assert_same_values([&texts[0], &texts[1]]);
        // Stored probes depend on the bounds.
        let [own, general] = texts.map(|text| compile(&text).degrees().cloned());
        assert_eq!(own, general);
    }
}

#[test]
fn a_resultant_of_high_degree_is_found() {
    let program = compile("resultant(x^3001 - t, x^2 - 2, x)");
    let found = program.expand(&lifter()).unwrap();
    assert_eq!(found.results(), direct("t^2 - 2^3001").results());
    assert_same_values(["resultant(x^100000 + t, x + 1, x)", "t + 1"]);
}

#[test]
fn high_powers_on_a_line_are_multiplied_out_directly() {
    for (text, terms) in [
        ("(1 + x)^2000", 2001),
        ("(2*x^3 - y^2*z/3)^500", 501),
        ("(x^2 - x*y + 5*y^2)^300*z", 601),
        ("(x^4 + 3*x^10 - x^19)^200", 995),
    ] {
        assert_eq!(direct(text).results()[0].numerator().len(), terms, "{text}");
    }
}

#[test]
fn integer_systems_are_solved_directly() {
    let rng = &mut Rng::new(3);
    for (size, scale, divisors) in [(7, 1, 1), (20, 1, 1), (12, 1 << 60, 1), (15, 1, 6)] {
        let entries = matrix(size, |_, _| {
            format!(
                "{}/{}",
                small(rng) * scale + small(rng),
                1 + rng.below(divisors)
            )
        });
        assert_eq!(
            direct(&format!("Inverse[{entries}]")).results().len(),
            size * size
        );
    }
}

#[test]
fn quotients_beyond_the_degree_of_a_line_are_found() {
    let fractions = (0..6).map(|k| format!("z^{0}/(1 - {1}*z^{0})", 2000 + 7 * k * k + k, k + 2));
    direct(&Vec::from_iter(fractions).join(" + "));
    let side =
        |first: u64| Vec::from_iter((first..first + 30).map(|k| format!("(1 - q^{k})"))).join("*");
    let binomial = direct(&format!("{}/({})", side(601), side(1)));
    assert_eq!(binomial.results()[0].numerator().len(), 30 * 600 + 1);
}

#[test]
fn a_small_prime_gets_the_same_polynomial_over_the_integers_as_in_an_extension() {
    let rng = &mut Rng::new(4);
    let linear = matrix(13, |_, _| {
        format!("{}*x + {}*y/5 + {}", small(rng), small(rng), small(rng))
    });
    for prime in [2, 3, 32003, 1_000_000_007] {
        let field = WordField::new(prime).unwrap();
        let program = Compiler::new()
            .modulus(field)
            .compile(&format!("det({linear})"))
            .unwrap();
        let found = program.expand_modulo(&lifter(), field).unwrap();
        assert!(found.report().primes.iter().all(|&other| other > prime));
        assert_eq!(
            found.results(),
            lifter()
                .functions_modulo(&program, field)
                .unwrap()
                .results()
        );
    }
}

#[test]
fn terms_that_a_small_prime_cancels_are_not_all_found() {
    let field = WordField::new(3).unwrap();
    // Over the integers it has 30 million terms.
    let program = Compiler::new()
        .modulus(field)
        .compile("(a + b + c + d + 1)^162")
        .unwrap();
    let found = program.expand_modulo(&lifter(), field).unwrap();
    assert_eq!(found.results()[0].numerator().len(), 15);
    assert!(found.report().probes < 50_000);
}
