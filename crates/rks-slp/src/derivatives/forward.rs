//! One derivation, applied to a graph in forward mode.

use std::collections::BTreeMap;

use rks_rational::Rational;

use super::memory::{Derivation, Derivative, Rates};
use crate::algebra::{Algebra, Scalar};
use crate::atoms::{Atom, Stated};
use crate::coefficients::sylvester;
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{Matrix, Node, NodeId};
use crate::sum::Sum;
use crate::term_list::Monomial;

/// The graph then takes about a gigabyte.
const MOST_NODES: usize = 20_000_000;
/// With more rows that vary, one solution costs less than a determinant for each.
const MOST_ROWS: usize = 4;
/// In the place of a derivative that is not known yet, and of one that is zero.
const UNKNOWN: NodeId = NodeId::MAX;
const ZERO: NodeId = NodeId::MAX - 1;

impl Derivation {
    /// Those of the free variables that it has met.
    pub fn rates(&self) -> Vec<(u32, Derivative)> {
        self.of_free
            .iter()
            .map(|(variable, rate)| (*variable, *rate))
            .collect()
    }

    /// The derivative of `root`. `rates` are for the variables that it has not met.
    pub fn apply(
        &mut self,
        algebra: &mut Algebra,
        rates: &Rates,
        root: NodeId,
        offset: u32,
    ) -> Parsed<Derivative> {
        let one = algebra.integer(1, offset)?;
        Pass {
            derivation: self,
            algebra,
            rates,
            one,
            offset,
        }
        .of(root)
    }

    fn is_known(&self, id: NodeId) -> bool {
        self.of_nodes
            .get(id as usize)
            .is_some_and(|&known| known != UNKNOWN)
    }
}

struct Pass<'a> {
    derivation: &'a mut Derivation,
    algebra: &'a mut Algebra,
    rates: &'a Rates,
    one: NodeId,
    offset: u32,
}

