//! The relations that a user states.

use super::table::Stated;
use crate::algebra::{Algebra, Scalar};
use crate::coefficients::coefficients;
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::NodeId;

/// Each zero test finds a root of the relation's polynomial.
const HIGHEST_DEGREE: usize = 256;

const NO_POLYNOMIAL: &str = "a relation must be a polynomial equation for the first name in it";

impl Algebra {
    /// States that `zero` is zero. It is an equation for the first of the `names` that it has.
    pub fn state(&mut self, zero: Scalar, names: &[u32]) -> Parsed<()> {
        let zero = self.node(zero, 0)?;
        let variables = self.variables_in(&[zero]);
        let is_candidate = |name: &&u32| variables.contains(name) && self.imaginary != Some(**name);
        let Some(&root) = names.iter().find(is_candidate) else {
            return fault(0, NO_POLYNOMIAL);
        };
        let coefficients =
            coefficients(self, zero, root, 0).map_err(|_| crate::Fault::new(0, NO_POLYNOMIAL))?;
        if let Some(known) = self.atoms.stated_for(root) {
            // The same relation again is harmless.
            return match coefficients.is_empty() || coefficients == known.coefficients {
                true => Ok(()),
                false => fault(
                    0,
                    "this is a second relation for its first name, so they contradict each other or one is needless",
                ),
            };
        }
        match coefficients.len() {
            0 => return Ok(()),
            1 => return fault(0, "this relation contradicts itself or the others"),
            len if len > HIGHEST_DEGREE + 1 => {
                return limit(
                    0,
                    format!("a relation has the limit of degree {HIGHEST_DEGREE}"),
                );
            }
            _ => {}
        }
        let parameters = self.variables_in(&coefficients);
        let atoms = &mut self.atoms;
        let mut all_atoms = atoms.names..atoms.names + atoms.list.len() as u32;
        if all_atoms.any(|atom| atoms.depends(atom, root)) {
            return fault(
                0,
                "the first name in a relation cannot be the argument of a function",
            );
        }
        if parameters
            .iter()
            .any(|&parameter| atoms.depends(parameter, root))
        {
            return fault(
                0,
                "these relations define their first names by each other, so they do not define a field",
            );
        }
        // Those that use the new root go after it.
        let mut waiting = std::mem::take(&mut atoms.stated);
        waiting.push(Stated {
            root,
            coefficients,
            parameters,
        });
        while !waiting.is_empty() {
            let is_ready = |one: &Stated| {
                !waiting
                    .iter()
                    .any(|other| one.parameters.contains(&other.root))
            };
            let ready = waiting
                .iter()
                .position(is_ready)
                .expect("there is no cycle");
            atoms.stated.push(waiting.remove(ready));
        }
        Ok(())
    }

    /// The distinct variables that these nodes need.
    pub fn variables_in(&self, roots: &[NodeId]) -> Vec<u32> {
        let graph = self.graph.nodes();
        let mut variables = graph.variables_of(&graph.needed(roots));
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The root of a stated relation whose square is `value`.
    pub(super) fn stated_square_root(&mut self, value: NodeId, offset: u32) -> Parsed<Option<u32>> {
        let roots: Vec<u32> = self.atoms.stated.iter().map(|stated| stated.root).collect();
        for root in roots {
            let square = self.mul(Scalar::variable(root), Scalar::variable(root), offset)?;
            let difference = self.add(square, Scalar::Node(value), true, offset)?;
            let difference = self.node(difference, offset)?;
            if self.is_identically_zero(difference, offset)? {
                return Ok(Some(root));
            }
        }
        Ok(None)
    }
}
