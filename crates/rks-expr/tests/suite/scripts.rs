//! Whole scripts and files of other systems. Each is read as that system reads it, or refused.

use super::readings::{assert_reads, assert_refuses};
use super::*;

#[track_caller]
fn assert_notes(compiler: &Compiler, cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let program = compiler
            .compile(text)
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        let notes = format!("{:?}", program.notes());
        assert!(
            notes.contains(words) && words.is_empty() == program.notes().is_empty(),
            "{text}: {notes}"
        );
    }
}

#[test]
fn matlab_scripts() {
    let scripts = [
        ("syms p q\n(p - q)^2", "(p - q)^2"),
        (
            "clear, close all, clc\nformat long\nsyms p positive;\nf = p + 1\n-f",
            "-p - 1",
        ),
        (
            "%% Title\n%{\nf = 1\n%}\nsyms p q % both\nf = p + ... more\n  q;\ndisp(f)\ndisp('done, really')",
            "p + q",
        ),
        (
            "pkg load symbolic\np = sym('p', 'real');\ntic\ng = sym(1)/3*p\nt = toc;",
            "p/3",
        ),
        (
            "syms p q\nassume(p > 0); digits(40)\nM = [p 1\n -1 q];\ndet(M)",
            "p*q + 1",
        ),
        ("syms p q\nM = [p, 1; 0, q]; M(2,2) + M(1,2)", "q + 1"),
        ("syms p q\nv = [p q]; v*v.'", "p^2 + q^2"),
        ("syms p\nM = [p 1; 0 2]; M.^2.*M", "p^3; 1; 0; 8"),
        ("syms p\nM = [p 0; 0 2]; M\\[1; p]", "1/p; p/2"),
        ("syms p\r\nf = 1 + 2...\r\n*p", "1 + 2*p"),
    ];
    assert_reads(&Compiler::new(), &scripts);
    assert_notes(&Compiler::new(), &scripts.map(|(text, _)| (text, "")));
    assert_reads(
        &Compiler::new(),
        &[(
            "% A small one\nM = [p 1; 1 q] % symmetric\ndet(M)",
            "p*q - 1",
        )],
    );
    assert_reads(
        &Compiler::new().determinants(),
        &[("% two rows\np 1\n1 q\n", "p*q - 1")],
    );
    assert_notes(
        &Compiler::new(),
        &[
            ("p + ...\n q", "joining"),
            ("syms p\nv = [p 1]; v'", "real"),
        ],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("p = 3; clear; p", "undoes"),
            ("p = 3;\nsyms p\np", "undoes"),
            ("syms M [2 2]\nM", "array"),
            ("syms p\nzeros(2) + p", "zeros"),
            ("syms p\n2^p^2", "brackets"),
            ("syms p\nM = [p 1; 1 p]; [M M]", "joining"),
            ("syms p\nif p\np\nend", "command"),
            ("f % g", "`%`"),
            ("p^2; % + 1", "`%`"),
            ("%pi*p", "`%`"),
            ("1 + p + ... + p^9", "`.`"),
            ("1 + p + ...\n + p^9", "`.`"),
        ],
    );
}

#[test]
fn commands_and_settings_are_no_expressions() {
    assert_reads(
        &Compiler::new(),
        &[
            ("Order := 8: f := p^2:", "p^2"),
            ("display2d : false$ linel : 120$ f : p^2$", "p^2"),
            ("Digits := 3: f := p^Digits:", "p^3"),
            (
                "R = QQ[p,q]\nM = matrix{{p, 1}, {0, q}}; det M + trace transpose M",
                "p*q + p + q",
            ),
            ("M = matrix{{p, 1}, {0, 2}}; det M^2 * 3", "12*p^2"),
            ("inverse matrix{{p}}", "1/p"),
        ],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("M = matrix{{p}}; kernel M", "`kernel`"),
            ("f = p/q; numerator f", "`numerator`"),
            ("on factor; p^2; end;", "`on`"),
            ("p^2;\nquit", "`quit`"),
            ("f := p^2: clear f;", "`clear`"),
            ("ClearAll[f]; f = p", "`ClearAll`"),
            ("allocatemem(1000000); p", "`allocatemem`"),
            ("p = var(\"p\"); p^2", "`var`"),
            ("modulus : 7$ p^7;", "modulus"),
            ("kk = ZZ/101; f = p", "modulus"),
        ],
    );
    assert_notes(
        &Compiler::new(),
        &[
            ("verbose := 2: f := p^2:", "setting"),
            ("pause; p^2", "command"),
            ("f = p^2; saturate f", "function"),
            ("f = p^2; alpha f; beta", ""),
            ("M = [[p, 1], [1, p]]$ charpoly(M, t)", "Maxima"),
            ("M = [[p, 1], [1, p]]; charpoly(M, t)", ""),
        ],
    );
}

