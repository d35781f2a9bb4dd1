//! The names of the variables that have relations, and which of them the results need.

use rks_slp::{Algebra, Atom, NodeId, Origin, Parsed, Relations, fault};
use rustc_hash::FxHashSet;

use crate::token::Lexed;

/// What the results' variables are beside the text's names.
#[derive(Default)]
pub(crate) struct Related {
    /// Each atom, with the place of its first use if a result needs it.
    atoms: Vec<(Atom, Option<u32>)>,
    /// Their variables are the names and then the atoms.
    pub relations: Relations,
}

impl Related {
    /// Takes the names that no result needs any more out of `first_uses`.
    pub fn new(algebra: &Algebra, outputs: &[NodeId], first_uses: &mut [Option<u32>]) -> Self {
        let relations = algebra.relations();
        let atoms = algebra
            .atoms
            .list()
            .map(|(atom, offset)| (atom.clone(), offset));
        let mut atoms: Vec<_> = atoms.collect();
        if algebra.eliminated.is_empty() && atoms.is_empty() {
            return Self { atoms, relations };
        }
        let mut needed = FxHashSet::from_iter(algebra.variables_in(outputs));
        // A normal form has the variables of the relation in the place of a root's power.
        for relation in relations.list.iter().rev() {
            if needed.contains(&relation.root) {
                needed.extend(relation.parameters());
                if relation.origin == Origin::Imaginary {
                    first_uses[relation.root as usize].get_or_insert(0);
                }
            }
        }
        let names = algebra.atoms.names;
        let angles =
            (names..names + atoms.len() as u32).flat_map(|atom| algebra.atoms.parameters(atom));
        for name in algebra.eliminated.iter().copied().chain(angles) {
            if !needed.contains(&name) {
                first_uses[name as usize] = None;
            }
        }
        for (variable, (_, offset)) in (names..).zip(&mut atoms) {
            offset.take_if(|_| !needed.contains(&variable));
        }
        Self { atoms, relations }
    }

    /// Appends the atoms to the names.
    pub fn name(&self, lexed: &mut Lexed, first_uses: &mut Vec<Option<u32>>) -> Parsed<()> {
        for (atom, first_use) in &self.atoms {
            let id = lexed.names.len() as u32;
            let call =
                |function, angle: &u32| format!("{function}({})", lexed.names[*angle as usize]);
            let name = match atom {
                // No text can have a name with a blank before it.
                _ if first_use.is_none() => format!(" {id}"),
                Atom::Root(radicand) => format!("sqrt({radicand})"),
                Atom::Sine(angle) => call("sin", angle),
                Atom::Cosine(angle) => call("cos", angle),
                Atom::Exponential(angle) => call("exp", angle),
            };
            if lexed.name(&name) != id {
                let message = format!(
                    "this needs `{name}` with its relation, but that is declared as a plain variable"
                );
                return fault(first_use.unwrap_or(0), message);
            }
            lexed.atoms.insert(id);
            first_uses.push(*first_use);
        }
        Ok(())
    }

    /// The relations for the variables in their final `order`. Those that only relations have come after them.
    pub fn ordered(
        self,
        lexed: &Lexed,
        first_uses: &[Option<u32>],
        families: &[Option<usize>],
        order: &[u32],
        variables: usize,
    ) -> Parsed<Relations> {
        let relations = self.relations;
        let mut members = Vec::new();
        for relation in &relations.list {
            members.push(relation.root);
            members.extend(relation.parameters());
        }
        if let Some(&unknown) = members
            .iter()
            .find(|&&name| families[name as usize].is_some())
        {
            let name = &lexed.names[unknown as usize];
            return fault(
                0,
                format!("this is not linear: a relation has the unknown `{name}`"),
            );
        }
        for (call, value) in &relations.meanings {
            members.push(*call);
            members.extend(value.variables_of(&value.needed(&value.outputs)));
        }
        members.retain(|&name| {
            first_uses[name as usize].is_none() || families[name as usize].is_some()
        });
        members.sort_unstable();
        members.dedup();
        let place = |name: u32| match members.binary_search(&name) {
            Ok(place) => (variables + place) as u32,
            Err(_) => order[name as usize],
        };
        Ok(relations.renamed(&place, variables + members.len()))
    }
}
