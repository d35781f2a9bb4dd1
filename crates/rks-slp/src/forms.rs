//! Polynomials that can be read off the program without a probe.

use rks_poly::{Layout, Monomials, Polynomial};
use rks_rational::Rational;

use crate::graph::{Graph, Matrix, Node, NodeId};
use crate::term_list::Monomial;

/// A divisor is multiplied out only if that takes at most this many operations on terms.
const EXPANSION_BUDGET: usize = 1 << 12;
/// And only if it has at most this many levels of operations, and no exponent above it.
const EXPANSION_DEPTH: usize = 64;

impl Graph {
    /// The polynomial of a node that is a sum of terms.
    pub fn sum_of_terms(&self, node: NodeId) -> Option<Polynomial<Rational>> {
        match &self.nodes[node as usize] {
            Node::Terms(terms) => Some(self.polynomial(&terms.list())),
            _ => None,
        }
    }

    /// The nodes of a numerator and a denominator that are both sums of terms. `None` stands for 1.
    pub fn sides(&self, node: NodeId) -> Option<[Option<NodeId>; 2]> {
        let is_sum = |node: NodeId| matches!(self.nodes[node as usize], Node::Terms(_));
        let inverted_sum = |node: NodeId| match self.nodes[node as usize] {
            Node::Inv(divisor) if is_sum(divisor) => Some(divisor),
            _ => None,
        };
        match self.nodes[node as usize] {
            Node::Terms(_) => Some([Some(node), None]),
            Node::Mul(top, inverse) | Node::Mul(inverse, top) if is_sum(top) => {
                Some([Some(top), Some(inverted_sum(inverse)?)])
            }
            _ => Some([None, Some(inverted_sum(node)?)]),
        }
    }

    /// All entries of `matrix` and its `width` right sides in row order, if they are integers of at most these
    /// `bits`. With right sides, each row is first multiplied by its denominators, which changes no solution.
    pub fn integers(&self, matrix: &Matrix, width: u32, bits: u32) -> Option<Vec<i64>> {
        let stride = (matrix.size + width) as usize;
        let mut entries = vec![0; matrix.size as usize * stride];
        let mut room = Vec::new();
        let mut number = |&(.., node): &(u32, u32, NodeId)| match &self.nodes[node as usize] {
            Node::Terms(terms) => match terms.list_in(&mut room) {
                [term] if term.powers.is_empty() => Some(term.coefficient.clone()),
                _ => None,
            },
            _ => None,
        };
        for row in matrix.entries.chunk_by(|a, b| a.0 == b.0) {
            let numbers: Vec<_> = row.iter().map(&mut number).collect::<Option<_>>()?;
            let mut scale = Rational::ONE;
            for fraction in numbers
                .iter()
                .filter(|number| width > 0 && !number.is_integer())
            {
                scale = &scale * &(&scale * fraction).denominator().into();
            }
            for (&(row, column, _), number) in row.iter().zip(&numbers) {
                let integer = (&scale * number)
                    .to_i64()
                    .filter(|entry| entry.unsigned_abs() >> bits == 0);
                entries[row as usize * stride + column as usize] = integer?;
            }
        }
        Some(entries)
    }

    /// The factors of all that the program divides by, as far as they are sums of terms or small.
    pub fn divisors(&self) -> Vec<Polynomial<Rational>> {
        let mut is_divisor = vec![false; self.nodes.len()];
        let mut divisors = Vec::new();
        for (id, node) in self.nodes.iter().enumerate().rev() {
            match node {
                Node::Inv(divisor) => is_divisor[*divisor as usize] = true,
                _ if !is_divisor[id] => {}
                Node::Mul(..) | Node::Pow(..) => {
                    node.for_each_operand(|factor| is_divisor[factor as usize] = true)
                }
                Node::Terms(terms) => divisors.push(self.polynomial(&terms.list())),
                _ => {
                    divisors.extend(self.multiplied_out(id as NodeId, 0, &mut { EXPANSION_BUDGET }))
                }
            }
        }
        divisors.retain(|divisor| divisor.len() > 1);
        divisors.reverse();
        divisors
    }

    fn multiplied_out(
        &self,
        node: NodeId,
        depth: usize,
        budget: &mut usize,
    ) -> Option<Polynomial<Rational>> {
        let operand = |node: NodeId, budget: &mut usize| {
            *budget = budget.checked_sub(1).filter(|_| depth < EXPANSION_DEPTH)?;
            self.multiplied_out(node, depth + 1, budget)
        };
        let product = |a: &Polynomial<Rational>, b: &Polynomial<Rational>, budget: &mut usize| {
            *budget = budget.checked_sub(a.len().saturating_mul(b.len()))?;
            let degree = |side: &Polynomial<Rational>| *side.degrees().total().end();
            let bits = |side: &Polynomial<Rational>| {
                let bits = side.coefficients().iter().map(Rational::bits);
                bits.max().unwrap_or(0)
            };
            let is_small = degree(a) + degree(b) <= EXPANSION_BUDGET as u128
                && bits(a) + bits(b) <= EXPANSION_BUDGET as u64;
            is_small.then(|| a * b)
        };
        match self.nodes[node as usize] {
            Node::Terms(ref terms) => {
                *budget = budget.checked_sub(terms.len())?;
                Some(self.polynomial(&terms.list()))
            }
            Node::Add(a, b) => Some(operand(a, budget)? + operand(b, budget)?),
            Node::Sub(a, b) => Some(operand(a, budget)? - operand(b, budget)?),
            Node::Mul(a, b) => product(&operand(a, budget)?, &operand(b, budget)?, budget),
            Node::Pow(base, exponent) if exponent <= EXPANSION_DEPTH as u64 => {
                let base = operand(base, budget)?;
                let one = Polynomial::constant(Rational::ONE, self.variables);
                (0..exponent).try_fold(one, |power, _| product(&power, &base, budget))
            }
            _ => None,
        }
    }

    fn polynomial(&self, terms: &[Monomial]) -> Polynomial<Rational> {
        let mut highest = vec![0; self.variables];
        for &(variable, exponent) in terms.iter().flat_map(|term| &term.powers) {
            highest[variable as usize] = exponent.max(highest[variable as usize]);
        }
        in_layout(terms, Layout::new(&highest))
    }
}

/// The sum of these terms, in a layout that has room for them.
pub fn in_layout(terms: &[Monomial], layout: Layout) -> Polynomial<Rational> {
    let mut words = vec![0; terms.len() * layout.words()];
    for (packed, term) in words.chunks_exact_mut(layout.words()).zip(terms) {
        for &(variable, exponent) in &term.powers {
            layout.add(packed, variable as usize, exponent);
        }
    }
    let coefficients: Vec<Rational> = terms.iter().map(|term| term.coefficient.clone()).collect();
    let monomials = Monomials::from_packed(layout, words);
    Polynomial::collect(&monomials, &coefficients, |a, b| a + b, Rational::is_zero)
}
