use rks_job::{Form, Job, Outcome, Source, Unknowns};

use crate::{expanding, field, is_refused, results, shown};

/// Each rule as the sum of its terms.
fn sums(outcome: &Outcome) -> Vec<String> {
    let rules = outcome.rules().unwrap();
    let coefficients = shown(outcome);
    let coefficients: Vec<_> = coefficients.split("; ").collect();
    let term = |(of, result): &(Option<String>, usize)| {
        let (variable, order) = rules.order(*result).unwrap_or(("1", 0));
        format!(
            " + ({})*{variable}^({order})*{}",
            coefficients[*result],
            of.as_deref().unwrap_or("1")
        )
    };
    let sum =
        |rule: &rks_job::Rule| format!("0{}", rule.terms.iter().map(term).collect::<String>());
    rules.list().iter().map(sum).collect()
}

#[test]
fn a_series_differs_from_its_function_only_in_higher_orders() {
    let texts = [
        "(1 + e1*x)/(e1^2*(x - e1*y)^3*(x + y))",
        "e1^2/(e1 + 2)^2/x^7",
        "(x + e1)^9",
        "1/(x*e1 + y*e1^2) + 1/(y - e1)",
    ];
    for job in [expanding(), expanding().modulus(field(5))] {
        for (text, last) in texts
            .into_iter()
            .flat_map(|text| [-1, 0, 3].map(|last| (text, last)))
        {
            let outcome = job.clone().series("e1", last).run(text).unwrap();
            assert!(!shown(&outcome).contains("e1"));
            let rest = results(
                &job,
                &format!("({text} - ({}))/e1^({last})", sums(&outcome)[0]),
            );
            assert_eq!(
                results(&job.clone().set("e1", "0"), &rest),
                "0",
                "{text} through {last}"
            );
        }
    }
    let gaussian = expanding().imaginary("I".to_owned()).series("t", 2);
    assert_eq!(results(&gaussian, "1/(t*(1 - I*t))"), "1; I; -1; -I");
    assert_eq!(
        results(&expanding().series("t", 2), "1/(1 - sqrt(2)*t) - 2*t^2"),
        "1; sqrt(2)"
    );
    is_refused(&expanding().series("t", 2), "x", "none of the variables");
    is_refused(&expanding().series("t", 2), "exp(t)/t", "no series");
}

#[test]
fn an_amplitude_is_one_rule_in_either_form_of_system() {
    let targets = Source::from("G[7]\ntotal = (a + 1)*G[3]\n  - G[2]/c;\nG[2]\n");
    for (names, system) in [
        (&[][..], "G[3]*(1)\nG[2]*(-a)\n\nG[2]*(b)\nG[1]*(-1)\n\n"),
        (&["G"], "G[3] == a*G[2]; b*G[2] == G[1]"),
    ] {
        let job = Job::new(
            Unknowns::new(names.iter().copied())
                .targets(targets.clone())
                .into(),
        );
        let outcome = job.run(system).unwrap();
        let rules = outcome.rules().unwrap();
        let left_sides: Vec<_> = rules
            .list()
            .iter()
            .flat_map(|rule| rule.left_side.clone())
            .collect();
        assert_eq!(left_sides, ["total", "G[2]"]);
        assert_eq!(shown(&outcome), "(a^2*c + a*c - 1)/(b*c); (1)/(b)");
        assert_eq!(
            (rules.rank(), rules.free()),
            (Some(2), &["G[1]".to_owned(), "G[7]".into()][..])
        );
        assert!(
            outcome
                .notes()
                .concat()
                .contains("in no equation, and so are free: G[7]")
        );
        assert_eq!(
            results(&job.set("a", "1 + t").series("t", 0), system),
            "(2*c - 1)/(b*c); (1)/(b)"
        );
        let square = Job::new(
            Unknowns::new(names.iter().copied())
                .targets(Source::from("s = G[1]*G[2];"))
                .into(),
        );
        is_refused(&square, system, "not linear");
    }
}

#[test]
fn an_amplitude_has_numbered_unknowns_as_they_are_printed() {
    let with = |targets: &str| Job::new(Unknowns::default().targets(Source::from(targets)).into());
    assert_eq!(results(&with("A = x*G[2];"), "G@2*(x)\nG@1*(1)\n\n"), "-1");
    assert_eq!(
        results(&with("A = x*unknown[2];"), "2*(x)\n1*(1)\n\n"),
        "-1"
    );
    let system = "G[2]*(x)\nG[1]*(1)\n\n";
    is_refused(&with("G[2] = 2*G[1];"), system, "is in the system too");
    is_refused(
        &with("c := 2; A = c*G[1];"),
        system,
        "an amplitude is written",
    );
    is_refused(&with("A = G[1]*G[2];"), system, "in an amplitude");
    assert!(
        with("A = y*G[2];")
            .set("y", "2")
            .run(system)
            .unwrap()
            .notes()
            .is_empty()
    );
}

#[test]
fn factored_coefficients_are_the_expanded_ones() {
    let texts = [
        "(1 + e1*x)/(e1^2*(2*x - 3*e1*y)^3*(x + y))",
        "(x + y + e1)/((x^2 - y^2)*(3 - e1)^2*(x*y + e1))",
        "(x^2 + e1*(x - y))/((x + e1)*(x^2 - x*y + 6*e1^2)); 0; 1/(7*x)",
        "(x^50*y + e1)/(x^60*y^2*(x*y + e1))",
    ];
    for job in [
        expanding(),
        expanding().modulus(field(5)),
        expanding().modulus(field(2)),
    ] {
        for text in texts {
            let series = job.clone().series("e1", 3);
            let factored = results(&series.clone().form(Form::FactoredDenominator), text);
            assert_eq!(results(&job, &factored), results(&series, text), "{text}");
        }
    }
    let factored = expanding().form(Form::FactoredDenominator).series("t", 1);
    assert_eq!(
        results(&factored, "(x + y + t)/((x + y)^2*(2 - t))"),
        "(1)/(2*(x + y)); (x + y + 2)/(4*(x + y)^2)"
    );
}

#[test]
fn factors_and_series_of_a_high_degree_need_no_line() {
    for job in [expanding(), expanding().modulus(field(5))] {
        let job = job.form(Form::FactoredDenominator);
        let outcome = job
            .run("(x^20000 + e)/(x^6000*(1 + e)^2*(x^9000 + 2))")
            .unwrap();
        assert_eq!(
            shown(&outcome),
            "(e + x^20000)/(x^6000*(e + 1)^2*(x^9000 + 2))"
        );
        assert!(outcome.report().probes < 100);
        // Its curves through the origin are short, but factors need a generic line.
        assert_eq!(
            results(&job, "x^20000*(x + 1)/(y + 1)^2"),
            "(x^20001 + x^20000)/((y + 1)^2)"
        );
        let outcome = job
            .series("e", 0)
            .run("(x^20000 + e)/(x^6000*(1 + e))")
            .unwrap();
        assert_eq!(shown(&outcome), "x^14000");
    }
}
