//! Results and errors.

use super::*;

const EXAMPLE: &str = "3*x^9*y - 2*x^5*y^4 - y^6 + x^2*y^9";

fn transcript(calls: &[(&str, &str)]) -> String {
    let entry = |(words, text): &(&str, &str)| {
        let run = rks(words, &["--seed", "1", "-e", text]);
        format!(
            "$ rks {words} -e '{text}'\n{}{}[exit {}]\n",
            run.stdout,
            run.stderr,
            run.code.unwrap()
        )
    };
    calls.iter().map(entry).collect::<Vec<_>>().join("\n")
}

#[test]
fn results() {
    insta::assert_snapshot!(transcript(&[
        ("interpolate", EXAMPLE),
        ("interpolate --method paper --terms 4 --vars y,x", EXAMPLE),
        (
            "interpolate",
            "(x/2 - 10^30)^2; x - x; -1; (x^2 - y^2)/(2*x + 2*y)^2"
        ),
        (
            "interpolate --modulus 2",
            "(x + y + 1)^4 - x^9223372036854775808"
        ),
        ("interpolate --format list", "{{x10*x2, I}}"),
        ("interpolate --format mathematica", "s[1, 2]^-2; 7"),
        ("det", "1, x, x^2\n1, y, y^2\n1, z, z^2"),
        ("det --modulus 7", "{{1/x, 1}, {1, 1/y}}; [[2]]"),
        ("mul", "x - 1/2; x + 1/2; (y + 1)^2"),
        ("gcd", "6*x^2 - 6*y^2; -4*x^3 + 4*y^3; 0"),
        ("gcd --modulus 3", "x^3 + 1; 2*x^2 + 1"),
    ]));
}

#[test]
fn errors() {
    insta::assert_snapshot!(transcript(&[
        ("interpolate", "x + 1;\n(x + y"),
        ("interpolate", "x + log(y)"),
        ("interpolate", "x + 1\ny + 1"),
        ("interpolate", "9^9^9^9"),
        ("interpolate --modulus 3215031751", "x"),
        ("interpolate --modulus 3", "x/3"),
        ("interpolate --vars x,2y", "x"),
        ("interpolate --vars x", "x + y"),
        ("interpolate --terms 2", EXAMPLE),
        ("interpolate --degree 8", EXAMPLE),
        ("interpolate --max-probes 5", EXAMPLE),
        (
            "interpolate --method kronecker",
            "(a + b + c + d + 1)^1 + (a*b*c*d)^1000000"
        ),
        ("interpolate -o no/such/folder", "x"),
        ("det", "{{a, b}, {c}}"),
        ("gcd", "x; 1/x"),
    ]));
}

#[test]
fn json_keeps_every_field_of_version_one() {
    let found = rks(
        "interpolate --format json --seed 7 -e",
        &["3*x^9*y - y^6/2; 0; 1/(x + 1)"],
    )
    .json();
    let stored: serde_json::Value =
        serde_json::from_str(include_str!("../stored/result-1.json")).unwrap();
    for key in ["version", "variables", "modulus", "results"] {
        assert_eq!(found[key], stored[key]);
    }
    for (key, value) in stored["stats"].as_object().unwrap() {
        assert_eq!(
            std::mem::discriminant(value),
            std::mem::discriminant(&found["stats"][key]),
            "{key}"
        );
    }
    assert!(
        found["stats"]["seed"] == "7"
            && found["stats"]["black_box_seconds"].as_f64() <= found["stats"]["seconds"].as_f64()
    );
}

#[test]
fn text_reads_back_and_a_reported_seed_repeats_the_run() {
    let text = "(x - 2/3*s[1,2])^9/(y^2 + 1); (a + b)^40";
    let first = rks("interpolate --seed= -e", &[text]);
    assert_eq!(
        Run::of(&mut command("interpolate -", &[]), first.stdout.as_bytes()).result(),
        first.result()
    );
    let seed = first.stderr.split_whitespace().last().unwrap();
    for threads in ["1", "3"] {
        let again = rks(
            "interpolate --format json --threads",
            &[threads, "--seed", seed, "-e", text],
        )
        .json();
        assert!(
            first
                .stderr
                .contains(&format!(" {} probes", again["stats"]["probes"]))
        );
    }
}

#[test]
fn files_are_read_together_and_replaced_whole() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b, out] = ["a", "b", "out"].map(|name| folder.path().join(name));
    std::fs::write(
        &a,
        "\u{feff}x10 + z"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    )
    .unwrap();
    std::fs::write(&b, "x2 - 1").unwrap();
    std::fs::write(&out, "old").unwrap();
    rks(
        "interpolate --terms 1 -o",
        &[text_of(&out), "-e", "(x + y)^9"],
    )
    .fails(1, &["bound"]);
    assert_eq!(std::fs::read_to_string(&out).unwrap(), "old");
    assert_eq!(
        rks("mul -o", &[&out, &a, &b].map(|path| text_of(path))).result(),
        ""
    );
    assert_eq!(
        std::fs::read_to_string(&out).unwrap(),
        "x2*x10 + x2*z - x10 - z\n"
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
    rks("det missing.txt", &[]).fails(2, &["missing.txt"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command("interpolate -e (1+x+y+z)^40", &[])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn an_enormous_result_is_refused_under_a_memory_cap() {
    let sum: Vec<String> = (1..=50).map(|i| format!("x{i}")).collect();
    for options in ["", "--optimize probes", "--method zippel"] {
        let script = format!(
            "ulimit -v 2000000; exec \"$0\" interpolate --threads 2 {options} -e '({})^1000'",
            sum.join("+")
        );
        Run::of(Command::new("sh").args(["-c", &script, RKS]), b"")
            .fails(1, &["limit", "--max-memory"]);
    }
}

#[test]
fn completions_name_the_options() {
    assert!(
        rks("completions bash", &[])
            .result()
            .contains("--checkpoint")
    );
}
