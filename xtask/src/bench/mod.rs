//! `cargo xtask bench`: the suites, each of which writes a page.

mod arithmetic;
mod calls;
mod command;
mod factor;
mod fields;
mod jobs;
mod matrices;
mod measured;
mod methods;
mod operations;
mod peers;
mod planner;
mod python;
mod rational;
mod runner;
mod solve;
mod speed;
mod systems;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::page::Page;
use runner::Options;
pub use runner::measure_here;

#[derive(clap::Args)]
pub struct Arguments {
    /// The suites to run [default: all]
    suites: Vec<Suite>,
    #[command(flatten)]
    options: Options,
    /// The folder for the results
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// Every method against T, n and D
    Methods,
    /// The default method's probes, time and memory
    Speed,
    /// Rational functions
    Rational,
    /// Arkworks fields, up to 10⁵ terms
    Fields,
    /// Factorization beside FLINT
    Factor,
    /// Null spaces, relations and Jacobians, beside SymPy and FLINT
    Matrices,
    /// Linear systems
    Solve,
    /// Products and GCDs beside FLINT
    Arithmetic,
    /// Direct arithmetic, small GCDs and huge numbers, beside FLINT
    Planner,
    /// Parsing, and the speed-up on MPI ranks
    Command,
    /// The Python package beside SymPy
    Python,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments {
        suites,
        options,
        out,
    } = arguments;
    let suites = if suites.is_empty() {
        Suite::value_variants()
    } else {
        suites
    };
    for suite in suites {
        let (name, title, fill): (_, _, fn(&Options, &mut Page) -> Result<()>) = match suite {
            Suite::Methods => ("methods", "The methods compared", methods::fill),
            Suite::Speed => (
                "speed",
                "Probes, time and memory of the default method",
                speed::fill,
            ),
            Suite::Rational => ("rational", "Rational functions", rational::fill),
            Suite::Fields => ("fields", "Arkworks fields", fields::fill),
            Suite::Factor => ("factor", "Factorization", factor::fill),
            Suite::Matrices => (
                "matrices",
                "Ranks, null spaces and relations",
                matrices::fill,
            ),
            Suite::Solve => ("solve", "Linear systems", solve::fill),
            Suite::Arithmetic => ("arithmetic", "Products and GCDs", arithmetic::fill),
            Suite::Planner => (
                "planner",
                "Where interpolation does not suit",
                planner::fill,
            ),
            Suite::Command => ("command", "Parsing and clusters", command::fill),
            Suite::Python => ("python", "The Python package", python::fill),
        };
        let mut page = Page::new(
            out,
            name,
            title,
            &format!(
                "bench {name}{}",
                if options.quick { " --quick" } else { "" }
            ),
        )?;
        fill(options, &mut page)?;
        page.save()?;
    }
    Ok(())
}
