//! Prony's method on many polynomials at the same points, where each that is read makes later points cheaper.

use std::ops::Range;

use rks_diversify::Scaling;
use rks_field::parallel::Tasks;
use rks_field::{Field, Rng};
use rks_interp::Setback;
use rks_interp::engine::{Reader, Sequence};
use rks_poly::{Columns, Degrees, Polynomial, Progression, Span};

use super::work::Work;
use crate::Error;

/// Bounds the values that wait to be taken in.
const MOST_POINTS: usize = 1 << 13;

/// Consecutive points of one progression.
pub(crate) struct Stretch<'a, E> {
    pub bundle: usize,
    pub places: Range<usize>,
    pub along: Progression<'a, E>,
    /// The values there of each polynomial that has been read.
    pub known: Vec<Option<&'a [E]>>,
}

/// For each point of a stretch, the values of all polynomials.
pub(crate) type Evaluate<'a, E> = dyn FnMut(&Stretch<'_, E>) -> Result<Vec<Vec<E>>, Error> + 'a;

/// What is known of a polynomial beforehand.
pub(crate) struct Expected<E> {
    pub total_degree: usize,
    /// Its value at the point that confirms all readings.
    pub value: E,
}

pub(crate) struct Reading<'a, F: Field> {
    reader: Reader<'a, F>,
    witness: &'a [F::Elem],
    /// For each polynomial: its value at the witness, its bounds, and the monomials within those.
    expected: Vec<(F::Elem, Degrees, usize)>,
    sequences: Vec<Option<Sequence<F>>>,
    tracks: Tracks<'a, F>,
}

struct Tracks<'a, F: Field> {
    work: &'a Work<F>,
    read: Vec<Option<Polynomial<F::Elem>>>,
    /// For each bundle, the points so far, and the values of each polynomial. One that is read has more.
    values: Vec<(usize, Columns<F::Elem>)>,
}

impl<'a, F: Field> Reading<'a, F> {
    /// For polynomials whose partial degrees are at most the `highest`.
    pub fn new(
        work: &'a Work<F>,
        highest: &[u64],
        witness: &'a [F::Elem],
        expected: &[Expected<F::Elem>],
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let bounds = |total: usize| {
            let spans = highest.iter().map(|&high| Span::up_to(high));
            Degrees::new(spans.collect()).with_total(0..=total as u128)
        };
        let greatest = expected.iter().map(|one| one.total_degree).max();
        let all = bounds(greatest.unwrap_or(0));
        let start = Scaling::random(work.field(), highest.len(), rng);
        let reader = Reader::new(&work.context, work.schedule, &all, start, rng)?;
        let mut by_total = vec![None; greatest.unwrap_or(0) + 1];
        let expected = expected.iter().map(|one| {
            let (degrees, candidates) = by_total[one.total_degree].get_or_insert_with(|| {
                let degrees = bounds(one.total_degree);
                let candidates = Reader::<F>::candidates(&degrees);
                (degrees, candidates)
            });
            (one.value, degrees.clone(), *candidates)
        });
        let expected: Vec<_> = expected.collect();
        let open = |_| Some(Sequence::new(work.field()));
        Ok(Self {
            sequences: expected.iter().map(open).collect(),
            tracks: Tracks {
                work,
                read: vec![None; expected.len()],
                values: vec![(0, vec![Vec::new(); expected.len()]); reader.bundles()],
            },
            reader,
            witness,
            expected,
        })
    }

    /// Each polynomial, if it has been read.
    pub fn read(&self) -> &[Option<Polynomial<F::Elem>>] {
        &self.tracks.read
    }

    /// Takes as many further points as the polynomial needs that may be read soonest, and reads what it can.
    pub fn advance(
        &mut self,
        evaluate: &mut Evaluate<'_, F::Elem>,
        rng: &mut Rng,
    ) -> Result<(), Error> {
        let reader = &self.reader;
        let work = self.tracks.work;
        work.meter.poll()?;
        let done = self.tracks.values[0].0;
        if done / 2 > work.term_limit {
            return Err(rks_interp::Error::TermLimit(work.term_limit).into());
        }
        let open = self.sequences.iter().zip(&self.expected);
        let wanted = open.filter_map(|(sequence, (_, _, candidates))| {
            Some(sequence.as_ref()?.wanted(reader).min(candidates - done))
        });
        let len = done + wanted.min().unwrap_or(0).max(1);
        self.tracks.extend(reader, 0, len, evaluate)?;

        let values = &self.tracks.values[0].1;
        let open = self.sequences.iter_mut().zip(values);
        let open = open.filter_map(|(sequence, values)| Some((sequence.as_mut()?, values)));
        open.par_each(|(sequence, values)| sequence.catch_up(reader, values));
        let mut indices = Vec::new();
        let mut settled = Vec::new();
        for (index, slot) in self.sequences.iter_mut().enumerate() {
            let (_, degrees, candidates) = &self.expected[index];
            let is_settled = |open: &mut Sequence<F>| {
                if len >= *candidates {
                    open.treat_as_dense(degrees);
                }
                open.wanted(reader) == 0
            };
            if let Some(sequence) = slot.take_if(is_settled) {
                indices.push(index);
                settled.push(sequence);
            }
        }
        if settled.is_empty() {
            return Ok(());
        }
        let mut bundle = 0;
        let further = |along: Progression<'_, F::Elem>| {
            bundle += 1;
            self.tracks.extend(reader, bundle, along.len(), evaluate)?;
            let values = &self.tracks.values[bundle].1;
            let column = |&index: &usize| values[index][..along.len()].to_vec();
            Ok::<_, Error>(indices.iter().map(column).collect())
        };
        for (&index, read) in indices.iter().zip(reader.finish(settled, further, rng)?) {
            let value = self.expected[index].0;
            let read = read.filter(|read| read.evaluate(work.field(), self.witness) == value);
            self.tracks.read[index] = Some(read.ok_or(Setback::NoPolynomialFits)?);
        }
        Ok(())
    }
}

impl<F: Field> Tracks<'_, F> {
    /// Makes the progression of `bundle` at least `len` points long.
    fn extend(
        &mut self,
        reader: &Reader<'_, F>,
        bundle: usize,
        len: usize,
        evaluate: &mut Evaluate<'_, F::Elem>,
    ) -> Result<(), Error> {
        let (done, columns) = &mut self.values[bundle];
        let held = len.saturating_mul(columns.len());
        self.work.meter.check_room::<F::Elem>(held)?;
        // Each evaluation passes over all terms, so it is done far ahead.
        let ahead = reader.progression(bundle, 2 * len);
        for (column, read) in columns.iter_mut().zip(&self.read) {
            if let Some(read) = read.as_ref().filter(|_| column.len() < len) {
                *column = read.along(self.work.ring(), ahead);
            }
        }
        while *done < len {
            let places = *done..len.min(*done + MOST_POINTS);
            let start = ahead.point(self.work.field(), places.start);
            let known = columns.iter().zip(&self.read);
            let known = known.map(|(column, read)| read.as_ref().map(|_| &column[places.clone()]));
            let rows = evaluate(&Stretch {
                bundle,
                along: Progression::new(&start, ahead.ratio(), places.len()),
                known: known.collect(),
                places: places.clone(),
            })?;
            for (index, column) in columns.iter_mut().enumerate() {
                if self.read[index].is_none() {
                    column.extend(rows.iter().map(|row| row[index]));
                }
            }
            *done = places.end;
        }
        Ok(())
    }
}
