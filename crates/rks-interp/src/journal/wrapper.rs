//! A black box that answers from a journal where it can, and records all other answers there.

use std::sync::atomic::Ordering;

use rks_field::Field;
use rks_poly::wrapping::{Batch, wanted_outputs};
use rks_poly::{Answers, Batching, BlackBox, BoxError, Hints, Points, Progression, wrap_inner_box};

use super::{Journal, JournalError, format};

/// A black box behind a [`Journal`]. See [`Journal::wrap`].
#[derive(Debug)]
pub struct Journaled<'a, B> {
    journal: &'a Journal,
    inner: B,
}

impl Journal {
    /// The box that answers from this journal where it can, and from `black_box` otherwise.
    ///
    /// Its hints carry the journal's revision, so that a run asks for the points that are stored.
    pub fn wrap<B>(&self, black_box: B) -> Journaled<'_, B> {
        Journaled {
            journal: self,
            inner: black_box,
        }
    }
}

impl<'a, B> Journaled<'a, B> {
    /// The journal.
    pub fn journal(&self) -> &'a Journal {
        self.journal
    }

    /// The box that answers new probes.
    pub fn inner(&self) -> &B {
        &self.inner
    }

    fn answer<F: Field>(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError>
    where
        B: BlackBox<F>,
    {
        answer(self.journal, &self.inner, batch, answers)
    }
}

impl<F: Field, B: BlackBox<F>> BlackBox<F> for Journaled<'_, B> {
    wrap_inner_box!(F);

    fn field(&self) -> F {
        self.inner.field()
    }

    fn hints(&self) -> Hints {
        self.inner.hints().with_revision(self.journal.revision())
    }
}

/// The outputs that an entry has, unless it has all, as it always does in the first two formats.
fn stored_outputs<'a, E: Copy>(journal: &Journal, answers: &Answers<'a, E>) -> Option<&'a [usize]> {
    answers.wanted().filter(|_| journal.revision().number() > 2)
}

/// The canonical digits of all `elements`, which are the same on every machine.
fn digits<F: Field>(field: &F, elements: &[F::Elem]) -> Vec<u64> {
    let width = field.digit_count();
    let mut digits = vec![0; elements.len() * width];
    for (digits, &element) in digits.chunks_exact_mut(width).zip(elements) {
        field.decompose(element, digits);
    }
    digits
}

#[inline(never)]
fn answer<F: Field>(
    journal: &Journal,
    inner: &dyn BlackBox<F>,
    batch: Batch<'_, F::Elem>,
    answers: &mut Answers<'_, F::Elem>,
) -> Result<(), BoxError> {
    let field = inner.field();
    let width = field.digit_count();
    let order = field.order().to_u64_digits();
    let coordinates = batch.coordinates(&field);
    let points = Points::new(&coordinates, batch.count());
    // Only the wanted outputs are stored, under a key that says which they are.
    let wanted = stored_outputs(journal, answers);
    let numbers = |wanted: &[usize]| {
        wanted
            .iter()
            .map(|&output| output as u64)
            .collect::<Vec<_>>()
    };
    let salt = wanted.map_or(0, |wanted| {
        format::hash(&format::to_bytes(&numbers(wanted)))
    });
    let mut missing = Vec::new();
    for (index, point) in points.iter().enumerate() {
        let key = format::hash(&format::to_bytes(
            &[&order[..], &digits(&field, point)].concat(),
        ));
        let whole = journal.look_up(key);
        let wanted = wanted.filter(|_| whole.is_none());
        let count = wanted.map_or(inner.outputs(), <[_]>::len);
        match whole.or_else(|| wanted.and_then(|_| journal.look_up(key ^ salt))) {
            None => missing.push((index, key ^ salt)),
            Some([]) => answers.decline(index),
            Some(stored) if stored.len() != count * width => {
                return Err(JournalError::OtherProblem.into());
            }
            Some(stored) => {
                for (place, digits) in stored.chunks_exact(width).enumerate() {
                    let output = wanted.map_or(place, |wanted| wanted[place]);
                    answers.set(index, output, field.compose(digits));
                }
            }
        }
    }
    if let Some(counter) = answers.hit_counter() {
        counter.fetch_add((points.len() - missing.len()) as u64, Ordering::Relaxed);
    }

    // Batches are as small as the box allows, so that a crash loses little.
    let hints = inner.hints();
    let size = match hints.batching() {
        Batching::Parallel(least) if hints.lookahead() > hints.workers() => {
            least.max(hints.lookahead())
        }
        Batching::Parallel(least) => least,
        _ => missing.len(),
    };
    for part in missing.chunks(size.max(1)) {
        let (first, _) = part[0];
        let (last, _) = part[part.len() - 1];
        let scattered: Vec<_>;
        let new_points = match batch {
            Batch::Progression(all) if part.len() > 1 && last - first + 1 == part.len() => {
                Batch::Progression(Progression::new(points.get(first), all.ratio(), part.len()))
            }
            _ => {
                scattered = part
                    .iter()
                    .flat_map(|&(index, _)| points.get(index))
                    .copied()
                    .collect();
                Batch::Points(Points::new(&scattered, part.len()))
            }
        };
        record(journal, inner, new_points, part, answers)?;
    }
    Ok(())
}

/// Has `inner` answer `batch`, and writes each answer down before it passes it on. `places` has each
/// point's index in `answers`, and its key.
fn record<F: Field>(
    journal: &Journal,
    inner: &dyn BlackBox<F>,
    batch: Batch<'_, F::Elem>,
    places: &[(usize, u128)],
    answers: &mut Answers<'_, F::Elem>,
) -> Result<(), BoxError> {
    let field = inner.field();
    let wanted = stored_outputs(journal, answers);
    let push_entry = |entries: &mut Vec<u64>, point: usize, stored: &[F::Elem]| {
        format::push_entry(entries, places[point].1, &digits(&field, stored));
    };
    let mut is_written = vec![false; places.len()];
    let mut write_at_once = |point: usize, values: Option<&[F::Elem]>| {
        let mut entries = Vec::new();
        let stored = |all: &[F::Elem]| {
            wanted_outputs(wanted, all.len())
                .map(|output| all[output])
                .collect()
        };
        push_entry(&mut entries, point, &values.map_or(Vec::new(), stored));
        journal.append(&entries)?;
        is_written[point] = true;
        answers.deliver(places[point].0, values)
    };
    let (columns, declined) = batch.collect_wanted(inner, wanted, None, &mut write_at_once)?;

    // What the box has not delivered one by one goes into a single record.
    let mut rest = Vec::new();
    let mut entries = Vec::new();
    for point in (0..places.len()).filter(|&point| !is_written[point]) {
        let is_answered = declined.binary_search(&point).is_err();
        let values: Option<Vec<_>> =
            is_answered.then(|| columns.iter().map(|column| column[point]).collect());
        push_entry(&mut entries, point, values.as_deref().unwrap_or_default());
        rest.push((places[point].0, values));
    }
    if !entries.is_empty() {
        journal.append(&entries)?;
    }
    let mut all = vec![field.zero(); inner.outputs()];
    for (index, values) in rest {
        for (output, &value) in wanted_outputs(wanted, all.len()).zip(values.iter().flatten()) {
            all[output] = value;
        }
        answers.deliver(index, values.map(|_| &all[..]))?;
    }
    Ok(())
}
