//! The black box of rank 0: it cuts each batch into jobs for the other ranks.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Mutex;

use rks_field::{Extension, Field, WordField};
use rks_interp::{Answers, Batching, BlackBox, BoxError, Hints};
use rks_lift::{Kind, ModularBox};
use rks_poly::wrap_inner_box;
use rks_poly::wrapping::{Batch, wanted_outputs};

use super::message::{Job, Reply, Request, digits, elements};
use super::transport::{receive, send};
use crate::locks::lock;

/// Points in a batch for each rank. Ranks wait for each other at the end of a batch.
const BATCH_PER_RANK: usize = 1 << 16;

pub struct Cluster<'a> {
    /// Describes the function. It is never evaluated here.
    local: &'a dyn ModularBox,
    /// The lock also keeps MPI to one thread at a time.
    ranks: Mutex<Vec<i32>>,
    size: usize,
}

impl<'a> Cluster<'a> {
    pub fn new(local: &'a dyn ModularBox, ranks: Vec<i32>) -> Self {
        Self {
            local,
            size: ranks.len(),
            ranks: Mutex::new(ranks),
        }
    }
}

impl ModularBox for Cluster<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(Box::new(Remote {
            cluster: self,
            inner: self.local.modulo(field)?,
            modulus: field.modulus(),
        }))
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        Some(Box::new(Remote {
            cluster: self,
            inner: self.local.over_extension(field)?,
            modulus: field.base().modulus(),
        }))
    }

    fn kind(&self) -> Kind {
        self.local.kind()
    }

    fn coefficient_bits(&self) -> Option<u64> {
        self.local.coefficient_bits()
    }

    fn is_integral(&self) -> bool {
        self.local.is_integral()
    }

    fn divisors(&self) -> Vec<rks_lift::Polynomial<rks_lift::Rational>> {
        self.local.divisors()
    }
}

struct Remote<'a, F: Field> {
    cluster: &'a Cluster<'a>,
    /// Describes the function in this field. It is never evaluated here.
    inner: Box<dyn BlackBox<F> + 'a>,
    modulus: u64,
}

impl<F: Field> Remote<'_, F> {
    /// What a rank needs to know about these points of `batch`.
    fn describe(&self, batch: Batch<'_, F::Elem>, range: Range<usize>) -> Vec<u64> {
        let field = self.field();
        match batch {
            Batch::Points(points) => {
                digits(&field, points.slice(range.start, range.len()).coordinates())
            }
            Batch::Progression(all) => {
                let start = all.point(&field, range.start);
                digits(&field, start.iter().chain(all.ratio()))
            }
        }
    }

    fn answer(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let len = batch.count();
        let field = self.field();
        let ranks = lock(&self.cluster.ranks);
        let least = match self.inner.hints().batching() {
            Batching::Parallel(least) => least.max(1),
            _ => 1,
        };
        let mut idle = ranks.clone();
        let mut busy = HashMap::new();
        let mut next = 0;
        loop {
            // Jobs shrink as the batch nears its end, so that the ranks finish together.
            while let Some(rank) = idle.pop_if(|_| next < len) {
                let points = next..len.min(next + ((len - next) / (2 * ranks.len())).max(least));
                let job = Job {
                    modulus: self.modulus,
                    degree: field.degree(),
                    len: points.len(),
                    is_progression: matches!(batch, Batch::Progression(_)),
                    digits: self.describe(batch, points.clone()),
                    wanted: answers.wanted().map(Vec::from),
                };
                send(rank, &Request::Evaluate(job).encode());
                next = points.end;
                busy.insert(rank, points);
            }
            if busy.is_empty() {
                return Ok(());
            }
            let (rank, words) = receive();
            let points = busy.get(&rank).cloned();
            let points = points.ok_or("a rank answered out of turn")?;
            match Reply::decode(&words) {
                Reply::Delivered(point, digits) => {
                    let values = (!digits.is_empty()).then(|| elements(&field, &digits));
                    answers.deliver(points.start + point, values.as_deref())?;
                }
                Reply::Failed(message) => return Err(format!("rank {rank}: {message}").into()),
                Reply::Done(declined, digits) => {
                    declined
                        .into_iter()
                        .for_each(|point| answers.decline(points.start + point as usize));
                    let outputs = wanted_outputs(answers.wanted(), self.outputs());
                    for (output, values) in
                        outputs.zip(elements(&field, &digits).chunks(points.len()))
                    {
                        answers.column(output)[points.clone()].copy_from_slice(values);
                    }
                    busy.remove(&rank);
                    idle.push(rank);
                }
            }
        }
    }
}

impl<F: Field> BlackBox<F> for Remote<'_, F> {
    wrap_inner_box!(F);

    fn field(&self) -> F {
        self.inner.field()
    }

    fn hints(&self) -> Hints {
        let hints = self.inner.hints();
        let ranks = self.cluster.size;
        // A single probe of text is over sooner than a message arrives.
        let workers = match hints.batching() {
            Batching::Serial(_) => hints.workers() * ranks,
            _ => 1,
        };
        hints
            .with_batching(Batching::Serial(BATCH_PER_RANK * ranks))
            .with_workers(workers)
            .with_lookahead(1)
    }
}
