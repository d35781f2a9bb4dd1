//! What a black box is asked, and how it answers.

use std::sync::atomic::AtomicU64;

use rks_field::{Field, slices};
use rustc_hash::FxHashMap;

use crate::BoxError;

/// Values by output and then by point.
pub type Columns<E> = Vec<Vec<E>>;

/// A batch of points.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a, E> {
    coordinates: &'a [E],
    variables: usize,
    len: usize,
}

impl<'a, E> Points<'a, E> {
    /// `len` points whose coordinates stand one point after the other.
    ///
    /// # Panics
    /// If the coordinates do not divide evenly among the points.
    pub fn new(coordinates: &'a [E], len: usize) -> Self {
        let variables = coordinates.len().checked_div(len).unwrap_or(0);
        assert_eq!(
            variables * len,
            coordinates.len(),
            "the last point is incomplete"
        );
        Self {
            coordinates,
            variables,
            len,
        }
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// All coordinates, one point after the other.
    pub fn coordinates(&self) -> &'a [E] {
        self.coordinates
    }

    /// The coordinates of one point.
    #[inline]
    pub fn get(&self, index: usize) -> &'a [E] {
        &self.coordinates[index * self.variables..][..self.variables]
    }

    /// Each point's coordinates.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a [E]> + '_ {
        (0..self.len).map(|index| self.get(index))
    }

    /// The `len` points from `start` on.
    #[must_use]
    pub fn slice(&self, start: usize, len: usize) -> Self {
        Self::new(
            &self.coordinates[start * self.variables..][..len * self.variables],
            len,
        )
    }
}

/// The points (`start[0]`·`ratio[0]`ʲ, `start[1]`·`ratio[1]`ʲ, …) for j in `0..len`.
#[derive(Clone, Copy, Debug)]
pub struct Progression<'a, E> {
    start: &'a [E],
    ratio: &'a [E],
    len: usize,
}

impl<'a, E: Copy> Progression<'a, E> {
    /// The progression with this first point and this ratio.
    ///
    /// # Panics
    /// If the two differ in length.
    pub fn new(start: &'a [E], ratio: &'a [E], len: usize) -> Self {
        assert_eq!(start.len(), ratio.len(), "one ratio for each coordinate");
        Self { start, ratio, len }
    }

    /// The first point.
    pub fn start(&self) -> &'a [E] {
        self.start
    }

    /// The factors from one point to the next.
    pub fn ratio(&self) -> &'a [E] {
        self.ratio
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The point with this index, which may lie beyond the end.
    pub fn point<F: Field<Elem = E>>(&self, field: &F, index: usize) -> Vec<E> {
        let coordinate = |(&start, &ratio)| field.mul(start, field.pow(ratio, index as u128));
        self.start.iter().zip(self.ratio).map(coordinate).collect()
    }

    /// All coordinates, one point after the other, as [`Points::new`] takes them.
    #[inline(never)]
    pub fn coordinates<F: Field<Elem = E>>(&self, field: &F) -> Vec<E> {
        /// Points advanced in one vector operation.
        const BLOCK: usize = 16;
        let variables = self.start.len();
        let block = self.len.min(BLOCK);
        let mut coordinates = Vec::with_capacity(self.len * variables);
        let mut point = self.start.to_vec();
        for _ in 0..block {
            coordinates.extend_from_slice(&point);
            slices::mul(field, &mut point, self.ratio);
        }
        if self.len > block {
            let mut leap = self.ratio.repeat(block);
            slices::pow(field, &mut leap, block as u128);
            for done in (block..self.len).step_by(block) {
                let from = (done - block) * variables;
                coordinates.extend_from_within(from..from + block.min(self.len - done) * variables);
                slices::mul(field, &mut coordinates[done * variables..], &leap);
            }
        }
        coordinates
    }
}

/// Hears of a point's values, or `None` for a declined point, as soon as a box delivers them.
pub type Listener<'a, E> = dyn FnMut(usize, Option<&[E]>) -> Result<(), BoxError> + 'a;

/// Where a black box writes its values: one column for each output, one row for each point.
pub struct Answers<'a, E> {
    columns: Vec<&'a mut [E]>,
    declined: Vec<usize>,
    listener: Option<&'a mut Listener<'a, E>>,
    pub(crate) hit_counter: Option<&'a AtomicU64>,
    wanted: Option<&'a [usize]>,
    /// If only some outputs are wanted, the others have no columns. A box that writes one gets a copy of the blank one.
    blank: Vec<E>,
    spare: FxHashMap<usize, Vec<E>>,
}

