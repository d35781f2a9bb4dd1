//! What a job gives back to Python.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyo3::prelude::*;
use rks_arith::Rationals;
use rks_field::WordField;
use rks_job::{Factored, Rules};

use crate::quotient::Quotient;

/// The results of a job, and the report on them.
#[derive(Default)]
#[pyclass(frozen, get_all, module = "pyrks._core")]
pub struct Outcome {
    pub results: Vec<Quotient>,
    pub variables: Vec<String>,
    pub notes: Vec<String>,
    /// For a system, the unknown that each result helps to express, and the free one that it multiplies.
    pub entries: Vec<(String, Option<String>)>,
    /// The unknowns that are zero, and the rank.
    pub zero: Vec<String>,
    pub rank: usize,
    /// For factors, the power of each. The constant of a factorization comes before its factors, and has 0.
    pub exponents: Vec<i128>,
    /// The rows and columns of an echelon form or a basis.
    pub shape: Option<[usize; 2]>,
    probes: u64,
    seed: u64,
    seconds: f64,
    error_bound: f64,
    checkpoint_hits: u64,
}

impl Outcome {
    /// Coefficients modulo a prime are the least residues. Of a factored result it has the factors.
    pub fn new(outcome: rks_job::Outcome, field: Option<WordField>) -> Self {
        let report = outcome.report();
        let mut converted = Self {
            variables: outcome.variables().to_vec(),
            notes: outcome.notes().to_vec(),
            rank: outcome.rules().and_then(Rules::rank).unwrap_or(0),
            shape: outcome.shape(),
            probes: report.probes,
            seed: report.seed,
            seconds: report.elapsed.as_secs_f64(),
            error_bound: report.error_bound,
            checkpoint_hits: report.checkpoint_hits,
            ..Self::default()
        };
        let mut entries = BTreeMap::new();
        for rule in outcome.rules().map_or(&[][..], Rules::list) {
            let unknown = rule.left_side.clone().unwrap_or_default();
            for (of, result) in &rule.terms {
                entries.insert(*result, (unknown.clone(), of.clone()));
            }
            if rule.terms.is_empty() {
                converted.zero.push(unknown);
            }
        }
        converted.entries = entries.into_values().collect();
        let functions = outcome.into_results().into_rational();
        let mut factors = Vec::new();
        for product in functions.irreducible() {
            let unit = Rationals::polynomial(
                converted.variables.len(),
                [(product.unit().clone(), vec![0; converted.variables.len()])],
            );
            for (factor, exponent) in [(&unit, 0)].into_iter().chain(product.factors()) {
                factors.push(factor.clone().into());
                converted.exponents.push(exponent.into());
            }
        }
        let (mut results, factored) = functions.into_parts();
        results.extend(factors);
        for (factor, exponent) in factored.iter().flat_map(Factored::factors) {
            if !factor.monomials().are_constant() {
                results.push(factor.clone().into());
                converted.exponents.push(exponent.into());
            }
        }
        let quotient = |function| Quotient {
            function: Arc::new(function),
            field,
        };
        converted.results = results.into_iter().map(quotient).collect();
        converted
    }
}
