use rks_job::{Job, Operation};

use crate::{expanding, field, is_refused, matrix, results};

#[test]
fn each_system_has_its_spelling() {
    for text in [
        "diff(x^3*y^2, x, 2, y)",
        "diff(x^3*y^2, x, y, x)",
        "D[x^3 y^2, {x, 2}, y]",
        "f = x^3*y^2; D[f, x, x, y]",
        "Derivative(x^3*y^2, (x, 2), y)",
        "deriv(df(diff(x^3*y^2, y), x), x)",
    ] {
        assert_eq!(results(&expanding(), text), "12*x*y", "{text}");
    }
    for text in [
        "jacobian([x*y, x + y], [x, y])",
        "D[{x*y, x + y}, {{x, y}}]",
        "Grad[{x*y, x + y}, {x, y}]",
    ] {
        assert_eq!(results(&expanding(), text), "y; x; 1; 1", "{text}");
    }
    assert_eq!(
        results(&expanding(), "D[i,j] + diff (x + 1)"),
        "D[i,j] + diff*x + diff"
    );
    is_refused(&expanding(), "diff(x^3, x$2)", "order");
    is_refused(&expanding(), "diff(x^3, 2*x)", "by a variable");
    is_refused(&expanding(), "diff(e^x, e)", "by a variable");
    let declared = expanding().functions(vec!["U".into()]);
    for text in [
        "diff(U[q[1]], q[1])",
        "diff(U(2*q(1)), q(1))",
        "diff(U(x²), x)",
        "a = x^2; diff(U(a), x)",
    ] {
        is_refused(&declared, text, "no derivative");
    }
    is_refused(&declared.series("s[1]", 1), "U(s[1])/s[1]", "no series");
    is_refused(
        &expanding().functions(vec!["U".into()]),
        "diff(U(s), s)",
        "no derivative",
    );
}

/// The twin is the derivative of the expanded text, which has only terms and one quotient.
#[test]
fn a_derivative_is_that_of_the_expansion() {
    let entry = |row: usize, column: usize| {
        format!(
            "x^{} + {}*y",
            (row * column) % 3,
            (row + 2 * column * column + row * row * column) % 7
        )
    };
    let large = matrix(6, 6, entry);
    let singular = matrix(6, 6, |row, column| format!("(x + {row})*(y*x + {column})"));
    let texts = [
        format!("det({large})"),
        format!("det({singular})"),
        format!(
            "trace(inverse({}))",
            matrix(3, 3, |row, column| format!("x^{} + y*{row}", row * column))
        ),
        "det({{x^2, y}, {1/(x + y), x}}) - (x - y)^5/(x*y + 1)^2".into(),
        "resultant(t^70 + x*t + 1, t^60 + x, t)".into(),
    ];
    for job in [expanding(), expanding().modulus(field(3))] {
        let job = job.variables(vec!["x".to_owned(), "y".into()]);
        for text in &texts {
            let expanded = results(&job, text);
            for by in ["x", "x, y, x"] {
                assert_eq!(
                    results(&job, &format!("diff({text}, {by})")),
                    results(&job, &format!("diff({expanded}, {by})")),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn related_variables_follow_the_chain_rule() {
    assert_eq!(
        results(
            &expanding(),
            "diff(tan(q), q) - sec(q)^2; diff(exp(2*t + q)*sqrt(2), t)/exp(q)"
        ),
        "0; 2*exp(t)^2*sqrt(2)"
    );
    assert_eq!(
        results(
            &expanding().relation("r^2 = x^2 - 4*y"),
            "diff(r, x)*r; diff(r^2, y)"
        ),
        "x; -4"
    );
}

#[test]
fn high_derivatives_of_roots_stay_short() {
    let coulomb = expanding().relation("r^2 = x^2 + y^2 + z^2");
    assert_eq!(
        results(
            &coulomb,
            "f = diff(1/r, x, 4); diff(f, x, 2) + diff(f, y, 2) + diff(f, z, 2)"
        ),
        "0"
    );
    let nested = expanding()
        .relation("r^2 = x^2 + y")
        .relation("w^2 = 1 + r");
    assert!(results(&nested, "diff(w, x, y, 4)").len() < 2000);
}

fn lie_derivatives(order: usize, step: impl Fn(usize) -> String) -> String {
    let steps: String = (0..order)
        .map(|last| format!("y{} = {};", last + 1, step(last)))
        .collect();
    format!("f = b*v/(c + v) - a*u; g = a*u*u - v/(u + d); y0 = u; {steps}")
}

#[test]
fn a_lie_derivative_has_its_value_however_it_is_written() {
    let forms: [fn(usize) -> String; 3] = [
        |k| format!("diff(y{k}, u)*f + g*diff(y{k}, v)"),
        |k| {
            format!(
                "u*(u*a*diff(y{k}, v) - diff(y{k}, u)*a) + diff(y{k}, u)*b*v/(c + v) - diff(y{k}, v)*v/(u + d)"
            )
        },
        |k| format!("D[y{k}, {{{{u, v}}}}].{{f, g}}"),
    ];
    let mut wanted = "u".to_owned();
    for _ in 0..3 {
        wanted = results(
            &expanding(),
            &(lie_derivatives(0, forms[0]) + &format!("y = {wanted}; diff(y, u)*f + diff(y, v)*g")),
        );
    }
    for form in forms {
        assert_eq!(
            results(&expanding(), &(lie_derivatives(3, form) + "y3")),
            wanted
        );
        // With three times the nodes for each order, this would pass the limit on operations.
        let text =
            lie_derivatives(24, form) + "jacobian([y0, y1, y2, y3, y23, y24], [u, v, a, b, c, d])";
        assert_eq!(results(&Job::new(Operation::Ranks), &text), "6");
    }
    let alternating = format!("{{{{diff(1/(1 + x*y + x^2){})}}}}", ", x, y".repeat(10));
    assert_eq!(results(&Job::new(Operation::Ranks), &alternating), "1");
}
