//! What is too large ends with an error that names the limit.

use super::*;

/// A matrix whose entry in each place is named by `entry`.
fn matrix(size: usize, entry: impl Fn(usize, usize) -> String) -> String {
    let row = |row| {
        (0..size)
            .map(|column| entry(row, column))
            .collect::<Vec<_>>()
            .join(",")
    };
    format!(
        "{{{{{}}}}}",
        (0..size).map(row).collect::<Vec<_>>().join("},{")
    )
}

fn generic(size: usize) -> String {
    matrix(size, |row, column| format!("m{row}_{column}"))
}

#[test]
fn what_is_hopeless_is_refused_without_a_probe() {
    let symmetric = matrix(16, |row, column| {
        format!("m{}_{}", row.min(column), row.max(column))
    });
    let shifted = matrix(15, |row, column| {
        format!("m{row}_{column} - {}*s", u8::from(row == column))
    });
    let unknowns: Vec<_> = (0..13).map(|index| format!("u[{index}]")).collect();
    let system = format!(
        "{}.{{{}}} == {{1{}}}",
        generic(13),
        unknowns.join(","),
        ",0".repeat(12)
    );
    let product: String = (0..40)
        .map(|index| format!("(p{index} - q{index})"))
        .collect();
    for (words, text) in [
        ("inverse", generic(13)),
        ("inverse --factored", symmetric),
        ("inverse --modulus 2", shifted),
        ("inverse --max-memory 4G", generic(11)),
        ("det --method zippel", generic(20)),
        ("solve --for u", system),
        ("interpolate", product),
    ] {
        let run = rks(&format!("{words} --max-probes 0 -e"), &[&text]);
        run.fails(1, &["limit", "--max-memory"]);
    }
    // Each has a large matrix of distinct names, and still few terms.
    let triangular = matrix(14, |row, column| {
        if row <= column {
            format!("m{row}_{column}")
        } else {
            "0".into()
        }
    });
    let repeated = matrix(14, |row, column| format!("m{}_{column}", row.max(1)));
    assert_eq!(
        rks("det -e", &[&triangular]).result().matches('m').count(),
        14
    );
    assert_eq!(rks("det -e", &[&repeated]).result(), "0");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_no_estimate_covers_ends_the_run_too() {
    let archive = gzipped(&b"1 + ".repeat(1 << 18)).repeat(300);
    among(
        &[("large.gz", &archive)],
        "interpolate large.gz --max-memory 50M",
    )
    .fails(1, &["limit", "--max-memory"]);
    let script = "ulimit -v 200000; exec \"$0\" interpolate --threads 1 -";
    Run::of(Command::new("sh").args(["-c", script, RKS]), &archive).fails(1, &["limit", "ulimit"]);
}