#[test]
fn names_that_look_alike_are_kept_apart() {
    let compiler = Compiler::new().functions(["f"]);
    let program = compiler
        .compile(r"f[a b] + f[ab] + f[a  b] + f[2 a] + f[2a] + f[a 2] + f[1 2] + f[a \[Mu]]")
        .unwrap();
    assert_eq!(
        program.variables(),
        ["f[2a]", "f[1 2]", "f[a 2]", "f[a b]", "f[ab]", "f[a μ]"]
    );
    assert_eq!(compile(r#"J["a b",1] + J["ab",1]"#).variables().len(), 2);
    assert_notes(
        &Compiler::new(),
        &[
            ("s[1,02] + s[1,2]", "`s[1,02]` and `s[1,2]`"),
            ("s[-0] + s[0]", "two names"),
            ("s(3) + s[3]", "two names"),
            ("s[10] + s[1,0] + s[1]", ""),
        ],
    );
}

#[test]
fn matrix_market_files() {
    let file =
        |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n% a remark\n\n{body}");
    for (kind, body, entries) in [
        (
            "coordinate integer general",
            "2 3 2\n1 3 -4\n2 1 5\n",
            "0;0;-4;5;0;0",
        ),
        (
            "coordinate real symmetric",
            "2 2 2\r\n1 1 1.5e1\r\n2 1 -.25\r\n",
            "15;-1/4;-1/4;0",
        ),
        (
            "coordinate integer skew-symmetric",
            "2 2 1\n2 1 7",
            "0;-7;7;0",
        ),
        (
            "Coordinate Pattern Symmetric",
            "2 2 2\n2 1\n2 2\n",
            "0;1;1;1",
        ),
        ("array real general", "2 2\n1\n2\n3\n4.0D+00\n", "1;3;2;4"),
        ("array integer symmetric", "2 2\n1\n2\n3\n", "1;2;2;3"),
        (
            "array integer skew-symmetric",
            "3 3\n1\n2\n3\n",
            "0;-1;-2;1;0;-3;2;3;0",
        ),
        ("coordinate integer general", "1 1 2\n1 1 2\n1 1 3\n", "5"),
    ] {
        assert_reads(&Compiler::new(), &[(&file(kind, body), entries)]);
    }
    let hermitian = file("array complex hermitian", "2 2\n1 0\n2 3\n4 0\n");
    assert_reads(
        &Compiler::new().imaginary("I"),
        &[(&hermitian, "1; 2 - 3*I; 2 + 3*I; 4")],
    );
    let cycle: String = (1..=5000)
        .map(|row| format!("{row} {}\n", row % 5000 + 1))
        .collect();
    let cycle = file(
        "coordinate pattern general",
        &format!("5000 5000 5000\n{cycle}"),
    );
    assert_reads(&Compiler::new().determinants(), &[(&cycle, "-1")]);
    for (kind, body, cause) in [
        ("coordinate integer general", "2 2 2\n1 1 1\n", "truncated"),
        (
            "coordinate integer general",
            "2 2 1\n1 1 1\n2 2 1\n",
            "more than",
        ),
        (
            "coordinate integer general",
            "2 2 1\n0 1 1\n",
            "between 1 and 2",
        ),
        (
            "coordinate integer general",
            "2 2 1\n1 1 nan\n",
            "not a number",
        ),
        (
            "coordinate integer symmetric",
            "2 2 2\n1 2 1\n2 1 1\n",
            "mirror",
        ),
        (
            "coordinate integer skew-symmetric",
            "2 2 1\n1 1 1\n",
            "diagonal",
        ),
        ("array complex general", "1 1\n1 1\n", "imaginary"),
        ("array pattern general", "1 1\n", "banner"),
    ] {
        assert_refuses(&Compiler::new(), &[(&file(kind, body), cause)]);
    }
}
