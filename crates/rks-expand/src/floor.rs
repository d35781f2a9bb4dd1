//! A proven lower bound on the terms of a result, which refuses a hopeless job without a probe.

use rks_field::{Field, WordField};
use rks_lift::Rational;
use rks_slp::{Graph, Monomial, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::estimate::terms_of_power;
use crate::matchings;

/// Like terms have been added up, unless their coefficients have more bits than this.
const DISTINCT_BITS: u64 = 1024;

#[derive(Clone, Copy)]
struct Count {
    least: f64,
    most: f64,
    /// Whether all coefficients are positive, so that nothing cancels in a product of two such.
    is_positive: bool,
    /// A bit for each variable, modulo their number. If two have none in common, they share no variable.
    variables: u128,
}

/// For each output, its numerator or its denominator has at least this many terms.
pub(crate) fn least_terms(
    graph: &Graph,
    modulus: Option<WordField>,
    imaginary: Option<usize>,
) -> Vec<f64> {
    // Terms with the imaginary unit may cancel others.
    let is_unit = |power: &(u32, u64)| Some(power.0 as usize) == imaginary;
    let has_unit = |term: &Monomial| term.powers.iter().any(is_unit);
    let survives = |term: &Monomial| survives(&term.coefficient, modulus);
    let is_distinct = |term: &Monomial| term.coefficient.bits() <= DISTINCT_BITS && !has_unit(term);
    let is_positive = |term: &Monomial| !term.coefficient.is_negative() && !has_unit(term);
    let is_odd = modulus.is_none_or(|field| field.modulus() > 2);
    // `most` is infinite for what may be no polynomial, and all bounds that follow from it are 0.
    let unknown = Count {
        least: 0.0,
        most: f64::INFINITY,
        is_positive: false,
        variables: u128::MAX,
    };
    let mut room = Vec::new();
    let mut denominators = FxHashMap::default();
    let mut counts: Vec<Count> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let of = |id: u32| counts[id as usize];
        let mut has_only_polynomials = true;
        node.for_each_operand(|operand| has_only_polynomials &= of(operand).most.is_finite());
        let count = match *node {
            _ if !has_only_polynomials => unknown,
            Node::Terms(ref terms) => {
                let terms = terms.list_in(&mut room);
                let are_distinct = terms.iter().all(is_distinct);
                let surviving = terms.iter().filter(|term| are_distinct && survives(term));
                let powers = terms.iter().flat_map(|term| &term.powers);
                Count {
                    least: surviving.count() as f64,
                    most: terms.len() as f64,
                    is_positive: modulus.is_none()
                        && !terms.is_empty()
                        && terms.iter().all(is_positive),
                    variables: powers.fold(0, |bits, power| bits | 1 << (power.0 % u128::BITS)),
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
                    most: (a.most + b.most).min(f64::MAX),
                    variables: a.variables | b.variables,
                    is_positive,
                }
            }
            Node::Mul(a, b) => {
                let [a, b] = [a, b].map(of);
                let is_positive = a.is_positive && b.is_positive;
                let is_monomial = |count: Count| count.least == 1.0 && count.most == 1.0;
                let has_monomial = is_monomial(a) || is_monomial(b);
                Count {
                    variables: a.variables | b.variables,
                    least: match (has_monomial || a.variables & b.variables == 0, is_positive) {
                        (true, _) => (a.least * b.least).min(1e30),
                        (false, true) => a.least.max(b.least),
                        (false, false) => 0.0,
                    },
                    most: (a.most * b.most).min(f64::MAX),
                    is_positive,
                }
            }
            Node::Pow(base, exponent) => {
                let powers = |terms: f64| match terms {
                    0.0 => 0.0,
                    _ => terms_of_power(terms, exponent),
                };
                let count = of(base);
                // Products of independent monomials all differ, and their coefficients are multinomials.
                let free = match &graph.nodes[base as usize] {
                    Node::Terms(terms)
                        if count.least > 0.0
                            && modulus.is_none_or(|field| field.modulus() > exponent) =>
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
                    most: powers(count.most).min(f64::MAX),
                    ..count
                }
            }
            Node::Det(ref matrix) | Node::Solve(ref matrix, _) => {
                let is_kept = |term: &Monomial| survives(term) && !has_unit(term);
                let found = matchings::count(graph, matrix, &is_kept, is_odd);
                if let Node::Solve(_, width) = *node {
                    // A right side that is not zero gives no zero in the solution.
                    let side = |&(_, column, node): &(u32, u32, NodeId)| {
                        column
                            .checked_sub(matrix.size)
                            .filter(|_| of(node).least > 0.0)
                    };
                    let sides: FxHashSet<_> = matrix.entries.iter().filter_map(side).collect();
                    let irreducible = found.filter(|found| found.is_irreducible);
                    let terms = irreducible.map_or(0.0, |found| found.terms);
                    denominators.insert(counts.len() as NodeId, (terms, width, sides));
                    unknown
                } else {
                    Count {
                        least: found.map_or(0.0, |found| found.terms),
                        most: f64::MAX,
                        ..unknown
                    }
                }
            }
            _ => unknown,
        };
        counts.push(count);
    }
    let least = |&output: &NodeId| match graph.nodes[output as usize] {
        Node::Inv(divisor) => counts[divisor as usize].least,
        Node::Entry(solution, place) => match denominators.get(&solution) {
            Some((terms, width, sides)) if sides.contains(&(place % width)) => *terms,
            _ => 0.0,
        },
        _ => counts[output as usize].least,
    };
    graph.outputs.iter().map(least).collect()
}

fn survives(number: &Rational, modulus: Option<WordField>) -> bool {
    modulus.is_none_or(|field| {
        number
            .residue(&field)
            .is_some_and(|residue| !field.is_zero(residue))
    })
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
    let has_own = |term: &Monomial| marks(term).iter().any(|mark| occurrences[mark] == 1);
    let counts = |term: &&Monomial| survives(&term.coefficient, modulus) && has_own(term);
    terms.iter().filter(counts).count()
}
