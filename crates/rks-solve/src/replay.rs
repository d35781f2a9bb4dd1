//! A tape as a black box over one field. It declines the points at which a pivot is zero.

use std::sync::{Arc, Mutex, PoisonError};

use rks_field::{Field, Rng};
use rks_poly::wrapping::Batch;
use rks_poly::{Answers, Batching, BlackBox, BoxError, Hints, answer_batches};
use rks_slp::machine::{Code, Registers, Tape};

use crate::sample::Sample;

/// A shorter batch spends most of its time on inversions and on decoding the steps.
const LEAST_BATCH: usize = 16;
/// Narrowing the code takes as long as some ten points, so it waits for this many.
const PATIENCE: usize = 128;
/// The points in the widest vector.
const LANES: usize = 8;

pub(crate) type Boxed<'a, F> = Box<dyn BlackBox<F> + 'a>;

pub(crate) struct Replay<'a, F: Field> {
    coefficients: Boxed<'a, F>,
    tape: &'a Tape,
    /// The coefficients at some point, for those that are constant.
    sample: Vec<F::Elem>,
    whole: Arc<Code<F::Elem>>,
    narrowed: Mutex<Narrowed<F::Elem>>,
}

/// The code for the outputs that were wanted of late.
struct Narrowed<E> {
    outputs: Vec<usize>,
    code: Arc<Code<E>>,
    /// The points that were asked for since, for which a narrower one would have done.
    wasteful_points: usize,
}

impl<'a, F: Field> Replay<'a, F> {
    /// `None` if the coefficients or the tape are undefined in this field.
    pub fn boxed(tape: &'a Tape, coefficients: Boxed<'a, F>) -> Option<Boxed<'a, F>> {
        let sample = Sample::draw(&coefficients, Vec::new(), &mut Rng::new(0)).ok()?;
        let whole = Arc::new(Code::new(
            &coefficients.field(),
            tape,
            &sample.coefficients,
        )?);
        let narrowed = Narrowed {
            outputs: (0..tape.outputs()).collect(),
            code: Arc::clone(&whole),
            wasteful_points: 0,
        };
        Some(Box::new(Self {
            coefficients,
            tape,
            sample: sample.coefficients,
            whole,
            narrowed: Mutex::new(narrowed),
        }))
    }

    /// Code that gives the `wanted` outputs at so many `points`.
    fn code(&self, wanted: Option<&[usize]>, points: usize) -> Arc<Code<F::Elem>> {
        let Some(wanted) = wanted else {
            return Arc::clone(&self.whole);
        };
        let mut narrowed = self.narrowed.lock().unwrap_or_else(PoisonError::into_inner);
        let suffices = wanted
            .iter()
            .all(|output| narrowed.outputs.binary_search(output).is_ok());
        if !suffices || wanted.len() < narrowed.outputs.len() {
            narrowed.wasteful_points += points;
        }
        if narrowed.wasteful_points >= PATIENCE
            && let Some(code) = Code::new(&self.field(), &self.tape.keeping(wanted), &self.sample)
        {
            *narrowed = Narrowed {
                outputs: wanted.into(),
                code: Arc::new(code),
                wasteful_points: 0,
            };
        } else if !suffices {
            return Arc::clone(&self.whole);
        }
        Arc::clone(&narrowed.code)
    }

    fn answer(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let field = self.field();
        let code = self.code(answers.wanted(), batch.count());
        let mut registers = Registers::new(field, &code, batch.count());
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
        self.tape.outputs()
    }

    fn hints(&self) -> Hints {
        match self.coefficients.hints().batching() {
            // Lines ask for one point at a time unless told so, and a whole vector costs no more.
            Batching::Parallel(_) => Hints::new()
                .with_batching(Batching::Parallel(LEAST_BATCH))
                .with_workers(LANES),
            serial => Hints::new().with_batching(serial),
        }
    }

    answer_batches!(F);
}
