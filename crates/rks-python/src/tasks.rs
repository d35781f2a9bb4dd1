//! Python's requests as jobs: a text, a function to interpolate, and a denominator to factor.

use pyo3::prelude::*;
use rks_job::{Form, Job, Journal, Operation, Optimize, Prepared, Route, Unknowns};
use rks_lift::{Polynomial, Quotients, Rational, RationalFunction};

use crate::callback::{Callback, Function};
use crate::failure::Failure;
use crate::outcome::Outcome;
use crate::quotient::Quotient;
use crate::worker::Work;

#[derive(FromPyObject)]
pub struct Text {
    text: String,
    /// One of `Purpose` in `_job.py`.
    purpose: String,
    variables: Option<Vec<String>>,
    functions: Vec<String>,
    imaginary: Option<String>,
    unknowns: Vec<String>,
    relations: Vec<String>,
}

impl Text {
    fn job(&self) -> Job {
        let operation = match self.purpose.as_str() {
            "det" => Operation::Determinants,
            "inverse" => Operation::Inverses,
            "rank" => Operation::Ranks,
            "minor" => Operation::MaximalMinors,
            "rref" => Operation::EchelonForm,
            "nullspace" => Operation::NullSpace,
            "gcd" => Operation::Gcd,
            "solve" => Unknowns::new(&self.unknowns).into(),
            _ => Operation::Expand,
        };
        let form = if self.purpose == "factor" {
            Form::Irreducible
        } else {
            Form::Expanded
        };
        self.relations
            .iter()
            .fold(Job::new(operation), Job::relation)
            .form(form)
            .variables(self.variables.clone())
            .functions(self.functions.clone())
            .imaginary(self.imaginary.clone())
    }

    pub fn count_expressions(&self) -> Result<usize, Failure> {
        let job = self.job();
        Ok(job.prepare(&[self.text.as_str().into()])?.expressions())
    }

    /// Each part comes with its length, so that no two problems look alike.
    fn identity(&self) -> String {
        let lists = [
            self.variables.as_deref().unwrap_or_default(),
            &self.functions,
            self.imaginary.as_slice(),
            &self.unknowns,
        ];
        let parts = lists
            .iter()
            .map(|list| list.join("\n"))
            .chain([self.purpose.clone(), self.text.clone()])
            .chain(self.relations.iter().cloned());
        parts.map(|part| format!("{} {part}", part.len())).collect()
    }
}

fn observed(job: Job, usual: Optimize, work: &Work) -> Result<Job, Failure> {
    let observer = work.observer();
    let job = work.settings.apply(job, usual)?;
    Ok(job.observer(move |status| observer(status.stage, status.done, status.total)))
}

/// `identity` gives all that decides the function's values, apart from the modulus.
fn finish(
    prepared: &Prepared<'_>,
    work: &Work,
    identity: impl FnOnce() -> String,
) -> Result<Outcome, Failure> {
    let settings = &work.settings;
    let field = crate::settings::field(settings.modulus)?;
    let open = |path| {
        let identity = format!("pyrks {} {}", settings.modulus.unwrap_or(0), identity());
        Journal::open(path, identity.as_bytes(), settings.seed).map_err(rks_job::Error::from)
    };
    let journal = settings.checkpoint.as_ref().map(open).transpose()?;
    let outcome = prepared.run(Route::default().checkpoint(journal.as_ref()))?;
    Ok(Outcome::new(outcome, field))
}

pub fn run(text: &Text, work: &Work) -> Result<Outcome, Failure> {
    let job = observed(text.job(), Optimize::Time, work)?;
    let prepared = job.prepare(&[text.text.as_str().into()])?;
    let mut outcome = finish(&prepared, work, || text.identity())?;
    let unit = text.imaginary.as_ref();
    let has_unit = unit.is_some_and(|unit| outcome.variables.contains(unit));
    if text.purpose == "gcd" && !has_unit {
        as_in_sympy(&mut outcome.results[0]);
    }
    Ok(outcome)
}

/// Makes a GCD monic if it has a fraction, as it has if an operand does.
fn as_in_sympy(gcd: &mut Quotient) {
    let polynomial = gcd.function.numerator();
    if polynomial.variables() > 0 && !polynomial.coefficients().iter().all(Rational::is_integer) {
        let leading = &polynomial.coefficients()[0];
        gcd.function =
            RationalFunction::from(polynomial.clone().map(|number| &number / leading)).into();
    }
}

pub fn interpolate(function: &Function, work: &Work) -> Result<Outcome, Failure> {
    let job = Job::new(Operation::Expand).variables(function.variables.clone());
    let job = observed(job, Optimize::Probes, work)?;
    let callback = Callback { function, work };
    let prepared = job.prepare_box(&callback)?;
    finish(&prepared, work, || function.identity.clone())
}

/// The powers whose product is the denominator of `quotient`, up to a constant.
pub fn factors(quotient: &Quotient, work: &Work) -> Result<Outcome, Failure> {
    let job = Job::new(Operation::Expand).form(Form::FactoredDenominator);
    let job = observed(job, Optimize::Time, work)?.modulus(quotient.field);
    let denominator = quotient.function.denominator();
    let one = Polynomial::constant(Rational::ONE, denominator.variables());
    let reciprocal =
        Quotients::new([[one, denominator.clone()]]).expect("a denominator is not zero");
    Ok(Outcome::new(job.run_box(&reciprocal)?, quotient.field))
}
