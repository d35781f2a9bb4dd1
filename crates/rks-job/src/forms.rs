//! Results in the form that the job asks for.

use rks_expand::engine::Task;
use rks_interp::Report;
use rks_lift::{Factored, Interpolation, Lifter, RationalFunction};
use rks_quotient::engine::{Scalars, Table};

use crate::base::Base;
use crate::denominators::{black_box, split};
use crate::error::Error;
use crate::irreducible;
use crate::job::{Form, Job};
use crate::outcome::Functions;
use crate::series::{self, Series};

type Orders = Vec<Vec<i64>>;

type Expanded<B> = Vec<RationalFunction<<B as rks_arith::Ring>::Coefficient>>;

pub(crate) fn plain<C>(found: Interpolation<RationalFunction<C>>) -> (Functions<C>, Report) {
    let report = found.report().clone();
    (Functions::of_expanded(found.into_results()), report)
}

/// With the expanded ones too, if the `form` has both.
pub(crate) fn factored<B: Base>(
    base: B,
    found: Interpolation<Factored<B::Coefficient>>,
    form: Form,
    job: &Job,
) -> Result<(Functions<B::Coefficient>, Report), Error> {
    let report = found.report().clone();
    let factored = found.into_results();
    let mut expanded = Vec::new();
    if form == Form::Both {
        let scalars = base.scalars();
        let table = Table::from(&factored[..]).expanded(&scalars, job.max_terms);
        expanded = table
            .map_err(rks_lift::Error::from)?
            .into_functions(&scalars.unit());
    }
    Ok((
        Functions {
            factored,
            ..Functions::of_expanded(expanded)
        },
        report,
    ))
}

/// The results of a `task` with factored denominators.
pub(crate) fn with_factors<B: Base>(
    base: B,
    task: Task<'_>,
    lifter: &Lifter,
) -> Result<Interpolation<Factored<B::Coefficient>>, Error> {
    if !task.is_beyond_lines(base, lifter) {
        return Ok(task.factored(base, lifter)?);
    }
    let options = lifter.settings().0;
    let half = lifter.with_options(options.clone().error_bound(options.session().allowance()));
    let stated = [lifter.stated_factors(), &task.black_box.divisors()].concat();
    let half = &half.factors(stated);
    let found = task.functions(base, half)?;
    let mut report = found.report().clone();
    let results = split(base, found.results(), half, &mut report)?;
    Ok(Interpolation::new(results, report))
}

/// The job's form of known `functions`, whose variables are taken for independent.
pub(crate) fn of_expanded<B: Base>(
    base: B,
    functions: Expanded<B>,
    lifter: &Lifter,
    job: &Job,
    report: &mut Report,
) -> Result<Functions<B::Coefficient>, Error> {
    if job.form == Form::Expanded || functions.is_empty() {
        return Ok(Functions::of_expanded(functions));
    }
    if job.form == Form::Irreducible {
        let products = irreducible::of_functions(Interpolation::new(functions, report.clone()));
        let refined = base.refine(lifter, products.into_results(), report.clone())?;
        report.clone_from(refined.report());
        return Ok(Functions::of_irreducible(refined.into_results()));
    }
    let start = std::time::Instant::now();
    let found = split(base, &functions, lifter, report)?;
    let (functions, _) = factored(
        base,
        Interpolation::new(found, report.clone()),
        job.form,
        job,
    )?;
    report.elapsed += start.elapsed();
    Ok(functions)
}

/// The coefficients of the series of the `task`'s `functions` in the job's form, and for each function their orders.
pub(crate) fn series<B: Base>(
    base: B,
    functions: Functions<B::Coefficient>,
    variable: (usize, i64),
    task: Task<'_>,
    (lifter, job): (&Lifter, &Job),
    report: &mut Report,
) -> Result<(Functions<B::Coefficient>, Orders), Error> {
    let start = std::time::Instant::now();
    let mut factored = functions.factored;
    if !functions.expanded.is_empty() {
        factored = split(base, &functions.expanded, lifter, report)?;
    }
    if factored.is_empty() {
        return Ok((Functions::of_expanded(Vec::new()), Vec::new()));
    }
    let Series {
        table,
        mut orders,
        chance,
    } = series::expand(base, lifter, &factored, variable)?;
    drop(factored);
    report.error_bound += chance;
    let is_related = task.relations.is_some() || task.imaginary.is_some();
    if !is_related && matches!(job.form, Form::FactoredDenominator | Form::Both) {
        let found = Interpolation::new(base.factored_rows(table), report.clone());
        let (functions, _) = self::factored(base, found, job.form, job)?;
        report.elapsed += start.elapsed();
        return Ok((functions, orders));
    }
    let scalars = base.scalars();
    let table = table
        .expanded(&scalars, job.max_terms)
        .map_err(rks_lift::Error::from)?;
    let mut expanded = table.into_functions(&scalars.unit());
    if is_related && !expanded.is_empty() {
        let black_box = &black_box(base, &expanded);
        let found = Task {
            black_box,
            program: None,
            ..task
        }
        .functions(base, lifter)?;
        report.error_bound += found.report().error_bound;
        expanded = found.into_results();
        // The relations may have made some coefficients zero.
        let mut stays = expanded.iter().map(|own| !own.numerator().is_empty());
        orders
            .iter_mut()
            .for_each(|own| own.retain(|_| stays.next() == Some(true)));
        expanded.retain(|own| !own.numerator().is_empty());
    }
    report.elapsed += start.elapsed();
    Ok((of_expanded(base, expanded, lifter, job, report)?, orders))
}
