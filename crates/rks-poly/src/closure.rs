use std::sync::{Mutex, PoisonError};

use ark_ff::PrimeField;
use rks_field::{Ark, Field};

use crate::wrapping::wanted_outputs;
use crate::{Answers, Batching, BlackBox, BoxError, Hints, Points};

/// An observer hears of a serial closure after this many points.
const SERIAL_BATCH: usize = 1 << 10;

/// A closure as a black box. See [`from_fn`] and [`from_ark_fn`].
#[derive(Clone, Debug)]
pub struct FnBox<F, C> {
    field: F,
    variables: usize,
    function: C,
    hints: Hints,
}

/// The black box that calls `function` on points with `variables` coordinates in `field`.
pub fn from_fn<F: Field, C: Fn(&[F::Elem]) -> F::Elem + Sync>(
    field: &F,
    variables: usize,
    function: C,
) -> FnBox<F, C> {
    FnBox {
        field: *field,
        variables,
        function,
        hints: Hints::new(),
    }
}

/// [`from_fn`] for a closure that changes its state. It gets one point at a time, in an order that the seed fixes.
pub fn from_fn_mut<F: Field, C: FnMut(&[F::Elem]) -> F::Elem + Send>(
    field: &F,
    variables: usize,
    function: C,
) -> FnBox<F, impl Fn(&[F::Elem]) -> F::Elem + Sync + use<F, C>> {
    let function = Mutex::new(function);
    let shared =
        move |point: &[F::Elem]| function.lock().unwrap_or_else(PoisonError::into_inner)(point);
    from_fn(field, variables, shared)
        .with_hints(Hints::new().with_batching(Batching::Serial(SERIAL_BATCH)))
}

/// [`from_fn`] over an arkworks field.
pub fn from_ark_fn<P: PrimeField, C: Fn(&[P]) -> P + Sync>(
    variables: usize,
    function: C,
) -> FnBox<Ark<P>, C> {
    from_fn(&Ark::new(), variables, function)
}

impl<F, C> FnBox<F, C> {
    /// States what is known about the closure.
    #[must_use]
    pub fn with_hints(self, hints: Hints) -> Self {
        Self { hints, ..self }
    }
}

impl<F: Field, C: Fn(&[F::Elem]) -> F::Elem + Sync> BlackBox<F> for FnBox<F, C> {
    fn field(&self) -> F {
        self.field
    }

    fn variables(&self) -> usize {
        self.variables
    }

    fn hints(&self) -> Hints {
        self.hints.clone()
    }

    fn evaluate(
        &self,
        points: Points<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        answers
            .column(0)
            .iter_mut()
            .zip(points.iter())
            .for_each(|(value, point)| *value = (self.function)(point));
        Ok(())
    }
}

/// A closure with several outputs, which may decline or fail, as a black box. See [`try_from_fn`].
///
/// [`FnBox`] is faster where it will do, since it writes straight into the one column.
#[derive(Clone, Debug)]
pub struct TryFnBox<F, C> {
    field: F,
    variables: usize,
    outputs: usize,
    function: C,
    hints: Hints,
}

/// The black box that calls `function(point, values)`, which fills in `outputs` values.
///
/// The closure gives `Ok(None)` where the function is undefined. Its error ends the interpolation,
/// and comes back as [`ProbeError::Failed`](crate::ProbeError::Failed).
///
/// ```
/// use rks_field::{Field, WordField};
/// use rks_poly::{Hints, try_from_fn};
///
/// let f = WordField::new(1_000_003)?;
/// let black_box = try_from_fn(&f, 2, 2, |x, values| {
///     let Some(inverse) = f.inv(x[1]) else { return Ok(None) };
///     values[0] = f.mul(x[0], x[1]);
///     values[1] = f.mul(x[0], inverse);
///     Ok(Some(()))
/// })
/// .with_hints(Hints::new().with_terms(1));
/// # Ok::<(), rks_field::FieldError>(())
/// ```
pub fn try_from_fn<F: Field, C>(
    field: &F,
    variables: usize,
    outputs: usize,
    function: C,
) -> TryFnBox<F, C>
where
    C: Fn(&[F::Elem], &mut [F::Elem]) -> Result<Option<()>, BoxError> + Sync,
{
    TryFnBox {
        field: *field,
        variables,
        outputs,
        function,
        hints: Hints::new(),
    }
}

impl<F, C> TryFnBox<F, C> {
    /// States what is known about the closure.
    #[must_use]
    pub fn with_hints(self, hints: Hints) -> Self {
        Self { hints, ..self }
    }
}

/// Marks the closure of [`from_selective_fn`] as one that is told which outputs are wanted.
#[derive(Clone, Debug)]
pub struct Selective<C>(C);

/// [`try_from_fn`] for `function(point, wanted, values)`, which need only fill in the `wanted` outputs. They ascend.
/// In a table of quotients they grow fewer as outputs are finished.
pub fn from_selective_fn<F: Field, C>(
    field: &F,
    variables: usize,
    outputs: usize,
    function: C,
) -> TryFnBox<F, Selective<C>>
where
    C: Fn(&[F::Elem], &[usize], &mut [F::Elem]) -> Result<Option<()>, BoxError> + Sync,
{
    TryFnBox {
        field: *field,
        variables,
        outputs,
        function: Selective(function),
        hints: Hints::new(),
    }
}

/// Either kind of closure. It is not exported.
pub trait Outputs<E>: Sync {
    fn fill(&self, point: &[E], wanted: &[usize], values: &mut [E])
    -> Result<Option<()>, BoxError>;
}

impl<E, C: Fn(&[E], &mut [E]) -> Result<Option<()>, BoxError> + Sync> Outputs<E> for C {
    fn fill(&self, point: &[E], _: &[usize], values: &mut [E]) -> Result<Option<()>, BoxError> {
        self(point, values)
    }
}

impl<E, C: Fn(&[E], &[usize], &mut [E]) -> Result<Option<()>, BoxError> + Sync> Outputs<E>
    for Selective<C>
{
    fn fill(
        &self,
        point: &[E],
        wanted: &[usize],
        values: &mut [E],
    ) -> Result<Option<()>, BoxError> {
        self.0(point, wanted, values)
    }
}

impl<F: Field, C: Outputs<F::Elem>> BlackBox<F> for TryFnBox<F, C> {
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

    fn evaluate(
        &self,
        points: Points<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let wanted: Vec<usize> = wanted_outputs(answers.wanted(), self.outputs).collect();
        let mut values = vec![self.field.zero(); self.outputs];
        for (index, point) in points.iter().enumerate() {
            if self.function.fill(point, &wanted, &mut values)?.is_none() {
                answers.decline(index);
                continue;
            }
            for &output in &wanted {
                answers.set(index, output, values[output]);
            }
        }
        Ok(())
    }
}
