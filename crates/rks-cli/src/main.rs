#![doc = include_str!("../README.md")]

mod algebra;
mod arguments;
mod checkpoint;
#[cfg(feature = "mpi")]
mod cluster;
mod console;
mod destination;
mod factors;
mod failure;
mod files;
mod input;
mod job;
mod json;
mod launcher;
mod memory;
mod memory_guard;
mod options;
mod output;
mod pieces;
mod problem;
mod program;
mod progress;
mod rules;
mod spelling;
mod system;
mod trace;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use failure::Failure;
use problem::Subject;

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report().into(),
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Interpolate(arguments) => {
            let subject = match &arguments.collect {
                Some(names) => Subject::Combinations(&names.0),
                None if arguments.program.command.is_empty() => Subject::Expressions,
                None => Subject::Program(&arguments.program),
            };
            job::run(&arguments.text, &arguments.search, subject)
        }
        Command::Det(arguments) => {
            job::run(&arguments.text, &arguments.search, Subject::Determinants)
        }
        Command::Inverse(arguments) => {
            job::run(&arguments.text, &arguments.search, Subject::Inverses)
        }
        Command::Solve(arguments) => job::run(
            &arguments.text,
            &arguments.search,
            Subject::System(&arguments.unknowns),
        ),
        Command::Mul(common) => algebra::run(&common, algebra::Operation::Product),
        Command::Gcd(common) => algebra::run(&common, algebra::Operation::Gcd),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rks", &mut script);
            std::io::stdout()
                .write_all(&script)
                .map_err(Failure::of_output)
        }
        Command::Guard => {
            program::guard();
            Ok(())
        }
    }
}
