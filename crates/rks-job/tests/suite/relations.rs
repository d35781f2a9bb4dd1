use rks_job::{Form, Job, Operation, Unknowns};

use crate::{expanding, field, is_refused, matrix, results, shown};

fn solving() -> Job {
    Job::new(Unknowns::new(["x", "y"]).into())
}

#[test]
fn roots_are_as_few_as_are_independent() {
    for (text, wanted) in [
        (
            "sqrt(6)*x + sqrt(2) + sqrt(3/4)",
            "sqrt(2)*sqrt(3)*x + sqrt(2) + 1/2*sqrt(3)",
        ),
        (
            "sqrt(15) + sqrt(10) + Sqrt[6]",
            "1/2*sqrt(6)*sqrt(10) + sqrt(6) + sqrt(10)",
        ),
        ("8^(-1/2) + √9 + sqrt(0)", "1/4*sqrt(2) + 3"),
        ("sqrt(-3)*sqrt(-2)/sqrt(6)", "-1"),
        ("1/(1 + sqrt(2))", "sqrt(2) - 1"),
        ("sqrt(1000003^2*5)/sqrt(5)", "1000003"),
    ] {
        assert_eq!(results(&expanding(), text), wanted, "{text}");
    }
    assert_eq!(
        results(
            &expanding().imaginary("I".to_owned()),
            "sqrt(-4) + sqrt(-2)"
        ),
        "I*sqrt(2) + 2*I"
    );
    let roots = matrix(10, 10, |row, column| {
        format!("sqrt({})", (row * 10 + 1) * (column + 90))
    });
    assert_eq!(results(&Job::new(Operation::Ranks), &roots), "1");
}

#[test]
fn angles_add_and_a_sine_has_no_square() {
    for (text, wanted) in [
        ("sin(3*q)", "4*cos(q)^2*sin(q) - sin(q)"),
        ("Cos[p - q]", "cos(p)*cos(q) + sin(p)*sin(q)"),
        ("tan(2*(p + q))*cos(2*p + 2*q) - sin(2*p + 2*q)", "0"),
        (
            "E^(2*t)*exp(-t) + %e^t + cosh(t)^2 - sinh(t)^2",
            "2*exp(t) + 1",
        ),
        ("q*sin(0) + cos(q - q)", "1"),
    ] {
        assert_eq!(results(&expanding(), text), wanted, "{text}");
        assert_eq!(results(&expanding().opaque(true), text), wanted, "{text}");
    }
    for text in [
        "sin(x*y)",
        "cos(q/2)",
        "exp(t + 1)",
        "sin(q + Pi)",
        "sin(sin(q))",
    ] {
        is_refused(
            &expanding(),
            text,
            "column 1: this function is understood only of sums",
        );
    }
    is_refused(&expanding(), "1 + sqrt(x)", "column 5: a square root");
    is_refused(
        &expanding(),
        "resultant(sin(x) + x, x, x)",
        "needs a polynomial",
    );
    is_refused(
        &Job::new(Operation::Gcd),
        "x^2 - 2; x - sqrt(2)",
        "knows no relations",
    );
}

#[test]
fn a_chain_of_rods_has_a_short_determinant() {
    let entry = |row: usize, column: usize| {
        let masses: Vec<_> = (row.max(column)..4).map(|rod| format!("m{rod}")).collect();
        format!("({})*cos(q{row} - q{column})", masses.join("+"))
    };
    let job = Job::new(Operation::Determinants);
    let direct = results(&job, &matrix(4, 4, entry));
    assert_eq!(direct.matches([' ']).count() / 2 + 1, 41);
    assert_eq!(direct, results(&job.opaque(true), &matrix(4, 4, entry)));
}

#[test]
fn stated_relations_form_a_tower() {
    let with = |relations: &[&str]| relations.iter().copied().fold(expanding(), Job::relation);
    assert_eq!(
        results(&with(&["s^2 = 1 + r", "r^3 = r + 1"]), "r^5*s^3"),
        "2*r^2*s + 3*r*s + 2*s"
    );
    assert_eq!(
        results(&with(&["r^2 = 1/(1 + x)"]), "r^5"),
        "(r)/(x^2 + 2*x + 1)"
    );
    assert_eq!(
        results(&with(&["r^2 = x", "r^2 == x"]), "x^(3/2) + r^1000000001"),
        "r*x^500000000 + r*x"
    );
    assert_eq!(
        results(&with(&["r^2 + r + 1 = 0"]).modulus(field(2)), "r^3"),
        "1"
    );
    assert_eq!(
        results(&with(&["r^4 + 1 = 0"]).form(Form::Irreducible), "x^2 + r^4"),
        "(x + 1)*(x - 1)"
    );
    for relations in [
        &["r^2 = 4"][..],
        &["r^2 = 2*x^2", "s^2 = 2"],
        &["r^4 + 1 = 0", "s^2 = 2"],
        &["r^2 = s", "s^2 = r"],
    ] {
        is_refused(&with(relations), "r", "do not define a field");
    }
    is_refused(&with(&["r^2 = 2", "r^2 = 3"]), "r", "contradict");
    is_refused(&with(&["1/r = x"]), "r", "polynomial equation");
    is_refused(&solving().relation("x^2 = 2"), "x == y", "not linear");
}