impl Pass<'_> {
    fn of(&mut self, root: NodeId) -> Parsed<Derivative> {
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            if self.derivation.is_known(id) {
                stack.pop();
                continue;
            }
            let waiting = stack.len();
            let node = self.algebra.graph.get(id);
            node.for_each_operand(|operand| {
                stack.extend((!self.derivation.is_known(operand)).then_some(operand))
            });
            if stack.len() == waiting {
                let derivative = self.of_node(id)?.unwrap_or(ZERO);
                let known = &mut self.derivation.of_nodes;
                known.resize(known.len().max(id as usize + 1), UNKNOWN);
                known[id as usize] = derivative;
            }
            if self.algebra.graph.nodes().nodes.len() > MOST_NODES {
                return limit(
                    self.offset,
                    format!("the derivatives exceed the limit of {MOST_NODES} operations"),
                );
            }
        }
        Ok(self.known(root))
    }

    fn known(&self, id: NodeId) -> Derivative {
        Some(self.derivation.of_nodes[id as usize]).filter(|&known| known != ZERO)
    }

    fn node(&mut self, node: Node) -> NodeId {
        self.algebra.graph.add(node, self.offset)
    }

    /// Monomials are not folded, since that would hide the products that recur.
    fn times(&mut self, a: NodeId, b: Derivative) -> Derivative {
        b.map(|b| match () {
            _ if a == self.one => b,
            _ if b == self.one => a,
            _ => self.algebra.mul_nodes(a, b, self.offset),
        })
    }

    fn plus(&mut self, a: Derivative, b: Derivative) -> Derivative {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.node(Node::Add(a.min(b), a.max(b)))),
            _ => a.or(b),
        }
    }

    fn scaled(&mut self, factor: Rational, a: Derivative) -> Parsed<Derivative> {
        let factor = self.algebra.node(Scalar::constant(factor), self.offset)?;
        Ok(self.times(factor, a))
    }

    fn minus(&mut self, a: Derivative, b: Derivative) -> Parsed<Derivative> {
        match (a, b) {
            (_, None) => Ok(a),
            (Some(a), Some(b)) => Ok(Some(self.node(Node::Sub(a, b)))),
            (None, _) => self.scaled((-1).into(), b),
        }
    }

    /// The derivatives of its operands are known.
    fn of_node(&mut self, id: NodeId) -> Parsed<Derivative> {
        let node = self.algebra.graph.get(id);
        if let Node::Terms(terms) = node {
            return self.of_terms(&Vec::from(terms.clone()));
        }
        let mut varies = false;
        node.for_each_operand(|operand| varies |= self.known(operand).is_some());
        if !varies {
            return Ok(None);
        }
        match node.clone() {
            Node::Terms(_) => unreachable!("a sum of terms has no operands"),
            Node::Add(a, b) => Ok(self.plus(self.known(a), self.known(b))),
            Node::Sub(a, b) => self.minus(self.known(a), self.known(b)),
            Node::Mul(a, b) => {
                let [left, right] = [self.times(b, self.known(a)), self.times(a, self.known(b))];
                Ok(self.plus(left, right))
            }
            Node::Pow(a, exponent) => {
                let lower = match exponent {
                    1 => self.one,
                    2 => a,
                    _ => self.node(Node::Pow(a, exponent - 1)),
                };
                let product = self.times(lower, self.known(a));
                self.scaled(exponent.into(), product)
            }
            Node::Inv(a) => {
                let square = self.node(Node::Mul(id, id));
                let product = self.times(square, self.known(a));
                self.minus(None, product)
            }
            Node::Det(matrix) => self.of_determinant(id, &matrix),
            Node::Resultant(sides) => {
                let rows = sylvester(&sides[0], &sides[1], self.algebra.integer(0, self.offset)?);
                self.by_jacobi(id, &self.algebra.sparse(&rows))
            }
            Node::Solve(matrix, width) => self.of_solution(id, &matrix, width).map(Some),
            Node::Entry(solution, index) => Ok(self
                .known(solution)
                .map(|own| self.node(Node::Entry(own, index)))),
        }
    }

    fn of_terms(&mut self, terms: &[Monomial]) -> Parsed<Derivative> {
        let mut partials = BTreeMap::<u32, (Derivative, Vec<Monomial>)>::new();
        for term in terms {
            for (place, &(variable, exponent)) in term.powers.iter().enumerate() {
                let (rate, partial) = match partials.entry(variable) {
                    std::collections::btree_map::Entry::Occupied(known) => known.into_mut(),
                    new => new.or_insert((self.of_variable(variable)?, Vec::new())),
                };
                if rate.is_some() {
                    let mut powers = term.powers.clone();
                    powers[place].1 -= 1;
                    powers.retain(|power| power.1 > 0);
                    partial.push(Monomial {
                        coefficient: &term.coefficient * &exponent.into(),
                        powers,
                    });
                }
            }
        }
        let mut sum = None;
        for (rate, mut partial) in partials.into_values().filter(|own| own.0.is_some()) {
            Sum::tidy(&mut partial);
            let partial = self.node(Node::Terms(partial.into()));
            let product = self.times(partial, rate);
            sum = self.plus(sum, product);
        }
        Ok(sum)
    }

    fn of_variable(&mut self, variable: u32) -> Parsed<Derivative> {
        let offset = self.offset;
        let atoms = &self.algebra.atoms;
        if let Some(stated) = atoms.stated_for(variable) {
            return self.of_root(&stated.clone());
        }
        let (factor, angle) = match atoms.get(variable).cloned() {
            Some(Atom::Root(_)) => return Ok(None),
            Some(Atom::Exponential(angle)) => (
                self.algebra.node(Scalar::variable(variable), offset)?,
                angle,
            ),
            Some(Atom::Sine(angle)) => (self.algebra.circle(angle, offset)?[0], angle),
            Some(Atom::Cosine(angle)) => {
                let [_, sine] = self.algebra.circle(angle, offset)?;
                (self.algebra.negated(sine, offset)?, angle)
            }
            None => return self.of_free(variable),
        };
        let rate = self.of_free(angle)?;
        Ok(self.times(factor, rate))
    }

    fn of_free(&mut self, variable: u32) -> Parsed<Derivative> {
        let atoms = &self.algebra.atoms;
        let varies = |argument: &u32| {
            self.rates
                .keys()
                .any(|moving| argument == moving || atoms.depends(*argument, *moving))
        };
        if atoms
            .arguments
            .get(&variable)
            .is_some_and(|names| names.as_ref().is_none_or(|names| names.iter().any(varies)))
        {
            return fault(
                self.offset,
                "a call that is read as a variable has no derivative by its argument",
            );
        }
        let rate = self.rates.get(&variable).copied();
        Ok(*self.derivation.of_free.entry(variable).or_insert(rate))
    }

    /// By implicit differentiation.
    fn of_root(&mut self, stated: &Stated) -> Parsed<Derivative> {
        let root = self
            .algebra
            .node(Scalar::variable(stated.root), self.offset)?;
        let mut change = None;
        let mut slope = None;
        for (power, &coefficient) in stated.coefficients.iter().enumerate().rev() {
            let own = self.of(coefficient)?;
            let raised = self.times(root, change);
            change = self.plus(raised, own);
            if power > 0 {
                let own = self.scaled((power as u64).into(), Some(coefficient))?;
                let raised = self.times(root, slope);
                slope = self.plus(raised, own);
            }
        }
        let reciprocal = self.node(Node::Inv(slope.expect("a relation has its root")));
        let quotient = self.times(reciprocal, change);
        self.minus(None, quotient)
    }

    /// The sum over the rows, or over the columns, of the determinant with that one differentiated.
    fn of_determinant(&mut self, id: NodeId, matrix: &Matrix) -> Parsed<Derivative> {
        let line = |entry: &(u32, u32, NodeId), side: usize| [entry.0, entry.1][side];
        let varying = [0, 1].map(|side| {
            let entries = matrix
                .entries
                .iter()
                .filter(|entry| self.known(entry.2).is_some());
            std::collections::BTreeSet::from_iter(entries.map(|entry| line(entry, side)))
        });
        let side = usize::from(varying[1].len() < varying[0].len());
        if varying[side].len() > MOST_ROWS {
            return self.by_jacobi(id, matrix);
        }
        let mut sum = None;
        for &chosen in &varying[side] {
            let changed = |entry: &(u32, u32, NodeId)| match line(entry, side) == chosen {
                true => Some((entry.0, entry.1, self.known(entry.2)?)),
                false => Some(*entry),
            };
            let entries = matrix.entries.iter().filter_map(changed).collect();
            let determinant = self.node(Node::Det(Box::new(Matrix { entries, ..*matrix })));
            sum = self.plus(sum, Some(determinant));
        }
        Ok(sum)
    }

    /// Jacobi's formula: the determinant times the trace of A⁻¹·A′.
    fn by_jacobi(&mut self, determinant: NodeId, matrix: &Matrix) -> Parsed<Derivative> {
        if self.algebra.is_identically_zero(determinant, self.offset)? {
            return Ok(None);
        }
        let size = matrix.size;
        let sides = matrix
            .entries
            .iter()
            .filter_map(|&(row, column, entry)| Some((row, size + column, self.known(entry)?)));
        let solution = self.solve(matrix, sides.collect(), size);
        let mut trace = None;
        for place in 0..size {
            let entry = self.node(Node::Entry(solution, place * size + place));
            trace = self.plus(trace, Some(entry));
        }
        Ok(self.times(determinant, trace))
    }

    /// A·X = B gives A·X′ = B′ − A′·X.
    fn of_solution(&mut self, id: NodeId, matrix: &Matrix, width: u32) -> Parsed<NodeId> {
        let size = matrix.size;
        let mut sides = BTreeMap::<(u32, u32), Derivative>::new();
        // Backwards, so that B′ is there before the products are taken from it.
        for &(row, column, entry) in matrix.entries.iter().rev() {
            let derivative = self.known(entry);
            if column >= size {
                sides.insert((row, column), derivative);
                continue;
            }
            for side in (0..width).filter(|_| derivative.is_some()) {
                let unknown = self.node(Node::Entry(id, column * width + side));
                let product = self.times(unknown, derivative);
                let sum = sides.entry((row, size + side)).or_default();
                *sum = self.minus(*sum, product)?;
            }
        }
        let sides = sides
            .into_iter()
            .filter_map(|((row, column), entry)| Some((row, column, entry?)));
        Ok(self.solve(matrix, sides.collect(), width))
    }

    /// The solution for the square part of `matrix` and other right `sides`.
    fn solve(&mut self, matrix: &Matrix, mut sides: Vec<(u32, u32, NodeId)>, width: u32) -> NodeId {
        sides.extend(matrix.entries.iter().filter(|entry| entry.1 < matrix.size));
        sides.sort_unstable();
        self.node(Node::Solve(
            Box::new(Matrix {
                entries: sides,
                ..*matrix
            }),
            width,
        ))
    }
}
