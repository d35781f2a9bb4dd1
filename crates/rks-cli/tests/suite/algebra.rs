//! The formats of factors, bases, related variables and series.

use serde_json::json;

use crate::{among, python, rks};

#[test]
fn factors_have_a_unit_and_signed_exponents() {
    let answer = rks("factor --format json -e", &["3*x/(2*(x - y)^2)"]).json();
    let factors = json!([{"terms": [["1", [1, 0]]], "exponent": 1}, {"terms": [["1", [1, 0]], ["-1", [0, 1]]], "exponent": -2}]);
    assert_eq!(
        answer["results"],
        json!([{"unit": "3/2", "irreducible": factors}])
    );
    assert!(
        rks("interpolate -e", &["factor(x^2 - 1)"])
            .stderr
            .contains("rks factor")
    );
    let program = python("print((x**4 - y**4) % p, flush=True)");
    assert_eq!(
        rks("factor --vars x,y --set y=2*t -- python3 -c", &[&program]).result(),
        "(x^2 + 4*t^2)*(x + 2*t)*(x - 2*t)"
    );
}

#[test]
fn a_basis_keeps_its_shape() {
    let run = |format: &str| rks(&format!("nullspace --format {format} -e"), &["{{1, a, b}}"]);
    assert_eq!(run("text").result(), "{{-a, 1, 0},\n {-b, 0, 1}}");
    assert_eq!(run("list").result(), "[[-a, 1, 0], [-b, 0, 1]]");
    assert_eq!(run("json").json()["shape"], json!([2, 3]));
    assert_eq!(rks("nullspace -e {{x}}", &[]).result(), "{}");
    assert_eq!(rks("rank --modulus 2 -e {{x,0},{0,1}}", &[]).result(), "2");
}

#[test]
fn related_variables_are_each_systems_own_functions() {
    let run = |options: &str| rks(&format!("interpolate {options} -e"), &["sin(q_1)*sqrt(2)"]);
    assert_eq!(run("--format mathematica").result(), "{Sin[q_1]*Sqrt[2]}");
    assert_eq!(
        run("--format sympy").result(),
        "[sin(Symbol('q_1'))*sqrt(2)]"
    );
    assert_eq!(
        run("--format sympy --functions sin").result(),
        "[Symbol('sin(q_1)')*sqrt(2)]"
    );
}

#[test]
fn a_series_has_its_orders_and_a_system_its_files() {
    let run = |format: &str| {
        rks(
            &format!("interpolate --series t:0 --format {format} -e"),
            &["(1 + x*t)/t^2/(1 - t); t"],
        )
    };
    assert_eq!(
        run("text").result(),
        "(1)*t^(-2) + (x + 1)*t^(-1) + (x + 1);\n0;"
    );
    let answer = run("json").json();
    let first = &answer["results"][0];
    assert_eq!(
        json!([
            first["unknown"],
            first["of"],
            first["order"],
            answer["zero"]
        ]),
        json!(["0", "1", -2, ["1"]])
    );
    let files: [(&str, &[u8]); 2] = [("a", b"x + y == s"), ("b", b"-x + y == 0")];
    assert_eq!(
        among(&files, "solve a b --for x,y --set s=2").result(),
        "x = 1;\ny = 1;"
    );
}

#[test]
fn a_checkpoint_is_for_its_values_and_relations() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("probes");
    let run = |options: &str| {
        rks(
            &format!("interpolate -e (r+a)^3 {options} --checkpoint"),
            &[crate::text_of(&path)],
        )
    };
    for _ in 0..2 {
        assert_eq!(run("--set a=1 --where r^2=2").result(), "5*r + 7");
    }
    run("--set a=2 --where r^2=2").fails(2, &["checkpoint"]);
}
