//! Relations, each for one variable over those before it.

use rks_field::WordField;

use crate::graph::Graph;

/// Where a relation comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The root is a sine, and this variable is its cosine.
    Circle(u32),
    /// The root is that of a number.
    Radical,
    /// The root is the declared imaginary unit.
    Imaginary,
    /// The user has stated it.
    Stated,
}

/// A polynomial equation for one variable.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The variable that is a root of the polynomial.
    pub root: u32,
    /// Its outputs are the coefficients, lowest first. They have no later relation's root.
    pub coefficients: Graph,
    /// Where it comes from.
    pub origin: Origin,
    /// Whether only the [meanings](Relations::meanings) need it.
    pub is_hidden: bool,
}

impl Relation {
    /// The degree in its root.
    pub fn degree(&self) -> usize {
        self.coefficients.outputs.len() - 1
    }

    /// The variables of its coefficients, each as often as it occurs.
    pub fn parameters(&self) -> Vec<u32> {
        let graph = &self.coefficients;
        graph.variables_of(&graph.needed(&graph.outputs))
    }
}

/// A tower of relations.
#[derive(Clone, Debug, Default)]
pub struct Relations {
    /// Each may use the roots of those before it.
    pub list: Vec<Relation>,
    /// Variables such as a declared `sqrt(3)`, which are treated as independent and are not, with their values.
    pub meanings: Vec<(u32, Graph)>,
    /// The number of variables. Those that only relations have come last.
    pub variables: usize,
    /// The prime field that they are taken over, or else ℚ.
    pub modulus: Option<WordField>,
}

impl Relations {
    /// Those that results must respect.
    pub fn binding(&self) -> impl DoubleEndedIterator<Item = &Relation> + Clone {
        self.list.iter().filter(|relation| !relation.is_hidden)
    }

    /// Whether results need a normal form. An imaginary unit over ℚ alone has methods of its own.
    pub fn need_normal_form(&self) -> bool {
        let is_gaussian =
            |one: &Relation| one.origin == Origin::Imaginary && self.modulus.is_none();
        !self.binding().all(is_gaussian)
    }

    /// The same with each variable v renamed to `new(v)`, among so many `variables`.
    #[must_use]
    pub fn renamed(mut self, new: &dyn Fn(u32) -> u32, variables: usize) -> Self {
        let rename = |graph: &mut Graph| *graph = std::mem::take(graph).renamed(new, variables);
        for relation in &mut self.list {
            relation.root = new(relation.root);
            rename(&mut relation.coefficients);
            if let Origin::Circle(cosine) = &mut relation.origin {
                *cosine = new(*cosine);
            }
        }
        for (variable, value) in &mut self.meanings {
            *variable = new(*variable);
            rename(value);
        }
        Self { variables, ..self }
    }
}
