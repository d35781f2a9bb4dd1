//! Trigonometric and exponential functions of sums of integer multiples of variables.

use std::collections::BTreeMap;

use rks_rational::Rational;
use rustc_hash::FxHashMap;

use super::Atom;
use crate::algebra::{Algebra, Scalar};
use crate::diagnostic::{Parsed, fault};
use crate::graph::{Node, NodeId};

/// A function that is rational in the sines and cosines, or in the exponentials, of the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Elementary {
    Sin,
    Cos,
    Tan,
    Cot,
    Sec,
    Csc,
    Exp,
    Sinh,
    Cosh,
    Tanh,
}

/// The coefficient of each variable, and that of `None`, which is the constant. None is zero.
type LinearForm = BTreeMap<Option<u32>, Rational>;

fn add_scaled(sum: &mut LinearForm, factor: &Rational, form: &LinearForm) {
    for (key, coefficient) in form {
        let entry = sum.entry(*key).or_insert(Rational::ZERO);
        *entry = &*entry + &(factor * coefficient);
    }
    sum.retain(|_, coefficient| !coefficient.is_zero());
}

impl Algebra {
    /// The `function` of `argument`.
    pub fn elementary(
        &mut self,
        function: Elementary,
        argument: Scalar,
        offset: u32,
    ) -> Parsed<Scalar> {
        use Elementary::*;
        let multiples = self.multiples(argument, offset)?;
        let [even, odd] = match function {
            Exp => return self.exponential(&multiples, offset),
            Sinh | Cosh | Tanh => self.hyperbolic(&multiples, offset)?,
            _ => self.rotation(&multiples, offset)?,
        };
        let one = Scalar::constant(Rational::ONE);
        match function {
            Sin | Sinh => Ok(odd),
            Tan | Tanh => self.div(odd, even, offset),
            Cot => self.div(even, odd, offset),
            Sec => self.div(one, even, offset),
            Csc => self.div(one, odd, offset),
            Cos | Cosh | Exp => Ok(even),
        }
    }

    fn multiples(&mut self, argument: Scalar, offset: u32) -> Parsed<Vec<(u32, i64)>> {
        let root = self.node(argument, offset)?;
        let is_angle =
            |variable: &u32| self.is_free(*variable) && !self.atoms.constants.contains(variable);
        let multiple = |(variable, factor): (Option<u32>, Rational)| {
            Some((variable.filter(is_angle)?, factor.to_i64()?))
        };
        match self
            .linear_form(root)
            .and_then(|form| form.into_iter().map(multiple).collect())
        {
            Some(multiples) => Ok(multiples),
            None => fault(
                offset,
                "this function is understood only of sums of integer multiples of variables; \
                 give its argument a name, or declare the function to read each call as a variable",
            ),
        }
    }

    fn linear_form(&self, root: NodeId) -> Option<LinearForm> {
        let graph = self.graph.nodes();
        let mut forms = FxHashMap::<NodeId, LinearForm>::default();
        for id in graph.needed(&[root]) {
            let mut form = LinearForm::new();
            let constant = |id: NodeId| forms[&id].get(&None).filter(|_| forms[&id].len() == 1);
            match graph.nodes[id as usize] {
                Node::Terms(ref terms) => {
                    for term in terms.list().iter() {
                        let key = match term.powers[..] {
                            [] => None,
                            [(variable, 1)] => Some(variable),
                            _ => return None,
                        };
                        add_scaled(&mut form, &term.coefficient, &[(key, Rational::ONE)].into());
                    }
                }
                ref node @ (Node::Add(a, b) | Node::Sub(a, b)) => {
                    let sign = if matches!(node, Node::Add(..)) { 1 } else { -1 };
                    form.clone_from(&forms[&a]);
                    add_scaled(&mut form, &sign.into(), &forms[&b]);
                }
                Node::Mul(a, b) if forms[&a].is_empty() || forms[&b].is_empty() => {}
                Node::Mul(a, b) => match constant(a) {
                    Some(factor) => add_scaled(&mut form, factor, &forms[&b]),
                    None => add_scaled(&mut form, constant(b)?, &forms[&a]),
                },
                _ => return None,
            }
            forms.insert(id, form);
        }
        forms.remove(&root)
    }

    fn exponential(&mut self, multiples: &[(u32, i64)], offset: u32) -> Parsed<Scalar> {
        let mut product = Scalar::constant(Rational::ONE);
        for &(variable, multiple) in multiples {
            let atom = self.atoms.variable(Atom::Exponential(variable), offset);
            let power = self.pow(
                Scalar::variable(atom),
                Scalar::constant(multiple.into()),
                offset,
            )?;
            product = self.mul(product, power, offset)?;
        }
        Ok(product)
    }

    /// The hyperbolic cosine and sine.
    fn hyperbolic(&mut self, multiples: &[(u32, i64)], offset: u32) -> Parsed<[Scalar; 2]> {
        let rising = self.exponential(multiples, offset)?;
        let falling = self.invert(rising.clone(), offset)?;
        let mut half = |subtract| {
            let sum = self.add(rising.clone(), falling.clone(), subtract, offset)?;
            self.div(sum, Scalar::constant(2.into()), offset)
        };
        Ok([half(false)?, half(true)?])
    }

    /// The cosine and the sine of a variable.
    pub(crate) fn circle(&mut self, angle: u32, offset: u32) -> Parsed<[NodeId; 2]> {
        let sine = self.atoms.variable(Atom::Sine(angle), offset);
        let cosine = self.atoms.variable(Atom::Cosine(angle), offset);
        Ok([
            self.node(Scalar::variable(cosine), offset)?,
            self.node(Scalar::variable(sine), offset)?,
        ])
    }

    /// The cosine and the sine, by the addition theorems.
    fn rotation(&mut self, multiples: &[(u32, i64)], offset: u32) -> Parsed<[Scalar; 2]> {
        let mut total = [self.integer(1, offset)?, self.integer(0, offset)?];
        for &(variable, multiple) in multiples {
            let mut step = self.circle(variable, offset)?;
            if multiple < 0 {
                step[1] = self.negated(step[1], offset)?;
            }
            let mut rest = multiple.unsigned_abs();
            while rest > 0 {
                if rest % 2 == 1 {
                    total = self.rotated(total, step, offset)?;
                }
                rest /= 2;
                step = self.rotated(step, step, offset)?;
            }
        }
        Ok(total.map(|id| self.monomial(id)))
    }

    fn rotated(
        &mut self,
        [a, b]: [NodeId; 2],
        [c, d]: [NodeId; 2],
        offset: u32,
    ) -> Parsed<[NodeId; 2]> {
        let minus_b = self.negated(b, offset)?;
        Ok([
            self.sum_of_products([[a, c], [minus_b, d]], offset)?,
            self.sum_of_products([[a, d], [b, c]], offset)?,
        ])
    }
}
