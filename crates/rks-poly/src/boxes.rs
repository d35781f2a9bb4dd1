//! Ready-made black boxes.

use ark_ff::PrimeField;
use rks_field::{Ark, Field, PolyRing};

use crate::{Answers, Batching, BlackBox, BoxError, Hints, Points, Polynomial, Progression};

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
    FnBox { field: *field, variables, function, hints: Hints::new() }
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

/// Known polynomials as a black box, one for each output. Progressions take quasi-linear time.
#[derive(Debug)]
pub struct Expanded<'a, F: Field> {
    ring: PolyRing<F>,
    polynomials: &'a [Polynomial<F::Elem>],
}

impl<'a, F: Field> Expanded<'a, F> {
    /// The box for `polynomials`, which have the same variables. It states no bounds.
    pub fn new(field: &F, polynomials: &'a [Polynomial<F::Elem>]) -> Self {
        Self { ring: PolyRing::new(field), polynomials }
    }
}

impl<F: Field> BlackBox<F> for Expanded<'_, F> {
    fn field(&self) -> F {
        *self.ring.field()
    }

    fn variables(&self) -> usize {
        self.polynomials.first().map_or(0, Polynomial::variables)
    }

    fn outputs(&self) -> usize {
        self.polynomials.len()
    }

    fn hints(&self) -> Hints {
        let longest = self.polynomials.iter().map(Polynomial::len).max().unwrap_or(0);
        Hints::new().with_batching(Batching::Parallel(longest.max(256)))
    }

    fn evaluate(
        &self,
        points: Points<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        for (output, polynomial) in self.polynomials.iter().enumerate() {
            let slots = answers.column(output).iter_mut().zip(points.iter());
            slots.for_each(|(value, point)| *value = polynomial.evaluate(self.ring.field(), point));
        }
        Ok(())
    }

    fn evaluate_progression(
        &self,
        progression: Progression<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        for (output, polynomial) in self.polynomials.iter().enumerate() {
            answers.column(output).copy_from_slice(&polynomial.along(&self.ring, progression));
        }
        Ok(())
    }
}

impl<C: Copy> Polynomial<C> {
    /// The values along a progression, in time quasi-linear in the terms and the points together.
    pub fn along<F: Field<Elem = C>>(&self, ring: &PolyRing<F>, progression: Progression<'_, C>) -> Vec<C> {
        let mut weights = self.coefficients().to_vec();
        self.monomials().scale(ring.field(), progression.start(), &mut weights);
        ring.power_sums(
            &self.monomials().values(ring.field(), progression.ratio()),
            &weights,
            progression.len(),
        )
    }
}
