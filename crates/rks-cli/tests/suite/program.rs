//! Other programs as black boxes, well behaved and not.

use std::time::Duration;

use super::*;

fn with_python(options: &str, body: &str) -> Run {
    rks(
        &format!("interpolate --vars x,y {options} -- python3 -c"),
        &[&python(body)],
    )
}

#[test]
fn the_examples_in_python_and_c() {
    let expected = expand("(x + 2*y)^3; (x*y + 1)/(x - y)");
    for jobs in [1, 3] {
        assert_eq!(
            rks(
                &format!(
                    "interpolate --vars x,y --outputs 2 --jobs {jobs} -- python3 examples/box.py"
                ),
                &[]
            )
            .result(),
            expected
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let binary = folder.path().join("box");
    Run::of(
        Command::new("cc").args([
            "-O2",
            "-o",
            text_of(&binary),
            concat!(env!("CARGO_MANIFEST_DIR"), "/examples/box.c"),
        ]),
        b"",
    )
    .result();
    assert_eq!(
        rks("interpolate --vars x,y,z --", &[text_of(&binary)]).result(),
        expand("(x + y*z^1000)^3")
    );
}

#[test]
fn answers_of_any_size_and_sign_and_a_few_gaps() {
    let body = "print('?' if x % 25 == 0 else f' {(x - 10**30 * y + 1)**12}\\r', flush=True)";
    for options in ["", "--optimize time --jobs 2"] {
        assert_eq!(
            with_python(options, body).result(),
            expand("(x - 10^30*y + 1)^12")
        );
    }
}

#[test]
fn a_quotient_modulo_a_small_prime_needs_no_flag() {
    let body = "print((x + y) * pow(x * y + 1, -1, p) if (x * y + 1) % p else '?', flush=True)";
    assert_eq!(
        with_python("--modulus 32003 --seed 1", body).result(),
        "(x + y)/(x*y + 1)"
    );
}

#[test]
fn every_line_that_the_program_reads_is_counted() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    let body = format!(
        "open({log:?}, 'a').write(line)\nprint(pow(x + y**40 + x * y + 3, 9, p), flush=True)"
    );
    let stats = &with_python(&format!("--format json --modulus {PRIME}"), &body).json()["stats"];
    assert_eq!(
        stats["probes"],
        std::fs::read_to_string(&log).unwrap().lines().count()
    );
}

#[test]
fn each_fault_is_named_with_the_probe_and_standard_error() {
    let faults = [
        ("sys.exit(3)", "exit status: 3"),
        ("print('NaN', flush=True)", "`NaN`"),
        ("print(1, 2, flush=True)", "2 values"),
        ("print(12, end='', flush=True); sys.exit()", "exited"),
        ("print('7' * 10**7, flush=True)", "not a line of integers"),
        ("time.sleep(600)", "stalled"),
        (
            "print(random.Random(n).randrange(p), flush=True)",
            "not deterministic",
        ),
        ("print('?', flush=True)", "undefined at too many points"),
    ];
    for (fault, message) in faults {
        let body = format!(
            "if n < 5:\n    print(pow(x + y + 1, 30, p), flush=True)\n    continue\nprint('last words', file=sys.stderr, flush=True)\n{fault}"
        );
        with_python("--timeout 5", &body).fails(1, &[message, "probe: ", "last words"]);
    }
    rks("interpolate --vars x -- ./no-such-program", &[]).fails(2, &["cannot be started"]);
    rks("interpolate -- python3", &[]).fails(2, &["--vars"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_that_never_flushes_is_told_so() {
    let mut command = command(
        "interpolate --vars x,y -- python3 -c",
        &[&python("print(x)")],
    );
    Run::of(command.env_remove("PYTHONUNBUFFERED"), b"")
        .fails(1, &["answers only when its input ends", "flush", "probe: "]);
}

#[cfg(target_os = "linux")]
#[test]
fn no_process_is_left_behind_after_a_stall_or_a_kill() {
    for kills in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("pids");
        let script = format!(
            "sleep 600 & echo $$ $! > {0}.new; mv {0}.new {0}; wait",
            text_of(&file)
        );
        let mut child = command(
            if kills {
                "interpolate --vars x -- sh -c"
            } else {
                "interpolate --vars x --timeout 1 -- sh -c"
            },
            &[&script],
        )
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
        assert!(eventually(&|| file.exists()));
        if kills {
            child.kill().unwrap();
        }
        assert!(!child.wait().unwrap().success());
        for pid in std::fs::read_to_string(&file).unwrap().split_whitespace() {
            assert!(eventually(&|| has_ended(&format!("/proc/{pid}/stat"))));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_that_reads_the_terminal_ends_the_run() {
    // The command gets a terminal of the test's own. The alarm turns a hang into a failure.
    let on_terminal = "import os, pty, signal, sys; signal.alarm(60); \
                       sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
    let mut python = Command::new("python3");
    python.args(["-c", on_terminal, RKS, "interpolate", "--vars", "x", "--"]);
    let run = Run::of(python.args(["sh", "-c", "read answer < /dev/tty"]), b"");
    assert!(
        run.code == Some(1) && run.stdout.contains("terminal"),
        "{run:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_under_timeout_may_compute_and_does_not_survive() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pid");
    // The shell keeps `timeout` from being the leader, so that it moves to a group of its own.
    let wrapped = |options: &str, body: &str| {
        let words = format!("interpolate --vars x,y {options} -- sh -c");
        rks(
            &words,
            &["timeout 600 python3 -c \"$0\"; exit", &python(body)],
        )
    };
    let busy = "while time.process_time() < 4: pass\nprint(x + y, flush=True)";
    assert_eq!(wrapped("", busy).result(), "x + y");
    let stuck = format!("open({file:?}, 'w').write(str(os.getpid()))\ntime.sleep(600)");
    wrapped("--timeout 2", &stuck).fails(1, &["stalled"]);
    let status = format!("/proc/{}/stat", std::fs::read_to_string(&file).unwrap());
    assert!(eventually(&|| has_ended(&status)));
}

#[test]
fn independent_copies_under_a_launcher_are_pointed_out() {
    let under_srun = |words: &str| {
        let mut command = command(words, &[]);
        command
            .env("SLURM_STEP_NUM_TASKS", "8")
            .env("SLURM_PROCID", "0");
        let run = Run::of(&mut command, b"");
        assert_eq!(run.result(), "x");
        run.stderr.contains("8 independent copies")
    };
    assert!(under_srun("interpolate -e x"));
    assert!(!under_srun("interpolate --no-mpi -e x"));
}

#[cfg(target_os = "linux")]
fn eventually(holds: &dyn Fn() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        holds()
    })
}

/// Whether the process with this status file is gone, or only waits to be reaped.
#[cfg(target_os = "linux")]
fn has_ended(status: &str) -> bool {
    std::fs::read_to_string(status)
        .ok()
        .is_none_or(|status| status.contains(") Z "))
}

#[test]
fn a_program_may_learn_which_outputs_are_wanted() {
    let script = "import sys
for line in sys.stdin:
    point, wanted = line.split(':')
    p, x, y = map(int, point.split())
    wanted = [int(output) for output in wanted.split()]
    print(len(wanted), file=open(sys.argv[1], 'a'))
    print(*[pow(x + y + 1, 20 if o == 3 else 1, p) * pow(x - o * y, -1, p) for o in wanted], flush=True)";
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    let words = "interpolate --vars x,y --outputs 12 --wanted -- python3 -c";
    let quotient = |output| {
        format!(
            "(x + y + 1)^{}/(x - {output}*y);",
            if output == 3 { 20 } else { 1 }
        )
    };
    let text: String = (0..12).map(quotient).collect();
    assert_eq!(rks(words, &[script, text_of(&log)]).result(), expand(&text));
    let counts = std::fs::read_to_string(&log).unwrap();
    assert!(counts.starts_with("12\n") && counts.ends_with("12\n"));
    assert!(counts.lines().filter(|&count| count == "1").count() > 100);
    let careless = script.replace("for o in wanted", "for o in range(12)");
    rks(words, &[&careless, text_of(&log)]).fails(1, &["12 values where the probe wants"]);
}
