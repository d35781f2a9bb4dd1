//! A system that has been eliminated, as a black box for its solution.

use rks_field::{Extension, WordField};
use rks_lift::{Factored, Interpolation, Kind, Lifter, ModularBox, Rational, RationalFunction};
use rks_poly::{BlackBox, Polynomial};

use crate::plan::{Entry, Plan};
use crate::replay::Replay;
use crate::witness::{AnyWitness, Parts};
use crate::{Error, SquarePart};

/// The shape of a system's reduced row echelon form, and a black box with one output for each of its
/// [entries](Reduction::entries).
///
/// [`Reduction::solve`] gives those over ℚ. To put a journal before the box, work modulo a prime or keep
/// the factors, hand it to a [`Lifter`], and the results to [`Reduction::confirm`].
#[derive(Debug)]
pub struct Reduction<B> {
    pub(crate) coefficients: B,
    pub(crate) plan: Plan,
    pub(crate) square_part: Option<SquarePart>,
    pub(crate) witnesses: Vec<AnyWitness>,
    pub(crate) error_bound: f64,
    /// A bound on the degree of the entries, if that may reach the size of the field.
    pub(crate) degree: Option<u128>,
    pub(crate) is_modular: bool,
    pub(crate) imaginary: Option<usize>,
}

impl<B: ModularBox> Reduction<B> {
    /// The rank of the whole system.
    pub fn rank(&self) -> usize {
        self.plan.independent.len()
    }

    /// The coefficients that express the targets, by ascending unknowns and with each constant part last.
    pub fn entries(&self) -> &[Entry] {
        &self.plan.entries
    }

    /// The free unknowns that are targets or express one, ascending.
    pub fn free(&self) -> &[usize] {
        &self.plan.free
    }

    /// The targets that are zero, ascending.
    pub fn zero(&self) -> &[usize] {
        &self.plan.zero
    }

    /// A bound on the chance that this shape is wrong, if the coefficients' box states their degree, or else the
    /// minors of the system have degrees below the square root of the field's size.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// The products that one point takes, if all entries are wanted.
    pub fn products(&self) -> usize {
        self.plan.tapes.whole.products()
    }

    /// The independent equations and their pivots, if the rank is at most 64.
    pub fn square_part(&self) -> Option<&SquarePart> {
        self.square_part.as_ref()
    }

    /// The entries as a straight-line program, on top of the one of the coefficients.
    pub fn graph(&self, coefficients: rks_slp::Graph) -> rks_slp::Graph {
        self.plan.tapes.whole.graph(coefficients)
    }

    /// The box of the system's coefficients.
    pub fn coefficients(&self) -> &B {
        &self.coefficients
    }

    /// The exact value of each entry, checked against the equations.
    ///
    /// # Errors
    /// As for [`Lifter::functions`], and if the system was reduced modulo a prime.
    pub fn solve(
        &self,
        lifter: &Lifter,
    ) -> Result<Interpolation<RationalFunction<Rational>>, Error> {
        if self.is_modular {
            return Err(Error::InvalidInput(
                "a system that was reduced modulo a prime has no solution over the rationals",
            ));
        }
        let found = match self.imaginary {
            _ if self.entries().is_empty() => lifter.nothing(),
            Some(variable) => lifter.functions_with_imaginary(self, variable)?,
            None => lifter.functions(self)?,
        };
        self.confirm(found.results())?;
        let mut report = found.report().clone();
        report.error_bound += self.error_bound;
        Ok(Interpolation::new(found.into_results(), report))
    }

    /// Checks a value for each entry against the equations. Residues are given as integers.
    ///
    /// # Errors
    /// [`Error::Unverified`] if they do not solve the system.
    pub fn confirm<C: Clone + Into<Rational> + Sync>(
        &self,
        results: &[RationalFunction<C>],
    ) -> Result<(), Error> {
        let parts = results
            .iter()
            .map(|result| vec![(result.numerator(), 1), (result.denominator(), -1)]);
        self.confirm_parts(parts.collect())
    }

    /// [`Reduction::confirm`] for results that keep their factors.
    ///
    /// # Errors
    /// As there.
    pub fn confirm_factored<C: Clone + Into<Rational> + Sync>(
        &self,
        results: &[Factored<C>],
    ) -> Result<(), Error> {
        let parts = results.iter().map(|result| {
            let below = result
                .factors()
                .map(|(factor, exponent)| (factor, -i128::from(exponent)));
            below.chain([(result.numerator(), 1)]).collect()
        });
        self.confirm_parts(parts.collect())
    }

    /// [`Reduction::confirm`] for results that are products of powers.
    ///
    /// # Errors
    /// As there.
    pub fn confirm_products<C: Clone + Into<Rational> + Sync>(
        &self,
        results: &[Vec<(Polynomial<C>, i64)>],
    ) -> Result<(), Error> {
        let parts = results.iter().map(|powers| {
            let powers = powers.iter();
            powers
                .map(|(factor, exponent)| (factor, i128::from(*exponent)))
                .collect()
        });
        self.confirm_parts(parts.collect())
    }

    fn confirm_parts<C: Clone + Into<Rational> + Sync>(
        &self,
        parts: Vec<Parts<'_, C>>,
    ) -> Result<(), Error> {
        let _span = tracing::info_span!("stage", name = "checking the solution");
        let admits = |witness: &AnyWitness| match witness {
            AnyWitness::Word(witness) => witness.admits_quotients(&self.plan, &parts),
            AnyWitness::Extended(witness) => witness.admits_quotients(&self.plan, &parts),
        };
        let is_admitted = self.witnesses.iter().all(admits);
        is_admitted.then_some(()).ok_or(Error::Unverified)
    }
}

impl<B: ModularBox> ModularBox for Reduction<B> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Replay::boxed(&self.plan.tapes, self.coefficients.modulo(field)?)
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        Replay::boxed(&self.plan.tapes, self.coefficients.over_extension(field)?)
    }

    fn kind(&self) -> Kind {
        Kind::Quotient(self.degree)
    }

    fn divisors(&self) -> Vec<Polynomial<Rational>> {
        self.coefficients.divisors()
    }
}
