//! A box over ℚ(i) as one over prime fields.
//!
//! Modulo a prime that is 1 modulo 4, −1 has two square roots ±ι. Setting the imaginary unit to each
//! gives two outputs for every one of the box: the images of the function and of its conjugate.

use rks_field::{Extension, Field, WordField};
use rks_poly::wrapping::Batch;
use rks_poly::{
    Answers, BlackBox, BoxError, Degrees, Hints, Points, Polynomial, Progression, Revision, Span,
    answer_batches,
};

use rks_rational::engine::imaginary_unit;

use crate::{Kind, ModularBox, Rational};

/// Its outputs at ι, and then all at −ι. They do not depend on the coordinate of `variable`.
pub(crate) struct Conjugates<'a> {
    pub inner: &'a dyn ModularBox,
    pub variable: usize,
}

impl Conjugates<'_> {
    fn over<'b, F: Field>(
        &self,
        inner: Box<dyn BlackBox<F> + 'b>,
    ) -> Option<Box<dyn BlackBox<F> + 'b>> {
        let root = imaginary_unit(&inner.field())?;
        Some(Box::new(AtBothRoots {
            inner,
            variable: self.variable,
            root,
        }))
    }
}

impl ModularBox for Conjugates<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        self.over(self.inner.modulo(field)?)
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        self.over(self.inner.over_extension(field)?)
    }

    fn kind(&self) -> Kind {
        let Kind::Polynomial(degrees) = self.inner.kind() else {
            return self.inner.kind();
        };
        let mut spans = degrees.spans().to_vec();
        let dropped = spans
            .get_mut(self.variable)
            .map_or(0, |span| std::mem::replace(span, Span::exactly(0)).high());
        let total = degrees.total();
        Kind::Polynomial(
            Degrees::new(spans)
                .with_total(total.start().saturating_sub(dropped.into())..=*total.end()),
        )
    }

    fn coefficient_bits(&self) -> Option<u64> {
        self.inner.coefficient_bits()
    }

    fn is_integral(&self) -> bool {
        self.inner.is_integral()
    }

    fn divisors(&self) -> Vec<Polynomial<Rational>> {
        let mut divisors = self.inner.divisors();
        divisors.retain(|divisor| divisor.monomials().highest().get(self.variable) == Some(&0));
        divisors
    }

    fn revision(&self) -> Option<Revision> {
        self.inner.revision()
    }
}

struct AtBothRoots<'a, F: Field> {
    inner: Box<dyn BlackBox<F> + 'a>,
    variable: usize,
    root: F::Elem,
}

impl<F: Field> AtBothRoots<'_, F> {
    fn answer(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let field = self.field();
        if self.variable >= self.variables() {
            return Err("the imaginary unit is not among the variables".into());
        }
        let with = |coordinates: &[F::Elem], value| {
            let mut coordinates = coordinates.to_vec();
            coordinates
                .chunks_mut(self.variables())
                .for_each(|point| point[self.variable] = value);
            coordinates
        };
        let mut columns = vec![vec![field.zero(); batch.count()]; self.inner.outputs()];
        let mut declined = Vec::new();
        for (first, root) in [(0, self.root), (self.inner.outputs(), field.neg(self.root))] {
            let mut half = Answers::new(columns.iter_mut().map(Vec::as_mut_slice))
                .with_hit_counter(answers.hit_counter());
            match batch {
                Batch::Points(points) => self.inner.evaluate(
                    Points::new(&with(points.coordinates(), root), points.len()),
                    &mut half,
                )?,
                Batch::Progression(along) => {
                    let start = with(along.start(), root);
                    let ratio = with(along.ratio(), field.one());
                    self.inner.evaluate_progression(
                        Progression::new(&start, &ratio, along.len()),
                        &mut half,
                    )?
                }
            }
            declined.extend(half.declined());
            for (output, column) in (first..).zip(&columns) {
                answers.column(output).copy_from_slice(column);
            }
        }
        declined.sort_unstable();
        declined.dedup();
        declined
            .into_iter()
            .for_each(|point| answers.decline(point));
        Ok(())
    }
}

impl<F: Field> BlackBox<F> for AtBothRoots<'_, F> {
    fn field(&self) -> F {
        self.inner.field()
    }

    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn outputs(&self) -> usize {
        2 * self.inner.outputs()
    }

    /// Bounds on the function in a free variable do not hold once that is set.
    fn hints(&self) -> Hints {
        let inner = self.inner.hints();
        let mut hints = Hints::new()
            .with_batching(inner.batching())
            .with_workers(inner.workers());
        if let Some(revision) = inner.revision() {
            hints = hints.with_revision(revision);
        }
        if let Some(cost) = inner.cost() {
            hints = hints.with_cost(2 * cost);
        }
        hints
    }

    answer_batches!(F);
}
