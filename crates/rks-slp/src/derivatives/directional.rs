//! Sees a derivative along a vector field in a sum of products with partial derivatives, as in a Lie derivative.

use rustc_hash::FxHashMap;

use super::memory::{Derivation, Rates};
use crate::algebra::Algebra;
use crate::diagnostic::Parsed;
use crate::graph::{Node, NodeId};

/// A sum with more parts is no such derivative, or shares them too much to be taken apart.
const MOST_PARTS: usize = 1 << 14;

/// The derivative of `function` along `rates`, plus the products in `rest`.
struct Directional {
    function: NodeId,
    rates: Rates,
    rest: Vec<[NodeId; 2]>,
}

impl Algebra {
    /// A node with the same value, which is the better one to differentiate.
    pub(super) fn rewritten(&mut self, id: NodeId, offset: u32) -> Parsed<NodeId> {
        let derivatives = &self.derivatives;
        if let Some(&known) = derivatives.rewritten.get(&id) {
            return Ok(known);
        }
        let may_be_sum =
            !derivatives.requests.is_empty() && !derivatives.requests.contains_key(&id);
        let mut better = id;
        if may_be_sum && let Some(mut sum) = self.directional(id, offset)? {
            let mut derivation = self.compatible(&sum, offset)?;
            let derivative = derivation.apply(self, &sum.rates, sum.function, offset)?;
            self.derivatives.directional.push(derivation);
            let one = self.integer(1, offset)?;
            sum.rest
                .extend(derivative.map(|derivative| [one, derivative]));
            better = self.sum_of_products(sum.rest, offset)?;
        }
        self.derivatives.rewritten.insert(id, better);
        Ok(better)
    }

    /// Takes out an earlier derivation that acts on the function as this one does, or else gives a new one.
    fn compatible(&mut self, sum: &Directional, offset: u32) -> Parsed<Derivation> {
        'derivations: for place in (0..self.derivatives.directional.len()).rev() {
            for (variable, rate) in self.derivatives.directional[place].rates() {
                let is_equal = rate == sum.rates.get(&variable).copied();
                if !is_equal && self.partial(sum.function, variable, offset)?.is_some() {
                    continue 'derivations;
                }
            }
            return Ok(self.derivatives.directional.remove(place));
        }
        Ok(Derivation::default())
    }

    /// The sums and products that make up `root`, ascending. They end at partial derivatives.
    fn spine(&self, root: NodeId) -> Vec<NodeId> {
        let mut spine = indexmap::IndexSet::<NodeId, rustc_hash::FxBuildHasher>::from_iter([root]);
        let mut next = 0;
        while let Some(&id) = spine.get_index(next).filter(|_| next < MOST_PARTS) {
            if let Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) = *self.graph.get(id)
                && !self.derivatives.requests.contains_key(&id)
            {
                spine.extend([a, b]);
            }
            next += 1;
        }
        spine.sort_unstable();
        spine.into_iter().collect()
    }

    fn directional(&mut self, root: NodeId, offset: u32) -> Parsed<Option<Directional>> {
        let spine = self.spine(root);
        let requests = &self.derivatives.requests;
        let newest = spine.iter().rev().find_map(|id| requests.get(id)?.last());
        let Some(&(function, _)) = newest else {
            return Ok(None);
        };
        // For each part, the newest partial derivative of that function in it.
        let mut newest = FxHashMap::default();
        let mut variables = FxHashMap::default();
        for &id in &spine {
            let mut own = requests.get(&id).into_iter().flatten();
            if let Some(&(_, variable)) = own.find(|request| request.0 == function) {
                variables.insert(id, variable);
                newest.insert(id, id);
            } else if let Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) = *self.graph.get(id)
                && let Some(&found) = newest.get(&a).max(newest.get(&b))
            {
                newest.insert(id, found);
            }
        }
        let one = self.integer(1, offset)?;
        let mut sum = Directional {
            function,
            rates: Rates::new(),
            rest: Vec::new(),
        };
        let mut parts = vec![[one, root]];
        for _ in 0..MOST_PARTS {
            let Some([factor, id]) = parts.pop() else {
                return Ok(Some(sum));
            };
            match *self.graph.get(id) {
                _ if let Some(&variable) = variables.get(&id) => {
                    let earlier = sum.rates.get(&variable).copied();
                    let rate = earlier.map_or(factor, |earlier| {
                        self.add_nodes(earlier, factor, false, offset)
                    });
                    sum.rates.insert(variable, rate);
                }
                Node::Add(a, b) if newest.contains_key(&id) => {
                    parts.extend([[factor, a], [factor, b]])
                }
                Node::Sub(a, b) if newest.contains_key(&id) => {
                    parts.extend([[factor, a], [self.negated(factor, offset)?, b]])
                }
                Node::Mul(a, b) if newest.contains_key(&id) => {
                    let [other, inner] = if newest.get(&a) < newest.get(&b) {
                        [a, b]
                    } else {
                        [b, a]
                    };
                    parts.push([self.sum_of_products([[factor, other]], offset)?, inner]);
                }
                _ => sum.rest.push([factor, id]),
            }
        }
        Ok(None)
    }
}
