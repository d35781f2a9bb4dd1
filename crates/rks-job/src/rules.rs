//! Results that are the coefficients of unknowns.

use std::collections::BTreeMap;

use rks_expr::{LinearForms, Program};
use rks_solve::Reduction;

/// One unknown, or one expression, as a combination of unknowns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The unknown, or `None` for an expression without a name.
    pub left_side: Option<String>,
    /// The name of an unknown, or `None` for the constant part, and the result that is its coefficient.
    pub terms: Vec<(Option<String>, usize)>,
}

/// What the results of a job with unknowns stand for.
#[derive(Clone, Debug)]
pub struct Rules {
    list: Vec<Rule>,
    rank: Option<usize>,
    free: Vec<String>,
}

impl Rules {
    pub(crate) fn of_forms(forms: &LinearForms) -> Self {
        let name = |unknown: usize| forms.unknowns()[unknown].clone();
        let term = |(unknown, result): (Option<usize>, _)| (unknown.map(name), result);
        let rule = |form: usize| Rule {
            left_side: forms.left_side(form).map(String::from),
            terms: forms.system().terms(form).map(term).collect(),
        };
        Self {
            list: (0..forms.system().equations()).map(rule).collect(),
            rank: None,
            free: Vec::new(),
        }
    }

    pub(crate) fn of_reduction(reduction: &Reduction<Program>, names: &[String]) -> Self {
        let name = |unknown: usize| names[unknown].clone();
        let zero = reduction.zero().iter();
        let mut rules = BTreeMap::from_iter(zero.map(|&unknown| (unknown, Vec::new())));
        for (result, entry) in reduction.entries().iter().enumerate() {
            let terms = rules.entry(entry.unknown()).or_default();
            terms.push((entry.of().map(name), result));
        }
        let rule = |(unknown, terms)| Rule {
            left_side: Some(name(unknown)),
            terms,
        };
        Self {
            list: rules.into_iter().map(rule).collect(),
            rank: Some(reduction.rank()),
            free: reduction.free().iter().copied().map(name).collect(),
        }
    }

    /// In the order of the text, or of the elimination. A rule without terms has the right side zero.
    pub fn list(&self) -> &[Rule] {
        &self.list
    }

    /// The rank, if they solve a system.
    pub fn rank(&self) -> Option<usize> {
        self.rank
    }

    /// A system's free unknowns that the rules have or that were asked for.
    pub fn free(&self) -> &[String] {
        &self.free
    }
}
