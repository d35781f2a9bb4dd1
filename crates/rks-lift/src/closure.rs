//! Closures as black boxes for all primes.

use rks_field::{Residue, WordField};
use rks_poly::{BlackBox, BoxError, Hints, from_selective_fn};

use crate::{Kind, ModularBox};

/// A closure as a [`ModularBox`]. See [`from_modular_fn`] and [`try_from_modular_fn`].
#[derive(Clone, Debug)]
pub struct ModularFn<C> {
    variables: usize,
    outputs: usize,
    function: C,
    kind: Kind,
    hints: Hints,
}

/// Marks the closure of [`try_from_modular_fn`] as one that can fail.
#[derive(Clone, Debug)]
pub struct Fallible<C>(C);

/// The box that calls `function(field, point, values)`. It fills in `outputs` values, or gives `None`
/// where it would divide by zero.
pub fn from_modular_fn<C>(variables: usize, outputs: usize, function: C) -> ModularFn<C>
where
    C: Fn(&WordField, &[Residue], &mut [Residue]) -> Option<()> + Sync,
{
    ModularFn::new(variables, outputs, function)
}

/// [`from_modular_fn`] for a closure that can fail. Its error ends the work, and comes back as
/// [`ProbeError::Failed`](rks_poly::ProbeError::Failed).
pub fn try_from_modular_fn<C>(
    variables: usize,
    outputs: usize,
    function: C,
) -> ModularFn<Fallible<C>>
where
    C: Fn(&WordField, &[Residue], &mut [Residue]) -> Result<Option<()>, BoxError> + Sync,
{
    ModularFn::new(variables, outputs, Fallible(function))
}

/// Marks the closure of [`from_selective_modular_fn`] as one that is told which outputs are wanted.
#[derive(Clone, Debug)]
pub struct SelectiveModular<C>(C);

/// [`try_from_modular_fn`] for `function(field, point, wanted, values)`, which need only fill in the `wanted` outputs.
/// They ascend, and grow fewer as outputs are finished.
pub fn from_selective_modular_fn<C>(
    variables: usize,
    outputs: usize,
    function: C,
) -> ModularFn<SelectiveModular<C>>
where
    C: Fn(&WordField, &[Residue], &[usize], &mut [Residue]) -> Result<Option<()>, BoxError> + Sync,
{
    ModularFn::new(variables, outputs, SelectiveModular(function))
}

impl<C> ModularFn<C> {
    fn new(variables: usize, outputs: usize, function: C) -> Self {
        Self {
            variables,
            outputs,
            function,
            kind: Kind::Unknown,
            hints: Hints::new(),
        }
    }

    /// States what is known about the functions.
    #[must_use]
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// States what is known about the closure modulo each prime, such as its cost.
    #[must_use]
    pub fn with_hints(self, hints: Hints) -> Self {
        Self { hints, ..self }
    }

    fn boxed<'a>(
        &self,
        field: WordField,
        function: impl Fn(&[Residue], &[usize], &mut [Residue]) -> Result<Option<()>, BoxError>
        + Sync
        + 'a,
    ) -> Box<dyn BlackBox<WordField> + 'a> {
        Box::new(
            from_selective_fn(&field, self.variables, self.outputs, function)
                .with_hints(self.hints.clone()),
        )
    }
}

impl<C: Fn(&WordField, &[Residue], &mut [Residue]) -> Option<()> + Sync> ModularBox
    for ModularFn<C>
{
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(self.boxed(field, move |point, _, values| {
            Ok((self.function)(&field, point, values))
        }))
    }

    fn kind(&self) -> Kind {
        self.kind.clone()
    }
}

impl<C> ModularBox for ModularFn<Fallible<C>>
where
    C: Fn(&WordField, &[Residue], &mut [Residue]) -> Result<Option<()>, BoxError> + Sync,
{
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(self.boxed(field, move |point, _, values| {
            (self.function.0)(&field, point, values)
        }))
    }

    fn kind(&self) -> Kind {
        self.kind.clone()
    }
}

impl<C> ModularBox for ModularFn<SelectiveModular<C>>
where
    C: Fn(&WordField, &[Residue], &[usize], &mut [Residue]) -> Result<Option<()>, BoxError> + Sync,
{
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(self.boxed(field, move |point, wanted, values| {
            (self.function.0)(&field, point, wanted, values)
        }))
    }

    fn kind(&self) -> Kind {
        self.kind.clone()
    }
}
