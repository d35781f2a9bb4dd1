//! The arithmetic that builds a graph. Monomials and their sums are folded; all else becomes a node.

use num_traits::ToPrimitive;
use rks_rational::Rational;

use crate::atoms::Atoms;
use crate::derivatives::Derivatives;
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{GraphBuilder, Matrix, Node, NodeId};
use crate::sum::{FOLDED_BITS, Sum};
use crate::term_list::{LARGEST_DEGREE, Monomial, Powers, TermList};
use crate::zero_tests::ZeroTests;

/// For the same reason as with [`FOLDED_BITS`], a longer monomial is not raised to a power or copied in place.
const FOLDED_POWERS: usize = 16;

fn is_short(term: &Monomial) -> bool {
    term.powers.len() <= FOLDED_POWERS && term.coefficient.bits() <= FOLDED_BITS
}

/// A value while the graph is built.
#[derive(Clone, Debug)]
pub enum Scalar {
    /// A monomial, which is no node yet.
    Term(Monomial),
    /// A sum that may still grow.
    Sum(Box<Sum>),
    /// Any other.
    Node(NodeId),
}

impl Scalar {
    /// A number.
    #[inline]
    pub fn constant(coefficient: Rational) -> Self {
        Self::Term(Monomial::constant(coefficient))
    }

    /// The variable with this number.
    #[inline]
    pub fn variable(name: u32) -> Self {
        Self::Term(Monomial {
            coefficient: Rational::ONE,
            powers: Powers::from_slice(&[(name, 1)]),
        })
    }

    /// The number, if it is one.
    pub fn as_constant(&self) -> Option<&Rational> {
        match self {
            Self::Term(term) if term.powers.is_empty() => Some(&term.coefficient),
            _ => None,
        }
    }
}

/// Builds a graph. Each operation takes the `offset` in the text at which it stands, or is at fault.
#[derive(Default)]
pub struct Algebra {
    /// The nodes so far.
    pub graph: GraphBuilder,
    /// The name of the imaginary unit, if the text has it.
    pub imaginary: Option<u32>,
    /// The variables that count only if a result has them, such as one that a resultant has eliminated.
    pub eliminated: Vec<u32>,
    /// The variables that are functions of others.
    pub atoms: Atoms,
    /// The field and the budget of ranks.
    pub zero_tests: ZeroTests,
    pub(crate) derivatives: Derivatives,
}

impl Algebra {
    /// The value of a node. A small constant comes back as one, so that it can be an exponent.
    pub fn scalar(&self, id: NodeId) -> Scalar {
        match self.monomial(id) {
            _ if self.is_zero(id) => Scalar::constant(Rational::ZERO),
            Scalar::Term(term) if term.powers.is_empty() => Scalar::Term(term),
            _ => Scalar::Node(id),
        }
    }

    /// The value in a form that is cheap to copy: a short monomial or a node.
    pub fn seal(&mut self, value: Scalar, offset: u32) -> Parsed<Scalar> {
        let sum = match value {
            Scalar::Sum(sum) => sum,
            Scalar::Term(ref term) if !is_short(term) => {
                return self.node(value, offset).map(Scalar::Node);
            }
            _ => return Ok(value),
        };
        let rest = sum.rest;
        let mut terms = sum.into_terms();
        if rest.is_none() && terms.len() <= 1 {
            let term = terms.pop().unwrap_or(Monomial::constant(Rational::ZERO));
            return self.seal(Scalar::Term(term), offset);
        }
        let terms = (!terms.is_empty()).then(|| self.graph.add(Node::Terms(terms.into()), offset));
        Ok(Scalar::Node(match (rest, terms) {
            (Some(rest), Some(terms)) => self.graph.add(Node::Add(rest, terms), offset),
            (rest, terms) => rest.or(terms).expect("an empty sum became a constant"),
        }))
    }

    /// The value as a node.
    pub fn node(&mut self, value: Scalar, offset: u32) -> Parsed<NodeId> {
        match self.close(value, offset)? {
            Scalar::Node(id) => Ok(id),
            Scalar::Term(mut term) => self.leaf(&mut term, offset),
            Scalar::Sum(_) => unreachable!("sums were closed"),
        }
    }

    /// The node of one term.
    #[inline]
    pub fn leaf(&mut self, term: &mut Monomial, offset: u32) -> Parsed<NodeId> {
        term.normalize(offset)?;
        let terms = if term.coefficient.is_zero() {
            TermList::ZERO
        } else {
            std::slice::from_ref(term).into()
        };
        Ok(self.graph.add(Node::Terms(terms), offset))
    }

    /// Ends a sum, and leaves a monomial of any length as it is.
    fn close(&mut self, value: Scalar, offset: u32) -> Parsed<Scalar> {
        match value {
            Scalar::Sum(_) => self.seal(value, offset),
            _ => Ok(value),
        }
    }

