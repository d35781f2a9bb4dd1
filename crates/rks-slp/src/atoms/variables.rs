//! Which variables are free, and the relations of the others.

use rks_rational::Rational;

use super::table::Atom;
use crate::algebra::{Algebra, Scalar};
use crate::graph::{Graph, Node, NodeId};
use crate::relations::{Origin, Relation, Relations};
use crate::term_list::{Monomial, Powers};

impl Algebra {
    /// The variable that `value` is, unless it is none or has a relation.
    pub(crate) fn free_variable(&mut self, value: &Scalar) -> Option<u32> {
        let value = match self.seal(value.clone(), 0).ok()? {
            Scalar::Node(id) => self.monomial(id),
            value => value,
        };
        match value {
            Scalar::Term(term) if term.coefficient == Rational::ONE => match term.powers[..] {
                [(variable, 1)] => Some(variable).filter(|&variable| self.is_free(variable)),
                _ => None,
            },
            _ => None,
        }
    }

    pub(crate) fn is_free(&self, variable: u32) -> bool {
        let is_bound =
            self.atoms.get(variable).is_some() || self.atoms.stated_for(variable).is_some();
        !is_bound && self.imaginary != Some(variable) && !self.atoms.bases.contains(&variable)
    }

    /// All relations so far.
    pub fn relations(&self) -> Relations {
        let atoms = &self.atoms;
        let variables = atoms.names as usize + atoms.list.len();
        let among_all = |graph: Graph| Graph { variables, ..graph };
        // The root's square is minus this sum.
        let quadratic = |root, sum: Vec<Monomial>, origin, is_hidden| {
            let mut graph = Graph::default();
            let coefficients = [sum, Vec::new(), vec![Monomial::one()]];
            graph.outputs = coefficients
                .map(|terms| graph.push(Node::Terms(terms.into())))
                .into();
            Relation {
                root,
                coefficients: among_all(graph),
                origin,
                is_hidden,
            }
        };
        let imaginary = |unit| quadratic(unit, vec![Monomial::one()], Origin::Imaginary, false);
        let mut list = Vec::from_iter(self.imaginary.map(imaginary));
        for (root, (atom, first_use)) in (atoms.names..).zip(&atoms.list) {
            let (sum, origin) = match *atom {
                Atom::Root(ref radicand) => (
                    vec![Monomial::constant((-radicand).into())],
                    Origin::Radical,
                ),
                // A cosine is the variable after its sine.
                Atom::Sine(_) => {
                    let square = Monomial {
                        coefficient: Rational::ONE,
                        powers: Powers::from_slice(&[(root + 1, 2)]),
                    };
                    (
                        vec![Monomial::constant((-1).into()), square],
                        Origin::Circle(root + 1),
                    )
                }
                Atom::Cosine(_) | Atom::Exponential(_) => continue,
            };
            list.push(quadratic(root, sum, origin, first_use.is_none()));
        }
        let extract = |roots: &[NodeId]| among_all(self.graph.nodes().extract(roots));
        list.extend(atoms.stated.iter().map(|stated| Relation {
            root: stated.root,
            coefficients: extract(&stated.coefficients),
            origin: Origin::Stated,
            is_hidden: false,
        }));
        let meanings = atoms
            .meanings
            .iter()
            .map(|&(call, value)| (call, extract(&[value])));
        Relations {
            list,
            meanings: meanings.collect(),
            variables,
            modulus: self.zero_tests.modulus,
        }
    }
}
