//! Text that systems read in different ways. It gets the right reading, a note or a refusal.

use super::*;

#[track_caller]
pub fn assert_reads(compiler: &Compiler, pairs: &[(&str, &str)]) {
    for (written, plain) in pairs {
        let program = compiler
            .compile(written)
            .unwrap_or_else(|error| panic!("{written}: {error}"));
        let expected = Compiler::new()
            .variables(program.variables())
            .compile(plain)
            .unwrap_or_else(|error| panic!("{written} as {plain}: {error}"));
        assert_eq!(meaning(&program), meaning(&expected), "{written}");
    }
}

#[track_caller]
pub fn assert_refuses(compiler: &Compiler, cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        match compiler.compile(text) {
            Ok(_) => panic!("{text} was accepted"),
            Err(error) => assert!(error.message().contains(cause), "{text}: {error}"),
        }
    }
}

#[test]
fn a_call_gives_its_value_or_is_refused_by_name() {
    assert_reads(
        &Compiler::new(),
        &[
            ("k={{p,q},{r,s}}; Tr[k]^2-4*Det[k]", "(p - s)^2 + 4*q*r"),
            ("mattrace([a, b; c, d])", "a + d"),
            ("Transpose[{{a, b}, {c, d}}]", "a; c; b; d"),
        ],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("Adjugate[{{a, b}, {c, d}}]", "Adjugate"),
            ("Permanent[{{1, 2}, {3, 4}}]", "Permanent"),
            ("p = x^2 + 1; p(2)", "p(2)"),
            ("p = x^2 + 1; p[2] + 1", "p[2]"),
            ("m = {{a, b}, {c, d}}; f[m]", "f[m]"),
            ("cbrt(2)*x", "cbrt"),
            ("p(t) := t^2; x", "function"),
        ],
    );
}

#[test]
fn entries_are_counted_as_the_spelling_system_counts() {
    assert_reads(
        &Compiler::new(),
        &[
            ("g = {{a, b}, {c, d}}; g[[1,2]] + 2*g[[2,1]]", "b + 2*c"),
            ("W := Matrix([[a, b], [c, d]]): W[1,1];", "a"),
            ("W : matrix([a, b], [c, d])$ W[2,1];", "c"),
            ("W = [a, b; c, d]; W[1,2]", "b"),
            ("W = Matrix([[a, b], [c, d]]); W[0,1]", "b"),
            ("W = matrix{{a, b}, {c, d}}; W_(0,1)", "b"),
        ],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("W = [[a, b], [c, d]]; W[1][1]", "count from 0"),
            ("g = {{a, b}, {c, d}}; g[[3,1]]", "out of range"),
            ("g = {a, b}; g[[1,1]]", "more indices"),
        ],
    );
}

/// Each text is what the system printed, or would read.
#[test]
fn printouts_of_other_systems() {
    assert_reads(
        &Compiler::new(),
        &[
            ("f : u^2-v^2; g : u^3-v^3;", "u^2 - v^2; u^3 - v^3"),
            ("f : u + 1$ g : f^2$", "(u + 1)^2"),
            ("(%o3) u^2-2*u*v+v^2", "(u - v)^2"),
            ("%2 = u^2 - 2*v*u + v^2", "(u - v)^2"),
            ("0xff*x^2 + 0b101*x + 0o17", "255*x^2 + 5*x + 15"),
            ("Local F = x\n* + y\n  + 1;", "x + 1"),
            ("```\nx + 1\n```", "x + 1"),
        ],
    );
    assert_reads(
        &Compiler::new().variables(["x", "y"]),
        &[("8x3+4x2y+2/3xy2+1/27y3", "(2*x + y/3)^3")],
    );
    let form = compile("   F =\n      3*tri(1,\n      -1,2)*p1.p2^2 + INT[\"F1\", 1, -2];\n");
    assert_eq!(
        form.variables(),
        ["INT[\"F1\",1,-2]", "p1.p2", "tri(1,-1,2)"]
    );
}

