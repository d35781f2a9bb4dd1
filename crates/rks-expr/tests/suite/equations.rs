//! Systems as people write them.

use rks_expr::solve::Solver;
use rks_expr::{Lifter, LinearForms};

use super::*;

fn solution(forms: &LinearForms) -> Vec<String> {
    let reduction = Solver::new()
        .seed(1)
        .reduce(forms.system(), forms.coefficients().clone())
        .unwrap();
    let found = reduction
        .solve(&Lifter::new(rks_lift::Interpolator::new().seed(1)))
        .unwrap();
    let name = |unknown: usize| &forms.unknowns()[unknown];
    let describe = |(entry, result): (&rks_expr::solve::Entry, &rks_expr::RationalFunction<_>)| {
        format!(
            "{} {} {}",
            name(entry.unknown()),
            entry.of().map_or("1", |of| name(of)),
            result.display(forms.coefficients().variables())
        )
    };
    reduction
        .entries()
        .iter()
        .zip(found.results())
        .map(describe)
        .collect()
}

#[test]
fn one_system_in_many_spellings() {
    for text in [
        "a*x + y == 1; x == y",
        "a*x + y = 1\nx = y",
        "a*x + y == 1\n-x + y == 0",
        "a*x +\n y == 1\nx - y == 0",
        "{a x + y - 1, x - y}",
        "[Eq(a*x + y, 1), Eq(x, y)]",
        "Eq(a*x + y, 1)\nEq(x, y)",
        "a*x + y == 1 && x == y",
        "eqs := {a*x + y = 1, x = y}:",
        "e1 : a*x + y = 1$ e2 : x = y$",
        "k = a + 1; (k - 1)*x + y == 1; (x - y)/k",
        "m = {{a, 1}, {1, -1}}; m.{x, y} == {1, 0}",
        "f = a*x + y - 1; g = x - y; [f, g]",
        "f = a*x + y - 1\ng = x - y\n{f == 0, g == 0}",
        "f = a*x + y - 1; all = [f, x - y]",
        "syms a x y\nf = a*x + y == 1; % first\ng = x == y\n[f g]",
        "s := x + y; s + (a - 1)*x == 1; s == 2*y; 0 == 0",
    ] {
        let forms = Compiler::new()
            .equations(text, ["x", "y"])
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(
            solution(&forms),
            ["x 1 (1)/(a + 1)", "y 1 (1)/(a + 1)"],
            "{text}"
        );
        assert!(
            forms.coefficients().notes().is_empty(),
            "{text}: {:?}",
            forms.coefficients().notes()
        );
    }
}

#[test]
fn a_parameter_on_the_left_makes_an_equation_with_a_note() {
    let forms = Compiler::new()
        .equations("V = R*x; V = y", ["x", "y"])
        .unwrap();
    assert_eq!(solution(&forms), ["x 1 (V)/(R)", "y 1 V"]);
    assert!(forms.coefficients().notes()[0].message().contains(":="));
}

