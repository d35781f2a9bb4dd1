//! What the black boxes that stand before another have in common.
//!
//! Like the modules named `engine`, it is for the rks crates and may change in any release.

use std::borrow::Cow;
use std::sync::atomic::AtomicU64;

use std::ops::Deref;

use rks_field::Field;

use crate::{Answers, BlackBox, BoxError, Columns, Hints, Listener, Points, Progression};

/// The points of one call to a black box, in either of their two forms.
#[derive(Clone, Copy, Debug)]
pub enum Batch<'a, E> {
    /// Any points.
    Points(Points<'a, E>),
    /// A geometric progression.
    Progression(Progression<'a, E>),
}

impl<'a, E: Copy> Batch<'a, E> {
    /// The number of points.
    pub fn count(&self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Progression(progression) => progression.len(),
        }
    }

    /// All coordinates, one point after the other.
    pub fn coordinates<F: Field<Elem = E>>(&self, field: &F) -> Cow<'a, [E]> {
        match self {
            Self::Points(points) => Cow::Borrowed(points.coordinates()),
            Self::Progression(progression) => Cow::Owned(progression.coordinates(field)),
        }
    }

    /// The `len` points from `first` on. The start of a progression is kept in `start`.
    pub fn slice<'b, F: Field<Elem = E>>(
        self,
        field: &F,
        first: usize,
        len: usize,
        start: &'b mut Vec<E>,
    ) -> Batch<'b, E>
    where
        'a: 'b,
    {
        match self {
            Self::Points(points) => Batch::Points(points.slice(first, len)),
            Self::Progression(progression) => {
                *start = progression.point(field, first);
                Batch::Progression(Progression::new(start, progression.ratio(), len))
            }
        }
    }

    /// The image under a map that keeps progressions, with its coordinates in `room`. `points` maps
    /// consecutive points, and `ratio` maps the ratio of a progression.
    pub fn map<'b, D: Copy>(
        self,
        room: &'b mut [Vec<D>; 2],
        points: &dyn Fn(&[E]) -> Vec<D>,
        ratio: &dyn Fn(&[E]) -> Vec<D>,
    ) -> Batch<'b, D> {
        match self {
            Self::Points(all) => {
                room[0] = points(all.coordinates());
                Batch::Points(Points::new(&room[0], all.len()))
            }
            Self::Progression(all) => {
                *room = [points(all.start()), ratio(all.ratio())];
                Batch::Progression(Progression::new(&room[0], &room[1], all.len()))
            }
        }
    }

    /// The values of `black_box`, and the declined points, ascending. See [`Answers::hit_counter`] and
    /// [`Answers::with_listener`] for the other arguments.
    ///
    /// # Errors
    /// The box's own.
    pub fn collect<F: Field<Elem = E>>(
        self,
        black_box: &dyn BlackBox<F>,
        hit_counter: Option<&AtomicU64>,
        listener: &mut Listener<'_, E>,
    ) -> Result<(Columns<E>, Vec<usize>), BoxError> {
        self.collect_wanted(black_box, None, hit_counter, listener)
    }

    /// The same, with a column only for each output that is [`Answers::wanted`].
    ///
    /// # Errors
    /// The box's own.
    pub fn collect_wanted<F: Field<Elem = E>>(
        self,
        black_box: &dyn BlackBox<F>,
        wanted: Option<&[usize]>,
        hit_counter: Option<&AtomicU64>,
        listener: &mut Listener<'_, E>,
    ) -> Result<(Columns<E>, Vec<usize>), BoxError> {
        let outputs = black_box.outputs();
        let blank = vec![black_box.field().zero(); self.count()];
        let mut columns = vec![blank; wanted.map_or(outputs, <[_]>::len)];
        let mut listener = |point, values: Option<&[E]>| listener(point, values);
        let mut answers =
            Answers::of_wanted(outputs, wanted, columns.iter_mut().map(Vec::as_mut_slice))
                .with_listener(&mut listener);
        answers.hit_counter = hit_counter;
        self.ask(black_box, &mut answers)?;
        let mut declined = answers.declined().to_vec();
        declined.sort_unstable();
        Ok((columns, declined))
    }

    /// Has `black_box` answer it.
    ///
    /// # Errors
    /// The box's own.
    pub fn ask<F: Field<Elem = E>>(
        self,
        black_box: &dyn BlackBox<F>,
        answers: &mut Answers<'_, E>,
    ) -> Result<(), BoxError> {
        match self {
            Self::Points(points) => black_box.evaluate(points, answers),
            Self::Progression(progression) => black_box.evaluate_progression(progression, answers),
        }
    }
}

