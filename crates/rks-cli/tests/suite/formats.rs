//! The forms for readers that would change a plain result.

use super::*;

#[test]
fn each_system_gets_its_own_spelling() {
    for (format, text, expected) in [
        ("julia", "x^2/3 - 1; 1/x", "[1//3*x^2 - 1,\n (1)//(x)]"),
        ("wolfram", "x(1)*x(2) + a_1", "{a$1 + x[1]*x[2]}"),
        (
            "sympy",
            "x^2/3 - gamma",
            "[Add(-Symbol('gamma'), 1/3*x**2)]",
        ),
    ] {
        assert_eq!(
            rks(&format!("interpolate --format {format} -e"), &[text]).result(),
            expected
        );
    }
    rks("interpolate --format wolfram -e x(1)+x[1]", &[]).fails(2, &["one name"]);
}

#[test]
fn a_released_format_that_would_be_misread_names_the_remedy() {
    let huge = "x^9007199254740993";
    let rounded = rks("interpolate --format json -e", &[huge]);
    assert!(rounded.stderr.contains("json-strings"), "{rounded:?}");
    let kept = rks("interpolate --format json-strings -e", &[huge]).json();
    assert_eq!(kept["results"][0]["numerator"][0][1][0], "9007199254740993");
    let product = rks("interpolate --format mathematica -e x(1)*x(2)", &[]);
    assert_eq!(product.result(), "{x(1)*x(2)}");
    assert!(product.stderr.contains("--format wolfram"));
}

/// Python's compiler is what overflows in `sympify`, and it needs no SymPy to show that.
#[test]
fn python_reads_the_sympy_form_of_a_long_sum() {
    let run = rks("interpolate --format sympy -e (1+x+y+z)^30", &[]);
    let script =
        "import sys; x = y = z = 1; Add = lambda *terms: sum(terms); print(eval(sys.stdin.read()))";
    let value = Run::of(
        Command::new("python3").args(["-c", script]),
        run.result().as_bytes(),
    );
    assert_eq!(value.result(), format!("[{}]", 4u64.pow(30)));
}

#[test]
fn verbose_stages_account_for_every_probe() {
    let run = rks(
        "interpolate -v --format json -e (10^9+x+y^3*z)^20/(x+y)",
        &[],
    );
    let counts = run
        .stderr
        .split_whitespace()
        .filter_map(|word| word.strip_prefix("probes="));
    let total: u64 = counts.map(|count| count.parse::<u64>().unwrap()).sum();
    assert_eq!(run.json()["stats"]["probes"], total);
    assert!(run.stderr.contains("checking:"));
}

#[test]
fn verbose_products_and_gcds_show_their_stage() {
    for (command, stage) in [
        ("mul", "multiplying"),
        ("gcd", "finding the GCD"),
        ("mul --imaginary y", "multiplying"),
    ] {
        let run = rks(&format!("{command} -v -e x^2-y^2;x^3-y^3"), &[]);
        assert!(
            run.stderr
                .contains(&format!("{stage}: operands=2 seconds="))
        );
    }
}

#[test]
fn an_unknown_function_points_to_the_option_that_keeps_its_meaning() {
    rks("interpolate -e s*U(s)", &[]).fails(2, &["--functions U"]);
    let run = rks("interpolate --functions U -e", &["s*U(s) + U( s )"]);
    assert_eq!(run.result(), "U(s)*s + U(s)");
}

#[test]
fn the_check_covers_the_degree_of_text_that_divides() {
    let text = "(x^477218368-1)*(y^477218368-1)/z";
    let result = rks(
        "interpolate --modulus 4294965313 --seed 214594 --format json -e",
        &[text],
    )
    .json();
    assert_eq!(
        result["results"][0]["numerator"].as_array().unwrap().len(),
        4
    );
}

#[test]
fn factored_results_in_each_format() {
    let text = "1/(2*x*(x - y)^2) + 1/(x*(x - y)); x/3";
    for (options, expected) in [
        ("", "(2*x - 2*y + 1)/(2*x*(x - y)^2);\n(x)/(3);"),
        (
            "--opaque --format julia",
            "[(2*x - 2*y + 1)//(2*x*(x - y)^2),\n (x)//(3)]",
        ),
        (
            "--modulus 1000000007",
            "(x + 1000000006*y + 500000004)/(x*(x + 1000000006*y)^2);\n333333336*x;",
        ),
    ] {
        assert_eq!(
            rks(&format!("interpolate --factored {options} -e"), &[text]).result(),
            expected
        );
    }
    let plain = rks("interpolate --format json -e", &[text]).json();
    let mut factored = rks("interpolate --factored --format json -e", &[text]).json();
    let mut factors = |output: usize| {
        factored["results"][output]
            .as_object_mut()
            .unwrap()
            .remove("factors")
            .unwrap()
            .to_string()
    };
    assert_eq!(
        factors(0),
        r#"[{"exponent":1,"terms":[["1",[1,0]]]},{"exponent":2,"terms":[["1",[1,0]],["-1",[0,1]]]}]"#
    );
    assert_eq!(factors(1), "[]");
    assert_eq!(factored["results"], plain["results"]);
}

