//! The check against the equations: one random solution at a fresh point.
//!
//! The independent equations are eliminated again. They must give the same pivots, so the rank is at
//! least what was found. The free unknowns then get random values, and the solution that follows must
//! satisfy *every* equation, so the rank is no higher. A result is right if it gives each target its
//! value in that solution; one that lacks a term or calls a target zero does not.

use rks_field::{Extension, ExtensionElem, Field, Residue, Rng, WordField, parallel};
use rks_lift::{ModularBox, Polynomial, Rational};

use crate::echelon::{Depth, Echelon, combination};
use crate::plan::{Independent, Plan, Watch};
use crate::replay::{Boxed, Replay};
use crate::sample::{Sample, values_at};
use crate::{Error, System};

#[derive(Debug)]
pub(crate) struct Witness<F: Field> {
    field: F,
    point: Vec<F::Elem>,
    /// For each unknown, and last for the constant part, which is scaled like a free unknown.
    solution: Vec<F::Elem>,
}

#[derive(Debug)]
pub(crate) enum AnyWitness {
    Word(Witness<WordField>),
    Extended(Witness<Extension>),
}

/// The coefficients at a point that has had no part in the plan, and a generator for the solution there.
pub(crate) enum FreshPoint {
    Word(WordField, Sample<Residue>, Rng),
    Extended(Extension, Sample<ExtensionElem>, Rng),
}

impl FreshPoint {
    /// `None` if the system has other pivots here.
    pub fn witness(
        self,
        system: &System,
        independent: &[Independent],
        watch: Watch<'_>,
    ) -> Result<Option<AnyWitness>, Error> {
        Ok(match self {
            Self::Word(field, sample, mut rng) => {
                Witness::new(system, independent, field, sample, watch, &mut rng)?
                    .map(AnyWitness::Word)
            }
            Self::Extended(field, sample, mut rng) => {
                Witness::new(system, independent, field, sample, watch, &mut rng)?
                    .map(AnyWitness::Extended)
            }
        })
    }
}

impl AnyWitness {
    /// Whether the plan's tape is right at its point.
    pub fn admits_tape(&self, plan: &Plan, coefficients: &dyn ModularBox) -> Result<bool, Error> {
        match self {
            Self::Word(own) => own.admits_tape(plan, coefficients.modulo(own.field)),
            Self::Extended(own) => own.admits_tape(plan, coefficients.over_extension(own.field)),
        }
    }
}

/// A function as a product of powers.
pub(crate) type Parts<'a, C> = Vec<(&'a Polynomial<C>, i128)>;

impl<F: Field> Witness<F> {
    fn new(
        system: &System,
        independent: &[Independent],
        field: F,
        sample: Sample<F::Elem>,
        watch: Watch<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Self>, Error> {
        let name = "checking the equations";
        let rank = independent.len();
        let _span = tracing::info_span!("stage", name, rank);
        let columns = system.unknowns() + 1;
        let mut echelon = Echelon::plain(field, &sample.coefficients, columns, Depth::Full);
        let mut used = Vec::new();
        for (done, one) in independent.iter().enumerate() {
            watch.check(name, done, rank, 0)?;
            used.clear();
            if echelon.insert(system.row(one.equation as usize), &mut used) != Some(one.pivot) {
                return Ok(None);
            }
        }
        let mut solution = field.random_units(columns, rng);
        echelon.complete(&field, &mut solution);
        let is_satisfied = |equation: usize| {
            let term =
                |&(column, index): &(u32, u32)| (column, sample.coefficients[index as usize]);
            let terms = system.row(equation).iter().map(term);
            field.is_zero(combination(&field, terms, &solution))
        };
        let is_solution = (0..system.equations()).all(is_satisfied);
        Ok(is_solution.then_some(Self {
            field,
            point: sample.point,
            solution,
        }))
    }

    fn admits_tape(&self, plan: &Plan, coefficients: Option<Boxed<'_, F>>) -> Result<bool, Error> {
        let Some(replay) = coefficients.and_then(|own| Replay::boxed(&plan.tapes, own)) else {
            return Ok(false);
        };
        Ok(values_at(&replay, &self.point)?.is_some_and(|values| self.admits(plan, &values)))
    }

    /// Whether the plan's entries can have these `values` at the point.
    fn admits(&self, plan: &Plan, values: &[F::Elem]) -> bool {
        let constant = self.solution.len() - 1;
        let mut values = values.iter().copied();
        let mut rows = plan.entries.chunk_by(|a, b| a.unknown() == b.unknown());
        let is_zero = |&unknown: &usize| self.field.is_zero(self.solution[unknown]);
        values.len() == plan.entries.len()
            && plan.zero.iter().all(is_zero)
            && rows.all(|row| {
                let columns = row
                    .iter()
                    .map(|entry| entry.of().unwrap_or(constant) as u32);
                let terms = columns.zip(values.by_ref());
                combination(&self.field, terms, &self.solution) == self.solution[row[0].unknown()]
            })
    }

    /// The same for the entries as quotients.
    pub fn admits_quotients<C: Clone + Into<Rational> + Sync>(
        &self,
        plan: &Plan,
        quotients: &[Parts<'_, C>],
    ) -> bool {
        let field = &self.field;
        let quotient = |powers: &Parts<'_, C>| {
            let [mut top, mut bottom] = [field.one(); 2];
            for &(factor, exponent) in powers {
                let sides = self.value(factor)?;
                let mut sides = sides.map(|side| field.pow(side, exponent.unsigned_abs()));
                sides.rotate_left(usize::from(exponent < 0));
                top = field.mul(top, sides[0]);
                bottom = field.mul(bottom, sides[1]);
            }
            Some(field.mul(top, field.inv(bottom)?))
        };
        let values = parallel::map_each_of(quotients, &quotient);
        let values: Option<Vec<_>> = values.into_iter().collect();
        values.is_some_and(|values| self.admits(plan, &values))
    }

    /// As a fraction, which spares an inversion for each coefficient.
    fn value<C: Clone + Into<Rational>>(&self, polynomial: &Polynomial<C>) -> Option<[F::Elem; 2]> {
        let field = &self.field;
        if polynomial.variables() != self.point.len() {
            return None;
        }
        let numbers = polynomial.coefficients().iter().cloned().map(C::into);
        let monomials = polynomial.monomials().values(field, &self.point);
        let [top, bottom] = Rational::combination(field, numbers, &monomials);
        (!field.is_zero(bottom)).then_some([top, bottom])
    }
}
