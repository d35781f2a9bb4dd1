//! Keeps the answers to an interpolation that may be cut short, so that the next one gets them for nothing.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rks_field::{Extension, Field, WordField};
use rks_lift::{Kind, ModularBox, Rational};
use rks_poly::wrapping::{Batch, from_batch_fn};
use rks_poly::{Answers, BlackBox, BoxError, Points, Polynomial, Revision};
use rustc_hash::FxHashMap;

use super::tally::Tally;

/// By the hash of a field and a point, the digits of the values there, unless it was declined.
type Table = FxHashMap<u64, Option<Vec<u64>>>;

#[derive(Default)]
pub(crate) struct Memo {
    hasher: RandomState,
    table: Mutex<Table>,
    pub is_keeping: AtomicBool,
    pub tally: Arc<Tally>,
}

impl Memo {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn count(&self, probes: usize) {
        self.tally
            .probes
            .fetch_add(probes as u64, Ordering::Relaxed);
    }

    pub fn wrap<'a, F: Field>(
        &'a self,
        inner: Box<dyn BlackBox<F> + 'a>,
    ) -> Box<dyn BlackBox<F> + 'a> {
        let hints = inner.hints();
        from_batch_fn(
            inner.field(),
            inner.variables(),
            inner.outputs(),
            hints,
            move |batch, answers| self.answer(&*inner, batch, answers),
        )
    }

    fn answer<F: Field>(
        &self,
        inner: &dyn BlackBox<F>,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let field = &inner.field();
        let order = field.order();
        let key = |point: &[F::Elem]| self.hasher.hash_one((&order, point));
        let is_keeping = self.is_keeping.load(Ordering::Relaxed);
        let mut start = Vec::new();
        let first = batch.slice(field, 0, batch.count().min(1), &mut start);
        // A run repeats the beginning of the one before, so a batch that begins anew is all new.
        if !is_keeping && !self.table().contains_key(&key(&first.coordinates(field))) {
            batch.ask(inner, answers)?;
            self.count(batch.count());
            return Ok(());
        }
        let coordinates = batch.coordinates(field);
        let points = Points::new(&coordinates, batch.count());
        let keys: Vec<_> = points.iter().map(key).collect();
        let table = self.table();
        let missing = (0..keys.len()).filter(|&point| !table.contains_key(&keys[point]));
        let missing: Vec<_> = missing.collect();
        drop(table);
        let digits = field.digit_count();
        if !missing.is_empty() {
            let some: Vec<_> = missing
                .iter()
                .flat_map(|&point| points.get(point))
                .copied()
                .collect();
            let asked = match missing.len() == keys.len() {
                true => batch,
                false => Batch::Points(Points::new(&some, missing.len())),
            };

            let (columns, declined) =
                asked.collect(inner, answers.hit_counter(), &mut |_, _| Ok(()))?;
            self.count(missing.len());
            let mut table = self.table();
            for (place, &point) in missing.iter().enumerate() {
                let mut values = vec![0; digits * columns.len()];
                for (column, room) in columns.iter().zip(values.chunks_mut(digits)) {
                    field.decompose(column[place], room);
                }
                table.insert(
                    keys[point],
                    declined.binary_search(&place).is_err().then_some(values),
                );
            }
        }
        let table = self.table();
        for (point, key) in keys.iter().enumerate() {
            let Some(values) = &table[key] else {
                answers.decline(point);
                continue;
            };
            for (output, value) in values.chunks(digits).enumerate() {
                answers.set(point, output, field.compose(value));
            }
        }
        Ok(())
    }
}

/// A box for all primes behind a [`Memo`].
pub(crate) struct Memoized<'a>(pub &'a Memo, pub &'a dyn ModularBox);

impl ModularBox for Memoized<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(self.0.wrap(self.1.modulo(field)?))
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        Some(self.0.wrap(self.1.over_extension(field)?))
    }

    fn kind(&self) -> Kind {
        self.1.kind()
    }

    fn coefficient_bits(&self) -> Option<u64> {
        self.1.coefficient_bits()
    }

    fn is_integral(&self) -> bool {
        self.1.is_integral()
    }

    fn divisors(&self) -> Vec<Polynomial<Rational>> {
        self.1.divisors()
    }

    fn revision(&self) -> Option<Revision> {
        self.1.revision()
    }
}
