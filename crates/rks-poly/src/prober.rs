use std::hash::BuildHasher;
use std::ops::Range;

use rks_field::parallel::{self, Tasks};
use rks_field::{Field, Rng, slices};
use rustc_hash::FxBuildHasher;

use crate::cutting::cut;
use crate::wrapping::{Batch, View};
use crate::{Answers, Batching, BlackBox, Columns, Meter, Points, ProbeError, Progression};

/// The values of the box that are held at once for a view, and the fewest points in such a piece.
const VALUES_IN_A_PIECE: usize = 1 << 22;
const LEAST_PIECE: usize = 64;
/// With more points than this for each worker, their wait at the end of a batch is negligible.
const SHORT_FOR_A_WORKER: usize = 128;
/// A staggered progression is halved this often, into multiples of so many points.
const STAGES: u32 = 3;
const LEAST_STAGE: usize = 32;
/// Above this degree, filling in a declined point costs more than starting afresh.
const LARGEST_BRIDGED_DEGREE: u128 = 4096;

/// Values with gaps, and the indices of those declined points, ascending.
type Attempted<E> = Result<(Columns<E>, Vec<usize>), ProbeError>;

/// Evaluates a black box for an algorithm: in batches, in parallel, and on a [`Meter`].
#[derive(Clone, Copy)]
pub struct Prober<'a, F: Field> {
    black_box: &'a dyn BlackBox<F>,
    meter: &'a Meter,
    batching: Batching,
    total_degree: Option<u128>,
    view: Option<&'a dyn View<F::Elem>>,
}

impl<'a, F: Field> Prober<'a, F> {
    /// Probes `black_box`.
    pub fn new(black_box: &'a dyn BlackBox<F>, meter: &'a Meter) -> Self {
        Self {
            black_box,
            meter,
            batching: black_box.hints().batching(),
            total_degree: None,
            view: None,
        }
    }

    /// Knowing the total degree, the prober fills in a declined point from a random line through it.
    #[must_use]
    pub fn bridging(mut self, total_degree: u128) -> Self {
        self.total_degree = Some(total_degree);
        self
    }

    /// Gives the outputs of `view` in place of the box's own.
    #[must_use]
    pub fn through(mut self, view: &'a dyn View<F::Elem>) -> Self {
        self.view = Some(view);
        self
    }

