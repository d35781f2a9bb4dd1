//! Turns the command line's options into the library's.

use rks_interp::Procedure;
use rks_job::{Form, Job, Method, Operation, Optimize, Source, UnivariateKind};

use crate::arguments::{self, Common, Factored, Format, Names, Search};
use crate::failure::{Failure, refuse};

/// Starts the threads and, if it is asked for, the report on each stage.
pub fn start(common: &Common) -> Result<(), Failure> {
    if common.verbose {
        crate::trace::start();
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(common.threads.map_or(0, usize::from))
        .use_current_thread();
    pool.build_global()
        .map_err(|error| Failure::Run(format!("the threads cannot be started: {error}")))?;
    // The system itself keeps a limit on the address space, of which a further thread would take a share.
    if common.max_memory.is_some()
        || rks_job::memory::address_space().is_none_or(|bytes| bytes / 2 > memory(common))
    {
        crate::memory_guard::watch(memory(common), rayon::current_num_threads());
    }
    Ok(())
}

pub fn memory(common: &Common) -> u64 {
    common.max_memory.unwrap_or_else(rks_job::memory::available)
}

pub fn job(common: &Common, operation: Operation) -> Job {
    let names = |list: &Option<Names>| list.as_ref().map(|names| names.0.clone());
    let values = common.values.iter();
    let job = values.fold(Job::new(operation), |job, (name, value)| {
        job.set(name, value)
    });
    common
        .relations
        .iter()
        .fold(job, Job::relation)
        .variables(names(&common.vars))
        .functions(names(&common.functions).unwrap_or_default())
        .imaginary(common.imaginary.clone())
        .modulus(common.modulus)
        .seed(common.seed)
        .max_terms(common.max_terms)
        .max_probes(common.max_probes)
        .max_memory(memory(common))
        .max_coefficient_bits(common.max_coefficient_bits)
}

pub fn searching(job: Job, search: &Search, format: Format) -> Result<Job, Failure> {
    let optimize = search.optimize.map(|goal| match goal {
        arguments::Optimize::Time => Optimize::Time,
        arguments::Optimize::Probes => Optimize::Probes,
    });
    let univariate = search.univariate.map(|kind| match kind {
        arguments::Univariate::Dense => UnivariateKind::Dense,
        arguments::Univariate::Sparse => UnivariateKind::Sparse,
    });
    let form = match search.factored {
        None => Form::Expanded,
        Some(Factored::All) => Form::Irreducible,
        Some(Factored::Denominators) if format.is_json() => Form::Both,
        Some(Factored::Denominators) => Form::FactoredDenominator,
    };
    let factors = search.factors.as_ref().map(Source::from);
    let method = method(search)?;
    let job = search
        .series
        .iter()
        .fold(job, |job, (variable, order)| job.series(variable, *order));
    Ok(job
        .optimize(optimize)
        .method(search.method.and(Some(method)))
        .univariate(univariate)
        .terms(search.terms)
        .degree(search.degree)
        .opaque(search.opaque)
        .form(form)
        .factors(factors.map(|source| source.labelled("--factors")))
        .error_bound((-f64::from(search.error_bits)).exp2()))
}

fn method(search: &Search) -> Result<Method, Failure> {
    let method = search.method.unwrap_or(arguments::Method::Auto);
    if (search.measured || search.weak_diversification || search.majority)
        && method != arguments::Method::Paper
    {
        return refuse("--measured, --weak-diversification and --majority need --method paper");
    }
    let mut procedure = Procedure::new();
    if search.weak_diversification {
        procedure = procedure.weak_diversification();
    }
    if search.measured {
        procedure = procedure.measured();
    }
    if search.majority {
        procedure = procedure.majority();
    }
    Ok(match method {
        arguments::Method::Auto => Method::Auto,
        arguments::Method::Paper => Method::Paper(procedure),
        arguments::Method::Kronecker => Method::Kronecker,
        arguments::Method::Zippel => Method::Zippel,
        arguments::Method::KlivansSpielman => Method::KlivansSpielman,
    })
}
