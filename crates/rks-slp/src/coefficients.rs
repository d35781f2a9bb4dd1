//! The coefficients of an expression in one variable, without expanding it in the others.

use rks_rational::Rational;
use rustc_hash::FxHashMap;

use crate::algebra::{Algebra, Scalar};
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{Matrix, Node, NodeId};
use crate::term_list::Monomial;

/// Euclid's algorithm takes some seconds for each prime at this degree.
const HIGHEST_DEGREE: usize = 100_000;
/// The most products that taking one expression apart may write.
const MOST_PRODUCTS: usize = 2_000_000;

/// Lowest first, and never empty.
type Coefficients = Vec<NodeId>;

/// The coefficients of `root` in `variable`, lowest first. The last is not zero, so zero has none.
pub(crate) fn coefficients(
    algebra: &mut Algebra,
    root: NodeId,
    variable: u32,
    offset: u32,
) -> Parsed<Vec<NodeId>> {
    let needed = algebra.graph.nodes().needed(&[root]);
    let mut splitter = Splitter {
        algebra,
        variable,
        offset,
        found: FxHashMap::default(),
        products: 0,
    };
    for id in needed {
        if let Some(coefficients) = splitter.split(id)? {
            splitter.found.insert(id, coefficients);
        }
    }
    let mut coefficients = splitter.of(root);
    // The degree is that over ℚ, whatever the field.
    let modulus = algebra.zero_tests.modulus.take();
    let mut outcome = Ok(true);
    while let Some(&last) = coefficients.last() {
        outcome = algebra.is_identically_zero(last, offset);
        if outcome != Ok(true) {
            break;
        }
        coefficients.pop();
    }
    algebra.zero_tests.modulus = modulus;
    outcome?;
    Ok(coefficients)
}

/// The rows of Sylvester's matrix, for lists of coefficients that are not empty.
pub(crate) fn sylvester(p: &[NodeId], q: &[NodeId], zero: NodeId) -> Vec<Vec<NodeId>> {
    let size = p.len() + q.len() - 2;
    let shifted = |coefficients: &[NodeId], shift: usize| {
        let mut row = vec![zero; size];
        row[shift..][..coefficients.len()].copy_from_slice(coefficients);
        row
    };
    let of_p = (0..q.len() - 1).map(|shift| shifted(p, shift));
    of_p.chain((0..p.len() - 1).map(|shift| shifted(q, shift)))
        .collect()
}

struct Splitter<'a> {
    algebra: &'a mut Algebra,
    variable: u32,
    offset: u32,
    /// For the nodes that have the variable.
    found: FxHashMap<NodeId, Coefficients>,
    products: usize,
}

