//! What a job can do.

use crate::source::Source;

/// What a job does with its text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Operation {
    /// Expands each expression, or each output of a black box, to a quotient in lowest terms.
    Expand,
    /// Expands the determinant of each matrix.
    Determinants,
    /// Expands the entries of each matrix's inverse, in row order.
    Inverses,
    /// Finds the rank of each matrix, for general values of the variables. Modulo a prime too it is an exact result.
    Ranks,
    /// Expands the determinant of each matrix's first independent rows and columns. A note names them.
    MaximalMinors,
    /// Expands the entries of one matrix's reduced row echelon form, in row order.
    EchelonForm,
    /// Expands a basis of one matrix's null space: for each free column in turn, the vector with 1 there and 0 at
    /// the other free columns.
    NullSpace,
    /// Expands the coefficients of these unknowns, in expressions or rules that are linear in them.
    Collect(Vec<String>),
    /// Gives each unknown of a linear system that can be eliminated in terms of those that stay free.
    Solve(Box<Unknowns>),
    /// Multiplies all expressions, which must be polynomials.
    Product,
    /// Finds the GCD of all expressions, which must be polynomials.
    Gcd,
}

/// The unknowns of a system, and which to solve for. Each list is a text of names.
#[derive(Clone, Debug, Default)]
pub struct Unknowns {
    pub(crate) names: Vec<String>,
    pub(crate) targets: Option<Source>,
    pub(crate) order: Option<Source>,
    pub(crate) masters: Option<Source>,
    pub(crate) chooses_masters: bool,
}

impl Unknowns {
    /// Each of `names` stands for itself and for all its indexed forms. A text in Kira's format needs none.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            names: names.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// Solves only for these.
    #[must_use]
    pub fn targets(mut self, list: impl Into<Option<Source>>) -> Self {
        self.targets = list.into();
        self
    }

    /// Eliminates in this order, after any that it lacks.
    #[must_use]
    pub fn order(mut self, list: impl Into<Option<Source>>) -> Self {
        self.order = list.into();
        self
    }

    /// Keeps these free if it can.
    #[must_use]
    pub fn masters(mut self, list: impl Into<Option<Source>>) -> Self {
        self.masters = list.into();
        self
    }

    /// Chooses the free unknowns so that the rules are small, starting from the order and the masters that are
    /// given. A note lists the choice.
    #[must_use]
    pub fn choose_masters(mut self) -> Self {
        self.chooses_masters = true;
        self
    }
}

impl From<Unknowns> for Operation {
    fn from(unknowns: Unknowns) -> Self {
        Self::Solve(Box::new(unknowns))
    }
}
