//! Functions of matrices and of polynomials, in each system's spelling.

use super::readings::{assert_reads, assert_refuses};
use super::*;

#[test]
fn products_follow_the_system_that_spelled_the_matrix() {
    let square = "a^2 + b*c; a*b + b*d; a*c + c*d; b*c + d^2";
    let by_entries = "a^2; b^2; c^2; d^2";
    assert_reads(
        &Compiler::new(),
        &[
            ("m = {{a, b}, {c, d}}; m.m", square),
            ("m = {{a, b}, {c, d}}; MatrixPower[m, 2]", square),
            ("m = {{a, b}, {c, d}}; m*m", by_entries),
            ("m : matrix([a, b], [c, d])$ m . m;", square),
            ("m : matrix([a, b], [c, d])$ m^2;", by_entries),
            ("m = Matrix([[a, b], [c, d]]); m*m", square),
            ("m = Matrix([[a, b], [c, d]]); m @ m.T.T", square),
            ("[a, b; c, d]^2", square),
            (
                "{a, b}.{{1, 2}, {3, 4}}.{c, d}",
                "a*c + 2*a*d + 3*b*c + 4*b*d",
            ),
            (
                "-{{a, b}, {c, d}}/2 + x*IdentityMatrix[2]",
                "x - a/2; -b/2; -c/2; x - d/2",
            ),
        ],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("[[a, b], [c, d]]*[[a, b], [c, d]]", "each entry"),
            ("{a, b}.{a, b, c}", "2 entries"),
            ("{a, b} + {a, b, c}", "shape"),
            ("{a, b} + 1", "not supported"),
            ("(1,5)*x", "decimal point"),
            ("a . b", "write `*`"),
        ],
    );
}

#[test]
fn inverses_and_solutions() {
    let inverse = "t = a*d - b*c; d/t; -b/t; -c/t; a/t";
    assert_reads(
        &Compiler::new(),
        &[
            ("Inverse[{{a, b}, {c, d}}]", inverse),
            ("invert(matrix([a, b], [c, d]))", inverse),
            ("m = Matrix([[a, b], [c, d]]); m.inv()", inverse),
            ("[a, b; c, d]^-1", inverse),
            (
                "m = {{0, a, 0}, {b, 0, c}, {d, 1, 0}}; Inverse[m].m.{x, y, z} - LinearSolve[m, m.{1, 2, 3}]",
                "x - 1; y - 2; z - 3",
            ),
            ("matsolve([a, 0; 0, b], [1, 2; 3, 4])", "1/a; 2/a; 3/b; 4/b"),
        ],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("Inverse[{{a, b}, {a*c, b*c}}]", "singular"),
            ("Inverse[{{a, b}}]", "square"),
        ],
    );
}

#[test]
fn resultants_discriminants_and_characteristic_polynomials() {
    assert_reads(
        &Compiler::new(),
        &[
            (
                "resultant((x - a)*(x - b), c*(x - d)^3, x)",
                "c^2*(a - d)^3*(b - d)^3",
            ),
            ("Resultant[x - a, x - b, x]", "a - b"),
            ("polresultant((x + 1)^2 - x^2, x - a, x)", "-2*a - 1"),
            (
                "resultant(a/b, x^2 + 1, x); resultant(0, x, x); resultant(a, b, x)",
                "a^2/b^2; 0; 1",
            ),
            ("Discriminant[a*x^2 + b*x + c, x]", "b^2 - 4*a*c"),
            (
                "discrim(k*(x - a)*(x - b)*(x - c), x)",
                "k^4*((a - b)*(a - c)*(b - c))^2",
            ),
            ("poldisc(x^4 + a, x); poldisc(a*x + b, x)", "256*a^3; 1"),
            (
                "discriminant(charpoly([a, b; c, d], t), t)",
                "(a - d)^2 + 4*b*c",
            ),
            ("charpoly({{a}}, t)", "t - a"),
            ("CharacteristicPolynomial(Matrix([[a]]), t)", "t - a"),
            ("CharacteristicPolynomial[{{a}}, t]", "a - t"),
            (
                "charpoly(matrix([a, 0, 0], [0, b, 0], [0, 0, c]), t)",
                "(a - t)*(b - t)*(c - t)",
            ),
        ],
    );
    assert_eq!(compile("resultant(x - a, x*y, x)").variables(), ["a", "y"]);
    assert_reads(
        &Compiler::new().imaginary("I"),
        &[("resultant((I^2 + 1)*x + a, x - b, x)", "a")],
    );
    assert_refuses(
        &Compiler::new(),
        &[
            ("resultant(1/x, x, x)", "divides by the variable"),
            ("resultant(x, y, 2*x)", "must be a variable"),
            ("resultant(x, y)", "two polynomials and a variable"),
            ("discriminant(a, x)", "does not have the variable"),
            ("resultant(x^100001, x + 1, x)", "limit"),
        ],
    );
}