    /// `-value`.
    pub fn negate(&mut self, value: Scalar, offset: u32) -> Parsed<Scalar> {
        match value {
            Scalar::Term(mut term) if term.coefficient.bits() <= FOLDED_BITS => {
                term.coefficient = -&term.coefficient;
                Ok(Scalar::Term(term))
            }
            _ => self.mul(Scalar::constant((-1).into()), value, offset),
        }
    }

    /// The same for a node.
    pub(crate) fn negated(&mut self, id: NodeId, offset: u32) -> Parsed<NodeId> {
        let minus_one = self.integer(-1, offset)?;
        self.sum_of_products([[minus_one, id]], offset)
    }

    /// The sum or the difference.
    pub fn add(
        &mut self,
        left: Scalar,
        right: Scalar,
        subtract: bool,
        offset: u32,
    ) -> Parsed<Scalar> {
        let mut sum = match left {
            Scalar::Sum(sum) => sum,
            Scalar::Node(id) => Box::new(Sum::new(Some(id))),
            Scalar::Term(term) => {
                let mut sum = Box::new(Sum::new(None));
                sum.add(term, false, offset)?;
                sum
            }
        };
        match self.close(right, offset)? {
            Scalar::Term(term) => sum.add(term, subtract, offset)?,
            right => {
                let right = self.node(right, offset)?;
                sum.rest = Some(match (sum.rest, subtract) {
                    (None, false) => right,
                    (Some(left), _) => self.add_nodes(left, right, subtract, offset),
                    (None, true) => {
                        let zero = self.graph.add(Node::Terms(TermList::ZERO), offset);
                        self.add_nodes(zero, right, true, offset)
                    }
                });
            }
        }
        Ok(Scalar::Sum(sum))
    }

    /// The same for two nodes.
    #[inline]
    pub fn add_nodes(
        &mut self,
        left: NodeId,
        right: NodeId,
        subtract: bool,
        offset: u32,
    ) -> NodeId {
        let operation = if subtract { Node::Sub } else { Node::Add };
        self.graph.add(operation(left, right), offset)
    }

    /// The product of two nodes.
    #[inline]
    pub fn mul_nodes(&mut self, left: NodeId, right: NodeId, offset: u32) -> NodeId {
        self.graph
            .add(Node::Mul(left.min(right), left.max(right)), offset)
    }

    /// The product.
    pub fn mul(&mut self, left: Scalar, right: Scalar, offset: u32) -> Parsed<Scalar> {
        let foldable =
            |a: &Rational, b: &Rational| a.bits() + b.bits() <= FOLDED_BITS || *b == Rational::ONE;
        match (self.close(left, offset)?, self.close(right, offset)?) {
            (Scalar::Term(mut long), Scalar::Term(mut short))
                if foldable(&long.coefficient, &short.coefficient) =>
            {
                if long.powers.len() < short.powers.len() {
                    std::mem::swap(&mut long, &mut short);
                }
                long.powers.extend(short.powers);
                if short.coefficient != Rational::ONE {
                    long.coefficient = &long.coefficient * &short.coefficient;
                }
                Ok(Scalar::Term(long))
            }
            (left, right) => {
                let left = self.node(left, offset)?;
                let right = self.node(right, offset)?;
                Ok(Scalar::Node(self.mul_nodes(left, right, offset)))
            }
        }
    }

    /// `1/value`.
    pub fn invert(&mut self, value: Scalar, offset: u32) -> Parsed<Scalar> {
        let value = self.close(value, offset)?;
        let node = match value.as_constant().map(Rational::recip) {
            Some(Some(inverse)) => return Ok(Scalar::constant(inverse)),
            Some(None) => return fault(offset, "division by zero"),
            None => self.node(value, offset)?,
        };
        Ok(Scalar::Node(self.graph.add(Node::Inv(node), offset)))
    }

    /// The quotient.
    pub fn div(&mut self, top: Scalar, bottom: Scalar, offset: u32) -> Parsed<Scalar> {
        let inverse = self.invert(bottom, offset)?;
        self.mul(top, inverse, offset)
    }