impl Splitter<'_> {
    fn of(&self, id: NodeId) -> Coefficients {
        self.found.get(&id).cloned().unwrap_or_else(|| vec![id])
    }

    /// `None` if the node does not have the variable.
    fn split(&mut self, id: NodeId) -> Parsed<Option<Coefficients>> {
        let node = self.algebra.graph.get(id).clone();
        let variables = self.algebra.graph.nodes().variables_of(&[id]);
        let mut has_variable = variables.contains(&self.variable);
        node.for_each_operand(|operand| has_variable |= self.found.contains_key(&operand));
        if !has_variable {
            return Ok(None);
        }
        Ok(Some(match node {
            Node::Terms(terms) => self.of_terms(terms.into())?,
            Node::Add(a, b) => {
                self.combination(&[(Rational::ONE, self.of(a)), (Rational::ONE, self.of(b))])?
            }
            Node::Sub(a, b) => {
                self.combination(&[(Rational::ONE, self.of(a)), ((-1).into(), self.of(b))])?
            }
            Node::Mul(a, b) => self.product(&self.of(a), &self.of(b))?,
            Node::Pow(base, exponent) => {
                rks_field::binary_power(&self.of(base), exponent, |a, b| self.product(a, b))?
            }
            Node::Det(matrix) => self.of_determinant(&matrix)?,
            Node::Resultant(sides) => {
                let [p, q] = &*sides;
                self.allow(0, (p.len() + q.len()).pow(2))?;
                let rows = sylvester(p, q, self.algebra.integer(0, self.offset)?);
                self.of_determinant(&self.algebra.sparse(&rows))?
            }
            Node::Inv(_) | Node::Solve(..) | Node::Entry(..) => {
                return fault(
                    self.offset,
                    "this function needs a polynomial, but its argument divides by the variable that is eliminated",
                );
            }
        }))
    }

    fn allow(&mut self, degree: usize, products: usize) -> Parsed<()> {
        self.products = self.products.saturating_add(products);
        if degree > HIGHEST_DEGREE || self.products > MOST_PRODUCTS {
            return limit(
                self.offset,
                format!(
                    "this argument exceeds the limit of degree {HIGHEST_DEGREE}, or of {MOST_PRODUCTS} operations"
                ),
            );
        }
        Ok(())
    }

    fn of_terms(&mut self, terms: Vec<Monomial>) -> Parsed<Coefficients> {
        let mut sums = Vec::<Vec<Monomial>>::new();
        for mut term in terms {
            let is_own = |power: &(u32, u64)| power.0 == self.variable;
            let own = term.powers.iter().position(is_own);
            let degree = own.map_or(0, |place| {
                usize::try_from(term.powers.remove(place).1).unwrap_or(usize::MAX)
            });
            self.allow(degree, 0)?;
            sums.resize(sums.len().max(degree + 1), Vec::new());
            sums[degree].push(term);
        }
        let node = |terms: Vec<_>| self.node(Node::Terms(terms.into()));
        Ok(sums.into_iter().map(node).collect())
    }

    fn node(&mut self, node: Node) -> NodeId {
        self.algebra.graph.add(node, self.offset)
    }

    fn combination(&mut self, parts: &[(Rational, Coefficients)]) -> Parsed<Coefficients> {
        let len = parts.iter().map(|(_, part)| part.len()).max().unwrap_or(1);
        self.allow(0, len * parts.len())?;
        let mut scaled = Vec::new();
        for (factor, part) in parts {
            let factor = Scalar::constant(factor.clone());
            scaled.push((self.algebra.node(factor, self.offset)?, part));
        }
        let coefficient = |degree: usize| {
            let pair = |&(factor, part): &(_, &Coefficients)| Some([factor, *part.get(degree)?]);
            let pairs = scaled.iter().filter_map(pair);
            self.algebra.sum_of_products(pairs, self.offset)
        };
        (0..len).map(coefficient).collect()
    }

    fn product(&mut self, a: &[NodeId], b: &[NodeId]) -> Parsed<Coefficients> {
        let len = a.len() + b.len() - 1;
        self.allow(len - 1, a.len() * b.len())?;
        let coefficient = |degree: usize| {
            let pairs = (0..=degree).filter_map(|low| Some([*a.get(low)?, *b.get(degree - low)?]));
            self.algebra.sum_of_products(pairs, self.offset)
        };
        (0..len).map(coefficient).collect()
    }

    /// By Newton's interpolation from the determinants at 0, 1, 2, …, which divides by those integers.
    fn of_determinant(&mut self, matrix: &Matrix) -> Parsed<Coefficients> {
        let mut degrees = vec![0; matrix.size as usize];
        for &(row, _, entry) in &matrix.entries {
            degrees[row as usize] = degrees[row as usize].max(self.of(entry).len() - 1);
        }
        let degree: usize = degrees.iter().sum();
        self.allow(degree, (degree + 1).saturating_mul(matrix.entries.len()))?;
        let mut differences = Vec::new();
        for point in 0..=degree as i64 {
            let mut at_point = matrix.clone();
            for (_, _, entry) in &mut at_point.entries {
                let terms: Vec<_> = (0..)
                    .zip(self.of(*entry))
                    .map(|(power, id)| (Rational::from(point).pow(power), vec![id]))
                    .collect();
                *entry = self.combination(&terms)?[0];
            }
            differences.push(self.node(Node::Det(Box::new(at_point))));
        }
        for order in 1..=degree {
            let share = &Rational::ONE / &(order as i64).into();
            for place in (order..=degree).rev() {
                differences[place] = self.combination(&[
                    (share.clone(), vec![differences[place]]),
                    (-&share, vec![differences[place - 1]]),
                ])?[0];
            }
        }
        let mut coefficients = Vec::new();
        for (point, difference) in differences.into_iter().enumerate().rev() {
            let raised = [&[difference][..], &coefficients].concat();
            coefficients = self.combination(&[
                (Rational::ONE, raised),
                ((-(point as i64)).into(), coefficients),
            ])?;
        }
        Ok(coefficients)
    }
}
