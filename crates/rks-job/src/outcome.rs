//! What a job gives.

use rks_factor::Factorization;
use rks_interp::Report;
use rks_lift::{Factored, Rational, RationalFunction};

use crate::rules::Rules;

/// The results of a job in the forms that were asked for. A form that was not is empty.
#[derive(Clone, Debug)]
pub struct Functions<C> {
    pub(crate) expanded: Vec<RationalFunction<C>>,
    pub(crate) factored: Vec<Factored<C>>,
    pub(crate) irreducible: Vec<Factorization<C>>,
}

impl<C> Functions<C> {
    pub(crate) fn of_expanded(expanded: Vec<RationalFunction<C>>) -> Self {
        Self {
            expanded,
            factored: Vec::new(),
            irreducible: Vec::new(),
        }
    }

    pub(crate) fn of_irreducible(irreducible: Vec<Factorization<C>>) -> Self {
        Self {
            irreducible,
            ..Self::of_expanded(Vec::new())
        }
    }

    /// With their denominators as sums of terms.
    pub fn expanded(&self) -> &[RationalFunction<C>] {
        &self.expanded
    }

    /// With their denominators as products.
    pub fn factored(&self) -> &[Factored<C>] {
        &self.factored
    }

    /// As products of irreducible polynomials.
    pub fn irreducible(&self) -> &[Factorization<C>] {
        &self.irreducible
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        let quotients = self.expanded.len().max(self.factored.len());
        quotients.max(self.irreducible.len())
    }

    /// Whether the one at this place is zero.
    pub fn is_zero(&self, index: usize) -> bool {
        match (self.expanded.get(index), self.factored.get(index)) {
            (Some(function), _) => function.numerator().is_empty(),
            (_, Some(function)) => function.numerator().is_empty(),
            _ => self.irreducible[index].is_zero(),
        }
    }

    /// The first two forms, without a copy.
    pub fn into_parts(self) -> (Vec<RationalFunction<C>>, Vec<Factored<C>>) {
        (self.expanded, self.factored)
    }

    pub(crate) fn map<D>(self, convert: impl Fn(C) -> D) -> Functions<D>
    where
        C: Clone,
    {
        let expanded = self
            .expanded
            .into_iter()
            .map(|function| function.map(&convert));
        let factored = self
            .factored
            .into_iter()
            .map(|function| function.map(&convert));
        Functions {
            expanded: expanded.collect(),
            factored: factored.collect(),
            irreducible: self
                .irreducible
                .into_iter()
                .map(|product| product.map(&convert))
                .collect(),
        }
    }
}

/// The results over the job's field.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Results {
    /// Over ℚ.
    Exact(Functions<Rational>),
    /// Modulo a prime, with the least residues.
    Modular(Functions<u64>),
}

impl Results {
    /// With residues as integers, for code that is the same for both fields.
    pub fn into_rational(self) -> Functions<Rational> {
        match self {
            Self::Exact(functions) => functions,
            Self::Modular(functions) => functions.map(Rational::from),
        }
    }
}

/// Checked results, with their names and the report on the work.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) results: Results,
    pub(crate) variables: Vec<String>,
    pub(crate) rules: Option<Rules>,
    pub(crate) shape: Option<[usize; 2]>,
    pub(crate) notes: Vec<String>,
    pub(crate) report: Report,
}

impl Outcome {
    /// One function for each output.
    pub fn results(&self) -> &Results {
        &self.results
    }

    /// The same, without a copy.
    pub fn into_results(self) -> Results {
        self.results
    }

    /// The names of the results' variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// What the results are the coefficients of, if there are unknowns.
    pub fn rules(&self) -> Option<&Rules> {
        self.rules.as_ref()
    }

    /// The rows and columns of an echelon form, or the vectors of a null space and their length.
    pub fn shape(&self) -> Option<[usize; 2]> {
        self.shape
    }

    /// What was read in one of several possible ways. Show these to whoever wrote the text.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The probes, the time, the seed, and the chance that a wrong result has passed.
    pub fn report(&self) -> &Report {
        &self.report
    }
}
