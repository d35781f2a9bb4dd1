//! What each system prints, beside the same in plain form.

use rks_expr::decode;

use super::*;

#[test]
fn operators_have_their_usual_values() {
    let f = field();
    for (text, expected) in [
        ("2^3^2", 512),
        ("-2^2 + 5", 1),
        ("7 - 2 - 1", 4),
        ("12/3/2", 2),
        ("2**-1*6", 3),
        ("2(3 + 1)^2", 32),
        ("1.25e2 + .5*2", 126),
        ("0^0", 1),
    ] {
        assert_eq!(
            meaning(&compile(text)).1,
            Some(vec![f.embed(expected)]),
            "{text}"
        );
    }
    assert_eq!(
        values_at(&compile("x10 - 2*x2^3"), f, &[f.embed(2), f.embed(21)]),
        Some(vec![f.embed(5)])
    );
}

#[test]
fn each_system_reads_like_the_plain_text() {
    let long = format!("1{}", "0".repeat(5000));
    let pairs = [
        (
            "(* a (* nested *) note *) 3 a b^2 - 1/2 c (a +\n  1)",
            "3*a*b^2 - c*(a + 1)/2",
        ),
        (
            "Out[7]= 1.5*^2 \\[Alpha] + 2.`15.9 Det[{{1, u}, {u, 1}}]",
            "150*α + 2 - 2*u^2",
        ),
        (
            "* a comment\nLocal F =\n   + 12\\\n     34*x^2\n   - 3/2*y^-1\n  ;\n",
            "1234*x^2 - 3/(2*y)",
        ),
        ("# one\np := x**2 + y:\nq := p^2 - 1;", "(x^2 + y)^2 - 1"),
        ("Matrix(2, 2, [[a, b], [c, d]])", "a; b; c; d"),
        ("(x, Rational(1, 3)*x**2)", "x; x^2/3"),
        (
            "// ** loaded\npoly f = x(1)^2*x(2); /* both */ f+1;",
            "x(1)^2*x(2) + 1",
        ),
        ("_[1]=x+y\n_[2]=x*y", "x + y; x*y"),
        (
            "#= c =# (1//3)*x^2 + 2(x + y₁) - 1 // 2",
            "x^2/3 + 2*x + 2*y₁ - 1/2",
        ),
        ("Num[a -b; c - 1 2d]", "a; -b; c - 1; 2*d"),
        ("α² − 3·β×γ⁻¹ ÷ 2 ＋\u{a0}x¹²", "α^2 - 3*β/γ/2 + x^12"),
        ("s[1, 2] + j[box,-3 ,1]*s[1,2]", "s[1,2]*(1 + j[box,-3,1])"),
        ("n = 3;\r\nf = x^n\r\ng = f^(n - 1)\r\n", "x^6"),
        ("a = x; b = y; c = a*a", "y; x^2"),
        (
            "Time =  0.00 sec  Generated terms =  2\n  F  Terms in output =  2\n  Bytes used  =  64\n\n F =\n  x + 1;\n 0.00 sec out of 0.00 sec",
            "x + 1",
        ),
        (
            "Expand[(x + 1)^2] + QQ(1, 2) + x/2//3 + 1.5d1",
            "x^2 + 7*x/2 + 33/2",
        ),
        (&long, "10^5000"),
    ];
    for (written, plain) in pairs {
        assert_eq!(
            meaning(&compile(written)),
            meaning(&compile(plain)),
            "{written}"
        );
    }
    let short = Compiler::new()
        .variables(["x", "y"])
        .compile("1/2x2y-xy13+3y")
        .unwrap();
    assert_eq!(meaning(&short), meaning(&compile("x^2*y/2 - x*y^13 + 3*y")));
}

#[test]
fn tables_read_like_lists() {
    let expected = meaning(&compile("a*d + 2*c*(b + 1)"));
    let tables = [
        "a, b + 1\n\n-2*c, d\n",
        "\"a\",\"b + 1\",,\r\n\"-2*c\",\"d\",,\r\n,,,\r\n",
        "sep=;\na;b + 1\n-2c;d",
        "a\tb + 1\t\n-2 c\td",
        "a,   b+1,\n-2*c,d",
        "a, b + 1; -2*c, d",
        "a  b + 1\n-2*c  d",
        "[a b+1; -2c d]",
        "2×2 Matrix{Num}:\n   a  1 + b\n -2c      d",
        "m[1,1]=a\nm[1,2]=b+1\nm[2,1]=-2*c\nm[2,2]=d",
        "m := Matrix([[a, b + 1], [-2*c, d]]):",
        "det({{a, b + 1}, {-2 c, d}})",
    ];
    for table in tables {
        assert_eq!(
            meaning(
                &Compiler::new()
                    .determinants()
                    .compile(table)
                    .unwrap_or_else(|error| panic!("{table}: {error}"))
            ),
            expected,
            "{table}"
        );
    }
}

#[test]
fn encodings_are_recognized_or_refused() {
    let text = "α² + y\r\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<_>>()
    };
    let utf32 = format!("\u{feff}{text}")
        .chars()
        .flat_map(|c| u32::from(c).to_le_bytes())
        .collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        utf32,
    ] {
        assert_eq!(decode(bytes).unwrap(), text);
    }
    let error = decode(b"x +\n y\xb2".to_vec()).unwrap_err();
    assert!((error.line(), error.column()) == (2, 3) && error.message().contains("UTF-8"));
    assert!(decode(vec![0xff, 0xfe, b'x']).is_err());
}

