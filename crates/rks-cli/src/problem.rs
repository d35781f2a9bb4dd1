//! What the command line asks for, as a job and its input.

use rks_job::{Job, Operation, Prepared, Source, Status};

use crate::arguments::{self, Common, Search, Unknowns};
use crate::failure::{Failure, refuse};
use crate::program::External;
use crate::progress::Bar;
use crate::{input, options};

/// The text that stands for `--masters auto`, which is no list of names. As a source it reaches the other ranks and
/// a checkpoint's identity.
const AUTO: &str = "\0auto";

/// What the input stands for.
pub enum Subject<'a> {
    /// One text.
    Text(Operation),
    /// Any number of texts.
    Operands(Operation),
    System(&'a Unknowns),
    Program(&'a arguments::Program),
}

pub struct Problem<'a> {
    pub common: &'a Common,
    /// `None` for a command that does not probe.
    pub search: Option<&'a Search>,
    pub subject: Subject<'a>,
}

impl Problem<'_> {
    /// The texts, which for a program is an empty one, and then any lists of unknowns.
    pub fn read(&self) -> Result<Vec<Source>, Failure> {
        let common = self.common;
        match self.subject {
            Subject::Program(_) => Ok(vec![Source::default()]),
            Subject::Operands(_) => input::read(common),
            Subject::Text(_) if common.files.len() + common.expressions.len() > 1 => {
                refuse("this command takes one input; separate several expressions with `;`")
            }
            Subject::Text(_) => input::read(common),
            Subject::System(unknowns) => {
                let bar = Bar::new(common);
                bar.display()(Status::of("reading the system"));
                let mut sources = vec![input::read_system(common)?];
                let [targets, order, masters] = unknowns.lists();
                let is_auto = unknowns.chooses_masters();
                for path in [targets, order, masters.filter(|_| !is_auto)]
                    .into_iter()
                    .flatten()
                {
                    sources.push(input::read_file(path)?);
                }
                sources.extend(is_auto.then(|| AUTO.into()));
                Ok(sources)
            }
        }
    }

    /// How many of the sources are lists of unknowns.
    pub fn lists(&self) -> usize {
        match self.subject {
            Subject::System(unknowns) => unknowns.lists().into_iter().flatten().count(),
            _ => 0,
        }
    }

    /// The job, which says nothing yet.
    pub fn job(&self, sources: &[Source]) -> Result<Job, Failure> {
        let operation = match &self.subject {
            Subject::Text(operation) | Subject::Operands(operation) => operation.clone(),
            Subject::Program(_) => Operation::Expand,
            Subject::System(unknowns) => {
                let mut lists = sources[1..].iter().cloned();
                let [targets, order, masters] =
                    unknowns.lists().map(|path| path.and_then(|_| lists.next()));
                let names = unknowns.names.iter().flat_map(|names| &names.0);
                let unknowns = rks_job::Unknowns::new(names).targets(targets).order(order);
                match masters {
                    Some(list) if list.text() == AUTO => unknowns.choose_masters().into(),
                    list => unknowns.masters(list).into(),
                }
            }
        };
        let job = options::job(self.common, operation);
        match self.search {
            Some(search) => options::searching(job, search, self.common.format),
            None => Ok(job),
        }
    }

    /// The program to run, if there is one. On a rank of MPI it does not see the job.
    pub fn external(&self, is_rank: bool) -> Option<External> {
        let Subject::Program(program) = self.subject else {
            return None;
        };
        let variables = self.common.vars.as_ref().map_or(0, |names| names.0.len());
        Some(External::new(program, variables, is_rank))
    }

    pub fn prepare<'a>(
        &self,
        job: &'a Job,
        sources: &[Source],
        external: Option<&'a External>,
    ) -> Result<Prepared<'a>, Failure> {
        Ok(match external {
            Some(external) => job.prepare_box(external)?,
            None => job.prepare(&sources[..sources.len() - self.lists()])?,
        })
    }

    /// What a checkpoint must share with this run: everything that decides the function's values.
    /// Released checkpoints have a hash of it, so it must stay the same for what they could be written for.
    pub fn identity(&self, sources: &[Source], variables: &[String]) -> Vec<u8> {
        use serde_json::json;
        let mut command = json!(null);
        let mut outputs = json!(null);
        let kind = match &self.subject {
            Subject::Text(operation) | Subject::Operands(operation) => match operation {
                Operation::Expand => json!(false),
                Operation::Determinants => json!(true),
                Operation::Inverses => json!("inverse"),
                Operation::Collect(names) => json!(["collect", names]),
                other => json!(format!("{other:?}")),
            },
            Subject::System(unknowns) => {
                let are_given = unknowns.lists().map(|list| list.is_some());
                let lists: Vec<&str> = sources[1..].iter().map(Source::text).collect();
                let names = unknowns.names.as_ref().map(|names| &names.0);
                json!(["solve", names, are_given, lists, self.common.imaginary])
            }
            Subject::Program(program) => {
                let words = program.command.iter();
                command = words.map(|word| word.to_string_lossy()).collect();
                outputs = program.outputs.map_or(1, usize::from).into();
                json!(false)
            }
        };
        let modulus = self.common.modulus.map(|field| field.modulus());
        // The text says where names have blanks, and released checkpoints have the names without them.
        let variables: Vec<_> = variables.iter().map(|name| name.replace(' ', "")).collect();
        let text = sources[0].text();
        let parts = (kind, text, command, outputs, variables, modulus);
        let mut identity = serde_json::to_vec(&parts).expect("plain values can be written");
        let Common {
            values,
            relations,
            imaginary,
            ..
        } = self.common;
        if !values.is_empty() || !relations.is_empty() {
            identity.extend(json!([values, relations, imaginary]).to_string().bytes());
        }
        identity
    }
}
