//! Partial derivatives, with mixed ones in one order.

use super::memory::Rates;
use crate::algebra::{Algebra, Scalar};
use crate::diagnostic::{Parsed, fault};
use crate::graph::NodeId;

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
    pub(super) fn partial(
        &mut self,
        function: NodeId,
        variable: u32,
        offset: u32,
    ) -> Parsed<Option<NodeId>> {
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
