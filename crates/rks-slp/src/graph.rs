//! The straight-line program, independent of any field.

use rustc_hash::FxHashSet;

use crate::places::Places;
use crate::term_list::{Monomial, TermList};

/// The place of a node in its graph.
pub type NodeId = u32;

/// The non-zero entries of a square matrix, in row order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    /// The number of rows.
    pub size: u32,
    /// Each with its row and its column.
    pub entries: Vec<(u32, u32, NodeId)>,
}

impl Matrix {
    /// The entries by row and ascending column, given the `values` of all nodes.
    pub(crate) fn rows<V: Copy>(&self, values: &[V]) -> Vec<Vec<(u32, V)>> {
        let mut rows = vec![Vec::new(); self.size as usize];
        for entries in self.entries.chunk_by(|a, b| a.0 == b.0) {
            let entry = |&(_, column, node): &(_, _, NodeId)| (column, values[node as usize]);
            rows[entries[0].0 as usize].extend(entries.iter().map(entry));
        }
        rows
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.entries
            .iter()
            .all(|&(row, column, entry)| self.entries.binary_search(&(column, row, entry)).is_ok())
    }
}

/// An operation on earlier nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A sum of monomials. Along a geometric progression each costs one product a point.
    Terms(TermList),
    /// A sum.
    Add(NodeId, NodeId),
    /// A difference.
    Sub(NodeId, NodeId),
    /// A product.
    Mul(NodeId, NodeId),
    /// A power, with an exponent of at least 1.
    Pow(NodeId, u64),
    /// A reciprocal.
    Inv(NodeId),
    /// A determinant.
    Det(Box<Matrix>),
    /// That of Sylvester's matrix for two lists of coefficients, highest first.
    Resultant(Box<[Vec<NodeId>; 2]>),
    /// X with A·X = B, for a matrix that has B's columns after those of A, and this many. It has no value
    /// of its own.
    Solve(Box<Matrix>, u32),
    /// An entry of such a solution, in row order.
    Entry(NodeId, u32),
}

impl Node {
    /// A small integer that is not zero.
    pub fn integer(value: i64) -> Self {
        Self::Terms(vec![Monomial::constant(value.into())].into())
    }

    /// Visits each as often as it is one.
    pub fn for_each_operand(&self, mut visit: impl FnMut(NodeId)) {
        match *self {
            Self::Terms(_) => {}
            Self::Resultant(ref sides) => sides.iter().flatten().copied().for_each(visit),
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) => {
                [a, b].into_iter().for_each(visit)
            }
            Self::Pow(a, _) | Self::Inv(a) | Self::Entry(a, _) => visit(a),
            Self::Det(ref matrix) | Self::Solve(ref matrix, _) => {
                matrix.entries.iter().for_each(|entry| visit(entry.2))
            }
        }
    }

    /// The same operation on other nodes.
    pub fn with_operands(mut self, replace: impl Fn(NodeId) -> NodeId) -> Self {
        match &mut self {
            Self::Terms(_) => {}
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) => [*a, *b] = [*a, *b].map(replace),
            Self::Pow(a, _) | Self::Inv(a) | Self::Entry(a, _) => *a = replace(*a),
            Self::Resultant(sides) => sides.iter_mut().flatten().for_each(|id| *id = replace(*id)),
            Self::Det(matrix) | Self::Solve(matrix, _) => matrix
                .entries
                .iter_mut()
                .for_each(|entry| entry.2 = replace(entry.2)),
        }
        self
    }
}

/// Collects nodes, each distinct one once.
///
/// A long text is mostly chains, in which each node has one user. So a node is looked for first as the
/// first user of its latest operand, and only the others go into a hash table.
#[derive(Default)]
pub struct GraphBuilder {
    graph: Graph,
    /// It is 0 while there is none, since a user comes after its operand.
    first_users: Vec<NodeId>,
    others: Places,
    /// Which of the others was repeated last.
    last_found: NodeId,
}

impl GraphBuilder {
    /// The node, which is new unless an equal one has been added.
    pub fn add(&mut self, node: Node, offset: u32) -> NodeId {
        let id = self.graph.nodes.len() as NodeId;
        let mut latest = None;
        node.for_each_operand(|operand| latest = latest.max(Some(operand as usize)));
        match latest.map(|operand| &mut self.first_users[operand]) {
            Some(user @ 0) => *user = id,
            Some(&mut user) if self.graph.nodes[user as usize] == node => return user,
            _ => {
                if let Some(known) = self.find_or_insert(&node) {
                    self.last_found = known;
                    return known;
                }
            }
        }
        self.graph.nodes.push(node);
        self.graph.offsets.push(offset);
        self.first_users.push(0);
        id
    }

