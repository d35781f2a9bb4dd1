//! Each operation through the one call, over both kinds of field and on each route.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use rks_job::expr::Compiler;
use rks_job::{
    Cause, Form, Job, Journal, Method, Operation, Outcome, Route, Source, Unknowns, WordField,
};

fn job(operation: impl Into<Operation>) -> Job {
    Job::new(operation.into()).seed(1)
}

fn texts(outcome: Outcome) -> Vec<String> {
    let names = outcome.variables().to_vec();
    let (expanded, factored) = outcome.into_results().into_rational().into_parts();
    let expanded = expanded
        .iter()
        .map(|result| result.display(&names).to_string());
    let factored = factored
        .iter()
        .map(|result| result.display(&names).to_string());
    expanded.chain(factored).collect()
}

fn names(list: &[&str]) -> Vec<String> {
    list.iter().map(ToString::to_string).collect()
}

#[test]
fn every_operation_has_the_same_results_on_every_route() {
    let cases: [(Operation, &str, &[&str]); 7] = [
        (
            Operation::Expand,
            "(x + 1)^2; 2/x",
            &["x^2 + 2*x + 1", "(2)/(x)"],
        ),
        (Operation::Determinants, "x,y\n0,z", &["x*z"]),
        (
            Operation::Inverses,
            "{{x, 0}, {0, 1}}",
            &["(1)/(x)", "0", "0", "1"],
        ),
        (
            Operation::Collect(names(&["G"])),
            "(G[1] + x*G[1])*y",
            &["x*y + y"],
        ),
        (
            Unknowns::new(["u"]).into(),
            "x*u == y + 1",
            &["(y + 1)/(x)"],
        ),
        (
            Operation::Product,
            "x + 1; (y + 1)^2",
            &["x*y^2 + 2*x*y + x + y^2 + 2*y + 1"],
        ),
        (Operation::Gcd, "(x + y)^2; (x + y)*(x + 2)", &["x + y"]),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (place, (operation, text, expected)) in cases.into_iter().enumerate() {
        for modulus in [None, WordField::new(1_000_003).ok()] {
            let job = job(operation.clone()).modulus(modulus);
            assert_eq!(texts(job.run(text).unwrap()), expected);
            assert_eq!(texts(job.clone().opaque(true).run(text).unwrap()), expected);

            let prepared = job.prepare(&[text.into()]).unwrap();
            let remote = prepared
                .run(Route::default().remote(prepared.black_box().unwrap()))
                .unwrap();
            assert!(!remote.report().is_direct);
            assert_eq!(texts(remote), expected);

            let path = folder.path().join(format!("{place} {}", modulus.is_some()));
            let [first, second] = [(); 2].map(|()| {
                let journal = Journal::open(&path, b"", None).unwrap();
                prepared.run(Route::default().checkpoint(&journal)).unwrap()
            });
            assert_eq!(first.report().checkpoint_hits, 0);
            assert!(second.report().checkpoint_hits > 0, "{text}");
            assert_eq!(texts(second), expected);
        }
    }
}

#[test]
fn a_box_has_the_declared_variables() {
    let program = Compiler::new()
        .compile("(a + b^2)/(a*b + b)")
        .unwrap()
        .opaque();
    let job = job(Operation::Expand).form(Form::Both);
    let found = job
        .clone()
        .variables(names(&["p", "q"]))
        .run_box(&program)
        .unwrap();
    assert_eq!(
        texts(found),
        ["(p + q^2)/(p*q + q)", "(p + q^2)/(q*(p + 1))"]
    );
    assert_eq!(job.run_box(&program).unwrap().variables(), ["x1", "x2"]);
    let error = job.variables(names(&["p"])).run_box(&program).unwrap_err();
    assert_eq!(error.cause(), Cause::Input);
}

#[test]
fn operands_of_several_texts_are_put_among_all_variables() {
    let job = job(Operation::Product).imaginary("I".to_owned());
    let prepared = job.prepare(&["z + I".into(), "a*(z - I)".into()]).unwrap();
    assert_eq!(
        texts(prepared.run(Route::default()).unwrap()),
        ["a*z^2 + a"]
    );
}

#[test]
fn direct_arithmetic_knows_the_imaginary_unit() {
    let job = job(Operation::Expand).imaginary("I".to_owned());
    let text = "(x + I*y)^3*(1 - I)/2; det({{I, x}, {x, I^3}}); (I*x)^2 + x^2";
    let direct = job.run(text).unwrap();
    assert!(direct.report().is_direct);
    assert_eq!(texts(direct), texts(job.opaque(true).run(text).unwrap()));
}

#[test]
fn a_system_gives_its_rules_and_its_notes_at_once() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let notes = Arc::clone(&heard);
    let unknowns = Unknowns::new(["u", "v", "w", "z"]).masters(Source::from("u"));
    let job = job(unknowns).listener(move |note| notes.lock().unwrap().push(note.to_owned()));
    let outcome = job.run("u + v == a*w; z == 0").unwrap();
    let rules = outcome.rules().unwrap();
    assert_eq!(
        (rules.rank(), rules.free()),
        (Some(2), &names(&["w", "u"])[..])
    );
    let sides: Vec<_> = rules
        .list()
        .iter()
        .map(|rule| (rule.left_side.as_deref().unwrap(), rule.terms.len()))
        .collect();
    assert_eq!(sides, [("v", 2), ("z", 0)]);
    assert_eq!(
        outcome.notes(),
        ["`w` stays free too, although the list of masters does not list it"]
    );
    assert_eq!(*heard.lock().unwrap(), outcome.notes());
}

