//! The choices that decide how a text is read.

/// The part of a name before its indices.
pub(crate) fn head(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or(name)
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
        matches!(self, Self::Determinants | Self::Inverses)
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
}

impl Options {
    /// For each of `names`, the place of the first listed unknown that stands for it.
    pub(crate) fn families<'a>(
        &self,
        names: impl Iterator<Item = &'a String>,
    ) -> Vec<Option<usize>> {
        let places: rustc_hash::FxHashMap<&str, usize> = self
            .unknowns
            .iter()
            .enumerate()
            .rev()
            .map(|(place, name)| (name.as_str(), place))
            .collect();
        let family = |name: &String| {
            [name, head(name)]
                .iter()
                .filter_map(|key| places.get(key).copied())
                .min()
        };
        names.map(family).collect()
    }
}
