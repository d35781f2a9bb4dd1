//! Whole jobs from text to checked results.

use anyhow::Result;
use rks_job::{Form, Job, Operation};
use serde::{Deserialize, Serialize};

use super::measured::{Measured, timed};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Call {
    Expand,
    Factor,
    NullSpace,
    Rank,
}

/// The terms are those of all factors, or of all numerators.
pub fn run(call: Call, text: &str, is_opaque: bool, seed: u64) -> Result<Measured> {
    let job = match call {
        Call::Expand => Job::new(Operation::Expand),
        Call::Factor => Job::new(Operation::Expand).form(Form::Irreducible),
        Call::NullSpace => Job::new(Operation::NullSpace),
        Call::Rank => Job::new(Operation::Ranks),
    };
    let job = job.opaque(is_opaque).seed(seed);
    let (outcome, outer) = timed(|| job.run(text));
    let outcome = outcome?;
    let report = outcome.report().clone();
    let functions = outcome.into_results().into_rational();
    let factors = functions
        .irreducible()
        .iter()
        .flat_map(|product| product.factors().map(|power| power.0));
    let numerators = functions
        .expanded()
        .iter()
        .map(|function| function.numerator());
    Ok(Measured {
        terms: factors
            .chain(numerators)
            .map(|polynomial| polynomial.len() as u64)
            .sum(),
        probes: report.probes,
        own: outer.total - report.black_box_time.as_secs_f64(),
        ..outer
    })
}

/// The text of the matrix with these entries.
pub fn matrix(height: usize, width: usize, entry: impl Fn(usize, usize) -> String) -> String {
    let row = |row| {
        (0..width)
            .map(|column| entry(row, column))
            .collect::<Vec<_>>()
            .join(", ")
    };
    format!(
        "{{{{{}}}}}",
        (0..height).map(row).collect::<Vec<_>>().join("}, {")
    )
}
