//! The choices that decide how a text is read.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The part of a name before its indices.
pub(crate) fn head(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or(name)
}

/// The rest of it.
pub(crate) fn index_part(name: &str) -> &str {
    &name[head(name).len()..]
}

/// What the text's results stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Each is itself.
    #[default]
    Values,
    /// Each matrix stands for its determinant.
    Determinants,
    /// Each matrix stands for the entries of its inverse.
    Inverses,
    /// Each matrix stands for its rank.
    Ranks,
    /// Each matrix stands for the determinant of its first independent rows and columns.
    MaximalMinors,
    /// The one matrix stands for its reduced row echelon form.
    EchelonForm,
    /// The one matrix stands for a basis of its null space.
    NullSpace,
    /// Each result is linear in the unknowns, and is zero.
    Equations,
    /// Each result is linear in the unknowns, and may be the right side of a rule.
    Combinations,
    /// Equations in Kira's format.
    Kira,
    /// Equations in whichever of the two forms the text and the unknowns suggest.
    System,
}

impl Purpose {
    /// Whether bare tables are matrices.
    pub(crate) fn expects_matrices(self) -> bool {
        matches!(
            self,
            Self::Determinants
                | Self::Inverses
                | Self::Ranks
                | Self::MaximalMinors
                | Self::EchelonForm
                | Self::NullSpace
        )
    }
}

/// How a text is read.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The declared variables, in order.
    pub variables: Option<Vec<String>>,
    /// The names whose calls are variables, whatever their arguments.
    pub functions: Vec<String>,
    /// The variable that is a square root of −1.
    pub imaginary: Option<String>,
    /// Each stands for itself and for all its indexed forms.
    pub unknowns: Vec<String>,
    /// What the results stand for.
    pub purpose: Purpose,
    /// Whether the end of the text cannot be missing.
    pub is_complete: bool,
    /// Names, each with the text that replaces it.
    pub values: Vec<(String, String)>,
    /// Further unknowns of a system, each with the sum of others that it is.
    pub combinations: Vec<(String, String)>,
    /// Equations that hold among the variables.
    pub relations: Vec<String>,
    /// The field and the budget of ranks.
    pub zero_tests: rks_slp::ZeroTests,
}

impl Options {
    /// The same with the names of the combinations before these `unknowns`.
    pub(crate) fn with_unknowns(
        &self,
        unknowns: impl IntoIterator<Item = String>,
        purpose: Purpose,
    ) -> Self {
        let names = self.combinations.iter().map(|(name, _)| name.clone());
        Self {
            unknowns: names.chain(unknowns).collect(),
            purpose,
            ..self.clone()
        }
    }

    /// For each of `names`, the place of the first listed unknown that stands for it.
    pub(crate) fn families(&self, names: &IndexSet<String, FxBuildHasher>) -> Vec<Option<usize>> {
        let unknowns = self.unknowns.iter().map(String::as_str);
        let places: FxHashMap<_, _> = unknowns.zip(0..self.unknowns.len()).rev().collect();
        let place = |key: &str| places.get(key).copied();
        let family = |name: &String| place(name).into_iter().chain(place(head(name))).min();
        names.iter().map(family).collect()
    }
}
