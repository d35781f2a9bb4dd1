//! A proven lower bound on the terms of a result, which refuses a hopeless power without a probe.

use rks_field::{Field, WordField};
use rustc_hash::FxHashMap;

use super::estimate::binomial;
use crate::graph::{Graph, Node};
use crate::term_list::Monomial;

#[derive(Clone, Copy)]
struct Count {
    least: f64,
    most: f64,
    /// Whether all coefficients are positive, so that nothing cancels in a product of two such.
    is_positive: bool,
}

/// At least one output has this many terms. The graph is that of polynomials.
pub(super) fn least_terms(graph: &Graph, modulus: Option<WordField>) -> f64 {
    let mut counts: Vec<Count> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let of = |id: u32| counts[id as usize];
        let count = match *node {
            Node::Terms(ref terms) => {
                let terms = terms.list();
                Count {
                    least: if independent(&terms[..terms.len().min(2)], modulus) == terms.len() {
                        terms.len() as f64
                    } else {
                        0.0
                    },
                    most: terms.len() as f64,
                    is_positive: modulus.is_none()
                        && !terms.is_empty()
                        && terms.iter().all(|term| !term.coefficient.is_negative()),
                }
            }
            Node::Add(a, b) | Node::Sub(a, b) => {
                let [a, b] = [a, b].map(of);
                let is_positive = a.is_positive && b.is_positive && matches!(node, Node::Add(..));
                Count {
                    least: if is_positive {
                        a.least.max(b.least)
                    } else {
                        (a.least - b.most).max(b.least - a.most).max(0.0)
                    },
                    most: a.most + b.most,
                    is_positive,
                }
            }
            Node::Mul(a, b) => {
                let [a, b] = [a, b].map(of);
                let is_positive = a.is_positive && b.is_positive;
                let has_monomial = [a, b]
                    .iter()
                    .any(|count| count.least == 1.0 && count.most == 1.0);
                Count {
                    least: match (has_monomial, is_positive) {
                        (true, _) => a.least * b.least,
                        (false, true) => a.least.max(b.least),
                        (false, false) => 0.0,
                    },
                    most: (a.most * b.most).min(f64::MAX),
                    is_positive,
                }
            }
            Node::Pow(base, exponent) => {
                let powers = |terms: f64| {
                    if terms == 0.0 {
                        0.0
                    } else {
                        binomial(exponent as f64 + terms - 1.0, terms - 1.0)
                    }
                };
                let count = of(base);
                // Products of independent monomials all differ, and their coefficients are multinomials.
                let free = match &graph.nodes[base as usize] {
                    Node::Terms(terms)
                        if modulus.is_none_or(|field| field.modulus() > exponent) =>
                    {
                        independent(&terms.list(), modulus) as f64
                    }
                    _ => 0.0,
                };
                Count {
                    least: if free == count.most || count.is_positive {
                        powers(free).min(1e30)
                    } else {
                        0.0
                    },
                    most: powers(count.most),
                    ..count
                }
            }
            _ => Count {
                least: 0.0,
                most: f64::INFINITY,
                is_positive: false,
            },
        };
        counts.push(count);
    }
    graph
        .outputs
        .iter()
        .map(|&output| counts[output as usize].least)
        .fold(0.0, f64::max)
}

/// How many of the terms do not vanish and have a variable of their own, or are the one constant.
fn independent(terms: &[Monomial], modulus: Option<WordField>) -> usize {
    let mut occurrences = FxHashMap::<Option<u32>, usize>::default();
    let marks = |term: &Monomial| {
        let variables = term.powers.iter().map(|&(variable, _)| Some(variable));
        variables
            .chain(term.powers.is_empty().then_some(None))
            .collect::<Vec<_>>()
    };
    for mark in terms.iter().flat_map(marks) {
        *occurrences.entry(mark).or_default() += 1;
    }
    let vanishes = |term: &Monomial| {
        modulus.is_some_and(|field| {
            term.coefficient
                .residue(&field)
                .is_none_or(|residue| field.is_zero(residue))
        })
    };
    terms
        .iter()
        .filter(|term| !vanishes(term) && marks(term).iter().any(|mark| occurrences[mark] == 1))
        .count()
}
