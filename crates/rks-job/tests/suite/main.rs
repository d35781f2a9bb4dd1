//! Whole jobs.

mod derivatives;
mod factors;
mod jobs;
mod matrices;
mod relations;
mod series;
mod wanted;

use rks_job::{Job, Operation, Outcome, WordField};

fn field(prime: u64) -> WordField {
    WordField::new(prime).unwrap()
}

fn expanding() -> Job {
    Job::new(Operation::Expand)
}

/// The results as text, joined by `; `.
fn shown(outcome: &Outcome) -> String {
    let names = outcome.variables();
    let functions = outcome.results().clone().into_rational();
    let expanded = functions
        .expanded()
        .iter()
        .map(|one| one.display(names).to_string());
    let factored = functions
        .factored()
        .iter()
        .map(|one| one.display(names).to_string());
    let products = functions
        .irreducible()
        .iter()
        .map(|one| one.display(names).to_string());
    expanded
        .chain(factored)
        .chain(products)
        .collect::<Vec<_>>()
        .join("; ")
}

#[track_caller]
fn results(job: &Job, text: &str) -> String {
    shown(
        &job.run(text)
            .unwrap_or_else(|error| panic!("{text}: {error}")),
    )
}

#[track_caller]
fn is_refused(job: &Job, text: &str, words: &str) {
    match job.run(text) {
        Ok(outcome) => panic!("{text} gave {}", shown(&outcome)),
        Err(error) => assert!(error.to_string().contains(words), "{text}: {error}"),
    }
}

fn matrix(height: usize, width: usize, entry: impl Fn(usize, usize) -> String) -> String {
    let row = |row| {
        (0..width)
            .map(|column| entry(row, column))
            .collect::<Vec<_>>()
            .join(",")
    };
    format!(
        "{{{{{}}}}}",
        (0..height).map(row).collect::<Vec<_>>().join("},{")
    )
}
