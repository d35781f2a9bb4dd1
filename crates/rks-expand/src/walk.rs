//! Direct arithmetic on a graph, written once for polynomials and for estimates of them.
//!
//! Every operation becomes sums of products: a chain of sums is one, a power is a product for each
//! factor, a determinant is expanded by minors, and a system is solved by Cramer's rule.
//! Fractions are not cancelled on the way.

use std::collections::BTreeMap;
use std::rc::Rc;

use rks_slp::determinant::{self, Expansion};
use rks_slp::{Graph, Matrix, Monomial, Node, NodeId};

use crate::cramer::IntegerSystem;
use crate::dixon::IntegerMatrix;
use crate::miller::LinePower;
use crate::minors::{Columns, minors};
use crate::terms::Terms;

pub(crate) struct Fraction<V> {
    pub numerator: Rc<V>,
    /// `None` stands for 1.
    pub denominator: Option<Rc<V>>,
}

impl<V> Clone for Fraction<V> {
    fn clone(&self) -> Self {
        Self {
            numerator: Rc::clone(&self.numerator),
            denominator: self.denominator.clone(),
        }
    }
}

impl<V> Fraction<V> {
    fn whole(numerator: impl Into<Rc<V>>) -> Self {
        Self {
            numerator: numerator.into(),
            denominator: None,
        }
    }

    fn new(numerator: Rc<V>, denominator: Rc<V>) -> Self {
        Self {
            numerator,
            denominator: Some(denominator),
        }
    }
}

struct Walk<'a, T: Terms> {
    graph: &'a Graph,
    terms: &'a mut T,
    one: Rc<T::Value>,
    /// How often each node is still needed. Its value is dropped after the last use.
    uses: Vec<u32>,
    /// The sums and products that only one sum uses. That takes them apart.
    is_absorbed: Vec<bool>,
    values: Vec<Option<Fraction<T::Value>>>,
    /// The entries of each solution, in row order.
    solutions: BTreeMap<NodeId, Vec<Fraction<T::Value>>>,
    fraction_sums: usize,
}

/// The value of each output, and the number of sums that have multiplied denominators. A monomial does not
/// count, as it adds no terms.
pub(crate) type Walked<V> = (Vec<Fraction<V>>, usize);

pub(crate) fn walk<T: Terms>(graph: &Graph, terms: &mut T) -> Option<Walked<T::Value>> {
    let uses = graph.uses();
    let mut is_absorbed = vec![false; graph.nodes.len()];
    for node in &graph.nodes {
        if let Node::Add(..) | Node::Sub(..) = node {
            node.for_each_operand(|id| {
                let is_part = matches!(
                    graph.nodes[id as usize],
                    Node::Add(..) | Node::Sub(..) | Node::Mul(..)
                );
                is_absorbed[id as usize] = is_part && uses[id as usize] == 1;
            });
        }
    }
    let mut walk = Walk {
        graph,
        one: Rc::new(terms.leaf(&[Monomial::one()])?),
        terms,
        uses,
        is_absorbed,
        values: Vec::with_capacity(graph.nodes.len()),
        solutions: BTreeMap::new(),
        fraction_sums: 0,
    };
    for (id, node) in graph.nodes.iter().enumerate() {
        let is_needed = walk.uses[id] > 0 && !walk.is_absorbed[id];
        let value = if is_needed {
            Some(walk.value(node)?)
        } else {
            None
        };
        walk.values.push(value);
    }
    let outputs = graph.outputs.iter().map(|&output| walk.take(output));
    Some((outputs.collect(), walk.fraction_sums))
}

