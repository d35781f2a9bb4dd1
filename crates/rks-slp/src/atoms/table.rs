//! The variables that are functions of others.

use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::radicands::Radicands;
use crate::graph::NodeId;

/// A relation that the user has stated.
#[derive(Clone)]
pub(crate) struct Stated {
    pub root: u32,
    /// Lowest first.
    pub coefficients: Vec<NodeId>,
    /// The variables of those.
    pub parameters: Vec<u32>,
}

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
    /// For each call that is read as a variable, the names in its arguments. `None` if it may depend on any.
    pub arguments: FxHashMap<u32, Option<Vec<u32>>>,
    /// The names that have stood for Euler's number.
    pub bases: Vec<u32>,
    /// The values of those calls that are understood.
    pub meanings: Vec<(u32, NodeId)>,
    /// Whether it is such a value that is being read.
    pub is_hidden: bool,
    /// Each with the place of its first use outside those values.
    pub(super) list: IndexMap<Atom, Option<u32>, FxBuildHasher>,
    /// Those of the square roots.
    pub radicands: Radicands,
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
