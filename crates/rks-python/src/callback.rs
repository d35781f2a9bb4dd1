//! A Python function as a black box for all primes.

use pyo3::prelude::*;
use rks_field::{Field, Residue, WordField};
use rks_lift::{Kind, ModularBox};
use rks_poly::{Answers, Batching, BlackBox, BoxError, Hints, Points};

use crate::worker::Work;

/// A function of single points answers for a while and is then asked for the rest, which copies that again.
const SINGLE_POINTS: usize = 1 << 10;
const BATCHED_POINTS: usize = 1 << 14;
/// A call on arrays costs about the same for this many points as for one.
const FREE_POINTS: usize = 8;

#[derive(FromPyObject)]
pub struct Function {
    pub variables: Vec<String>,
    outputs: usize,
    is_batched: bool,
    is_selective: bool,
    is_quotient: bool,
    /// What a checkpoint must share with this run.
    pub identity: String,
}

pub struct Callback<'a> {
    pub function: &'a Function,
    pub work: &'a Work,
}

impl ModularBox for Callback<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(Box::new(Reduced {
            callback: self,
            field,
        }))
    }

    fn kind(&self) -> Kind {
        if self.function.is_quotient {
            Kind::Quotient(None)
        } else {
            Kind::Unknown
        }
    }
}

struct Reduced<'a> {
    callback: &'a Callback<'a>,
    field: WordField,
}

impl BlackBox<WordField> for Reduced<'_> {
    fn field(&self) -> WordField {
        self.field
    }

    fn variables(&self) -> usize {
        self.callback.function.variables.len()
    }

    fn outputs(&self) -> usize {
        self.callback.function.outputs
    }

    fn hints(&self) -> Hints {
        if self.callback.function.is_batched {
            Hints::new()
                .with_batching(Batching::Serial(BATCHED_POINTS))
                .with_workers(FREE_POINTS)
        } else {
            Hints::new().with_batching(Batching::Serial(SINGLE_POINTS))
        }
    }

    fn evaluate(
        &self,
        points: Points<'_, Residue>,
        answers: &mut Answers<'_, Residue>,
    ) -> Result<(), BoxError> {
        let field = self.field;
        let wanted = answers
            .wanted()
            .filter(|_| self.callback.function.is_selective);
        let mut done = 0;
        while done < points.len() {
            let rest = points.slice(done, points.len() - done);
            let coordinates = rest.coordinates().iter().map(|&x| field.value(x)).collect();
            let answered = self.callback.work.evaluate((
                field.modulus(),
                coordinates,
                rest.len(),
                wanted.map(Vec::from),
            ));
            for values in answered.ok_or("the caller has given up")? {
                let residues: Option<Vec<_>> = values
                    .map(|values| values.into_iter().map(|value| field.embed(value)).collect());
                answers.deliver(done, residues.as_deref())?;
                done += 1;
            }
        }
        Ok(())
    }
}