#[test]
fn matrices_of_other_systems() {
    let matrices = [
        "(%o6) matrix([u+1,-v],[2*u,u-v])",
        "matrix([u+1,-v],[2*u,u-v])$",
        "      [ u + 1   - v  ]\n(%o1) [              ]\n      [  2 u   u - v ]",
        "%1 = \n[u + 1    -v]\n\n[  2*u u - v]\n",
        "[u + 1    -v]\n[  2*u u - v]",
        "u+1,-v,\n2*u,u-v",
        "matrix(QQ, 2, 2, [u+1, -v, 2*u, u-v])",
        "matrix(SR, [[u+1, -v], [2*u, u-v]])",
        "matrix{{u+1, -v}, {2*u, u-v}}",
        "Matrix(2, 2, [u+1, -v, 2*u, u-v])",
        "[u+1 -v\n 2u u-v]",
        "The stiffness matrix\nu+1,-v\n2*u,u-v",
        "Here it is:\n\n```csv\nu+1,-v\n2*u,u-v\n```\n",
    ];
    assert_reads(
        &Compiler::new().determinants(),
        &matrices.map(|matrix| (matrix, "u^2 + u*v + u - v")),
    );
    assert_refuses(
        &Compiler::new().determinants(),
        &[
            ("matrix(GF(7), 2, 2, [1, 2, 3, 4])", "modulus"),
            ("Matrix(2, 2, [a, b, c])", "Matrix"),
        ],
    );
}

#[test]
fn two_likely_readings_are_refused() {
    assert_refuses(
        &Compiler::new().variables(["x", "y"]),
        &[("x^2y + xy^2", "Singular")],
    );
    assert_refuses(
        &Compiler::new().variables(["a", "e"]),
        &[("a2+2e+1", "power of ten")],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("x\n* + y\n+ 1;", "FORM"),
            (" 2\nx  + 1", "one line"),
            ("x + 1\n-----\n  y", "fraction bar"),
            ("v[1:3]", "used as a function"),
        ],
    );
}

#[test]
fn the_likelier_reading_comes_with_a_note() {
    for (text, plain, cause) in [
        ("x^2^3", "x^8", "Singular"),
        ("xyz+1", "1 + xyz", "Singular"),
        ("0x10*y", "16*y", "base 16"),
        ("2e+1*x", "20*x", "power of ten"),
    ] {
        assert_reads(&Compiler::new(), &[(text, plain)]);
        let program = compile(text);
        assert!(
            matches!(program.notes(), [note] if note.message().contains(cause)),
            "{text}: {:?}",
            program.notes()
        );
    }
}

#[test]
fn calls_of_declared_functions_are_variables() {
    let program = Compiler::new()
        .functions(["U", "prf"])
        .compile("U(s + 1)*s + U( s+1 ) + prf[a, f(b)]")
        .unwrap();
    assert_eq!(program.variables(), ["U(s+1)", "prf[a,f(b)]", "s"]);
    assert_refuses(&Compiler::new(), &[("U(s)*s", "declare the function")]);
}

#[test]
fn what_is_displayed_is_parsed_back() {
    let names = ["x", "y[1,-2]"];
    for text in [
        "0",
        "-1/3",
        "x^2*y[1,-2] - 1/3*x + 7",
        "(x - 2)/(x*y[1,-2] + 1/2)",
    ] {
        let function = rks_expr::parse_function(text, &names).unwrap();
        assert_eq!(function.display(&names).to_string(), text);
    }
    let parse = |text| rks_expr::parse_polynomial(text, &names);
    assert!(matches!(parse("1/x"), Err(ParseError::NotPolynomial)));
    assert!(matches!(parse("x; 1"), Err(ParseError::Several(2))));
    assert!(matches!(parse("x^2^3"), Err(ParseError::Text(_))));
}

#[test]
fn the_operators_agree_with_the_parser() {
    let parse = |text| rks_expr::parse_polynomial(text, &["x", "y"]).unwrap();
    let f = parse("x^3 - y/2 + 1");
    let g = parse("x*y + y/2");
    assert_eq!(&f + &g, parse("x^3 + x*y + 1"));
    assert_eq!(&f - &f, parse("0"));
    assert_eq!(-(&f * &g), parse("-(x^3 - y/2 + 1)*(x*y + y/2)"));
    let quotient = rks_expr::parse_function("(x + 1)/(x - y)", &["x", "y"]).unwrap();
    assert_eq!(quotient.value_at(&[3.into(), 1.into()]), Some(2.into()));
    assert_eq!(quotient.value_at(&[3.into(), 3.into()]), None);
}
