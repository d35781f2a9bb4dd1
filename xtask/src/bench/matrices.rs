//! Null spaces, determinants with relations and ranks of Jacobians, beside SymPy and FLINT.

use anyhow::Result;
use serde_json::json;

use super::calls::{Call, matrix};
use super::jobs::Job;
use super::peers::python_peer;
use super::runner::Options;
use crate::page::{Page, row};

/// The determinant of the mass matrix of a chain of rods.
fn rods(size: usize) -> String {
    let entry = |row: usize, column: usize| {
        let masses: Vec<_> = (row.max(column)..size)
            .map(|rod| format!("m{rod}"))
            .collect();
        format!(
            "({})*(cos(q{row})*cos(q{column}) + sin(q{row})*sin(q{column}))",
            masses.join(" + ")
        )
    };
    format!("det({})", matrix(size, size, entry))
}

/// A small integer that looks random.
fn number(row: usize, column: usize, place: usize) -> i64 {
    rks_field::Rng::new(((row * 64 + column) * 64 + place) as u64).below(19) as i64 - 9
}

fn linear(height: usize, width: usize, names: &[&str]) -> String {
    matrix(height, width, |row, column| {
        let terms = names
            .iter()
            .enumerate()
            .map(|(place, name)| format!("({})*{name}", number(row, column, place)));
        terms.collect::<Vec<_>>().join(" + ")
    })
}

/// The Jacobian of so many Lie derivatives of one output, for a model of four states and nine parameters.
fn observability(order: usize) -> String {
    let mut text = "f1 = -a*x1 + b*x2/(c + x2) - x1*x3; f2 = a*x1 - b*x2/(c + x2) - d*x2*x4; \
                    f3 = g*x2/(h + x1^2) - k*x3; f4 = x3*x1 - m*x4/(n + x4); y0 = x1;"
        .to_owned();
    for step in 0..order {
        let terms: Vec<_> = (1..=4)
            .map(|state| format!("diff(y{step}, x{state})*f{state}"))
            .collect();
        text += &format!("y{} = {};", step + 1, terms.join(" + "));
    }
    let outputs: Vec<_> = (0..=order).map(|step| format!("y{step}")).collect();
    text + &format!(
        "jacobian([{}], [x1, x2, x3, x4, a, b, c, d, g, h, k, m, n])",
        outputs.join(", ")
    )
}

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    page.section(
        "Beside SymPy and FLINT",
        "Over ℚ, on one thread, from the text to the checked result. SymPy has its matrix over a ring of polynomials already. For a \
         null space it takes `DomainMatrix.nullspace`, whose vectors are not brought to lowest terms. For square roots it takes the \
         quicker of `DomainMatrix.det` and `charpoly` over their field. For the rods both peers expand by minors and reduce each.",
    );
    let [small, large] = options.pick([2, 3], [7, 9]);
    let jobs = [
        (
            format!("null space, {small}×{}, linear in 4 variables", small + 2),
            Call::NullSpace,
            linear(small, small + 2, &["1", "a", "b", "c", "d"]),
            "nullspace",
        ),
        (
            format!("null space, {large}×{}, linear in 3 variables", large + 1),
            Call::NullSpace,
            linear(large, large + 1, &["1", "a", "b", "c"]),
            "nullspace",
        ),
        (
            format!("determinant, {small}×{small}, with √2 and √3"),
            Call::Expand,
            format!(
                "det({})",
                linear(small, small, &["sqrt(2)", "a*sqrt(3)", "b", "c"])
            ),
            "roots",
        ),
        (
            format!("{small} rods"),
            Call::Expand,
            rods(small),
            "circles in SymPy",
        ),
        (
            format!("{} rods", large + 1),
            Call::Expand,
            rods(large + 1),
            "circles",
        ),
    ];
    let mut rows = Vec::new();
    for (name, call, text, task) in jobs {
        let request = json!({"task": task, "text": text});
        let run = options.require(&Job::Call(call, text, false), 1)?;
        let seconds = python_peer(options, request, run.terms)?;
        let peer = if task == "circles" { "FLINT" } else { "SymPy" };
        rows.push(row![
            name,
            run.terms,
            run.total,
            peer,
            seconds,
            seconds.map(|seconds| seconds / run.total)
        ]);
    }
    page.table(
        "job | terms | rks (s) | peer | its time (s) | its time over ours",
        rows,
    );

    page.section(
        "Ranks of Jacobians",
        "From the text to the rank. The model is rational, with four states and nine parameters.",
    );
    let size = options.pick(10, 200);
    let names: Vec<_> = (0..size).map(|place| format!("x{place}")).collect();
    let function = |place: usize| {
        format!(
            "(x{place}*s + x{})/(1 + s*x{})",
            (7 * place + 1) % size,
            (place + 1) % size
        )
    };
    let functions: Vec<_> = (0..size).map(function).collect();
    let dense = format!(
        "s = {}^2; jacobian([{}], [{}])",
        names.join("^2 + "),
        functions.join(", "),
        names.join(", ")
    );
    let mut jobs = vec![(
        format!("{size} quotients in all of {size} variables"),
        dense,
    )];
    jobs.extend(options.pick([2, 4], [16, 32]).map(|order| {
        (
            format!("{order} Lie derivatives of the model"),
            observability(order),
        )
    }));
    let mut rows = Vec::new();
    for (name, text) in jobs {
        let run = options.require(&Job::Call(Call::Rank, text, false), 1)?;
        rows.push(row![name, run.probes, run.total, run.megabytes]);
    }
    page.table("job | probes | time (s) | peak memory (MB)", rows);
    Ok(())
}
