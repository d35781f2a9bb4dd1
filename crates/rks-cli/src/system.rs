//! `solve`: reads a system and its lists of unknowns, and eliminates it.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use rks_expr::{LinearForms, Program, name_list};
use rks_solve::{Error, Reduction, Solver};

use crate::arguments::{Common, Search, Unknowns};
use crate::console::say;
use crate::failure::Failure;
use crate::input::{self, Input};
use crate::progress::{Bar, Status};
use crate::rules::Rules;

/// The system, and then those of the targets, the order and the masters that are given.
pub fn read(common: &Common, unknowns: &Unknowns) -> Result<Vec<Input>, Failure> {
    let bar = Bar::new(common);
    bar.display()(Status::of("reading the system"));
    let mut inputs = match &common.files[..] {
        [folder] if folder.is_dir() => vec![input::read_folder(folder, common.quiet)?],
        _ => input::read(common)?,
    };
    for path in unknowns.lists().into_iter().flatten() {
        inputs.push(input::read_file(path)?);
    }
    Ok(inputs)
}

/// A file of names.
struct List<'a> {
    label: &'a str,
    names: Vec<String>,
}

pub fn reduce(
    common: &Common,
    search: &Search,
    unknowns: &Unknowns,
    inputs: &[Input],
    speaks: bool,
) -> Result<(Reduction<Program>, Rules), Failure> {
    let (input, lists) = inputs.split_first().expect("there is a system");
    let mut lists = lists.iter();
    let mut list = |is_given: bool| -> Result<Option<List<'_>>, Failure> {
        let Some(file) = is_given.then(|| lists.next()).flatten() else {
            return Ok(None);
        };
        let names = name_list(&file.text).map_err(|error| file.failure(&error))?;
        if names.is_empty() {
            return Err(Failure::Input(format!("{} names no unknown", file.label)));
        }
        Ok(Some(List {
            label: &file.label,
            names,
        }))
    };
    let targets = list(unknowns.targets.is_some())?;
    let order = list(unknowns.order.is_some())?;
    let masters = list(unknowns.masters.is_some())?;
    let note = |message: String| {
        if speaks {
            say(format_args!("note: {message}"));
        }
    };

    let mut forms = parse(common, unknowns, input, speaks)?;
    if let Some(order) = &order {
        forms = forms.with_last(&order.names);
        let listed: HashSet<&String> = order.names.iter().collect();
        if let Some(first) = forms
            .unknowns()
            .first()
            .filter(|first| !listed.contains(first))
        {
            note(format!(
                "{} lacks some unknowns, such as `{first}`; they are eliminated first",
                order.label
            ));
        }
    }
    if let Some(masters) = &masters {
        forms = forms.with_last(&masters.names);
    }
    let mut solver = solver(common, search, forms.coefficients());
    if let Some(targets) = &targets {
        let places: HashMap<&String, usize> = forms.unknowns().iter().zip(0..).collect();
        let place = |(name, number): (&String, usize)| {
            let missing = || {
                Failure::Input(format!(
                    "{}: target {number}, `{name}`, appears nowhere in the system",
                    targets.label
                ))
            };
            places.get(name).copied().ok_or_else(missing)
        };
        solver = solver.targets(
            targets
                .names
                .iter()
                .zip(1..)
                .map(place)
                .collect::<Result<Vec<_>, _>>()?,
        );
    }

    let bar = Bar::shown_if(common, speaks);
    let display = bar.display();
    let solver = solver.observer(move |stage, done, total| {
        display(Status {
            stage,
            done: done as u64,
            total: total as u64,
            unit: "rows",
        });
        ControlFlow::Continue(())
    });
    let program = forms.coefficients().clone();
    let reduction = solver.reduce(
        forms.system(),
        if search.opaque {
            program.opaque()
        } else {
            program
        },
    );
    drop(bar);
    let reduction = reduction.map_err(|error| match error {
        Error::NoSolution(equation) => {
            input.failure(&forms.diagnostic(equation, &input.text, &error.to_string()))
        }
        _ => error.into(),
    })?;
    if let Some(masters) = &masters {
        let listed: HashSet<&String> = masters.names.iter().collect();
        let mut free = reduction
            .free()
            .iter()
            .map(|&unknown| &forms.unknowns()[unknown]);
        if let Some(other) = free.find(|name| !listed.contains(name)) {
            note(format!(
                "`{other}` stays free too, although {} does not list it",
                masters.label
            ));
        }
    }
    let rules = Rules::of_reduction(&reduction, forms.unknowns());
    Ok((reduction, rules))
}

fn parse(
    common: &Common,
    unknowns: &Unknowns,
    input: &Input,
    speaks: bool,
) -> Result<LinearForms, Failure> {
    let bar = Bar::shown_if(common, speaks);
    bar.display()(Status::of("parsing the system"));
    let span = tracing::info_span!("stage", name = "parsing", bytes = input.text.len());
    let compiler = input::compiler(common);
    let compiler = if input.is_complete {
        compiler.complete()
    } else {
        compiler
    };
    let names = unknowns.names.as_ref().map_or(&[][..], |names| &names.0);
    let forms = compiler.system(&input.text, names);
    drop((span, bar));
    let forms = forms.map_err(|error| input.failure(&error))?;
    input.show_notes(forms.coefficients(), speaks);
    Ok(forms)
}

fn solver(common: &Common, search: &Search, coefficients: &Program) -> Solver {
    let mut solver = Solver::new()
        .error_bound(search.error_bound() / 2.0)
        .max_memory(crate::options::memory(common));
    if let Some(seed) = common.seed {
        solver = solver.seed(seed);
    }
    if let Some(field) = common.modulus {
        solver = solver.modulus(field);
    }
    if let Some(variable) = common.imaginary_among(coefficients.variables()) {
        solver = solver.imaginary(variable);
    }
    solver
}