    /// The power, for an exponent that is an integer or half of one.
    pub fn pow(&mut self, base: Scalar, exponent: Scalar, offset: u32) -> Parsed<Scalar> {
        let exponent = self.close(exponent, offset)?;
        if matches!(exponent, Scalar::Node(id) if self.is_constant_power(id)) {
            let message = "this power is too large: its exponent exceeds the limit of 2^63";
            return limit(offset, message);
        }
        if let Some(half) = exponent
            .as_constant()
            .filter(|number| !number.is_integer() && number.denominator() == 2.into())
        {
            let root = self.square_root(base, offset)?;
            return self.pow(root, Scalar::constant(half.numerator().into()), offset);
        }
        let Some(exponent) = exponent.as_constant().filter(|number| number.is_integer()) else {
            return fault(offset, "a power must be an integer, or half of one");
        };
        let magnitude = exponent.to_i64().map_or_else(
            || exponent.numerator().magnitude().to_u64(),
            |small| Some(small.unsigned_abs()),
        );
        let Some(magnitude) = magnitude.filter(|&magnitude| magnitude <= LARGEST_DEGREE) else {
            return fault(offset, "this power's degree exceeds the limit of 2^63");
        };
        let base = if exponent.is_negative() {
            self.invert(base, offset)?
        } else {
            base
        };
        match self.seal(base, offset)? {
            _ if magnitude == 0 => Ok(Scalar::constant(Rational::ONE)),
            Scalar::Term(mut term)
                if term.coefficient.bits() <= 1
                    || term.coefficient.bits().saturating_mul(magnitude) <= FOLDED_BITS =>
            {
                for (_, exponent) in &mut term.powers {
                    *exponent = exponent.saturating_mul(magnitude);
                }
                // Only the parity matters for 0 and ±1.
                if term.coefficient.to_i64() != Some(1) {
                    term.coefficient = term.coefficient.pow(if magnitude > FOLDED_BITS {
                        2 - magnitude % 2
                    } else {
                        magnitude
                    } as u32);
                }
                term.check_degree(offset).map(|()| Scalar::Term(term))
            }
            base if magnitude == 1 => self.node(base, offset).map(Scalar::Node),
            base => {
                let power = Node::Pow(self.node(base, offset)?, magnitude);
                Ok(Scalar::Node(self.graph.add(power, offset)))
            }
        }
    }

    /// Whether the node is written as zero.
    pub fn is_zero(&self, id: NodeId) -> bool {
        matches!(self.graph.get(id), Node::Terms(terms) if terms.is_empty())
    }

    /// The node of a small integer.
    pub fn integer(&mut self, value: i64, offset: u32) -> Parsed<NodeId> {
        self.node(Scalar::constant(value.into()), offset)
    }

    /// The sum of the products of these pairs.
    pub fn sum_of_products(
        &mut self,
        pairs: impl IntoIterator<Item = [NodeId; 2]>,
        offset: u32,
    ) -> Parsed<NodeId> {
        let mut sum = Scalar::constant(Rational::ZERO);
        for pair in pairs {
            if !pair.iter().any(|&id| self.is_zero(id)) {
                let product = match pair.map(|id| self.monomial(id)) {
                    [one, other] | [other, one] if one.as_constant() == Some(&Rational::ONE) => {
                        other
                    }
                    [a, b] => self.mul(a, b, offset)?,
                };
                sum = self.add(sum, product, false, offset)?;
            }
        }
        self.node(sum, offset)
    }

    /// The value of a node, as a term if it is a short one.
    pub(crate) fn monomial(&self, id: NodeId) -> Scalar {
        if let Node::Terms(terms) = self.graph.get(id)
            && terms.len() == 1
            && let [term] = &terms.list()[..]
            && is_short(term)
        {
            return Scalar::Term(term.clone());
        }
        Scalar::Node(id)
    }

    /// The entries that are not zero. Rows may be longer than they are many.
    pub(crate) fn sparse(&self, rows: &[Vec<NodeId>]) -> Box<Matrix> {
        let mut entries = Vec::new();
        for (row, cells) in (0..).zip(rows) {
            let present = (0..).zip(cells).filter(|&(_, &id)| !self.is_zero(id));
            entries.extend(present.map(|(column, &id)| (row, column, id)));
        }
        let size = rows.len() as u32;
        Box::new(Matrix { size, entries })
    }

    /// X with `rows`·X = `right`.
    pub fn solution(
        &mut self,
        mut rows: Vec<Vec<NodeId>>,
        right: &[Vec<NodeId>],
        offset: u32,
    ) -> Vec<Vec<NodeId>> {
        let width = right[0].len();
        for (row, sides) in rows.iter_mut().zip(right) {
            row.extend(sides);
        }
        let system = Node::Solve(self.sparse(&rows), width as u32);
        let solution = self.graph.add(system, offset);
        let mut entry = |index: usize| self.graph.add(Node::Entry(solution, index as u32), offset);
        (0..rows.len())
            .map(|row| (row * width..(row + 1) * width).map(&mut entry).collect())
            .collect()
    }

    /// That of a square matrix.
    pub fn determinant(&mut self, rows: &[Vec<NodeId>], offset: u32) -> NodeId {
        self.graph.add(Node::Det(self.sparse(rows)), offset)
    }

    fn is_constant_power(&self, id: NodeId) -> bool {
        let Node::Pow(base, _) = self.graph.get(id) else {
            return false;
        };
        matches!(self.graph.get(*base), Node::Terms(terms) if terms.list().iter().all(|term| term.powers.is_empty()))
    }
}
