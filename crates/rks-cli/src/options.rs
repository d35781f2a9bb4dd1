//! Turns the command line's options into the library's.

use rks_interp::{Interpolator, Method, Optimize, Procedure, UnivariateKind};

use crate::arguments::{self, Common, Search};
use crate::failure::Failure;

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
        || crate::memory::address_space().is_none_or(|bytes| bytes / 2 > memory(common))
    {
        crate::memory_guard::watch(memory(common), rayon::current_num_threads());
    }
    Ok(())
}

/// The default method within the command line's limits.
pub fn limited(common: &Common) -> Interpolator {
    Interpolator::new()
        .max_terms(common.max_terms)
        .max_probes(common.max_probes)
        .max_memory(memory(common))
}

pub fn memory(common: &Common) -> u64 {
    common.max_memory.unwrap_or_else(crate::memory::available)
}

/// `has_slow_probes` decides what is minimized, unless the command line does.
pub fn interpolator(
    common: &Common,
    search: &Search,
    has_slow_probes: bool,
) -> Result<Interpolator, Failure> {
    let goal = match (search.optimize, has_slow_probes || search.opaque) {
        (Some(arguments::Optimize::Time), _) | (None, false) => Optimize::Time,
        (Some(arguments::Optimize::Probes), _) | (None, true) => Optimize::Probes,
    };

    let mut options = limited(common)
        .method(method(search)?)
        .optimize(goal)
        .error_bound(search.error_bound());
    if let Some(kind) = search.univariate {
        options = options.univariate(match kind {
            arguments::Univariate::Dense => UnivariateKind::Dense,
            arguments::Univariate::Sparse => UnivariateKind::Sparse,
        });
    }
    if let Some(terms) = search.terms {
        options = options.terms(terms);
    }
    if let Some(degree) = search.degree {
        options = options.degree(degree);
    }
    Ok(options)
}

fn method(search: &Search) -> Result<Method, Failure> {
    let method = search.method.unwrap_or(arguments::Method::Auto);
    if (search.measured || search.weak_diversification || search.majority)
        && method != arguments::Method::Paper
    {
        return Err(Failure::Input(
            "--measured, --weak-diversification and --majority need --method paper".into(),
        ));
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
