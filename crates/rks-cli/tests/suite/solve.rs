//! `solve`, `inverse`, `--collect` and `--imaginary`.

use std::fs;

use super::*;

const BUBBLE: &str = "examples/bubble.kira";

fn bubble() -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(BUBBLE)).unwrap()
}

#[test]
fn each_format_writes_rules_for_its_system() {
    let text = "G[2] == a*G[1]/2 + G[0]; G[3] == 0";
    for (format, expected) in [
        ("text", "G[3] = 0;\nG[2] = (1/2*a)*G[1] + (1)*G[0];"),
        (
            "mathematica",
            "{G[3] -> 0,\n G[2] -> (1/2*a)*G[1] + (1)*G[0]}",
        ),
        ("form", "id G(3) = 0;\nid G(2) = (1/2*a)*G(1) + (1)*G(0);"),
        ("kira", "G[3]*(-1)\n\nG[2]*(-1)\nG[1]*(1/2*a)\nG[0]*(1)"),
    ] {
        let run = rks(&format!("solve --for G --format {format} -e"), &[text]);
        assert_eq!(run.result(), expected);
        if matches!(format, "text" | "kira") {
            assert_eq!(
                rks(
                    &format!("solve --for G --format {format} -e"),
                    &[&run.stdout]
                )
                .result(),
                expected
            );
        }
    }
    let json = rks("solve --for G --format json -e", &[text]).json();
    assert_eq!(
        json["results"][0].to_string(),
        r#"{"denominator":[["1",[0]]],"numerator":[["1/2",[1]]],"of":"G[1]","unknown":"G[2]"}"#
    );
    assert_eq!(
        [
            &json["free"],
            &json["zero"],
            &json["rank"],
            &json["variables"]
        ]
        .map(ToString::to_string),
        [r#"["G[1]","G[0]"]"#, r#"["G[3]"]"#, "2", r#"["a"]"#]
    );
    rks("solve --for G --format kira -e G[1]==1", &[]).fails(2, &["constant"]);
    rks("det --format form -e {{a}}", &[]).fails(2, &["rks solve"]);
}

#[test]
fn a_system_may_be_gzipped_or_spread_over_a_folder() {
    let whole = bubble();
    let plain = rks("solve", &[BUBBLE]);
    let middle = 2 + whole.windows(2).position(|pair| pair == b"\n\n").unwrap();
    let files: [(&str, &[u8]); 3] = [
        ("all.gz", &gzipped(&whole)),
        ("parts/a", &whole[..middle - 1]),
        ("parts/b.gz", &gzipped(&whole[middle..])),
    ];
    for input in ["all.gz", "parts"] {
        assert_eq!(
            among(&files, &format!("solve {input}")).result(),
            plain.result()
        );
    }
    among(
        &[("parts/a", &whole), ("parts/b", b"G[1,1]*(1)\nG[1,\n")],
        "solve parts",
    )
    .fails(2, &["parts/b: line 2", "broken"]);
    assert_eq!(
        among(&[("f.gz", &gzipped(b"(x + 1)^2"))], "interpolate f.gz").result(),
        "x^2 + 2*x + 1"
    );
}

#[test]
fn lists_choose_the_targets_and_what_stays_free() {
    let files: [(&str, &[u8]); 3] = [
        ("system", b"x + y + z == 0; x == a*z"),
        ("xy", b"{y, x}"),
        ("y", b"y # the only one\n"),
    ];
    let solve = |options: &str| among(&files, &format!("solve system --for x,y,z {options}"));
    assert_eq!(solve("").result(), "x = (a)*z;\ny = (-a - 1)*z;");
    assert_eq!(solve("--targets y").result(), "y = (-a - 1)*z;");
    assert_eq!(
        solve("--masters y").result(),
        "x = ((-a)/(a + 1))*y;\nz = ((-1)/(a + 1))*y;"
    );
    let ordered = solve("--order xy");
    assert_eq!(ordered.result(), "z = ((1)/(a))*x;\ny = ((-a - 1)/(a))*x;");
    assert!(ordered.stderr.contains("`z`"));
}

#[test]
fn each_fault_is_named_with_its_place() {
    let whole = bubble();
    let packed = gzipped(&whole);
    for (content, options, words) in [
        (
            &b"x + y == 1;\n2*x + 2*y == a"[..],
            "--for x,y",
            &["line 2", "no solution"][..],
        ),
        (
            b"x == 1;\n(x + 1)*y == a",
            "--for x,y",
            &["line 2, column 8", "linear"],
        ),
        (b"G[1]*(1)\nG[2]*(G[1])\n\n", "", &["line 2", "linear"]),
        (b"G[1]*(1)\n\nG[2]*(a + \n", "", &["line 3", "cut off"]),
        (
            b"G[1]*(1)\nG[2]*(1)\nG[3]*(a + *b)\n\n",
            "",
            &["line 3, column 11"],
        ),
        (
            b"G[1]*(1)\nG[2]*(1)\nG[3]*(1/(a - a))\n\n",
            "",
            &["line 3", "division by zero"],
        ),
        (&packed[..packed.len() / 2], "", &["line", "truncated"]),
        (b"x == 1", "", &["--for"]),
    ] {
        among(&[("system", content)], &format!("solve system {options}")).fails(2, words);
    }
    assert!(
        among(&[("system", b"G[2]*(a)\nG[1]*(1)\n")], "solve system")
            .stderr
            .contains("truncated")
    );
}

#[test]
fn a_system_is_a_black_box_like_any_other() {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = folder.path().join("checkpoint");
    let solve = |options: &str| rks(&format!("solve {BUBBLE} --format json {options}"), &[]);
    let resumed =
        |options: &str| solve(&format!("--checkpoint {} {options}", text_of(&checkpoint)));
    let [first, second] = ["--threads 1", "--threads 2"].map(|threads| resumed(threads).json());
    assert_eq!(first["results"], second["results"]);
    assert_eq!(second["stats"]["checkpoint_hits"], first["stats"]["probes"]);
    resumed("--targets examples/bubble-targets.txt").fails(2, &["another"]);
    solve("--max-probes 5").fails(1, &["--max-probes"]);
    solve("--max-memory 100").fails(1, &["--max-memory"]);
    let count = |run: Run| run.json()["results"].as_array().unwrap().len();
    assert_eq!(count(solve("--factored --modulus 101")), count(solve("")));
    let drops_rank = rks("solve --for x,y --modulus 2 -e x+a*y==0;3*x-a*y==0", &[]);
    assert_eq!(drops_rank.result(), "x = (a)*y;");
}

#[test]
fn an_inverse_has_its_entries_in_row_order() {
    assert_eq!(
        Run::of(&mut command("inverse -", &[]), b"a,b\n0,2").result(),
        "(1)/(a);\n(-1/2*b)/(a);\n0;\n1/2;"
    );
    for options in [
        "-e {{a,b},{a*c,b*c}}",
        "-e {{1,2},{3,4}} --modulus 2",
        "-e {{1,I},{I,-1}} --imaginary I",
    ] {
        rks(&format!("inverse {options}"), &[]).fails(2, &["singular"]);
    }
}

#[test]
fn collected_terms_have_a_coefficient_each() {
    let text = "{a -> (G[1] + s*G[2])/(s + 1) + G[1]/s - 3, b -> G[2]/s - G[2]*s/s^2}";
    let collect = |format: &str| {
        rks(
            &format!("interpolate --collect G --format {format} -e"),
            &[text],
        )
    };
    assert_eq!(
        collect("mathematica").result(),
        "{a -> ((s)/(s + 1))*G[2] + ((2*s + 1)/(s^2 + s))*G[1] + (-3),\n b -> 0}"
    );
    let json = collect("json").json();
    let labels = |result: &serde_json::Value| format!("{} {}", result["unknown"], result["of"]);
    assert!(json["results"].as_array().unwrap().iter().map(labels).eq([
        r#""a" "G[2]""#,
        r#""a" "G[1]""#,
        r#""a" "1""#
    ]));
    assert_eq!(json["zero"][0], "b");
    assert_eq!(
        rks("interpolate --collect u --format json -e 1;u*x", &[]).json()["results"][1]["unknown"],
        "1"
    );
    rks("interpolate --collect G -e G[1]*G[2]", &[]).fails(2, &["linear"]);
    rks("interpolate -e {a->b}", &[]).fails(2, &["--collect"]);
}

#[test]
fn every_command_respects_the_imaginary_unit() {
    for (words, expected) in [
        ("interpolate -e (w^2+4)/(w+2*I)", "w - 2*I"),
        ("interpolate -e 1/((1+I)*w+2)", "(-1/2*I + 1/2)/(w - I + 1)"),
        (
            "interpolate -e (10^30*w+I/3^40)^2*3^80",
            "147808829414345923316083210206383297601000000000000000000000000000000000000000000000000000000000000*w^2 + 24315330918113857602000000000000000000000000000000*w*I - 1",
        ),
        ("det -e {{w,I},{I,w}}", "w^2 + 1"),
        ("inverse -e {{I}}", "-I"),
        ("mul -e w+I;w-I;1/I", "-w^2*I - I"),
        ("gcd -e 2*w^2+2;w^2+2*I*w-1", "w + I"),
        (
            "solve --for x,y -e x+I*y==w;I*x-y==I*w",
            "x = (-I)*y + (w);",
        ),
        ("interpolate --collect x -e I*x*(w+I)", "(w*I - 1)*x;"),
    ] {
        assert_eq!(
            rks(&format!("{words} --vars w --imaginary I"), &[]).result(),
            expected,
            "{words}"
        );
    }
    rks("interpolate --imaginary I -e w/(I^2+1)", &[]).fails(2, &["division by zero"]);
    assert!(
        rks("interpolate -e w+I", &[])
            .stderr
            .contains("--imaginary I")
    );
}

#[test]
fn a_zero_on_the_whole_field_is_no_zero() {
    for prime in [PRIME, "2147483647", "7"] {
        let vanishing = format!("t^{prime} + {}*t", prime.parse::<u64>().unwrap() - 1);
        let run = |words: &str, text: &str| {
            let text = text.replace('Z', &format!("(t^{prime} - t)"));
            rks(&format!("{words} --seed 1 --modulus {prime} -e"), &[&text])
        };
        for options in ["", "--opaque", "--optimize probes"] {
            assert_eq!(
                run(&format!("solve --for u {options}"), "u == Z").result(),
                format!("u = {vanishing};")
            );
            assert_eq!(
                run(&format!("interpolate {options}"), "Z").result(),
                vanishing
            );
        }
        assert_eq!(
            run("solve --for u,v", "Z*u == 0; v == 1").result(),
            "u = 0;\nv = 1;"
        );
        run("solve --for u", "u == 0; u == Z").fails(2, &["no solution"]);
        assert_eq!(run("interpolate", "Z/Z").result(), "1");
    }
}

#[test]
fn a_folder_is_read_without_its_backups_and_subfolders() {
    let other = &b"J[1]*(1)\n\n"[..];
    let packed = gzipped(b"J[2]*(1)\nJ[1]*(t)");
    let files = [
        ("s/a.gz", &packed[..]),
        ("s/a~", other),
        ("s/a.BAK", other),
        ("s/#a#", other),
        ("s/old/b", other),
    ];
    let run = among(&files, "solve s");
    assert_eq!(run.result(), "J[2] = (-t)*J[1];");
    assert!(run.stderr.contains("a~ is a backup") && run.stderr.contains("old is a subfolder"));
    assert!(!among(&files, "solve s/a.gz").stderr.contains("truncated"));
    among(&files[4..], "solve s").fails(2, &["no file", "subfolder"]);
    for (format, start) in [
        ("xz", &b"\xfd7zXZ\0\0"[..]),
        ("bzip2", b"BZh91AY&SY"),
        ("zstd", b"\x28\xb5\x2f\xfd"),
    ] {
        among(&[("in", start)], "solve in").fails(2, &[format]);
    }
}

#[test]
fn chosen_masters_are_reported_as_a_list_that_gives_the_same_rules() {
    // In the default order G[1,1] stays free, and its factor is in every denominator.
    let system = "G[1,1] == (a^3*b + b^2 + 7)*G[2,1] + (a + b)*G[1,0]; G[1,2] == a*G[2,1] + G[1,0];
        G[3,1] == (a - b)*G[2,1]/b; G[2,0] == G[1,0]/a; G[2,2] == G[3,1] + G[2,0];";
    let mut files: Vec<(&str, &[u8])> = vec![
        ("system", system.as_bytes()),
        ("targets", b"G[3,1], G[2,2]"),
    ];
    let solve = |files: &[(&str, &[u8])], options: &str| {
        among(
            files,
            &format!("solve system --for G --targets targets {options}"),
        )
    };
    assert!(solve(&files, "").result().contains("b^3"));
    for options in [
        "--seed 1",
        "--seed 2",
        "--modulus 5",
        "--modulus 2305843009213693951",
    ] {
        let chosen = solve(&files, &format!("--masters auto {options}"));
        assert!(!chosen.result().contains('^'), "{}", chosen.stdout);
        let mut lines = chosen
            .stderr
            .lines()
            .skip_while(|line| !line.contains("--masters"));
        let listed = [&files[..], &[("list", lines.nth(1).unwrap().as_bytes())]].concat();
        assert_eq!(
            solve(&listed, &format!("--masters list {options}")).result(),
            chosen.result()
        );
    }
    assert_eq!(
        solve(&files, "--masters auto --where a^2==b").result(),
        solve(&files, "--where a^2==b").result()
    );
    files.push(("auto", b"G[1,1], G[1,0]"));
    assert_eq!(
        solve(&files, "--masters auto").result(),
        solve(&files, "").result()
    );
    rks("solve --for x --masters auto -e", &["x == 1; x == a"]).fails(2, &["no solution"]);
    assert_eq!(
        rks("solve --for x --masters auto -e", &["a*x == 1"]).result(),
        "x = (1)/(a);"
    );
}
