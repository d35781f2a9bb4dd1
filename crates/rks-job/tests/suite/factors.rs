use rks_job::{Form, Job, Journal, Operation, Route, Unknowns};

use crate::{expanding, field, is_refused, matrix, results, shown};

fn factoring() -> Job {
    expanding().form(Form::Irreducible)
}

/// The terms and the exponent of each factor, and the probes.
fn sizes(job: &Job, text: &str) -> (Vec<(usize, i64)>, u64) {
    let outcome = job.run(text).unwrap();
    let probes = outcome.report().probes;
    let functions = outcome.into_results().into_rational();
    let factors = functions.irreducible()[0].factors();
    (
        factors
            .map(|(factor, exponent)| (factor.len(), exponent))
            .collect(),
        probes,
    )
}

fn toeplitz(size: usize) -> String {
    format!(
        "det({})",
        matrix(size, size, |row, column| format!(
            "x{}",
            row.abs_diff(column)
        ))
    )
}

#[test]
fn hard_kinds_factor_alike_as_products_as_terms_and_as_values() {
    let cases = [
        (
            None,
            "-6*x^2*(x*y + 1)^3*(x - y)^2/5",
            "(-6*x^2*(x*y + 1)^3*(x - y)^2)/(5)",
        ),
        (
            None,
            "(y^2 + 1)*(x*y + x + 2)*(z + 3)",
            "(y^2 + 1)*(z + 3)*(x*y + x + 2)",
        ),
        (
            None,
            "(x^2 + 2*y^2 + z)*(x^2 + 3*y^2 + z)",
            "(x^2 + 3*y^2 + z)*(x^2 + 2*y^2 + z)",
        ),
        (
            None,
            "((y^2 + z^2)*x + 1)*((y^2 + z^2)*x + y)",
            "(x*y^2 + x*z^2 + y)*(x*y^2 + x*z^2 + 1)",
        ),
        (None, "x^4 + y^4", "x^4 + y^4"),
        (None, "(x + y)^2 - 2*z^2", "x^2 + 2*x*y + y^2 - 2*z^2"),
        (
            None,
            "(x^2 - y^2)/(2*a^2 - 2)",
            "((x + y)*(x - y))/(2*(a + 1)*(a - 1))",
        ),
        (Some(2), "x^4 + y^2*z^2 + 1", "(x^2 + y*z + 1)^2"),
        (Some(2), "x^2 + x*y + y^2", "x^2 + x*y + y^2"),
        (
            Some(3),
            "(x^3 + y)*(x + y + z)^3",
            "(x^3 + y)*(x + y + z)^3",
        ),
        (Some(5), "(x + y)^2 + z^2", "(x + y + 3*z)*(x + y + 2*z)"),
    ];
    for (prime, text, wanted) in cases {
        let modulus = prime.map(field);
        let job = factoring().modulus(modulus);
        let wanted = results(&job, wanted);
        let terms = results(&expanding().modulus(modulus), text);
        assert_eq!(results(&job, text), wanted);
        assert_eq!(results(&job, &terms), wanted);
        assert_eq!(results(&job.opaque(true), text), wanted);
    }
    assert_eq!(sizes(&factoring(), "x^4 + y^4").0, [(2, 1)]);
    assert_eq!(
        sizes(&factoring().modulus(field(5)), "(x + y)^2 + z^2").0,
        [(3, 1); 2]
    );
    assert_eq!(
        sizes(&factoring().modulus(field(2)), "x^4 + y^2*z^2 + 1").0,
        [(3, 2)]
    );
    assert_eq!(
        results(&factoring(), "x - x; 3/2; 4*x^2 - 4"),
        "0; 3/2; 4*(x + 1)*(x - 1)"
    );
}

