//! Derivatives, as further nodes of the graph. Nothing is expanded.
//!
//! One derivation that is applied again and again meets the same products again, so k applications give O(k³)
//! nodes. Different ones would give 3ᵏ. Hence mixed derivatives are taken in one order, and a sum such as
//! f·∂g/∂x + h·∂g/∂y is seen to be one derivation of g before it is differentiated again.

mod directional;
mod forward;

use rustc_hash::FxHashMap;

use crate::algebra::{Algebra, Scalar};
use crate::diagnostic::{Parsed, fault};
use crate::graph::NodeId;
use forward::{Derivation, Rates};

/// What is kept from one derivative for the next.
#[derive(Default)]
pub(crate) struct Derivatives {
    partial: FxHashMap<u32, Derivation>,
    directional: Vec<Derivation>,
    /// For a partial derivative, the function that is none, and the variables, ascending.
    origins: FxHashMap<NodeId, (NodeId, Vec<u32>)>,
    /// For a derivative that the text has asked for, each function and variable that gave it.
    requests: FxHashMap<NodeId, Vec<(NodeId, u32)>>,
    /// The equal node that is differentiated in the place of each.
    rewritten: FxHashMap<NodeId, NodeId>,
}

impl Algebra {
    /// The partial derivative of `function` by `variable`.
    pub fn derivative(
        &mut self,
        function: NodeId,
        variable: &Scalar,
        offset: u32,
    ) -> Parsed<NodeId> {
        let Some(variable) = self.free_variable(variable) else {
            return fault(
                offset,
                "a derivative is taken by a variable that has no value and no relation",
            );
        };
        self.eliminated.push(variable);
        let function = self.rewritten(function, offset)?;
        let origin = self.derivatives.origins.get(&function).cloned();
        let (base, mut variables) = origin.unwrap_or((function, Vec::new()));
        // The derivatives by the variables up to this one are known.
        let place = variables.partition_point(|&earlier| earlier <= variable);
        let (mut node, first) = if place == variables.len() {
            (function, place)
        } else {
            (base, 0)
        };
        variables.insert(place, variable);
        for &variable in &variables[first..] {
            match self.partial(node, variable, offset)? {
                Some(derivative) => node = derivative,
                None => return self.integer(0, offset),
            }
        }
        // An earlier node is more than this derivative, and may be its own.
        if node > function {
            self.derivatives
                .origins
                .entry(node)
                .or_insert((base, variables));
        }
        self.derivatives
            .requests
            .entry(node)
            .or_default()
            .push((function, variable));
        Ok(node)
    }

    /// `None` for zero.
    fn partial(&mut self, function: NodeId, variable: u32, offset: u32) -> Parsed<Option<NodeId>> {
        let rates = Rates::from([(variable, self.integer(1, offset)?)]);
        let mut derivation = self
            .derivatives
            .partial
            .remove(&variable)
            .unwrap_or_default();
        let derivative = derivation.apply(self, &rates, function, offset);
        self.derivatives.partial.insert(variable, derivation);
        derivative
    }
}
