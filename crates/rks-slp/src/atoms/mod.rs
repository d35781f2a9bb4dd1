//! The variables that stand for square roots, sines, cosines and exponentials, and the relations of a text.

mod angles;
mod radicals;
mod stated;

use indexmap::IndexMap;
use num_bigint::BigInt;
use rks_rational::Rational;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{Algebra, Scalar};
use crate::graph::{Graph, Node, NodeId};
use crate::relations::{Origin, Relation, Relations};
use crate::term_list::{Monomial, Powers};
pub use angles::Elementary;
use radicals::Radicals;
pub(crate) use stated::Stated;

/// What such a variable stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The principal square root of an integer.
    Root(BigInt),
    /// The sine of a variable.
    Sine(u32),
    /// Its cosine.
    Cosine(u32),
    /// Its exponential.
    Exponential(u32),
}

/// What is known of a text's variables.
#[derive(Default)]
pub struct Atoms {
    /// The number of names. The atoms are the variables after them.
    pub names: u32,
    /// The names of constants such as π, whose sines are no new variables.
    pub constants: Vec<u32>,
    /// For each call that is read as a variable, the names in its arguments.
    pub arguments: FxHashMap<u32, Vec<u32>>,
    /// The values of those calls that are understood.
    pub meanings: Vec<(u32, NodeId)>,
    /// Whether it is such a value that is being read.
    pub is_hidden: bool,
    /// Each with the place of its first use outside those values.
    list: IndexMap<Atom, Option<u32>, FxBuildHasher>,
    radicals: Radicals,
    pub(crate) stated: Vec<Stated>,
}

impl Atoms {
    /// In the order of their variables, each with the place of its first use.
    pub fn list(&self) -> impl Iterator<Item = (&Atom, Option<u32>)> {
        self.list.iter().map(|(atom, offset)| (atom, *offset))
    }

    pub(crate) fn get(&self, variable: u32) -> Option<&Atom> {
        let place = variable.checked_sub(self.names)?;
        Some(self.list.get_index(place as usize)?.0)
    }

    pub(crate) fn variable(&mut self, atom: Atom, offset: u32) -> u32 {
        let entry = self.list.entry(atom);
        let place = entry.index() as u32;
        let first_use = entry.or_default();
        *first_use = first_use.or((!self.is_hidden).then_some(offset));
        self.names + place
    }

    pub(crate) fn stated_for(&self, root: u32) -> Option<&Stated> {
        self.stated.iter().find(|stated| stated.root == root)
    }

    /// The variables that this one is a function of, directly.
    pub fn parameters(&self, variable: u32) -> Vec<u32> {
        match self.get(variable) {
            Some(&(Atom::Sine(angle) | Atom::Cosine(angle) | Atom::Exponential(angle))) => {
                vec![angle]
            }
            _ => self
                .stated_for(variable)
                .map_or(Vec::new(), |stated| stated.parameters.clone()),
        }
    }

    /// Whether `variable` is a function of `other`.
    pub(crate) fn depends(&self, variable: u32, other: u32) -> bool {
        let mut found = self.parameters(variable);
        let mut next = 0;
        while let Some(&one) = found.get(next) {
            let mut further = self.parameters(one);
            further.retain(|further| !found.contains(further));
            found.extend(further);
            next += 1;
        }
        found.contains(&other)
    }
}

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
        !is_bound && self.imaginary != Some(variable)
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
