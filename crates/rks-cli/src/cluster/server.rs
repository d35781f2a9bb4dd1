//! What every rank but the first does: evaluates the points that it is sent.

use rks_field::{Extension, Field, WordField};
use rks_interp::{Batching, BlackBox, BoxError, Points, Progression};
use rks_poly::wrapping::{Batch, selection};
use rks_poly::{Meter, Prober};

use super::message::{Job, Reply, Request, digits, elements};
use super::transport::{receive, send};
use crate::failure::Failure;
use crate::problem::Problem;

fn next_request() -> Request {
    Request::decode(&receive().1)
}

pub fn serve(problem: &Problem<'_>) -> Result<(), Failure> {
    let mut sources = Vec::new();
    while sources.len() <= problem.lists() {
        let Request::Text(text) = next_request() else {
            return Ok(());
        };
        sources.push(text.into());
    }
    let job = problem.job(&sources)?;
    let external = problem.external(true);
    let prepared = problem.prepare(&job, &sources, external.as_ref())?;
    let local = prepared
        .black_box()
        .expect("only a job with a box is spread");
    drop(sources);
    let mut request = next_request();
    while let Request::Evaluate(job) = request {
        let base = WordField::new(job.modulus).ok();
        request = match job.degree {
            1 => serve_field(base.and_then(|field| local.modulo(field)), job),
            degree => serve_field(
                base.and_then(|base| local.over_extension(Extension::new(base, degree).ok()?)),
                job,
            ),
        };
    }
    Ok(())
}

/// Does `job` and all further ones in its field, and gives the first other request.
fn serve_field<F: Field>(black_box: Option<Box<dyn BlackBox<F> + '_>>, mut job: Job) -> Request {
    loop {
        let reply = black_box
            .as_deref()
            .ok_or_else(|| "the function is undefined in this field".into())
            .and_then(|black_box| evaluate(black_box, &job));
        let reply = reply.unwrap_or_else(|error| Reply::Failed(error.to_string()));
        send(0, &reply.encode());
        match next_request() {
            Request::Evaluate(next) if (next.modulus, next.degree) == (job.modulus, job.degree) => {
                job = next
            }
            other => return other,
        }
    }
}

fn evaluate<F: Field>(black_box: &dyn BlackBox<F>, job: &Job) -> Result<Reply, BoxError> {
    let field = black_box.field();
    let coordinates = elements(&field, &job.digits);
    let batch = if job.is_progression {
        let (start, ratio) = coordinates.split_at(black_box.variables());
        Batch::Progression(Progression::new(start, ratio, job.len))
    } else {
        Batch::Points(Points::new(&coordinates, job.len))
    };
    let (columns, declined) = if let Batching::Serial(_) = black_box.hints().batching() {
        // Each answer goes out at once, so that a checkpoint has it.
        let mut forward = |point, values: Option<&[F::Elem]>| {
            let digits = digits(&field, values.unwrap_or_default());
            send(0, &Reply::Delivered(point, digits).encode());
            Ok(())
        };
        batch.collect_wanted(black_box, job.wanted.as_deref(), None, &mut forward)?
    } else {
        let meter = Meter::default();
        let selected = job
            .wanted
            .as_ref()
            .map(|wanted| selection(black_box, wanted));
        let prober = Prober::new(selected.as_deref().unwrap_or(black_box), &meter);
        match batch {
            Batch::Points(points) => prober.try_points(points)?,
            Batch::Progression(progression) => prober.try_progression(progression)?,
        }
    };
    Ok(Reply::Done(
        declined.into_iter().map(|point| point as u64).collect(),
        digits(&field, columns.iter().flatten()),
    ))
}
