//! The black box along lines or curves t ↦ x(t), at parameters t in geometric progression.
//!
//! A search for degrees asks for one point at a time, so that none is wasted. A box with several
//! workers would idle then, so points are asked ahead and handed out later. What a search sees does
//! not depend on the number of workers.

use std::collections::VecDeque;

use num_integer::Integer;
use rks_field::{Field, Rng, parallel, slices};
use rks_poly::{Points, ProbeError, Prober};
use rks_univariate::{Context, Recurrence};

use crate::engine::schedule::TOLERATED_GAPS;

/// What the lines of one search share: the box, the parameters, and a mixture of the outputs.
pub struct Lines<'a, F: Field> {
    context: &'a Context<F>,
    prober: Prober<'a, F>,
    workers: usize,
    first: F::Elem,
    ratio: F::Elem,
    /// One random combination of the outputs has the exponents of them all.
    mixture: Vec<F::Elem>,
}

type Path<'a, E> = Box<dyn Fn(E) -> Vec<E> + 'a>;

/// One line, and how far it has been followed.
pub struct Line<'a, F: Field> {
    path: Path<'a, F::Elem>,
    taken: usize,
    declined: usize,
    /// The values at each point that was asked ahead, unless it was declined.
    waiting: VecDeque<Option<Vec<F::Elem>>>,
    recurrence: Recurrence<F>,
}

/// The answered points among some consecutive ones.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stretch<E> {
    /// Their parameters t.
    pub parameters: Vec<E>,
    /// For each of them, the values of all outputs. A stretch has few points, and may have thousands of outputs.
    pub values: Vec<Vec<E>>,
    /// The values of the mixture of all outputs.
    pub mixed: Vec<E>,
}

impl<F: Field> Line<'_, F> {
    /// The points taken so far, declined ones included.
    pub fn taken(&self) -> usize {
        self.taken
    }

    /// The coordinates of its points at these parameters, one point after the other.
    pub fn coordinates(&self, parameters: &[F::Elem]) -> Vec<F::Elem> {
        parameters
            .iter()
            .flat_map(|&parameter| (self.path)(parameter))
            .collect()
    }

    /// The recurrence of the mixture since the last declined point. It settles after twice as many
    /// values as there are distinct exponents of t, however high those are.
    pub fn recurrence(&self) -> &Recurrence<F> {
        &self.recurrence
    }

    /// Begins the recurrence anew with the next point.
    pub fn restart_recurrence(&mut self, field: &F) {
        self.recurrence = Recurrence::new(field);
    }
}

impl<'a, F: Field> Lines<'a, F> {
    /// Lines that are probed at t = `first`, `first·ratio`, and so on.
    pub fn new(
        context: &'a Context<F>,
        prober: Prober<'a, F>,
        first: F::Elem,
        ratio: F::Elem,
        rng: &mut Rng,
    ) -> Self {
        let mixture = context.field().random_units(prober.outputs(), rng);
        Self {
            context,
            prober,
            workers: prober.black_box().hints().lookahead(),
            first,
            ratio,
            mixture,
        }
    }

    /// The line whose point for the parameter t is `path(t)`.
    pub fn line<'p>(&self, path: impl Fn(F::Elem) -> Vec<F::Elem> + 'p) -> Line<'p, F> {
        Line {
            path: Box::new(path),
            taken: 0,
            declined: 0,
            waiting: VecDeque::new(),
            recurrence: Recurrence::new(self.context.field()),
        }
    }

    fn parameters(&self, from: usize, len: usize) -> Vec<F::Elem> {
        let field = self.context.field();
        slices::powers(
            field,
            field.mul(self.first, field.pow(self.ratio, from as u128)),
            self.ratio,
            len,
        )
    }

    /// Makes sure that `len` points wait on each of these lines.
    /// To keep all workers busy it may ask for more, but for at most `most` on each line.
    ///
    /// # Errors
    /// If probing fails.
    #[inline(never)]
    pub fn probe_ahead(
        &self,
        lines: &mut [&mut Line<'_, F>],
        len: usize,
        most: usize,
    ) -> Result<(), ProbeError> {
        let mut lines: Vec<_> = lines
            .iter_mut()
            .filter(|line| line.waiting.len() < len)
            .collect();
        let Some(held) = lines.iter().map(|line| line.waiting.len()).min() else {
            return Ok(());
        };
        let granule = self.workers / self.workers.gcd(&lines.len());
        let count = (len - held).next_multiple_of(granule).min(most);
        let mut coordinates = Vec::new();
        for line in &lines {
            coordinates
                .extend(line.coordinates(&self.parameters(line.taken + line.waiting.len(), count)));
        }
        let points = Points::new(&coordinates, lines.len() * count);
        let (columns, declined) = self.prober.try_points(points)?;
        let values_at = |place: usize| {
            let is_answered = declined.binary_search(&place).is_err();
            is_answered.then(|| columns.iter().map(|column| column[place]).collect())
        };
        let mut rows = vec![None; points.len()];
        parallel::fill_with(
            &mut rows,
            parallel::GRAIN / columns.len().max(1) + 1,
            values_at,
        );
        let mut rows = rows.into_iter();
        lines
            .iter_mut()
            .for_each(|line| line.waiting.extend(rows.by_ref().take(count)));
        Ok(())
    }

    /// The next `len` points of `line`, which must be waiting. Its recurrence takes them in.
    ///
    /// # Errors
    /// If the box has declined most points of the line.
    #[inline(never)]
    pub fn take(&self, line: &mut Line<'_, F>, len: usize) -> Result<Stretch<F::Elem>, ProbeError> {
        let field = self.context.field();
        let unbroken = line
            .waiting
            .range(..len)
            .rev()
            .take_while(|values| values.is_some())
            .count();
        let (parameters, values): (Vec<_>, Vec<_>) = self
            .parameters(line.taken, len)
            .into_iter()
            .zip(line.waiting.drain(..len))
            .filter_map(|(parameter, values)| Some((parameter, values?)))
            .unzip();
        line.taken += len;
        line.declined += len - parameters.len();
        if line.declined > TOLERATED_GAPS + line.taken / 2 {
            return Err(ProbeError::Declined);
        }

        let mix = |values: &Vec<_>| slices::dot(field, values, &self.mixture);
        let mixed: Vec<_> = values.iter().map(mix).collect();
        if unbroken < len {
            line.restart_recurrence(field);
        }
        line.recurrence
            .extend(self.context.ring(), &mixed[mixed.len() - unbroken..]);
        Ok(Stretch {
            parameters,
            values,
            mixed,
        })
    }
}
