//! A tape as a black box over one field. It declines the points at which a pivot is zero.

use std::sync::{Mutex, PoisonError};

use rks_field::{Field, Rng};
use rks_poly::wrapping::Batch;
use rks_poly::{Answers, Batching, BlackBox, BoxError, Hints, answer_batches};
use rks_slp::machine::{Code, Registers};

use crate::sample::Sample;
use crate::tapes::Tapes;

/// The points in the widest vector.
const LANES: usize = 8;
/// With this many products, a line is better off with a batch for each of two threads, even if it wastes some points.
const LONG_TAPE: usize = 1 << 19;
const POINTS_AHEAD_ON_A_LONG_TAPE: usize = 32;

pub(crate) type Boxed<'a, F> = Box<dyn BlackBox<F> + 'a>;

pub(crate) struct Replay<'a, F: Field> {
    coefficients: Boxed<'a, F>,
    tapes: &'a Tapes,
    whole: Code<F::Elem>,
    /// The memory of earlier runs, which would take long to be had anew.
    memories: Mutex<Vec<Vec<F::Elem>>>,
}

impl<'a, F: Field> Replay<'a, F> {
    /// `None` if the coefficients or the tape are undefined in this field.
    #[inline(never)]
    pub fn boxed(tapes: &'a Tapes, coefficients: Boxed<'a, F>) -> Option<Boxed<'a, F>> {
        let sample = Sample::draw(&coefficients, Vec::new(), &mut Rng::new(0)).ok()?;
        let whole = tapes.code(&coefficients.field(), &sample.coefficients)?;
        Some(Box::new(Self {
            coefficients,
            tapes,
            whole,
            memories: Mutex::default(),
        }))
    }

    fn answer(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let field = self.field();
        let part = answers
            .wanted()
            .and_then(|wanted| self.whole.with(self.tapes.part(wanted, batch.count())?));
        let code = part.as_ref().unwrap_or(&self.whole);
        let memories = || self.memories.lock().unwrap_or_else(PoisonError::into_inner);
        let memory = memories().pop().unwrap_or_default();
        let mut registers = Registers::in_memory(field, code, batch.count(), memory);
        let stride = registers.block();
        let mut coefficients = vec![field.zero(); self.coefficients.outputs() * stride];
        for first in (0..batch.count()).step_by(stride) {
            let len = stride.min(batch.count() - first);
            let columns = coefficients.chunks_mut(stride);
            let mut inner = Answers::new(columns.map(|column| &mut column[..len]));
            batch
                .slice(&field, first, len, &mut Vec::new())
                .ask(&self.coefficients, &mut inner)?;
            let mut declined: Vec<_> = inner.declined().iter().map(|point| first + point).collect();
            let inputs = &mut |index, values: &mut [_]| {
                values.copy_from_slice(&coefficients[index * stride..][..len])
            };
            declined.extend(registers.run(first..first + len, inputs, answers));
            declined.sort_unstable();
            declined.dedup();
            declined
                .into_iter()
                .for_each(|point| answers.decline(point));
        }
        memories().push(registers.into_memory());
        Ok(())
    }
}

impl<F: Field> BlackBox<F> for Replay<'_, F> {
    fn field(&self) -> F {
        self.coefficients.field()
    }

    fn variables(&self) -> usize {
        self.coefficients.variables()
    }

    fn outputs(&self) -> usize {
        self.tapes.whole.outputs()
    }

    fn hints(&self) -> Hints {
        match self.coefficients.hints().batching() {
            // Lines ask for one point at a time unless told so, and a whole vector costs no more.
            Batching::Parallel(_) => Hints::new()
                .with_batching(Batching::Parallel(LANES))
                .with_workers(LANES)
                .with_lookahead(if self.tapes.whole.products() < LONG_TAPE {
                    LANES
                } else {
                    POINTS_AHEAD_ON_A_LONG_TAPE
                }),
            serial => Hints::new().with_batching(serial),
        }
    }

    answer_batches!(F);
}
