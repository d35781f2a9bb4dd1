//! Reads a linear system and its lists of unknowns, and eliminates it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rks_expr::{LinearForms, Program, name_list};
use rks_solve::{Reduction, Solver};

use crate::error::{Cause, Error};
use crate::job::{Job, Status};
use crate::operation::Unknowns;
use crate::reader::Reader;
use crate::source::Source;

struct List<'a> {
    label: &'a str,
    names: Vec<String>,
}

impl<'a> List<'a> {
    fn read(source: &'a Option<Source>, role: &'a str) -> Result<Option<Self>, Error> {
        let Some(source) = source else {
            return Ok(None);
        };
        let label = source.label_or(role);
        let names = name_list(source.text()).map_err(|error| source.error(&error))?;
        if names.is_empty() {
            return Err(Error::input(format!("{label} names no unknown")));
        }
        Ok(Some(Self { label, names }))
    }

    fn first_lacking<'b>(&self, mut names: impl Iterator<Item = &'b String>) -> Option<&'b String> {
        let listed: HashSet<_> = self.names.iter().collect();
        names.find(|name| !listed.contains(name))
    }

    fn places_among(&self, unknowns: &[String]) -> Result<Vec<usize>, Error> {
        let places: HashMap<_, _> = unknowns.iter().zip(0..).collect();
        let label = self.label;
        let place = |(name, number): (&String, usize)| {
            let missing = || {
                Error::input(format!(
                    "{label}: target {number}, `{name}`, appears nowhere in the system"
                ))
            };
            places.get(name).copied().ok_or_else(missing)
        };
        self.names.iter().zip(1..).map(place).collect()
    }
}

pub(crate) fn reduce(
    reader: &mut Reader<'_>,
    source: &Source,
    unknowns: &Unknowns,
) -> Result<(Reduction<Program>, LinearForms), Error> {
    let job = reader.job;
    let targets = List::read(&unknowns.targets, "the list of targets")?;
    let order = List::read(&unknowns.order, "the order")?;
    let masters = List::read(&unknowns.masters, "the list of masters")?;

    // Parsing cannot be cancelled, and the elimination asks again.
    let _ = (job.observer)(Status::of("parsing the system"));
    let span = tracing::info_span!("stage", name = "parsing", bytes = source.text().len());
    let forms = job.compiler(source).system(source.text(), &unknowns.names);
    drop(span);
    let mut forms = forms.map_err(|error| source.error(&error))?;
    let program = reader.adopt(forms.coefficients().clone(), source);

    if let Some(order) = &order {
        forms = forms.with_last(&order.names);
        if let Some(first) = order.first_lacking(forms.unknowns().iter().take(1)) {
            reader.note(format!(
                "{} lacks some unknowns, such as `{first}`; they are eliminated first",
                order.label
            ));
        }
    }
    if let Some(masters) = &masters {
        forms = forms.with_last(&masters.names);
    }
    let mut solver = solver(job, program.variables());
    if let Some(targets) = &targets {
        solver = solver.targets(targets.places_among(forms.unknowns())?);
    }
    let reduction = solver
        .reduce(forms.system(), program)
        .map_err(|error| match error {
            rks_solve::Error::NoSolution(equation) => {
                let diagnostic = forms.diagnostic(equation, source.text(), &error.to_string());
                source.error(&diagnostic).with_cause(Cause::NoSolution)
            }
            _ => error.into(),
        })?;
    let names = forms.unknowns();
    let free = reduction.free().iter().map(|&unknown| &names[unknown]);
    if let Some(masters) = &masters
        && let Some(other) = masters.first_lacking(free)
    {
        reader.note(format!(
            "`{other}` stays free too, although {} does not list it",
            masters.label
        ));
    }
    Ok((reduction, forms))
}

fn solver(job: &Job, variables: &[String]) -> Solver {
    let observer = Arc::clone(&job.observer);
    let mut solver = Solver::new()
        .error_bound(job.error_bound / 2.0)
        .max_memory(job.max_memory)
        .observer(move |stage, done, total| {
            observer(Status {
                unit: "rows",
                done: done as u64,
                total: total as u64,
                ..Status::of(stage)
            })
        });
    if let Some(seed) = job.seed {
        solver = solver.seed(seed);
    }
    if let Some(field) = job.modulus {
        solver = solver.modulus(field);
    }
    if let Some(variable) = job.imaginary_among(variables) {
        solver = solver.imaginary(variable);
    }
    solver
}
