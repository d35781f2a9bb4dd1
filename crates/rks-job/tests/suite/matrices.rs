use rks_job::{Form, Job, Operation};

use crate::{expanding, field, is_refused, matrix, results, shown};

#[test]
fn a_rank_takes_a_few_probes_in_any_field() {
    let generic = matrix(25, 26, |row, column| format!("a{row}_{column}"));
    let deficient = matrix(30, 20, |row, column| {
        format!("a{row}*b{column} + c{row}/d{column}")
    });
    for modulus in [
        None,
        Some(field(2)),
        Some(field(65537)),
        Some(field((1 << 61) - 1)),
    ] {
        for (text, rank) in [(&generic, "25"), (&deficient, "2")] {
            let outcome = Job::new(Operation::Ranks)
                .modulus(modulus)
                .run(text)
                .unwrap();
            let report = outcome.report();
            assert_eq!(shown(&outcome), rank);
            assert!((1..=4).contains(&report.probes), "{}", report.probes);
            assert_eq!(report.error_bound > 0.0, rank == "2");
            assert!(report.error_bound < 0.5f64.powi(40));
        }
    }
    let strict = Job::new(Operation::Ranks)
        .error_bound(1e-100)
        .run(&deficient)
        .unwrap();
    assert!(strict.report().error_bound <= 1e-100 && strict.report().probes > 5);
}

#[test]
fn a_rank_is_that_of_the_polynomials_and_not_of_their_values() {
    let modulo = |prime| Job::new(Operation::Ranks).modulus(field(prime));
    assert_eq!(
        results(
            &modulo(2),
            "{{x^2 + x, 0}, {0, y^(2^40) + y}}; {{1, 2}, {3, 4}}; {{0}}"
        ),
        "2; 1; 0"
    );
    assert_eq!(results(&modulo((1 << 61) - 1), "{{x^(2^61 - 1) - x}}"), "1");
    assert_eq!(
        results(&expanding(), "MatrixRank[{{1, x}, {y, x*y}}] + rank(1)"),
        "rank(1) + 1"
    );
    is_refused(&modulo(2), "{{1/(2*x)}}", "division by zero");
    is_refused(&modulo(2), "f = x; f;", "a rank needs a matrix");
}

#[test]
fn echelon_forms_and_null_spaces_have_their_shapes() {
    let text = "{{0, a, a*b, 1}, {0, 2*a, 2*a*b, 2}, {0, 1, b, c}}";
    let form = Job::new(Operation::EchelonForm).run(text).unwrap();
    assert_eq!(
        (form.shape(), &*shown(&form)),
        (Some([3, 4]), "0; 1; b; 0; 0; 0; 0; 1; 0; 0; 0; 0")
    );
    let job = Job::new(Operation::NullSpace);
    let basis = job.run(text).unwrap();
    assert_eq!(
        (basis.shape(), &*shown(&basis)),
        (Some([2, 4]), "1; 0; 0; 0; 0; -b; 1; 0")
    );
    assert_eq!(job.run("{{1, 0}, {0, x}}").unwrap().shape(), Some([0, 2]));
    is_refused(&job, "{{1}}; {{x}}", "one matrix");
    assert_eq!(
        results(&job.form(Form::Irreducible), "{{x^2 - 1, y^2}}"),
        "(-y^2)/((x + 1)*(x - 1)); 1"
    );
}

#[test]
fn a_maximal_minor_names_its_rows_and_columns() {
    let outcome = Job::new(Operation::MaximalMinors)
        .run("{{0, a, b}, {0, 2*a, 2*b}, {0, 1, c}}")
        .unwrap();
    assert_eq!(shown(&outcome), "a*c - b");
    assert!(outcome.notes()[0].contains("the rows 1, 3 and the columns 2-3"));
}

#[test]
fn values_replace_names_at_once() {
    assert_eq!(
        results(&expanding().set("x", "y").set("y", "x"), "x + 2*y"),
        "2*x + y"
    );
    let long = "x*a + ".repeat(30) + "x^n";
    assert_eq!(
        results(&expanding().set("n", "3").set("a", "1/30"), &long),
        "x^3 + x"
    );
    assert_eq!(
        results(&expanding().set("q", "2*p"), "sin(q)"),
        "2*cos(p)*sin(p)"
    );
    assert!(expanding().set("w", "1").run("x").unwrap().notes()[0].contains("does not have it"));
    is_refused(&expanding().set("x", "1").set("x", "2"), "x", "two values");
    is_refused(&expanding().set("f", "1"), "f = x; f^2", "is defined");
    is_refused(&expanding().set("x", "1; 2"), "x", "in the value of `x`");

    let black_box = rks_lift::from_modular_fn(2, 1, |f, x, values| {
        values[0] = rks_lift::Field::mul(f, x[0], x[1]);
        Some(())
    });
    let outcome = expanding()
        .set("x1", "1/(t + 1)")
        .run_box(&black_box)
        .unwrap();
    assert_eq!(shown(&outcome), "(x2)/(t + 1)");
}
