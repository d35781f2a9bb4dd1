//! Resultants and discriminants, as determinants of Sylvester's matrices.

use rks_rational::Rational;

use crate::algebra::{Algebra, Scalar};
use crate::coefficients::{coefficients, sylvester};
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{Node, NodeId};

/// From this size on, Sylvester's matrix is not written out. Only a smaller one can be expanded by minors.
const LEAST_UNWRITTEN: usize = 128;
/// A discriminant of higher degree would be too large a determinant.
const HIGHEST_DISCRIMINANT: usize = 1000;

/// The coefficients in `variable`, highest first.
fn descending(
    algebra: &mut Algebra,
    value: &Scalar,
    variable: &Scalar,
    offset: u32,
) -> Parsed<Vec<NodeId>> {
    let root = algebra.node(value.clone(), offset)?;
    let is_unit = |term: &crate::Monomial| matches!(term.powers[..], [(name, 1)] if Some(name) == algebra.imaginary);
    if matches!(variable, Scalar::Term(term) if is_unit(term)) {
        return fault(offset, "the imaginary unit cannot be eliminated");
    }
    let Some(variable) = algebra.free_variable(variable) else {
        return fault(offset, "the last argument must be a variable");
    };
    let is_function = |&other: &u32| algebra.atoms.depends(other, variable);
    if algebra.variables_in(&[root]).iter().any(is_function) {
        return fault(
            offset,
            "this function needs a polynomial, but its argument has a function of the variable that is eliminated",
        );
    }
    algebra.eliminated.push(variable);
    let mut coefficients = coefficients(algebra, root, variable, offset)?;
    coefficients.reverse();
    Ok(coefficients)
}

impl Algebra {
    /// That of `p` and `q` in `variable`, with the rows of `p` first.
    pub fn resultant(
        &mut self,
        p: &Scalar,
        q: &Scalar,
        variable: &Scalar,
        offset: u32,
    ) -> Parsed<Scalar> {
        let p = descending(self, p, variable, offset)?;
        let q = descending(self, q, variable, offset)?;
        Ok(match [p.len(), q.len()] {
            [0, _] | [_, 0] => Scalar::constant(Rational::ZERO),
            [1, 1] => Scalar::constant(Rational::ONE),
            [m, n] if m + n - 2 >= LEAST_UNWRITTEN => {
                Scalar::Node(self.graph.add(Node::Resultant(Box::new([p, q])), offset))
            }
            _ => {
                let rows = sylvester(&p, &q, self.integer(0, offset)?);
                Scalar::Node(self.determinant(&rows, offset))
            }
        })
    }

    /// For the degree n, it is (−1)^(n(n−1)/2) times the resultant with the derivative, over the leading
    /// coefficient. That coefficient is taken out of the first column, so nothing is divided.
    pub fn discriminant(&mut self, p: &Scalar, variable: &Scalar, offset: u32) -> Parsed<Scalar> {
        let p = descending(self, p, variable, offset)?;
        let degree = p.len().saturating_sub(1);
        if degree == 0 {
            let message = "systems differ on the discriminant of what does not have the variable";
            return fault(offset, message);
        } else if degree == 1 {
            return Ok(Scalar::constant(Rational::ONE));
        }
        if degree > HIGHEST_DISCRIMINANT {
            let message = format!("a discriminant has the limit of degree {HIGHEST_DISCRIMINANT}");
            return limit(offset, message);
        }
        let mut derivative = Vec::new();
        for (power, &coefficient) in (1..=degree as i64).rev().zip(&p) {
            let power = self.integer(power, offset)?;
            derivative.push(self.sum_of_products([[power, coefficient]], offset)?);
        }
        let mut rows = sylvester(&p, &derivative, self.integer(0, offset)?);
        let sign = if degree % 4 < 2 { 1 } else { -1 };
        rows[0][0] = self.integer(sign, offset)?;
        rows[degree - 1][0] = self.integer(sign * degree as i64, offset)?;
        Ok(Scalar::Node(self.determinant(&rows, offset)))
    }
}