impl<'a, E: Copy> Answers<'a, E> {
    /// Answers that go into `columns`.
    pub fn new(columns: impl IntoIterator<Item = &'a mut [E]>) -> Self {
        Self {
            columns: columns.into_iter().collect(),
            declined: Vec::new(),
            listener: None,
            hit_counter: None,
            wanted: None,
            blank: Vec::new(),
            spare: FxHashMap::default(),
        }
    }

    /// For a box with so many `outputs`. The `columns` are those of the `wanted` ones.
    pub(crate) fn of_wanted(
        outputs: usize,
        wanted: Option<&'a [usize]>,
        columns: impl IntoIterator<Item = &'a mut [E]>,
    ) -> Self {
        let Some(wanted) = wanted else {
            return Self::new(columns);
        };
        let mut answers = Self::new((0..outputs).map(|_| Default::default()));
        for (&output, column) in wanted.iter().zip(columns) {
            answers.columns[output] = column;
        }
        answers.blank = wanted
            .first()
            .map_or(Vec::new(), |&first| answers.columns[first].to_vec());
        answers.wanted = Some(wanted);
        answers
    }

    /// Has `fill` give these answers as the `chosen` ones of so many `outputs`.
    pub(crate) fn selecting(
        &mut self,
        outputs: usize,
        chosen: &[usize],
        fill: &mut dyn FnMut(&mut Answers<'_, E>) -> Result<(), BoxError>,
    ) -> Result<(), BoxError> {
        let wanted: Vec<usize> = match self.wanted {
            Some(wanted) => wanted.iter().map(|&place| chosen[place]).collect(),
            None => chosen.to_vec(),
        };
        let mut listener = |point, values: Option<&[E]>| {
            let values = values.map(|all| Vec::from_iter(chosen.iter().map(|&output| all[output])));
            self.listener
                .as_mut()
                .map_or(Ok(()), |listener| listener(point, values.as_deref()))
        };
        let columns = self.columns.iter_mut().filter(|column| !column.is_empty());
        let mut inner =
            Answers::of_wanted(outputs, Some(&wanted), columns.map(|column| &mut **column))
                .with_listener(&mut listener);
        inner.hit_counter = self.hit_counter;
        fill(&mut inner)?;
        self.declined.append(&mut inner.declined);
        Ok(())
    }

    /// The outputs that will be read, ascending, unless that is all of them. A box may leave the others unset, which
    /// saves work once most outputs of a table are finished.
    pub fn wanted(&self) -> Option<&'a [usize]> {
        self.wanted
    }

    /// Whether this is one of the [`Answers::wanted`] outputs.
    #[inline]
    pub fn is_wanted(&self, output: usize) -> bool {
        !self.columns[output].is_empty()
    }

    /// Passes on what the box hands to [`Answers::deliver`].
    #[must_use]
    pub fn with_listener(mut self, listener: &'a mut Listener<'a, E>) -> Self {
        self.listener = Some(listener);
        self
    }

    /// Where a checkpoint counts the points that it answers.
    pub fn hit_counter(&self) -> Option<&'a AtomicU64> {
        self.hit_counter
    }

    /// Gives all outputs at one point, or declines it, and lets progress, cancellation and a journal
    /// take effect before the batch ends. A slow box should use this, and return its error at once.
    ///
    /// # Errors
    /// If the work was cancelled, or a journal cannot be written.
    pub fn deliver(&mut self, point: usize, values: Option<&[E]>) -> Result<(), BoxError> {
        for (column, &value) in self.columns.iter_mut().zip(values.unwrap_or_default()) {
            if !column.is_empty() {
                column[point] = value;
            }
        }
        if values.is_none() {
            self.decline(point);
        }
        let listener = self.listener.as_mut();
        listener.map_or(Ok(()), |listener| listener(point, values))
    }

    /// Gives the value of `output` at the point with the index `point`.
    #[inline]
    pub fn set(&mut self, point: usize, output: usize, value: E) {
        self.column(output)[point] = value;
    }

    /// The values of one output at all points.
    #[inline]
    pub fn column(&mut self, output: usize) -> &mut [E] {
        if self.columns[output].is_empty() {
            return self.spare_column(output);
        }
        self.columns[output]
    }

    #[cold]
    fn spare_column(&mut self, output: usize) -> &mut [E] {
        self.spare
            .entry(output)
            .or_insert_with(|| self.blank.clone())
    }

    /// Says that the function is undefined at the point with the index `point`.
    pub fn decline(&mut self, point: usize) {
        self.declined.push(point);
    }

    /// The indices of the declined points.
    pub fn declined(&self) -> &[usize] {
        &self.declined
    }
}