#[test]
fn what_is_not_linear_or_has_two_readings_is_refused() {
    for (text, cause) in [
        ("x*y == 1", "linear"),
        ("x^2 == 1", "linear"),
        ("(x + a)^2 == 1", "linear"),
        ("a/(x + 1) == 1", "linear"),
        ("f[x] == y", "linear"),
        ("det({{x, 1}, {1, y}})", "linear"),
        ("x == y == 1", "two sides"),
        ("x == 1\n- a*x\n+ y == 2", "two sides"),
        ("a == 1", "none of the unknowns"),
    ] {
        let error = Compiler::new().equations(text, ["x", "y"]).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn unknowns_are_ordered_by_name_and_then_by_their_indices() {
    let ordered = [
        "G[1,1,1]",
        "G[2,1,-1]",
        "G[1,2,-1]",
        "G[1,1,0]",
        "G[0,0,9]",
        "x",
    ];
    let forms = Compiler::new()
        .equations(
            "x + G[1,1,0] + G[0,0,9] + G[1,2,-1] + G[1,1,1] + G[2,1,-1]",
            ["G", "x"],
        )
        .unwrap();
    assert_eq!(forms.unknowns(), ordered);
    assert_eq!(
        forms
            .with_last(&["G[1,1,0]", "none", "G[1,1,1]"])
            .unknowns()[3..],
        ["x", "G[1,1,0]", "G[1,1,1]"]
    );

    let kira = Compiler::new()
        .kira("A[1]*(1)\r\nB[ 1 ]*(a)\r\nB[2]*(1)\r\nB[1]*(1)\r\n\r\n")
        .unwrap();
    assert_eq!(kira.unknowns(), ["B[2]", "B[1]", "A[1]"]);
    assert_eq!(solution(&kira), ["B[2] B[1] -a - 1", "B[2] A[1] -1"]);
    assert_eq!(
        Compiler::new()
            .kira("9*(1)\n10*(a)\n\n")
            .unwrap()
            .unknowns(),
        ["10", "9"]
    );
}

#[test]
fn labels_are_skipped_with_a_note() {
    for text in [
        "(1) a*x + y = 1\n(2) x - y = 0",
        "1. a*x + y = 1\n2. -x + y = 0",
        "k = a;\n1) k*x + y = 1;\n2) x = y;",
        "(2.1): a*x + y = 1, (2.4): x = y",
        "(i) a*x + y = 1\n(ii) x = y",
        "a*x + y = 1   (7)\nx - y = 0   (8)",
    ] {
        let forms = Compiler::new().equations(text, ["x", "y"]).unwrap();
        assert_eq!(
            solution(&forms),
            ["x 1 (1)/(a + 1)", "y 1 (1)/(a + 1)"],
            "{text}"
        );
        assert!(
            forms.coefficients().notes()[0].message().contains("labels"),
            "{text}"
        );
    }
}

#[test]
fn what_is_no_label_stays_a_factor() {
    let read = |text| Compiler::new().equations(text, ["x", "y"]);
    assert_eq!(solution(&read("2. x = a").unwrap()), ["x 1 1/2*a"]);
    assert_eq!(
        solution(&read("2. x = a; 4. y = a").unwrap()),
        ["x 1 1/2*a", "y 1 1/4*a"]
    );
    assert_eq!(
        solution(&read("(2)*x = a; (3)*y = a").unwrap()),
        ["x 1 1/2*a", "y 1 1/3*a"]
    );
    assert!(
        read("(1) x = a; (2) y = a; x = y")
            .unwrap_err()
            .message()
            .contains("label")
    );
}

#[test]
fn unknowns_get_the_checks_of_other_names() {
    for (text, words) in [
        ("kx + y = 1", "`kx`"),
        ("x + yb = 1", "`yb`"),
        ("2*Rx[1] + y = 1", "`Rx[1]`"),
        ("x[01] + x[1] = y", "`x[01]`"),
        ("x(2) + x = y", "`x(2)`"),
        ("(2) x = y", "label"),
        ("- x + y = 1\n- x = 2", "bullet"),
    ] {
        let forms = Compiler::new().equations(text, ["x", "y"]).unwrap();
        let notes = format!("{:?}", forms.coefficients().notes());
        assert!(notes.contains(words), "{text}: {notes}");
    }
    for (text, unknown) in [
        ("2e3 + e = 1", "e"),
        ("k.x + x = 1", "x"),
        ("f[2k x] + x = 1", "x"),
    ] {
        assert!(
            Compiler::new()
                .functions(["f"])
                .equations(text, [unknown])
                .is_err(),
            "{text}"
        );
    }
}

#[test]
fn the_unknowns_decide_whether_a_text_is_in_kiras_format() {
    let read = |text, unknowns: &[&str]| solution(&Compiler::new().system(text, unknowns).unwrap());
    assert_eq!(read("3*(x - a)", &["x"]), ["x 1 a"]);
    assert_eq!(read("c[1]*(x[1] - a)", &["x"]), ["x[1] 1 a"]);
    for unknowns in [&[][..], &["J"]] {
        assert_eq!(
            read("J[2]*-a\nJ[1]*2*a^-1\n\n", unknowns),
            ["J[2] J[1] (2)/(a^2)"]
        );
        assert_eq!(read("J@9*(1)\nJ@10*a\n\n", unknowns), ["J@10 J@9 (-1)/(a)"]);
    }
    assert!(
        Compiler::new()
            .system("J[2]*(x)\nJ[1]*(1)\n\n", &["J", "x"])
            .is_err()
    );
    assert!(Compiler::new().kira("J[2]*a+1\n\n").is_err());
    let notes = |compiler: Compiler| {
        compiler
            .kira("J[1]*(a)")
            .unwrap()
            .coefficients()
            .notes()
            .len()
    };
    assert_eq!(
        [Compiler::new(), Compiler::new().complete()].map(notes),
        [1, 0]
    );
}
