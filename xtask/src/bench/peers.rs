//! FLINT, SymPy and Singular. A peer that cannot be installed or found leaves its cells empty.

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Result, ensure};
use rks_benches::Workload;
use rks_lift::Rational;
use rks_poly::Polynomial;
use serde_json::{Value, json};

use super::operations::{Operation, Task};
use super::runner::{Options, run_within, workspace};

const PYTHON_FLINT: &str = "python-flint>=0.8";

/// An interpreter that has FLINT and SymPy, in an environment of its own under `target`.
pub fn python() -> Option<&'static PathBuf> {
    static PYTHON: OnceLock<Option<PathBuf>> = OnceLock::new();
    let install = || {
        let folder = workspace().join("target/peers");
        let succeeds =
            |command: &mut Command| command.output().is_ok_and(|output| output.status.success());
        let python = folder.join("bin/python");
        let is_ready = succeeds(Command::new(&python).args(["-c", "import flint, sympy"]))
            || succeeds(Command::new("python3").args(["-m", "venv"]).arg(&folder))
                && succeeds(Command::new(&python).args([
                    "-m",
                    "pip",
                    "install",
                    PYTHON_FLINT,
                    "sympy",
                ]));
        if !is_ready {
            eprintln!("python-flint could not be installed, so FLINT is left out");
        }
        is_ready.then_some(python)
    };
    PYTHON.get_or_init(install).as_ref()
}

/// A peer prints its seconds and its result's terms, which must be `terms`.
fn checked(output: &str, terms: u64) -> Result<Option<f64>> {
    let Some((seconds, count)) = output
        .lines()
        .last()
        .and_then(|line| line.trim().split_once(' '))
    else {
        return Ok(None);
    };
    ensure!(
        count.parse() == Ok(terms),
        "a peer has {count} terms where we have {terms}"
    );
    Ok(Some(seconds.parse()?))
}

fn flint(
    options: &Options,
    request: impl FnOnce() -> Result<Value>,
    terms: u64,
    limit: f64,
) -> Result<Option<f64>> {
    let Some(python) = (!options.quick).then(python).flatten() else {
        return Ok(None);
    };
    checked(
        &run_within(
            Command::new(python).args(["-c", include_str!("../../peers/flint_peer.py")]),
            serde_json::to_vec(&request()?)?,
            limit,
        )?,
        terms,
    )
}

/// The seconds of a task in `algebra_peer.py`.
pub fn python_peer(options: &Options, request: Value, terms: u64) -> Result<Option<f64>> {
    let Some(python) = (!options.quick).then(python).flatten() else {
        return Ok(None);
    };
    let mut command = Command::new(python);
    command.args(["-c", include_str!("../../peers/algebra_peer.py")]);
    checked(
        &run_within(
            &mut command,
            serde_json::to_vec(&request)?,
            options.long_limit(),
        )?,
        terms,
    )
}

/// FLINT's seconds for the operation.
pub fn flint_arithmetic(
    options: &Options,
    operation: &Operation,
    terms: u64,
    limit: f64,
) -> Result<Option<f64>> {
    let listed = |operand: &Polynomial<Rational>| -> Value {
        operand
            .terms()
            .map(|term| {
                json!([
                    term.coefficient().to_string(),
                    term.exponents().collect::<Vec<_>>()
                ])
            })
            .collect()
    };
    let task = if operation.task == Task::Gcd {
        "gcd"
    } else {
        "mul"
    };
    let modulus = operation.is_modular.then(|| rks_benches::field().modulus());
    flint(
        options,
        || {
            Ok(
                json!({"task": task, "modulus": modulus, "operands": operation.expanded()?.each_ref().map(listed)}),
            )
        },
        terms,
        limit,
    )
}

/// FLINT's seconds for a determinant or a quotient.
pub fn flint_text(options: &Options, workload: &Workload, terms: u64) -> Result<Option<f64>> {
    let request = || {
        Ok(
            json!({"task": "text", "text": workload.text, "variables": workload.program().variables()}),
        )
    };
    flint(options, request, terms, options.long_limit())
}

/// The seconds of Singular's `det` for the symmetric Toeplitz determinant.
pub fn singular_toeplitz(options: &Options, size: usize, terms: u64) -> Result<Option<f64>> {
    if options.quick
        || Command::new("Singular")
            .arg("--dump-versiontuple")
            .output()
            .is_err()
    {
        return Ok(None);
    }
    let entries: Vec<String> = (0..size * size)
        .map(|k| format!("x({})", (k / size).abs_diff(k % size)))
        .collect();
    let script = format!(
        "system(\"--ticks-per-sec\", 1000); ring r = 0, x(0..{}), dp; matrix m[{size}][{size}] = {};\n\
         int t = rtimer; poly d = det(m); t = rtimer - t; print(string(t) + \"e-3 \" + string(size(d))); quit;\n",
        size - 1,
        entries.join(", "),
    );
    checked(
        &run_within(
            Command::new("Singular").arg("-q"),
            script.into_bytes(),
            options.long_limit(),
        )?,
        terms,
    )
}
