//! A box over ℚ(i) as one over prime fields.
//!
//! Modulo a prime that is 1 modulo 4, −1 has two square roots ±ι. Setting the imaginary unit to each
//! gives two outputs for every one of the box: the images of the function and of its conjugate.

use std::collections::BTreeSet;

use rks_field::{Extension, Field, WordField};
use rks_poly::wrapping::from_batch_fn;
use rks_poly::{BlackBox, Degrees, Hints, Polynomial, Revision, Span};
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
        let field = inner.field();
        let root = imaginary_unit(&field)?;
        let variable = self.variable;
        let variables = inner.variables();
        let outputs = inner.outputs();
        let with = move |coordinates: &[F::Elem], value| {
            let mut coordinates = coordinates.to_vec();
            for point in coordinates.chunks_mut(variables) {
                point[variable] = value;
            }
            coordinates
        };
        let hints = doubled(&inner.hints());
        let both = from_batch_fn(
            field,
            variables,
            2 * outputs,
            hints,
            move |batch, answers| {
                if variable >= variables {
                    return Err("the imaginary unit is not among the variables".into());
                }
                let mut declined = BTreeSet::new();
                for (first, root) in [(0, root), (outputs, field.neg(root))] {
                    let mut room = Default::default();
                    let half = batch.map(&mut room, &|x| with(x, root), &|x| with(x, field.one()));
                    let (columns, gaps) =
                        half.collect(&*inner, answers.hit_counter(), &mut |_, _| Ok(()))?;
                    declined.extend(gaps);
                    for (output, column) in (first..).zip(&columns) {
                        answers.column(output).copy_from_slice(column);
                    }
                }
                for point in declined {
                    answers.decline(point);
                }
                Ok(())
            },
        );
        Some(both)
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

/// The hints for probing a box at both roots. Bounds on the function in a free variable do not hold once
/// that is set.
fn doubled(inner: &Hints) -> Hints {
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
