//! Reads a linear system and its lists of unknowns, and eliminates it.

use std::collections::HashSet;
use std::sync::Arc;

use rks_expand::engine::{HIDDEN_RELATION, as_meant};
use rks_expr::{LinearForms, Program};
use rks_solve::Error::NoSolution;
use rks_solve::{MasterSearch, Reduction, Solver};

use crate::error::{Cause, Error};
use crate::job::{Job, Status};
use crate::lists::List;
use crate::masters::{self, Adviser};
use crate::operation::Unknowns;
use crate::reader::Reader;
use crate::rules::Rules;
use crate::source::Source;

pub(crate) struct Reduced {
    pub reduction: Reduction<Program>,
    pub adviser: Option<Arc<Adviser>>,
}

pub(crate) fn reduce(
    reader: &mut Reader<'_>,
    source: &Source,
    unknowns: &Unknowns,
) -> Result<(Reduced, Rules), Error> {
    let job = reader.job;
    let targets = List::read(&unknowns.targets, "the list of targets", true)?;
    let order = List::read(&unknowns.order, "the order", false)?;
    let masters = List::read(&unknowns.masters, "the list of masters", false)?;

    // Parsing cannot be cancelled, and the elimination asks again.
    let _ = (job.observer)(Status::of("parsing the system"));
    let span = tracing::info_span!("stage", name = "parsing", bytes = source.text().len());
    let amplitudes = targets
        .as_ref()
        .map_or(&[][..], |targets| &targets.amplitudes);
    let mut compiler = job.compiler(source);
    for (name, sum) in amplitudes {
        compiler = compiler.combination(name, sum);
    }
    let forms = compiler.system(source.text(), &unknowns.names);
    drop(span);
    let mut forms = forms.map_err(|error| match &targets {
        // What a sum adds to the graph has no place in the system's text.
        Some(targets) if !amplitudes.is_empty() && error.line() == 1 => {
            source.error(&error).reworded(|message| {
                format!(
                    "{message}; this may be in an amplitude of {}",
                    targets.label
                )
            })
        }
        _ => source.error(&error),
    })?;
    let program = reader.adopt(forms.coefficients().clone(), source);

    if let Some(order) = &order {
        forms = forms.with_last(&order.names);
        if let [first] = order.lacking(forms.unknowns().iter().skip(amplitudes.len()).take(1))[..] {
            let label = order.label;
            reader.note(format!(
                "{label} lacks some unknowns, such as `{first}`; they are eliminated first"
            ));
        }
    }
    if let Some(masters) = &masters {
        forms = forms.with_last(&masters.names);
    }
    let solver_of = |forms: &LinearForms| {
        let solver = solver(job, program.variables());
        let Some(targets) = &targets else {
            return solver;
        };
        let wanted: HashSet<_> = targets.names.iter().collect();
        let names = forms.unknowns();
        solver.targets((0..names.len()).filter(|&place| wanted.contains(&names[place])))
    };
    let mut absent = Vec::new();
    if let Some(targets) = &targets {
        let known: HashSet<_> = forms.unknowns().iter().collect();
        let mut seen = HashSet::new();
        absent.extend(
            targets
                .names
                .iter()
                .filter(|name| !known.contains(name) && seen.insert(*name))
                .cloned(),
        );
        if !absent.is_empty() {
            reader.note(format!(
                "{}: these are in no equation, and so are free: {}",
                targets.label,
                absent.join(", ")
            ));
        }
    }
    let sums: Vec<_> = amplitudes.iter().map(|(name, _)| name.clone()).collect();
    if unknowns.chooses_masters {
        let search = masters::search(&forms, &sums);
        let chosen = match search.run(&solver_of(&forms), forms.system(), &program) {
            Ok(chosen) => chosen.unknowns().to_vec(),
            // The elimination makes sure of that, and finds its place.
            Err(NoSolution(_)) => Vec::new(),
            Err(error) => return Err(error.into()),
        };
        let names: Vec<_> = chosen
            .iter()
            .map(|&place| forms.unknowns()[place].clone())
            .collect();
        if !names.is_empty() {
            let list = names.join(", ");
            reader.note(format!("these masters were chosen, and a list of masters may have the line as it is:\n{list}"));
        }
        forms = forms.with_last(&names);
    }
    let solver = solver_of(&forms);
    let reduction = eliminate(&solver, &forms, program, source)?;
    let names = forms.unknowns();
    let free = reduction.free().iter().map(|&unknown| &names[unknown]);
    if let Some(masters) = masters.as_ref().filter(|_| !unknowns.chooses_masters)
        && let others @ [_, ..] = &masters.lacking(free)[..]
    {
        let others: Vec<_> = others.iter().map(|name| format!("`{name}`")).collect();
        let [stay, them] = if others.len() == 1 {
            ["stays", "it"]
        } else {
            ["stay", "them"]
        };
        reader.note(format!(
            "{} {stay} free too, although {} does not list {them}",
            others.join(", "),
            masters.label
        ));
    }
    let rules = Rules::of_reduction(&reduction, names, amplitudes.len(), absent);
    let mut adviser = None;
    if job.listener.is_some() && !unknowns.chooses_masters {
        adviser = Adviser::new(forms, solver, sums, &reduction);
    }
    Ok((Reduced { reduction, adviser }, rules))
}

fn eliminate(
    solver: &Solver,
    forms: &LinearForms,
    program: Program,
    source: &Source,
) -> Result<Reduction<Program>, Error> {
    let meant = as_meant(&program).map(|meant| solver.reduce(forms.system(), meant));
    let outcome = solver.reduce(forms.system(), program);
    // Where declared calls have relations, the same unknowns must be free with them and without.
    let is_misled = match (&meant, &outcome) {
        (Some(Ok(meant)), Ok(plain)) => {
            let is_free = |unknown| plain.free().binary_search(unknown).is_ok();
            meant.rank() != plain.rank() || !meant.free().iter().all(is_free)
        }
        (Some(Ok(_)), Err(NoSolution(_))) | (Some(Err(NoSolution(_))), Ok(_)) => true,
        _ => false,
    };
    if is_misled {
        return Err(Error::input(HIDDEN_RELATION));
    }
    let explain = |error: rks_solve::Error| match error {
        NoSolution(equation) => {
            let diagnostic = forms.diagnostic(equation, source.text(), &error.to_string());
            source.error(&diagnostic).with_cause(Cause::NoSolution)
        }
        _ => error.into(),
    };
    let reduction = outcome.map_err(explain)?;
    meant.transpose().map_err(explain)?;
    Ok(reduction)
}

fn solver(job: &Job, variables: &[String]) -> Solver {
    let observer = Arc::clone(&job.observer);
    let mut solver = Solver::new()
        .error_bound(job.error_bound / 2.0)
        .max_memory(job.max_memory)
        .observer(move |stage, done, total| {
            observer(Status {
                unit: if stage == MasterSearch::STAGE {
                    "sectors"
                } else {
                    "rows"
                },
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
    // Modulo a prime the unit is one of the program's own relations.
    if let Some(variable) = job
        .imaginary_among(variables)
        .filter(|_| job.modulus.is_none())
    {
        solver = solver.imaginary(variable);
    }
    solver
}