#[test]
fn each_error_has_its_cause() {
    let expand = job(Operation::Expand);
    let power = "(1 + x + y + z)^40";
    let unit = expand.clone().imaginary("I".to_owned());
    for (job, text, cause) in [
        (expand.clone(), "x +", Cause::Input),
        (expand.clone(), "1/(x - x)", Cause::DivisionByZero),
        (
            job(Operation::Inverses),
            "{{x, x}, {x, x}}",
            Cause::Singular,
        ),
        (
            job(Unknowns::new(["u"])),
            "u == 1; u == a",
            Cause::NoSolution,
        ),
        (job(Operation::Gcd), "x; 1/x", Cause::Input),
        (expand.clone().max_terms(10), power, Cause::Limit),
        (
            expand.clone().method(Method::Auto).terms(3),
            power,
            Cause::Unfit,
        ),
        (
            expand.clone().observer(|_| ControlFlow::Break(())),
            power,
            Cause::Failure,
        ),
        (expand.clone().error_bound(f64::NAN), "x", Cause::Input),
        (unit.modulus(WordField::new(5).unwrap()), "I", Cause::Input),
    ] {
        assert_eq!(job.run(text).unwrap_err().cause(), cause, "{text}");
    }
    let error = expand.clone().max_probes(5).run(power).unwrap_err();
    assert_eq!(
        (error.settings(), error.seed()),
        (&["max_probes"][..], Some(1))
    );
    let error = expand
        .run(Source::from("x;\ny + * 2").labelled("f.m"))
        .unwrap_err();
    assert!(
        error.to_string().starts_with("f.m: line 2, column 5"),
        "{error}"
    );
    assert_eq!(error.excerpt(), Some("  y + * 2\n      ^"));
}

/// Together, they would take more probes for each further output.
#[test]
fn outputs_with_variables_of_their_own_are_found_one_by_one() {
    let text = |count: usize, form: fn(usize) -> String| {
        (0..count).map(form).collect::<Vec<_>>().join("; ")
    };
    let quotient: fn(usize) -> String = |k| format!("b{k}/(a{k} + s)");
    let equation: fn(usize) -> String = |k| format!("(a{k} + s)*u[{k}] == b{k}");
    let expand = job(Operation::Expand);
    for (job, form) in [
        (expand.clone(), quotient),
        (
            expand.clone().modulus(WordField::new(101).unwrap()),
            quotient,
        ),
        (expand.clone().form(Form::FactoredDenominator), quotient),
        (expand.imaginary("s".to_owned()), quotient),
        (job(Unknowns::new(["u"])), equation),
    ] {
        let [few, many] = [40, 400].map(|count| job.run(text(count, form)).unwrap());
        assert!(many.report().probes <= 12 * few.report().probes);
        assert!(many.report().error_bound <= 0.5f64.powi(40));
        let mut found = texts(many);
        found.retain(|result| result.contains("b399"));
        assert_eq!(found.len(), 1);
        assert!(
            ["(b399)/(a399 + s)", "b399/(a399 + s)"].contains(&&*found[0]),
            "{found:?}"
        );
    }
}
