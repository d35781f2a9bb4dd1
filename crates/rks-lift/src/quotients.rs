//! Known quotients as a black box for all primes.

use rks_field::{Extension, Field, WordField, slices};
use rks_poly::wrapping::from_batch_fn;
use rks_poly::{BlackBox, Expanded, Polynomial};

use crate::{Kind, ModularBox, Rational};

/// A [`ModularBox`] with one output for each pair of a numerator and a denominator.
#[derive(Clone, Debug)]
pub struct Quotients {
    /// Numerators and denominators in turn.
    sides: Vec<Polynomial<Rational>>,
}

impl Quotients {
    /// They need not be in lowest terms. `None` if there are none, they differ in their number of
    /// variables, or a denominator is zero.
    pub fn new(quotients: impl IntoIterator<Item = [Polynomial<Rational>; 2]>) -> Option<Self> {
        let sides: Vec<_> = quotients.into_iter().flatten().collect();
        let variables = sides.first()?.variables();
        let are_valid = sides.iter().all(|side| side.variables() == variables)
            && sides.chunks(2).all(|pair| !pair[1].is_empty());
        are_valid.then_some(Self { sides })
    }

    fn over<F: Field>(&self, field: F) -> Option<Box<dyn BlackBox<F>>> {
        let mut sides = Vec::new();
        for side in &self.sides {
            let residues: Vec<_> = side
                .coefficients()
                .iter()
                .map(|number| number.residue(&field))
                .collect::<Option<_>>()?;
            sides.push(Polynomial::new(&field, side.monomials(), &residues));
        }
        let sides = Expanded::new(&field, sides);
        let variables = sides.variables();
        let outputs = sides.outputs() / 2;
        let quotients = from_batch_fn(
            field,
            variables,
            outputs,
            sides.hints(),
            move |batch, answers| {
                let mut is_pole = vec![false; batch.count()];
                for output in 0..outputs {
                    let [mut top, mut bottom] = [0, 1].map(|i| sides.values(2 * output + i, batch));
                    slices::invert(&field, &mut bottom);
                    slices::mul(&field, &mut top, &bottom);
                    answers.column(output).copy_from_slice(&top);
                    for (is_pole, inverse) in is_pole.iter_mut().zip(bottom) {
                        *is_pole |= field.is_zero(inverse);
                    }
                }
                for point in (0..batch.count()).filter(|&point| is_pole[point]) {
                    answers.decline(point);
                }
                Ok(())
            },
        );
        Some(quotients)
    }
}

impl ModularBox for Quotients {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        self.over(field)
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        self.over(field)
    }

    fn kind(&self) -> Kind {
        let degree = |pair: &[Polynomial<Rational>]| {
            pair.iter().map(|side| *side.degrees().total().end()).sum()
        };
        Kind::Quotient(self.sides.chunks(2).map(degree).max())
    }
}