    /// An earlier node that equals `node`. Otherwise the table gets it as the next one.
    fn find_or_insert(&mut self, node: &Node) -> Option<NodeId> {
        /// The leaves of one subexpression are mostly no further apart.
        const NEARBY: usize = 4;
        /// A table with this many nodes stays in the second-level cache.
        const CACHED: usize = 1 << 14;
        // A repeated subexpression repeats its nodes in order, which saves two misses of the cache.
        let nodes = &self.graph.nodes;
        let following = nodes.iter().enumerate().skip(self.last_found as usize + 1);
        if self.others.len() > CACHED
            && let Some((id, _)) = following.take(NEARBY).find(|&(_, other)| other == node)
        {
            return Some(id as NodeId);
        }
        let is_at = |id: NodeId| nodes[id as usize] == *node;
        let next = nodes.len() as NodeId;
        self.others.find_or_insert(node, is_at, next).copied()
    }

    /// States that the nodes from `first` on have no place in the text.
    pub fn forget_offsets(&mut self, first: usize) {
        self.graph.offsets[first..].fill(0);
    }

    /// The node at this place.
    #[inline]
    pub fn get(&self, id: NodeId) -> &Node {
        &self.graph.nodes[id as usize]
    }

    /// The nodes so far, as a graph without outputs.
    pub fn nodes(&self) -> &Graph {
        &self.graph
    }

    /// The graph of what `outputs` need.
    pub fn into_graph(mut self, outputs: Vec<NodeId>, variables: usize) -> Graph {
        self.graph.variables = variables;
        self.graph.keeping(outputs)
    }
}

/// A straight-line program.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Each uses only earlier ones.
    pub nodes: Vec<Node>,
    /// Where each node first appears in the text.
    pub offsets: Vec<u32>,
    /// The nodes whose values are wanted.
    pub outputs: Vec<NodeId>,
    /// The number of variables.
    pub variables: usize,
}

impl Graph {
    /// Appends a node that has no place in the text.
    pub fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.offsets.push(0);
        self.nodes.len() as NodeId - 1
    }

    /// The same with each variable v renamed to `new(v)`, among so many `variables`.
    #[must_use]
    pub fn renamed(mut self, new: &dyn Fn(u32) -> u32, variables: usize) -> Self {
        let mut room = Vec::new();
        for node in &mut self.nodes {
            if let Node::Terms(terms) = node {
                terms.rename(new, &mut room);
            }
        }
        Self { variables, ..self }
    }

    /// The nodes that `roots` need, themselves included, ascending.
    pub fn needed(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut seen: FxHashSet<NodeId> = roots.iter().copied().collect();
        let mut needed: Vec<NodeId> = seen.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = needed.get(next) {
            self.nodes[id as usize]
                .for_each_operand(|operand| needed.extend(seen.insert(operand).then_some(operand)));
            next += 1;
        }
        needed.sort_unstable();
        needed
    }

    /// The variables of those nodes, each as often as it occurs.
    pub fn variables_of(&self, nodes: &[NodeId]) -> Vec<u32> {
        let mut variables = Vec::new();
        let mut room = Vec::new();
        for &id in nodes {
            if let Node::Terms(terms) = &self.nodes[id as usize] {
                for term in terms.list_in(&mut room) {
                    variables.extend(term.powers.iter().map(|&(variable, _)| variable));
                }
            }
        }
        variables
    }

    /// A copy of what `roots` need, with those as its outputs.
    pub fn extract(&self, roots: &[NodeId]) -> Graph {
        let needed = self.needed(roots);
        let place = |id: NodeId| needed.partition_point(|&other| other < id) as NodeId;
        let copy = |&id: &NodeId| self.nodes[id as usize].clone().with_operands(place);
        let last = self.variables_of(&needed).into_iter().max();
        Graph {
            nodes: needed.iter().map(copy).collect(),
            offsets: needed.iter().map(|&id| self.offsets[id as usize]).collect(),
            outputs: roots.iter().copied().map(place).collect(),
            variables: last.map_or(0, |last| last as usize + 1),
        }
    }

    /// How often each node is an operand or an output.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        for node in &self.nodes {
            node.for_each_operand(|operand| uses[operand as usize] += 1);
        }
        for &output in &self.outputs {
            uses[output as usize] += 1;
        }
        uses
    }

    /// The graph with these outputs. Nodes that they do not need become zeros.
    pub fn keeping(mut self, outputs: Vec<NodeId>) -> Self {
        let mut needed = vec![false; self.nodes.len()];
        outputs
            .iter()
            .for_each(|&output| needed[output as usize] = true);
        for (id, node) in self.nodes.iter_mut().enumerate().rev() {
            if !needed[id] {
                *node = Node::Terms(TermList::ZERO);
            }
            node.for_each_operand(|operand| needed[operand as usize] = true);
        }
        Self { outputs, ..self }
    }
}
