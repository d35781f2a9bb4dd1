//! The facts of the nodes that are still needed.

use super::facts::Facts;
use crate::graph::{Graph, NodeId};

/// A place for one node's facts.
pub(super) type Slot = u32;

/// A node gives up its slot after its last use, and a later node uses the tables in it again.
pub(super) struct Known {
    slots: Vec<Slot>,
    uses: Vec<u32>,
    facts: Vec<Facts>,
    free: Vec<Slot>,
}

impl Known {
    pub fn new(graph: &Graph) -> Self {
        Self {
            slots: Vec::with_capacity(graph.nodes.len()),
            uses: graph.uses(),
            facts: Vec::new(),
            free: Vec::new(),
        }
    }

    pub fn get(&self, id: NodeId) -> &Facts {
        &self.facts[self.slots[id as usize] as usize]
    }

    pub fn in_slot(&mut self, slot: Slot) -> &mut Facts {
        &mut self.facts[slot as usize]
    }

    /// A slot whose contents mean nothing.
    pub fn vacant(&mut self) -> Slot {
        self.free.pop().unwrap_or_else(|| {
            self.facts.push(Facts::default());
            self.facts.len() as Slot - 1
        })
    }

    pub fn store(&mut self, facts: Facts) -> Slot {
        let slot = self.vacant();
        *self.in_slot(slot) = facts;
        slot
    }

    /// Gives `slot` to the next node.
    pub fn assign(&mut self, slot: Slot) {
        if self.uses[self.slots.len()] == 0 {
            self.free.push(slot);
        }
        self.slots.push(slot);
    }

    /// Counts one use.
    pub fn release(&mut self, id: NodeId) {
        self.uses[id as usize] -= 1;
        if self.uses[id as usize] == 0 {
            self.free.push(self.slots[id as usize]);
        }
    }

    /// Counts one use, and gives a slot with the node's facts that may be changed.
    pub fn take(&mut self, id: NodeId) -> Slot {
        self.uses[id as usize] -= 1;
        if self.uses[id as usize] == 0 {
            return self.slots[id as usize];
        }
        self.store(self.get(id).clone())
    }

    /// Merges the smaller of two nodes' facts into the larger, which keeps long sums and products linear.
    pub fn combine(
        &mut self,
        a: NodeId,
        b: NodeId,
        merge: fn(&mut Facts, &Facts) -> Option<()>,
    ) -> Option<Slot> {
        let rank = |id: NodeId| (self.get(id).spans.len(), self.uses[id as usize] == 1);
        let (large, small) = if rank(a) >= rank(b) { (a, b) } else { (b, a) };
        let slot = self.take(large);
        let [merged, other] = self
            .facts
            .get_disjoint_mut([slot as usize, self.slots[small as usize] as usize])
            .expect("facts that are still needed were copied");
        merge(merged, other)?;
        self.release(small);
        Some(slot)
    }
}
