//! Reads texts for a job, and keeps the notes on them.

use crate::operation::Operation;
use rks_expand::engine::relations;
use rks_expr::{Compiler, Diagnostic, Program};

use crate::error::Error;
use crate::job::{Form, Job};
use crate::source::Source;

pub(crate) struct Reader<'a> {
    pub job: &'a Job,
    pub notes: Vec<String>,
}

impl Reader<'_> {
    pub fn note(&mut self, message: String) {
        self.job.tell(&message);
        self.notes.push(message);
    }

    /// Takes the notes of a program from `source`, and makes it opaque if the job says so.
    pub fn adopt(&mut self, program: Program, source: &Source) -> Program {
        let is_factored = self.job.form == Form::Irreducible;
        let is_moot = |note: &&Diagnostic| is_factored && note.message().contains("`rks factor`");
        for note in program.notes().iter().filter(|note| !is_moot(note)) {
            self.note(source.describe(note));
        }
        let meanings = &relations(&program).meanings;
        let is_independent = |&(variable, name): &(u32, &String)| {
            let is_call = |function: &String| {
                name.strip_prefix(function)
                    .is_some_and(|rest| rest.starts_with(['(', '[']))
            };
            self.job.functions.iter().any(is_call)
                && meanings.iter().all(|meaning| meaning.0 != variable)
        };
        if let Some((_, name)) = (0..).zip(program.variables()).find(is_independent) {
            self.note(format!("`{name}` and any other calls of declared functions are taken as independent variables"));
        }
        if self.job.is_opaque && !matches!(self.job.operation, Operation::Ranks) {
            program.opaque()
        } else {
            program
        }
    }

    pub fn compile(&mut self, compiler: &Compiler, source: &Source) -> Result<Program, Error> {
        let program = compiler
            .compile(source.text())
            .map_err(|error| source.error(&error))?;
        Ok(self.adopt(program, source))
    }
}
