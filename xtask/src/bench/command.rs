//! The parser's linearity, and the speed-up on MPI ranks.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::jobs::Job;
use super::runner::{Options, run_within, workspace};
use crate::page::{Page, row};

/// 2,024 terms, and a sleep of 5 ms for each probe.
const SLEEPING_BOX: &str = "
import sys, time
for line in sys.stdin:
    p, x, y, z = map(int, line.split())
    time.sleep(0.005)
    print(pow(1 + x * y + y**3 * z + z**2 * x**5, 21, p), flush=True)
";
const WORKERS: u32 = 8;

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    page.section("Parsing", "From text to the program and its bounds, on one thread. Linear time means the same speed at both sizes.");
    let shapes = [
        (
            "expanded polynomial",
            ["123456789*x^@*y^%*z^3 + 5*u^%*v^@ - ", "1", ""],
        ),
        ("sum of products", ["(x^@ + %*y)*(z^% - @) + ", "1", ""]),
        (
            "sum of products that all differ",
            ["(x^@ + #*y)*(z^% - #) + ", "1", ""],
        ),
        ("nested brackets", ["% + x*(", "1", ")"]),
    ];
    let mut rows = Vec::new();
    for (name, pieces) in shapes {
        for bytes in options.pick([50_000, 500_000], [5_000_000, 50_000_000]) {
            let run = options.require(&Job::Parse(pieces.map(String::from), bytes), 1)?;
            rows.push(row![
                name,
                run.terms as f64 / 1e6,
                run.total,
                run.terms as f64 / 1e6 / run.total,
                run.megabytes
            ]);
        }
    }
    page.table(
        "text | size (MB) | time (s) | MB/s | peak memory (MB)",
        rows,
    );
    if options.quick || Command::new("mpirun").arg("--version").output().is_err() {
        Ok(())
    } else {
        cluster(options, page)
    }
}

fn cluster(options: &Options, page: &mut Page) -> Result<()> {
    let method = "A Python program that sleeps 5 ms for each probe, on one process and on eight worker ranks of one machine. The time is the \
                  command's own `seconds`, which leaves out starting MPI. The fastest of three runs on the ranks counts.";
    page.section("MPI", method);
    let binary = std::env::current_exe()?.with_file_name("rks");
    let build = [
        "build",
        "--release",
        "--quiet",
        "--package",
        "xtask",
        "--package",
        "rks-cli",
        "--features",
        "rks-cli/mpi",
    ];
    ensure!(
        Command::new(env!("CARGO"))
            .args(build)
            .current_dir(workspace())
            .status()?
            .success(),
        "the MPI build failed"
    );
    // A version manager's launcher can take longer to start than twenty probes do.
    let python = Command::new("python3")
        .args(["-c", "import sys; print(sys.executable)"])
        .output()?;
    let python = String::from_utf8(python.stdout)?;
    let solve = |command: &mut Command| -> Result<(Value, f64)> {
        command.args([
            "interpolate",
            "--vars",
            "x,y,z",
            "--seed",
            "1",
            "--format",
            "json",
            "--modulus",
            &rks_benches::field().modulus().to_string(),
        ]);
        let answer: Value = serde_json::from_str(&run_within(
            command.args(["--", python.trim(), "-c", SLEEPING_BOX]),
            Vec::new(),
            options.long_limit(),
        )?)?;
        Ok((
            answer.clone(),
            answer["stats"]["seconds"].as_f64().context("no time")?,
        ))
    };
    let (alone, one) = solve(&mut Command::new(&binary))?;
    let mut many = f64::INFINITY;
    for _ in 0..3 {
        let mut mpirun = Command::new("mpirun");
        mpirun.envs(
            [
                "OMPI_ALLOW_RUN_AS_ROOT",
                "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
                "OMPI_MCA_rmaps_base_oversubscribe",
            ]
            .map(|name| (name, "1")),
        );
        let (spread, seconds) = solve(
            mpirun
                .env("OMPI_MCA_btl", "self,vader")
                .args(["-n", &(WORKERS + 1).to_string()])
                .arg(&binary),
        )?;
        ensure!(
            alone["results"] == spread["results"],
            "the ranks give another result"
        );
        many = many.min(seconds);
    }
    let share = one / many / f64::from(WORKERS);
    page.table(
        "probes | one process (s) | 8 workers (s) | share of ideal (%)",
        vec![row![alone["stats"]["probes"], one, many, 100.0 * share]],
    );
    Ok(())
}
