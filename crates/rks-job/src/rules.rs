//! Results that are the coefficients of unknowns.

use std::collections::BTreeMap;

use rks_expr::{LinearForms, Program};
use rks_field::sorting::inserted;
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
    /// The variable of a series, and the order of each result.
    series: Option<(String, Vec<i64>)>,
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
            series: None,
        }
    }

    /// The system has so many equations that only define `amplitudes`, and lacks the `absent` targets.
    pub(crate) fn of_reduction(
        reduction: &Reduction<Program>,
        names: &[String],
        amplitudes: usize,
        absent: Vec<String>,
    ) -> Self {
        let name = |unknown: usize| names[unknown].clone();
        let zero = reduction.zero().iter();
        let mut rules: BTreeMap<_, _> = inserted(zero.map(|&unknown| (unknown, Vec::new())));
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
            rank: Some(reduction.rank() - amplitudes),
            free: reduction
                .free()
                .iter()
                .copied()
                .map(name)
                .chain(absent)
                .collect(),
            series: None,
        }
    }

    /// The same `rules`, or else one for each result, once each result has become coefficients with these `orders`.
    pub(crate) fn of_series(rules: Option<Self>, variable: &str, orders: &[Vec<i64>]) -> Self {
        let alone = |result| Rule {
            left_side: None,
            terms: vec![(None, result)],
        };
        let mut rules = rules.unwrap_or_else(|| Self {
            list: (0..orders.len()).map(alone).collect(),
            rank: None,
            free: Vec::new(),
            series: None,
        });
        let mut starts = vec![0];
        orders
            .iter()
            .for_each(|own| starts.push(starts[starts.len() - 1] + own.len()));
        for rule in &mut rules.list {
            let terms = std::mem::take(&mut rule.terms).into_iter();
            rule.terms = terms
                .flat_map(|(of, result)| {
                    (starts[result]..starts[result + 1]).map(move |new| (of.clone(), new))
                })
                .collect();
        }
        rules.series = Some((variable.into(), orders.concat()));
        rules
    }

    /// For a series, its variable and the power of that which multiplies this result.
    pub fn order(&self, result: usize) -> Option<(&str, i64)> {
        let (variable, orders) = self.series.as_ref()?;
        Some((variable, *orders.get(result)?))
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
