//! Runs a job: puts a cluster and a checkpoint before its box, shows its progress, and writes its results.

use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::sync::Arc;

use rks_job::{Error, Journal, ModularBox, Route, Source};

use crate::checkpoint::Resumption;
use crate::console::note;
use crate::failure::{Failure, refuse, with_options};
use crate::output::Output;
use crate::problem::Problem;
use crate::program::External;
use crate::progress::Bar;
use crate::{launcher, options};

/// A box that evaluates on other machines.
type Remote<'a> = Option<Box<dyn ModularBox + 'a>>;

pub fn run(problem: &Problem<'_>) -> Result<(), Failure> {
    options::start(problem.common)?;
    #[cfg(feature = "mpi")]
    if let Some(world) = crate::cluster::World::join(problem.common.no_mpi)? {
        return world.run(problem, |world| {
            lead(problem, |sources, local| {
                Some(Box::new(world.spread(sources, local)))
            })
        });
    }
    if !problem.common.no_mpi {
        launcher::warn_of_copies();
    }
    lead(problem, |_, _| None)
}

/// Does the job in the process that speaks to the user. `cluster` may spread a local box.
fn lead(
    problem: &Problem<'_>,
    cluster: impl for<'a> Fn(&[Source], &'a dyn ModularBox) -> Remote<'a>,
) -> Result<(), Failure> {
    let common = problem.common;
    let sources = problem.read()?;
    let bar = Bar::new(common);
    let display = bar.display();
    let resumption = Arc::new(Resumption::default());
    let observed = Arc::clone(&resumption);
    let mut job = problem.job(&sources)?.observer(move |status| {
        observed.observe(status.done, status.checkpoint_hits);
        display(status);
        ControlFlow::Continue(())
    });
    if !common.quiet {
        job = job.listener(|message| note(with_options(message)));
    }
    let external = problem.external(false);
    let prepared = problem.prepare(&job, &sources, external.as_ref())?;
    let output = Output::prepare(common, prepared.variables(), prepared.rules())?;
    let journal = match problem.search.and_then(|search| search.checkpoint.as_ref()) {
        Some(path) if output.destination.is(path) => {
            return refuse("the result would overwrite the checkpoint");
        }
        Some(path) => {
            let identity = problem.identity(&sources, prepared.variables());
            Some(Journal::open(path, &identity, common.seed).map_err(Error::from)?)
        }
        None => None,
    };
    if let Some(journal) = journal.as_ref().filter(|_| !common.quiet) {
        resumption.expect(journal.recovered());
    }
    let local = problem.search.and(prepared.black_box());
    let remote = local.and_then(|local| cluster(&sources, local));
    let mut route = Route::default().checkpoint(journal.as_ref());
    if let Some(remote) = &remote {
        route = route.remote(&**remote);
    }
    drop(sources);
    let outcome = prepared
        .run(route)
        .map_err(|error| explain(error, external.as_ref()))?;
    drop(bar);
    let mut report = outcome.report().clone();
    resumption.finish(report.probes, report.checkpoint_hits);
    report.probes += external.as_ref().map_or(0, External::repeated_probes);
    // The process ends sooner than millions of terms are freed.
    output.emit(&ManuallyDrop::new(outcome), &report)
}

fn explain(error: Error, external: Option<&External>) -> Failure {
    let seed = error.seed();
    let account = external
        .zip(error.interpolation())
        .and_then(|(external, error)| external.explain(error));
    match (account.unwrap_or_else(|| error.into()), seed) {
        (Failure::Run(message), Some(seed)) => Failure::Run(format!("{message}\n(seed {seed})")),
        (failure, _) => failure,
    }
}
