//! What is known of derivatives so far.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::graph::NodeId;

/// The derivatives of the free variables that have one.
pub(super) type Rates = BTreeMap<u32, NodeId>;
/// `None` for zero.
pub(super) type Derivative = Option<NodeId>;

/// What a derivation has given so far.
#[derive(Default)]
pub(super) struct Derivation {
    pub of_free: BTreeMap<u32, Derivative>,
    pub of_nodes: Vec<NodeId>,
}

/// What is kept from one derivative for the next.
#[derive(Default)]
pub(crate) struct Derivatives {
    pub(super) partial: FxHashMap<u32, Derivation>,
    pub(super) directional: Vec<Derivation>,
    /// For a partial derivative, the function that is none, and the variables, ascending.
    pub(super) origins: FxHashMap<NodeId, (NodeId, Vec<u32>)>,
    /// For a derivative that the text has asked for, each function and variable that gave it.
    pub(super) requests: FxHashMap<NodeId, Vec<(NodeId, u32)>>,
    /// The equal node that is differentiated in the place of each.
    pub(super) rewritten: FxHashMap<NodeId, NodeId>,
}