impl<T: Terms> Walk<'_, T> {
    fn take(&mut self, id: NodeId) -> Fraction<T::Value> {
        let id = id as usize;
        self.uses[id] -= 1;
        let value = match self.uses[id] {
            0 => self.values[id].take(),
            _ => self.values[id].clone(),
        };
        value.expect("every use was counted")
    }

    fn value(&mut self, node: &Node) -> Option<Fraction<T::Value>> {
        Some(match *node {
            Node::Terms(ref terms) => Fraction::whole(self.terms.leaf(&terms.list())?),
            Node::Add(a, b) => self.sum(vec![(false, a), (false, b)])?,
            Node::Sub(a, b) => self.sum(vec![(false, a), (true, b)])?,
            Node::Mul(a, b) => {
                let factors = [a, b].map(|id| self.take(id));
                self.product(factors)?
            }
            Node::Pow(base, exponent)
                if !self.terms.is_modular()
                    && let Some(power) = LinePower::of(self.graph, base, exponent) =>
            {
                self.take(base);
                Fraction::whole(self.terms.line_power(&power)?)
            }
            Node::Pow(base, exponent) => {
                let base = self.take(base);
                Fraction {
                    numerator: self.power(&base.numerator, exponent)?,
                    denominator: match &base.denominator {
                        Some(denominator) => Some(self.power(denominator, exponent)?),
                        None => None,
                    },
                }
            }
            Node::Inv(divisor) => {
                let divisor = self.take(divisor);
                Fraction::new(self.or_one(divisor.denominator), divisor.numerator)
            }
            Node::Det(ref matrix) => self.determinant(matrix)?,
            Node::Resultant(_) => return None,
            Node::Solve(ref matrix, width) => {
                let solution = self.solution(matrix, width)?;
                self.solutions.insert(self.values.len() as NodeId, solution);
                Fraction::whole(self.terms.leaf(&[])?)
            }
            Node::Entry(solution, place) => self.solutions[&solution][place as usize].clone(),
        })
    }

    fn or_one(&self, side: Option<Rc<T::Value>>) -> Rc<T::Value> {
        side.unwrap_or_else(|| Rc::clone(&self.one))
    }

    fn times(&mut self, a: &Rc<T::Value>, b: &Rc<T::Value>) -> Option<Rc<T::Value>> {
        for (one, other) in [(a, b), (b, a)] {
            if Rc::ptr_eq(one, &self.one) {
                return Some(Rc::clone(other));
            }
        }
        self.terms.sum_of_products(&[(false, [a, b])]).map(Rc::new)
    }

    fn product(&mut self, [a, b]: [Fraction<T::Value>; 2]) -> Option<Fraction<T::Value>> {
        Some(Fraction {
            numerator: self.times(&a.numerator, &b.numerator)?,
            denominator: match (a.denominator, b.denominator) {
                (Some(a), Some(b)) => Some(self.times(&a, &b)?),
                (a, b) => a.or(b),
            },
        })
    }

    /// Squaring pays only for a monomial. A sum's powers grow so fast that one factor at a time is cheaper.
    fn power(&mut self, base: &Rc<T::Value>, exponent: u64) -> Option<Rc<T::Value>> {
        if self.terms.is_monomial(base) {
            return rks_field::binary_power(base, exponent, |a, b| self.times(a, b).ok_or(())).ok();
        }
        let mut power = Rc::clone(base);
        for exponent in 2..=exponent {
            power = Rc::new(self.terms.next_power(&power, base, exponent)?);
        }
        Some(power)
    }

    /// The sum of these nodes, each of which may be subtracted.
    fn sum(&mut self, mut parts: Vec<(bool, NodeId)>) -> Option<Fraction<T::Value>> {
        let mut products = Vec::new();
        let mut fractions = Vec::new();
        while let Some((is_subtracted, id)) = parts.pop() {
            let factors = match self.graph.nodes[id as usize] {
                _ if !self.is_absorbed[id as usize] => {
                    [self.take(id), Fraction::whole(Rc::clone(&self.one))]
                }
                Node::Mul(a, b) => [a, b].map(|id| self.take(id)),
                ref sum @ (Node::Add(a, b) | Node::Sub(a, b)) => {
                    let is_difference = matches!(sum, Node::Sub(..));
                    parts.extend([(is_subtracted, a), (is_subtracted != is_difference, b)]);
                    continue;
                }
                _ => unreachable!("only sums and products are absorbed"),
            };
            if factors.iter().all(|factor| factor.denominator.is_none()) {
                products.push((is_subtracted, factors.map(|factor| factor.numerator)));
            } else {
                fractions.push((is_subtracted, factors));
            }
        }
        let products: Vec<_> = products
            .iter()
            .map(|(sign, [a, b])| (*sign, [&**a, &**b]))
            .collect();
        let mut sum = Fraction::<T::Value>::whole(self.terms.sum_of_products(&products)?);
        for (is_subtracted, factors) in fractions {
            let term = self.product(factors)?;
            self.count_fraction(term.denominator.as_deref());
            let [own, other] = [sum.denominator, term.denominator].map(|side| self.or_one(side));
            let crossed = [
                (false, [&*sum.numerator, &other]),
                (is_subtracted, [&term.numerator, &own]),
            ];
            let numerator = Rc::new(self.terms.sum_of_products(&crossed)?);
            sum = Fraction::new(numerator, self.times(&own, &other)?);
        }
        Some(sum)
    }

    fn count_fraction(&mut self, denominator: Option<&T::Value>) {
        self.fraction_sums +=
            usize::from(denominator.is_some_and(|side| !self.terms.is_monomial(side)));
    }

    /// The minors of a matrix, with any further columns, once each row has been multiplied by its
    /// denominators; and those.
    fn cleared_minors(&mut self, matrix: &Matrix) -> Option<Cleared<T::Value>> {
        let mut rows = vec![Vec::new(); matrix.size as usize];
        let mut denominators = Vec::new();
        for entries in matrix.entries.chunk_by(|a, b| a.0 == b.0) {
            let fractions: Vec<_> = entries.iter().map(|entry| self.take(entry.2)).collect();
            let mut distinct = Vec::<Rc<T::Value>>::new();
            for denominator in fractions.iter().flat_map(|entry| &entry.denominator) {
                if !distinct.iter().any(|known| Rc::ptr_eq(known, denominator)) {
                    self.count_fraction(Some(denominator));
                    distinct.push(Rc::clone(denominator));
                }
            }
            for (&(row, column, _), fraction) in entries.iter().zip(fractions) {
                let mut numerator = fraction.numerator;
                let own = fraction.denominator.as_ref();
                for other in &distinct {
                    if !own.is_some_and(|own| Rc::ptr_eq(own, other)) {
                        numerator = self.times(&numerator, other)?;
                    }
                }
                rows[row as usize].push((1 << column, numerator));
            }
            denominators.extend(distinct);
        }
        Some((minors(self.terms, rows)?, denominators))
    }

    fn determinant(&mut self, matrix: &Matrix) -> Option<Fraction<T::Value>> {
        match determinant::expansion(self.graph, matrix, 0)? {
            Expansion::Dixon(entries) => {
                let matrix = IntegerMatrix::new(entries);
                self.terms.integer_determinant(&matrix).map(Fraction::whole)
            }
            Expansion::Minors => self.by_minors(matrix),
        }
    }

    fn by_minors(&mut self, matrix: &Matrix) -> Option<Fraction<T::Value>> {
        let (minors, denominators) = self.cleared_minors(matrix)?;
        let minor = minors.into_values().next();
        let mut determinant = Fraction::whole(minor.or_else(|| self.terms.leaf(&[]))?);
        for factor in denominators {
            let reciprocal = Fraction::new(Rc::clone(&self.one), factor);
            determinant = self.product([determinant, reciprocal])?;
        }
        Some(determinant)
    }

    /// By Cramer's rule, in row order.
    fn solution(&mut self, matrix: &Matrix, width: u32) -> Option<Vec<Fraction<T::Value>>> {
        if !self.terms.is_modular()
            && let Some(system) = IntegerSystem::of(self.graph, matrix, width)
        {
            matrix
                .entries
                .iter()
                .for_each(|entry| drop(self.take(entry.2)));
            return Some(
                self.terms
                    .integer_solution(&system)?
                    .into_iter()
                    .map(Fraction::whole)
                    .collect(),
            );
        }
        let Expansion::Minors = determinant::expansion(self.graph, matrix, width)? else {
            return None;
        };
        let (mut minors, _) = self.cleared_minors(matrix)?;
        let square: Columns = (1 << matrix.size) - 1;
        let determinant = Rc::new(minors.remove(&square)?);
        let negated = [(true, [&*determinant, &self.one])];
        let negated = Rc::new(self.terms.sum_of_products(&negated)?);
        let mut solution = Vec::new();
        for row in 0..matrix.size {
            // The right side comes last in its minor, and has to pass the later columns to reach its place.
            let is_odd = (matrix.size - row) % 2 == 1;
            let denominator = if is_odd { &determinant } else { &negated };
            for side in matrix.size..matrix.size + width {
                solution.push(match minors.remove(&(square ^ (1 << row) | (1 << side))) {
                    Some(minor) => Fraction::new(Rc::new(minor), Rc::clone(denominator)),
                    None => Fraction::whole(self.terms.leaf(&[])?),
                });
            }
        }
        Some(solution)
    }
}

type Cleared<V> = (BTreeMap<Columns, V>, Vec<Rc<V>>);