#[test]
fn a_modulus_must_not_split_a_relation() {
    let gaussian = |prime| expanding().imaginary("I".to_owned()).modulus(field(prime));
    assert_eq!(results(&gaussian(7), "(x + I)^7"), "6*I + x^7");
    for prime in [2, 5] {
        is_refused(&gaussian(prime), "x + I", "splits modulo");
    }
    assert_eq!(
        results(&expanding().modulus(field(5)), "(sqrt(2) + sin(q))^2"),
        "4*cos(q)^2 + 2*sin(q)*sqrt(2) + 3"
    );
    is_refused(
        &expanding().modulus(field(5)),
        "sqrt(2) + sqrt(3)",
        "splits modulo 5",
    );
    let factored = expanding()
        .imaginary("I".to_owned())
        .form(Form::FactoredDenominator);
    assert_eq!(
        results(&factored, "(x + I)/(x^2 + 1)/y"),
        "(-1)/(y*(I - x))"
    );
}

#[test]
fn pivots_and_divisors_respect_the_relations() {
    assert_eq!(
        results(&solving(), "sqrt(2)*x + 2*y == sqrt(2); x + sqrt(2)*y == 1"),
        "-sqrt(2); 1"
    );
    assert_eq!(
        results(
            &solving(),
            "sin(q)*x + cos(q)*y == 1; cos(q)*x - sin(q)*y == 0"
        ),
        "sin(q); cos(q)"
    );
    assert_eq!(
        results(
            &Job::new(Operation::NullSpace),
            "{{exp(t), exp(2*t)}, {1, exp(t)}}"
        ),
        "-exp(t); 1"
    );
    is_refused(
        &Job::new(Operation::Inverses),
        "{{sqrt(3)*x, 3}, {x, sqrt(3)}}",
        "singular",
    );
    is_refused(
        &expanding(),
        "1/(sin(q)^2 + cos(q)^2 - 1)",
        "division by zero",
    );
    assert_eq!(
        results(
            &expanding(),
            "resultant((sqrt(2)^2 - 2)*x^2 + x - a, 2*x - 1, x)"
        ),
        "2*a - 1"
    );
}

#[test]
fn declared_calls_stay_variables_unless_that_is_wrong() {
    let declared =
        |job: Job| job.functions(["sqrt", "exp", "sin", "cos", "U"].map(String::from).into());
    let singular = "{{sqrt(3)*x, 3}, {x, sqrt(3)}}";
    assert_eq!(
        results(&declared(Job::new(Operation::Determinants)), singular),
        "sqrt(3)^2*x - 3*x"
    );
    for operation in [
        Operation::Inverses,
        Operation::Ranks,
        Operation::NullSpace,
        Operation::MaximalMinors,
    ] {
        is_refused(&declared(Job::new(operation)), singular, "relation");
    }
    is_refused(
        &declared(expanding()),
        "1/(sin(2*q) - 2*sin(q)*cos(q))",
        "relation",
    );
    for text in ["1/(sin(x)^2 + cos(x)^2 - 1)", "1/(exp(x)*exp(-x) - 1)"] {
        is_refused(&declared(expanding()).modulus(field(2)), text, "relation");
    }
    for right_side in ["0", "exp(-t)"] {
        let system = format!("exp(t)*x + exp(2*t)*y == 1; x + exp(t)*y == {right_side}");
        is_refused(&declared(solving()), &system, "relation");
    }
    // The first pivot is zero by a relation, but the results do not divide by it.
    let system = "(sqrt(2)^2 - 2)*x + y == 1; x == 1";
    assert_eq!(results(&declared(solving()), system), "1; -sqrt(2)^2 + 3");

    let notes = |text| declared(expanding()).run(text).unwrap().notes().join("");
    assert!(notes("U(s) + sin(q)").contains("`U(s)` and any other calls"));
    assert!(notes("sin(x*y)").contains("independent"));
    assert_eq!(notes("sin(q) + sqrt(2)"), "");
}

#[test]
fn direct_quotients_over_the_gaussian_numbers_are_the_interpolated_ones() {
    let job = expanding().imaginary("I".to_owned());
    for (text, is_direct) in [
        ("(1 + I*x + y)^5/((2 + 3*I)*x*y - I^3*y + 1)^2", true),
        (
            "1/(A + I*w) + 1/(2*I*A*w + z); (I^2 + 1)/(x + I); x/(3*I)",
            true,
        ),
        ("(x^2 + y^2)/(x + I*y)/(y + 1)", false),
    ] {
        let planned = job.run(text).unwrap();
        assert_eq!(shown(&planned), results(&job.clone().opaque(true), text));
        assert_eq!(planned.report().is_direct, is_direct, "{text}");
    }
    is_refused(&job, "x/(I^2 + 1)/(x + y)", "zero");
}