#[test]
fn bad_and_ambiguous_text_is_refused_at_its_place() {
    let expressions = [
        ("x + 1;\n(x + y", 2, 1, "never closed"),
        ("x + 1\ny + 2", 2, 1, "new expression"),
        ("x + 1\n(y + 2)", 2, 1, "new expression"),
        ("1/2x^2", 1, 4, "fraction bar"),
        ("3x2y+z3", 1, 2, "Singular"),
        ("2e3 + e1", 1, 1, "power of ten"),
        ("x // halved", 1, 3, "comment"),
        ("0,5*x", 1, 2, "decimal point"),
        ("1 000*x", 1, 3, "side by side"),
        ("x*(y + 1) + x(2)", 1, 13, "indexed name"),
        ("f[x] + x", 1, 1, "function"),
        ("2*Log[2]", 1, 3, "function"),
        ("x(y + 1)", 1, 1, "declare the function"),
        ("[a b, c]", 1, 4, "new entry"),
        ("x^(1/3)", 1, 2, "power"),
        ("x^y", 1, 2, "power"),
        ("1/((x + y)^2 - x^2 - 2*x*y - y^2)", 1, 2, "zero"),
        ("(x^4000000000000000000 + 1)^4", 1, 28, "degree"),
        ("f = a + 1; a = 2;", 1, 12, "defined after"),
        ("Symbols x, y;", 1, 1, "command"),
        ("x^2 + 1 mod 7", 1, 9, "operator"),
        ("1_000*x", 1, 2, "separators"),
        ("restart; x", 1, 1, "command"),
        ("x == 1", 1, 3, "equation"),
        ("2^{x}", 1, 2, "list"),
        ("(x]", 1, 3, "expected `)`"),
        ("x + * y", 1, 5, "expected"),
        ("(* open", 1, 1, "comment"),
        (" ; # nothing", 1, 1, "empty"),
    ];
    let tables = [
        ("a,b\nc", 2, 1, "row 2"),
        ("{{a, b}}", 1, 1, "square"),
        ("a,,b\nc,d,e", 1, 4, "empty cell"),
        ("0,5;1\n2;3", 1, 2, "decimal comma"),
        ("a,#REF!\nc,d", 1, 3, "error value"),
    ];
    for (compiler, cases) in [
        (Compiler::new(), &expressions[..]),
        (Compiler::new().determinants(), &tables[..]),
    ] {
        for &(text, line, column, cause) in cases {
            let error = compiler
                .compile(text)
                .err()
                .unwrap_or_else(|| panic!("{text} was accepted"));
            assert!(
                (error.line(), error.column()) == (line, column)
                    && error.message().contains(cause)
                    && !error.is_limit(),
                "{text}: {error}"
            );
        }
    }
    assert!(
        Compiler::new()
            .variables(["x"])
            .compile("x + y1")
            .unwrap_err()
            .message()
            .contains("declared")
    );
    assert!(
        Compiler::new()
            .modulus(WordField::new(7).unwrap())
            .compile("1/(7*x + 14)")
            .unwrap_err()
            .message()
            .contains("modulo 7")
    );
}

#[test]
fn a_choice_between_readings_is_noted() {
    for (text, cause) in [
        ("2*I*x", "variable"),
        ("Pi + 1", "variable"),
        ("x + 1\n-y", "continuing"),
        ("x2+y2", "Singular"),
        ("x2-1;x3-1", "Singular"),
        ("(a+1)*x2", "Singular"),
        ("S x; F = x;", "not used"),
        ("S(1)/2", "indexed"),
        ("x\n* comment", "FORM"),
        ("x//y", "division"),
    ] {
        assert!(
            matches!(compile(text).notes(), [note] if note.message().contains(cause)),
            "{text}"
        );
    }
    for text in ["x1+x2", "x\n-y;", "(x\n-y)", "a2 + b2"] {
        assert_eq!(compile(text).notes(), [], "{text}");
    }
}

#[test]
fn oversized_text_reaches_a_limit_quickly() {
    let doubling: String = (0..40)
        .map(|i| format!("a{} = {{a{i}, a{i}}};", i + 1))
        .collect();
    for text in [
        "9^9^9^9",
        "9^9^9",
        "(x + y)^(10^8)",
        "1e99999999999",
        &doubling,
        &format!("{}x{}", "{".repeat(99), "}".repeat(99)),
    ] {
        assert!(
            Compiler::new().compile(text).unwrap_err().is_limit(),
            "{text}"
        );
    }
    assert!(Compiler::new().modulus(field()).compile("9^9^9").is_ok());
}

#[test]
fn deep_nesting_needs_no_stack() {
    let depth = 100_000;
    let check = move || {
        for (before, after, plain) in [
            ("(", ")", "x"),
            ("-", "", "x"),
            ("1-(", ")", "x"),
            ("x*(", ")", "x^100001"),
            ("det({{", "}})", "x"),
            ("", "^1", "x"),
        ] {
            assert_eq!(
                meaning(&compile(&format!(
                    "{}x{}",
                    before.repeat(depth),
                    after.repeat(depth)
                ))),
                meaning(&compile(plain))
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}