/// The `wanted` ones of so many `outputs`.
pub fn wanted_outputs(wanted: Option<&[usize]>, outputs: usize) -> impl Iterator<Item = usize> {
    let count = wanted.map_or(outputs, <[_]>::len);
    (0..count).map(move |place| wanted.map_or(place, |wanted| wanted[place]))
}

/// Inside an `impl BlackBox<$field>`: takes the numbers of variables and outputs from `self.inner`,
/// and sends both forms of points to `self.answer(batch, answers)`.
#[macro_export]
macro_rules! wrap_inner_box {
    ($field:ty) => {
        fn variables(&self) -> usize {
            self.inner.variables()
        }

        fn outputs(&self) -> usize {
            self.inner.outputs()
        }

        $crate::answer_batches!($field);
    };
}

/// Inside an `impl BlackBox<$field>`: sends both forms of points to `self.answer(batch, answers)`.
#[macro_export]
macro_rules! answer_batches {
    ($field:ty) => {
        fn evaluate(
            &self,
            points: $crate::Points<'_, <$field as Field>::Elem>,
            answers: &mut $crate::Answers<'_, <$field as Field>::Elem>,
        ) -> Result<(), $crate::BoxError> {
            self.answer($crate::wrapping::Batch::Points(points), answers)
        }

        fn evaluate_progression(
            &self,
            progression: $crate::Progression<'_, <$field as Field>::Elem>,
            answers: &mut $crate::Answers<'_, <$field as Field>::Elem>,
        ) -> Result<(), $crate::BoxError> {
            self.answer($crate::wrapping::Batch::Progression(progression), answers)
        }
    };
}

/// Other outputs than a box's own, such as some of them times their denominators.
/// See [`Prober::through`](crate::Prober::through).
///
/// Unlike a box that wraps another, its work does not count as the black box's time.
pub trait View<E>: Sync {
    /// The number of its outputs.
    fn outputs(&self) -> usize;

    /// The outputs of the box that it reads, ascending.
    fn inputs(&self) -> &[usize];

    /// The same with only these of its `outputs`.
    fn keeping(&self, outputs: &[usize]) -> Box<dyn View<E> + '_>;

    /// Their values at the points of `batch`, given those of its inputs.
    fn apply(&self, batch: Batch<'_, E>, columns: Columns<E>) -> Columns<E>;
}

/// The box that has only these `outputs` of the `inner` one, which ascend.
pub fn selection<'a, F: Field>(
    inner: impl Deref<Target = dyn BlackBox<F> + 'a> + Sync + 'a,
    outputs: &'a [usize],
) -> Box<dyn BlackBox<F> + 'a> {
    from_batch_fn(
        inner.field(),
        inner.variables(),
        outputs.len(),
        inner.hints(),
        move |batch, answers| {
            answers.selecting(inner.outputs(), outputs, &mut |all| batch.ask(&*inner, all))
        },
    )
}

/// The box that states `hints`, and has `answer` work out each batch.
pub fn from_batch_fn<'a, F: Field>(
    field: F,
    variables: usize,
    outputs: usize,
    hints: Hints,
    answer: impl Fn(Batch<'_, F::Elem>, &mut Answers<'_, F::Elem>) -> Result<(), BoxError> + Sync + 'a,
) -> Box<dyn BlackBox<F> + 'a> {
    Box::new(BatchFn {
        field,
        variables,
        outputs,
        hints,
        answer,
    })
}

struct BatchFn<F, C> {
    field: F,
    variables: usize,
    outputs: usize,
    hints: Hints,
    answer: C,
}

impl<F: Field, C> BlackBox<F> for BatchFn<F, C>
where
    C: Fn(Batch<'_, F::Elem>, &mut Answers<'_, F::Elem>) -> Result<(), BoxError> + Sync,
{
    answer_batches!(F);

    fn field(&self) -> F {
        self.field
    }

    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn hints(&self) -> Hints {
        self.hints.clone()
    }
}

impl<F, C> BatchFn<F, C> {
    fn answer<E>(&self, batch: Batch<'_, E>, answers: &mut Answers<'_, E>) -> Result<(), BoxError>
    where
        C: Fn(Batch<'_, E>, &mut Answers<'_, E>) -> Result<(), BoxError>,
    {
        (self.answer)(batch, answers)
    }
}

/// A box with other hints than its own.
pub struct WithHints<'a, F: Field> {
    /// The box that answers.
    pub inner: &'a dyn BlackBox<F>,
    /// What is stated about it.
    pub hints: Hints,
}

impl<F: Field> WithHints<'_, F> {
    fn answer(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        batch.ask(self.inner, answers)
    }
}

impl<F: Field> BlackBox<F> for WithHints<'_, F> {
    wrap_inner_box!(F);

    fn field(&self) -> F {
        self.inner.field()
    }

    fn hints(&self) -> Hints {
        self.hints.clone()
    }
}
