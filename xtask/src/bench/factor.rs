//! Factorization, beside FLINT and beside plain interpolation.

use anyhow::Result;
use rks_benches::Product;
use rks_job::Operation;
use serde_json::json;

use super::calls::{Call, matrix};
use super::jobs::Job;
use super::peers::python_peer;
use super::runner::Options;
use crate::page::{Page, row};

fn determinant(size: usize, entry: impl Fn(usize, usize) -> String) -> String {
    format!("det({})", matrix(size, size, entry))
}

fn toeplitz(size: usize) -> String {
    determinant(size, |row, column| format!("x{}", row.abs_diff(column)))
}

/// Each row but the first has a multiple of the one above added to it.
fn hidden_toeplitz(size: usize) -> String {
    determinant(size, |row, column| match row {
        0 => format!("x{column}"),
        _ => format!(
            "x{} + {row}*x{}",
            row.abs_diff(column),
            column.abs_diff(row - 1)
        ),
    })
}

fn expanded(text: &str) -> Result<String> {
    let outcome = rks_job::Job::new(Operation::Expand).run(text)?;
    let names = outcome.variables().to_vec();
    Ok(outcome.into_results().into_rational().expanded()[0]
        .display(&names)
        .to_string())
}

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    beside_flint(options, page)?;
    from_values(options, page)?;
    without_factors(options, page)
}

fn beside_flint(options: &Options, page: &mut Page) -> Result<()> {
    page.section(
        "Beside FLINT",
        "Over ℚ, on one thread. rks has the text of a determinant or of an expanded polynomial, and its time includes reading \
         that. FLINT's includes the expansion of a determinant by minors, but it has a polynomial as its own object.",
    );
    let mut jobs = Vec::new();
    for size in options.pick([4, 5], [9, 11]) {
        jobs.push((format!("Toeplitz {size}"), toeplitz(size), toeplitz(size)));
    }
    let side = options.pick(4, 50);
    let random = [
        (
            "a product of two, 5 variables",
            Product::random(5, 10, &[side; 2]),
        ),
        (
            "a product of two, 8 variables",
            Product::random(8, 6, &[side; 2]),
        ),
        (
            "a product of four, 6 variables",
            Product::random(6, 4, &[side / 4 + 1; 4]),
        ),
        (
            "irreducible, 5 variables",
            Product::random(5, 20, &[side * side]),
        ),
        (
            "one variable",
            Product::random(1, 2 * side as u64, &[2 * side; 3]),
        ),
    ];
    for (name, product) in random {
        jobs.push((name.into(), expanded(&product.text())?, product.text()));
    }
    let mut rows = Vec::new();
    for (name, text, for_peer) in jobs {
        let run = options.require(&Job::Call(Call::Factor, text, false), 1)?;
        let flint = python_peer(
            options,
            json!({"task": "factor", "text": for_peer}),
            run.terms,
        )?;
        rows.push(row![
            name,
            run.terms,
            run.total,
            flint,
            flint.map(|flint| run.total / flint)
        ]);
    }
    page.table(
        "job | terms of the factors | rks (s) | FLINT (s) | rks over FLINT",
        rows,
    );
    Ok(())
}

fn from_values(options: &Options, page: &mut Page) -> Result<()> {
    page.section(
        "From values alone",
        "As with `--opaque`, on one thread. Row operations hide the form of the Toeplitz matrices. Own time leaves out the black box.",
    );
    let sizes = options.pick(&[6][..], &[10, 12, 13, 14, 15, 16]).iter();
    let mut jobs: Vec<_> = sizes
        .map(|&size| (format!("Toeplitz {size}"), hidden_toeplitz(size)))
        .collect();
    let size = options.pick(5, 10);
    jobs.push((
        format!("circulant {size}"),
        determinant(size, |row, column| {
            format!("x{}", (size + column - row) % size)
        }),
    ));
    let size = options.pick(6, 30);
    jobs.push((
        format!("Vandermonde {size}"),
        determinant(size, |row, column| format!("x{row}^{column}")),
    ));
    let mut rows = Vec::new();
    for (name, text) in jobs {
        let run = options.require(&Job::Call(Call::Factor, text, true), 1)?;
        rows.push(row![
            name,
            run.terms,
            run.probes,
            run.probes as f64 / run.terms as f64,
            run.own,
            run.total,
            run.megabytes
        ]);
    }
    page.table("job | terms of the factors | probes | probes a term | own time (s) | total time (s) | peak memory (MB)", rows);
    Ok(())
}

fn without_factors(options: &Options, page: &mut Page) -> Result<()> {
    page.section(
        "What does not split",
        "The cost of factoring over that of plain interpolation, both from values alone.",
    );
    let size = options.pick(3, 8);
    let power = options.pick(4, 20);
    let jobs = [
        (
            format!("a generic {size}×{size} determinant"),
            determinant(size, |row, column| format!("x{}", row * size + column)),
        ),
        (
            "a product plus 1, 6 variables".into(),
            Product::random(6, 8, &[2 * power; 3]).text() + " + 1",
        ),
        (
            "a dense power plus a variable".into(),
            format!("(1 + x0 + 2*x1 + 3*x2 + x3 + x4)^{power} + x0"),
        ),
    ];
    let mut rows = Vec::new();
    for (name, text) in jobs {
        let plain = options.require(&Job::Call(Call::Expand, text.clone(), true), 1)?;
        let run = options.require(&Job::Call(Call::Factor, text, true), 1)?;
        rows.push(row![
            name,
            run.terms,
            run.probes as f64 / plain.probes as f64,
            run.total / plain.total
        ]);
    }
    page.table("job | terms | probes | time", rows);
    Ok(())
}