#[test]
fn stated_factors_split_what_probes_alone_would_not() {
    let run = |factors: &str| {
        rks(
            "interpolate --opaque --factored -e 1/(x*y+1)^2 --factors",
            &[factors],
        )
    };
    assert_eq!(
        run("{(x + 1)*y - y + 1, x + 7}").result(),
        "(1)/((x*y + 1)^2)"
    );
    run("z + 1").fails(2, &["--factors", "`z`"]);
    run("1/x").fails(2, &["--factors", "not a polynomial"]);
}

#[test]
fn expanded_quotients_are_cancelled_without_interpolation() {
    let text = "(x^3 - y^3)/(2*x^2 - 2*y^2); 1/(3*x + 1); x + 1";
    for modulus in ["", "--modulus 7"] {
        let run = |options: &str| {
            rks(
                &format!("interpolate --format json {modulus} {options} -e"),
                &[text],
            )
            .json()
        };
        let [direct, opaque] = ["", "--opaque"].map(run);
        assert_eq!(direct["results"], opaque["results"]);
        assert_eq!(direct["stats"]["error_bound"], 0.0);
        assert_ne!(opaque["stats"]["error_bound"], 0.0);
    }
}

#[test]
fn each_system_gets_its_own_imaginary_unit() {
    for (format, expected) in [
        ("sympy", "{u: I*w}"),
        ("form", "id u = i_*w;"),
        ("wolfram", "{u -> I*w}"),
        ("julia", "[u => im*w]"),
        ("text", "u = j*w;"),
    ] {
        let run = rks(
            &format!("solve --for u --imaginary j --format {format} -e u==j*w"),
            &[],
        );
        assert_eq!(run.result(), expected);
    }
    let kept = rks("interpolate --imaginary j --format list -e j;w", &[]);
    assert!(kept.result() == "[j, w]" && kept.stderr.contains("imaginary unit"));
}

#[test]
fn form_gets_its_own_names_and_quotients() {
    for (options, expected) in [
        ("form", "id J(2) = ((1)/([m_1]))*J(1) + (t);"),
        ("form-rat", "id J(2) = rat(1,[m_1])*J(1) + rat(t,1);"),
        (
            "form-rat --factored",
            "id J(2) = rat(1,[m_1])*J(1) + rat(t,1);",
        ),
    ] {
        let run = rks(
            &format!("solve --for J --format {options} -e J[2]==J[1]/m_1+t"),
            &[],
        );
        assert_eq!(run.result(), expected);
    }
    assert_eq!(
        rks("solve -e", &["J@2*(1)\nJ@1*(t)\n\n"]).result(),
        "J[2] = (-t)*J[1];"
    );
}

#[test]
fn python_reads_long_rules_products_and_numbers() {
    let names: Vec<_> = (0..4000).map(|index| format!("x{index}")).collect();
    let script = "import sys, math, collections; Add = lambda *terms: sum(terms); Mul = lambda *factors: math.prod(factors)\n\
        names = collections.defaultdict(lambda: 1, Add=Add, Mul=Mul); print(hex(eval(sys.stdin.read(), {}, names)[0]))";
    for (options, text, expected) in [
        (
            format!("--collect {}", names.join(",")),
            format!("3*({})", names.join("+")),
            format!("{:#x}", 12_000),
        ),
        (
            String::new(),
            format!("5*{}", names.join("*")),
            "0x5".into(),
        ),
        (
            String::new(),
            "-16^9000*t".into(),
            format!("-0x1{}", "0".repeat(9000)),
        ),
    ] {
        let run = rks(
            &format!("interpolate --format sympy {options} -e"),
            &[&text],
        );
        let value = Run::of(
            Command::new("python3").args(["-c", script]),
            run.result().as_bytes(),
        );
        assert_eq!(value.result(), expected);
    }
}

#[test]
fn a_long_list_is_one_shallow_line_that_reads_back() {
    let run = rks("interpolate --format list -e (1-x+y+z)^30;x", &[]);
    assert!(run.result().lines().count() == 1 && run.result().contains(") + ("));
    let again = Run::of(&mut command("interpolate -", &[]), run.stdout.as_bytes());
    assert_eq!(again.result(), expand("(1-x+y+z)^30;x"));
}