#[test]
fn what_splits_modulo_every_prime_stays_whole() {
    let mut text = "p = x^2 - 2;".to_owned();
    for prime in [3, 5, 7, 11] {
        let shifted = results(&expanding().set("x", "x + t"), &text);
        text = results(
            &expanding(),
            &format!("resultant({shifted}, t^2 - {prime}, t)"),
        );
    }
    assert_eq!(sizes(&factoring(), &text).0, [(17, 1)]);
    let product = results(&expanding(), &format!("({text})*(x^4 + 1)*(x^2 - 2)^2"));
    assert_eq!(sizes(&factoring(), &product).0, [(2, 1), (2, 2), (17, 1)]);
    assert_eq!(sizes(&factoring(), "x^360 - 1").0.len(), 24);
}

#[test]
fn probes_follow_the_factors() {
    let vandermonde = format!(
        "det({})",
        matrix(16, 16, |row, column| format!("x{row}^{column}"))
    );
    let circulant = format!(
        "det({})",
        matrix(8, 8, |row, column| format!("x{}", (8 + column - row) % 8))
    );
    for seed in 0..3 {
        let job = factoring().opaque(true).seed(seed);
        let (factors, probes) = sizes(&job, &toeplitz(10));
        assert_eq!(factors, [(931, 1); 2]);
        assert!(probes <= 2000 + 10 * 1862, "{probes}");
        let (factors, probes) = sizes(&job, &vandermonde);
        assert_eq!(factors, [(2, 1); 120]);
        assert!(probes <= 4000, "{probes}");
        let (factors, probes) = sizes(&job, &circulant);
        assert_eq!(factors.len(), 4);
        assert!(
            probes <= 2000 + 15 * factors.iter().map(|factor| factor.0 as u64).sum::<u64>(),
            "{probes}"
        );

        let whole = "(1 + a + 2*b + c + d)^14 + a";
        let plain = expanding()
            .opaque(true)
            .seed(seed)
            .run(whole)
            .unwrap()
            .report()
            .probes;
        let (factors, probes) = sizes(&job, whole);
        assert_eq!(factors.len(), 1);
        assert!(10 * probes <= 13 * plain, "{probes} for {plain}");
    }
}

#[test]
fn a_small_prime_gives_the_images_of_the_factors() {
    let (factors, _) = sizes(&factoring().modulus(field(2)), &toeplitz(8));
    assert!(matches!(factors[..], [(_, 2)]), "{factors:?}");
    let job = factoring().modulus(field(3));
    assert_eq!(
        results(&job, &toeplitz(6)),
        results(&job.opaque(true), &toeplitz(6))
    );
}

#[test]
fn blocks_cost_no_more_than_their_own_determinants() {
    let entry = |row: usize, column: usize| match row % 6 <= column % 6 {
        true => format!("a{row}_{column}"),
        false => "0".into(),
    };
    let job = Job::new(Operation::Determinants).form(Form::Irreducible);
    let (factors, probes) = sizes(&job, &matrix(24, 24, entry));
    assert_eq!(factors, [(24, 1); 6]);
    assert!(probes < 6 * 100, "{probes}");
}

#[test]
fn systems_limits_and_checkpoints_work_as_elsewhere() {
    let solving = Job::new(Unknowns::new(["x", "y"]).into()).form(Form::Irreducible);
    assert_eq!(
        results(&solving, "a*x + b*y == 1; b*x + a*y == 0"),
        "(a)/((a + b)*(a - b)); (-b)/((a + b)*(a - b))"
    );
    is_refused(
        &factoring().opaque(true).max_probes(500),
        &toeplitz(10),
        "limit",
    );

    let folder = tempfile::tempdir().unwrap();
    let job = factoring();
    let prepared = job.prepare(&[toeplitz(8).into()]).unwrap();
    let [first, second] = [(); 2].map(|()| {
        let journal = Journal::open(folder.path().join("probes"), b"toeplitz", None).unwrap();
        prepared.run(Route::default().checkpoint(&journal)).unwrap()
    });
    assert_eq!(shown(&first), shown(&second));
    assert!(first.report().probes > 300);
    assert_eq!(second.report().checkpoint_hits, first.report().probes);
}
