#![doc = include_str!("../README.md")]

mod arguments;
mod checkpoint;
#[cfg(feature = "mpi")]
mod cluster;
mod console;
mod destination;
mod failure;
mod files;
mod input;
mod job;
mod json;
mod launcher;
mod locks;
mod memory_guard;
mod options;
mod output;
mod pieces;
mod problem;
mod program;
mod progress;
mod rules;
mod spelling;
mod trace;
mod values;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use rks_job::Operation;

use arguments::{Arguments, Command, Common, Factored, Matrix, Search};
use failure::Failure;
use problem::{Problem, Subject};

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report().into(),
    }
}

fn run(mut command: Command) -> Result<(), Failure> {
    if let Command::Factor(given) = &mut command {
        given.search.factored = Some(Factored::All);
    }
    let (common, search, subject) = match &command {
        Command::Interpolate(given) | Command::Factor(given) => {
            let subject = match &given.collect {
                Some(names) => Subject::Text(Operation::Collect(names.0.clone())),
                None if given.program.command.is_empty() => Subject::Text(Operation::Expand),
                None => Subject::Program(&given.program),
            };
            (&given.text, Some(&given.search), subject)
        }
        Command::Det(given) if given.maximal_minor => {
            of_matrix(&given.matrix, Operation::MaximalMinors)
        }
        Command::Det(given) => of_matrix(&given.matrix, Operation::Determinants),
        Command::Inverse(given) => of_matrix(given, Operation::Inverses),
        Command::Rank(given) => of_matrix(given, Operation::Ranks),
        Command::Rref(given) => of_matrix(given, Operation::EchelonForm),
        Command::Nullspace(given) => of_matrix(given, Operation::NullSpace),
        Command::Solve(given) => {
            let subject = Subject::System(&given.unknowns);
            (&given.text, Some(&given.search), subject)
        }
        Command::Mul(common) => (common, None, Subject::Operands(Operation::Product)),
        Command::Gcd(common) => (common, None, Subject::Operands(Operation::Gcd)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "rks", &mut script);
            return std::io::stdout()
                .write_all(&script)
                .map_err(Failure::of_output);
        }
        Command::Guard => {
            program::guard();
            return Ok(());
        }
    };
    job::run(&Problem {
        common,
        search,
        subject,
    })
}

fn of_matrix(given: &Matrix, operation: Operation) -> (&Common, Option<&Search>, Subject<'_>) {
    (&given.text, Some(&given.search), Subject::Text(operation))
}