    /// What it gives, as a black box for another prober. Nothing is counted twice.
    pub fn viewed(self) -> Box<dyn BlackBox<F> + 'a> {
        let inner = self.black_box;
        let answer = move |batch: Batch<'_, F::Elem>, answers: &mut Answers<'_, F::Elem>| {
            let (mut columns, declined) = batch.collect_wanted(
                inner,
                self.wanted(),
                answers.hit_counter(),
                &mut |_, _| Ok(()),
            )?;
            if let Some(view) = self.view {
                columns = view.apply(batch, columns);
            }
            for (output, column) in columns.iter().enumerate() {
                answers.column(output).copy_from_slice(column);
            }
            declined
                .into_iter()
                .for_each(|point| answers.decline(point));
            Ok(())
        };
        crate::wrapping::from_batch_fn(
            inner.field(),
            self.variables(),
            self.outputs(),
            inner.hints(),
            answer,
        )
    }

    /// The number of values that it gives for each point.
    pub fn outputs(&self) -> usize {
        self.view.map_or(self.black_box.outputs(), View::outputs)
    }

    /// The number of coordinates of a point.
    pub fn variables(&self) -> usize {
        self.black_box.variables()
    }

    /// The black box.
    pub fn black_box(&self) -> &'a dyn BlackBox<F> {
        self.black_box
    }

    /// The meter.
    pub fn meter(&self) -> &'a Meter {
        self.meter
    }

    /// Runs `work` on each task, side by side unless the box must be called from one thread at a time.
    ///
    /// # Errors
    /// The first of `work`, after which no further task starts.
    pub fn run_tasks<T: Send, R: Send, E: Send>(
        &self,
        tasks: Vec<T>,
        work: impl Fn(T) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        match self.batching {
            Batching::Parallel(_) => tasks.into_iter().par_try_map(work),
            Batching::Serial(_) => tasks.into_iter().map(work).collect(),
        }
    }

    /// The values along a progression, none of them missing.
    ///
    /// # Errors
    /// Those of [`Prober::try_points`], and [`ProbeError::Declined`] if a gap cannot be bridged.
    #[inline(never)]
    pub fn progression(
        &self,
        progression: Progression<'_, F::Elem>,
    ) -> Result<Columns<F::Elem>, ProbeError> {
        let (columns, declined) = self.try_progression(progression)?;
        self.bridged(columns, &declined, progression.len(), &|index| {
            progression.point(&self.black_box.field(), index)
        })
    }

    /// The same, where each output needs only its first so many values, and may get no more. The box is asked for
    /// ever fewer outputs.
    ///
    /// # Errors
    /// As for [`Prober::progression`].
    pub fn staggered(
        &self,
        progression: Progression<'_, F::Elem>,
        lengths: &[usize],
    ) -> Result<Columns<F::Elem>, ProbeError> {
        let len = progression.len();
        let Some(view) = self
            .view
            .filter(|_| len >= LEAST_STAGE << STAGES && lengths.len() > 1)
        else {
            return self.progression(progression);
        };
        let mut columns: Columns<_> = lengths.iter().map(|&own| Vec::with_capacity(own)).collect();
        let mut first = 0;
        for stage in (0..=STAGES).rev() {
            let end = len.min((len >> stage).next_multiple_of(LEAST_STAGE));
            let open: Vec<usize> = (0..lengths.len())
                .filter(|&output| lengths[output] > first)
                .collect();
            let start = progression.point(&self.black_box.field(), first);
            let next = Progression::new(&start, progression.ratio(), end - first);
            let values = self.through(&*view.keeping(&open)).progression(next)?;
            for (output, values) in open.into_iter().zip(values) {
                columns[output].extend(values.iter().take(lengths[output] - first));
            }
            first = end;
        }
        Ok(columns)
    }

    /// The same for several progressions of one length. A box with several workers gets short ones as one
    /// batch, since its workers wait for each other at the end of each.
    ///
    /// # Errors
    /// As for [`Prober::progression`].
    #[inline(never)]
    pub fn progressions(
        &self,
        progressions: &[Progression<'_, F::Elem>],
    ) -> Result<Vec<Columns<F::Elem>>, ProbeError> {
        let len = progressions.first().map_or(0, Progression::len);
        let workers = match self.batching {
            Batching::Serial(_) if progressions.len() > 1 => self.black_box.hints().workers(),
            _ => 1,
        };
        let is_short = (1..=SHORT_FOR_A_WORKER * workers).contains(&len);
        if workers == 1 || !is_short || progressions.iter().any(|other| other.len() != len) {
            return progressions
                .iter()
                .map(|&progression| self.progression(progression))
                .collect();
        }
        let field = self.black_box.field();
        let coordinates: Vec<_> = progressions
            .iter()
            .flat_map(|progression| progression.coordinates(&field))
            .collect();
        let points = Points::new(&coordinates, len * progressions.len());
        let (columns, declined) = self.try_points(points)?;
        let columns = self.bridged(columns, &declined, points.len(), &|index| {
            points.get(index).to_vec()
        })?;
        let part = |place: usize| {
            columns
                .iter()
                .map(|column| column[place * len..][..len].to_vec())
                .collect()
        };
        Ok((0..progressions.len()).map(part).collect())
    }

    /// Fills in the values at the `declined` ones of `len` points.
    fn bridged(
        &self,
        mut columns: Columns<F::Elem>,
        declined: &[usize],
        len: usize,
        point: &dyn Fn(usize) -> Vec<F::Elem>,
    ) -> Result<Columns<F::Elem>, ProbeError> {
        // A box that declines most of a batch is undefined all along it.
        if declined.len() > (len / 2).max(8) {
            return Err(ProbeError::Declined);
        }
        for &index in declined {
            let values = self.bridge(&point(index))?;
            columns
                .iter_mut()
                .zip(values)
                .for_each(|(column, value)| column[index] = value);
        }
        Ok(columns)
    }

    /// The values along a progression, and the indices of the declined points, ascending.
    ///
    /// # Errors
    /// Those of [`Prober::try_points`].
    pub fn try_progression(&self, progression: Progression<'_, F::Elem>) -> Attempted<F::Elem> {
        self.ask(Batch::Progression(progression))
    }

    /// The values at any points, and the indices of the declined ones, ascending.
    ///
    /// # Errors
    /// If the box fails, a limit of the meter is reached, or its observer cancels.
    pub fn try_points(&self, points: Points<'_, F::Elem>) -> Attempted<F::Elem> {
        self.ask(Batch::Points(points))
    }

    /// Draws points with `draw` until `count` are answered. Gives what was drawn for them, and the values.
    ///
    /// # Errors
    /// Those of [`Prober::try_points`], and [`ProbeError::Declined`] if most points are declined.
    pub fn sample<T>(
        &self,
        count: usize,
        mut draw: impl FnMut() -> (T, Vec<F::Elem>),
    ) -> Result<(Vec<T>, Columns<F::Elem>), ProbeError> {
        let mut kept = Vec::new();
        let mut columns = vec![Vec::new(); self.outputs()];
        let mut allowance = 4 * count + 16;
        while kept.len() < count {
            let missing = count - kept.len();
            allowance = allowance.checked_sub(missing).ok_or(ProbeError::Declined)?;
            let (labels, points): (Vec<T>, Vec<_>) = (0..missing).map(|_| draw()).unzip();
            let (values, declined) = self.try_points(Points::new(&points.concat(), missing))?;
            for (index, label) in labels
                .into_iter()
                .enumerate()
                .filter(|(i, _)| declined.binary_search(i).is_err())
            {
                kept.push(label);
                columns
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(column, values)| column.push(values[index]));
            }
        }
        Ok((kept, columns))
    }

    /// The polynomial's values at `point`, by Lagrange's formula on a line through it.
    fn bridge(&self, point: &[F::Elem]) -> Result<Vec<F::Elem>, ProbeError> {
        let field = self.black_box.field();
        let degree = self
            .total_degree
            .filter(|&degree| degree <= LARGEST_BRIDGED_DEGREE)
            .ok_or(ProbeError::Declined)?;
        // The point seeds its own line, so that the line does not depend on the order of the work.
        let mut rng = Rng::new(FxBuildHasher.hash_one(point));
        let direction = field.random_units(point.len(), &mut rng);
        let ratio = field.random_unit(&mut rng);
        let mut offset = field.one();
        let (offsets, columns) = self.sample(degree as usize + 1, || {
            offset = field.mul(offset, ratio);
            let mut shifted = point.to_vec();
            slices::add_scaled(&field, &mut shifted, offset, &direction);
            (offset, shifted)
        })?;
        let mul = |a, b| field.mul(a, b);
        let denominator = |(i, &own): (usize, &F::Elem)| {
            let others = offsets[..i].iter().chain(&offsets[i + 1..]);
            others.map(|&other| field.sub(other, own)).fold(own, mul)
        };
        let mut weights: Vec<_> = offsets.iter().enumerate().map(denominator).collect();
        if !slices::invert(&field, &mut weights) {
            return Err(ProbeError::Declined);
        }
        let product = offsets.iter().copied().fold(field.one(), mul);
        slices::scale(&field, &mut weights, product);
        let at_point = |column: Vec<F::Elem>| slices::dot(&field, &column, &weights);
        Ok(columns.into_iter().map(at_point).collect())
    }

    fn wanted(&self) -> Option<&'a [usize]> {
        let inputs = self.view?.inputs();
        (1..self.black_box.outputs())
            .contains(&inputs.len())
            .then_some(inputs)
    }

    /// A view may keep few of many outputs, so it gets the box's values a piece at a time.
    #[inline(never)]
    fn ask(&self, batch: Batch<'_, F::Elem>) -> Attempted<F::Elem> {
        let Some(view) = self.view else {
            return self.in_batches(batch);
        };
        self.meter
            .check_room::<F::Elem>(batch.count().saturating_mul(view.outputs()))?;
        let size = (VALUES_IN_A_PIECE / view.inputs().len().max(1)).max(LEAST_PIECE);
        let mut columns = vec![Vec::new(); view.outputs()];
        let mut declined = Vec::new();
        for first in (0..batch.count()).step_by(size) {
            let len = size.min(batch.count() - first);
            let mut start = Vec::new();
            let piece = batch.slice(&self.black_box.field(), first, len, &mut start);
            let (values, gaps) = self.in_batches(piece)?;
            let values = view.apply(piece, values);
            if first == 0 {
                columns = values;
            } else {
                columns.iter_mut().zip(values).for_each(|(column, more)| {
                    column.reserve_exact(batch.count() - first);
                    column.extend(more)
                });
            }
            declined.extend(gaps.into_iter().map(|gap| first + gap));
        }
        Ok((columns, declined))
    }

    #[inline(never)]
    fn in_batches(&self, batch: Batch<'_, F::Elem>) -> Attempted<F::Elem> {
        let len = batch.count();
        let parts = cut(len, self.batching, parallel::threads());
        let outputs = self.wanted().map_or(self.black_box.outputs(), <[_]>::len);
        self.meter
            .check_room::<F::Elem>(len.saturating_mul(outputs))?;
        let _clock = self.meter.request(len)?;
        let field = self.black_box.field();
        // The threads share the page faults.
        let mut columns: Columns<_> = vec![Vec::new(); outputs];
        parallel::for_each_of(&mut columns, &|_, column| {
            *column = parallel::filled(field.zero(), len)
        });
        let with_room = |part| (part, Vec::with_capacity(outputs));
        let mut batches: Vec<(Range<usize>, _)> = parts.into_iter().map(with_room).collect();
        for column in &mut columns {
            let mut rest = &mut column[..];
            for (part, pieces) in &mut batches {
                pieces.extend(rest.split_off_mut(..part.len()));
            }
        }
        let run = |(part, pieces): (Range<usize>, _)| {
            let mut start = Vec::new();
            let own = batch.slice(&field, part.start, part.len(), &mut start);
            self.one_batch(part.start, own, pieces)
        };
        let mut declined = self.run_tasks(batches, run)?.concat();
        declined.sort_unstable();
        declined.dedup();
        Ok((columns, declined))
    }

    /// Fills a piece of each column from the point `first` on, and gives the declined points.
    fn one_batch(
        &self,
        first: usize,
        batch: Batch<'_, F::Elem>,
        pieces: Vec<&mut [F::Elem]>,
    ) -> Result<Vec<usize>, ProbeError> {
        let count = batch.count();
        let mut delivered = 0;
        // A box can only pass on a `BoxError`, so the meter's own error is kept aside.
        let mut stopped = None;
        let mut listener = |_, _: Option<&[F::Elem]>| {
            delivered += 1;
            self.meter
                .advance(1)
                .map_err(|error| stopped.insert(error).to_string().into())
        };
        let pieces = pieces.into_iter().map(|piece| &mut *piece);
        let mut answers = Answers::of_wanted(self.black_box.outputs(), self.wanted(), pieces)
            .with_listener(&mut listener);
        answers.hit_counter = Some(&self.meter.checkpoint_hits);
        let outcome = batch.ask(self.black_box, &mut answers);
        let declined = answers
            .declined()
            .iter()
            .filter(|&&point| point < count)
            .map(|point| first + point)
            .collect();
        if let Some(error) = stopped {
            return Err(error);
        }
        outcome.map_err(ProbeError::Failed)?;
        self.meter.advance(count.saturating_sub(delivered))?;
        Ok(declined)
    }
}
