//! The straight-line program, independent of any field.

use rustc_hash::FxHashSet;

use crate::places::Places;
use crate::term_list::TermList;

pub(crate) type NodeId = u32;

/// The non-zero entries of a square matrix, in row order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Matrix {
    pub size: u32,
    pub entries: Vec<(u32, u32, NodeId)>,
}

impl Matrix {
    pub fn is_symmetric(&self) -> bool {
        self.entries
            .iter()
            .all(|&(row, column, entry)| self.entries.binary_search(&(column, row, entry)).is_ok())
    }
}

/// An operation on earlier nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// A sum of monomials. Along a geometric progression each costs one product a point.
    Terms(TermList),
    Add(NodeId, NodeId),
    Sub(NodeId, NodeId),
    Mul(NodeId, NodeId),
    Pow(NodeId, u64),
    Inv(NodeId),
    Det(Box<Matrix>),
    /// X with A·X = B, for a matrix that has B's columns after those of A, and this many. It has no value
    /// of its own.
    Solve(Box<Matrix>, u32),
    /// An entry of such a solution, in row order.
    Entry(NodeId, u32),
}

impl Node {
    pub fn for_each_operand(&self, mut visit: impl FnMut(NodeId)) {
        match *self {
            Self::Terms(_) => {}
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
pub(crate) struct GraphBuilder {
    nodes: Vec<Node>,
    offsets: Vec<u32>,
    /// It is 0 while there is none, since a user comes after its operand.
    first_users: Vec<NodeId>,
    others: Places,
    /// Which of the others was repeated last.
    last_found: NodeId,
}

impl GraphBuilder {
    pub fn add(&mut self, node: Node, offset: u32) -> NodeId {
        let id = self.nodes.len() as NodeId;
        let mut latest = None;
        node.for_each_operand(|operand| latest = latest.max(Some(operand as usize)));
        match latest.map(|operand| &mut self.first_users[operand]) {
            Some(user @ 0) => *user = id,
            Some(&mut user) if self.nodes[user as usize] == node => return user,
            _ => {
                if let Some(known) = self.find_or_insert(&node) {
                    self.last_found = known;
                    return known;
                }
            }
        }
        self.nodes.push(node);
        self.offsets.push(offset);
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
        let following = self
            .nodes
            .iter()
            .enumerate()
            .skip(self.last_found as usize + 1);
        if self.others.len() > CACHED
            && let Some((id, _)) = following.take(NEARBY).find(|&(_, other)| other == node)
        {
            return Some(id as NodeId);
        }
        let is_at = |id: NodeId| self.nodes[id as usize] == *node;
        let next = self.nodes.len() as NodeId;
        self.others.find_or_insert(node, is_at, next).copied()
    }

    pub fn get(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    /// The nodes that `roots` need, themselves included, ascending.
    pub fn needed(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut seen: FxHashSet<NodeId> = roots.iter().copied().collect();
        let mut needed: Vec<NodeId> = seen.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = needed.get(next) {
            self.get(id)
                .for_each_operand(|operand| needed.extend(seen.insert(operand).then_some(operand)));
            next += 1;
        }
        needed.sort_unstable();
        needed
    }

    /// The variables of those nodes, each as often as it occurs.
    pub fn variables_of(&self, nodes: &[NodeId]) -> impl Iterator<Item = u32> {
        let mut variables = Vec::new();
        let mut room = Vec::new();
        for &id in nodes {
            if let Node::Terms(terms) = self.get(id) {
                let powers = terms
                    .list_in(&mut room)
                    .iter()
                    .flat_map(|term| &term.powers);
                variables.extend(powers.map(|&(variable, _)| variable));
            }
        }
        variables.into_iter()
    }

    /// A copy of what `root` needs, with that as its output.
    pub fn extract(&self, root: NodeId) -> Graph {
        let needed = self.needed(&[root]);
        let place = |id: NodeId| needed.partition_point(|&other| other < id) as NodeId;
        Graph {
            nodes: needed
                .iter()
                .map(|&id| self.get(id).clone().with_operands(place))
                .collect(),
            offsets: needed.iter().map(|&id| self.offsets[id as usize]).collect(),
            outputs: vec![place(root)],
            variables: self
                .variables_of(&needed)
                .max()
                .map_or(0, |last| last as usize + 1),
        }
    }

    /// The graph of what `outputs` need, with each variable v renamed to `order[v]`.
    pub fn finish(self, outputs: Vec<NodeId>, order: &[u32], variables: usize) -> Graph {
        let mut graph = self.into_graph(outputs, variables);
        let mut room = Vec::new();
        for node in &mut graph.nodes {
            if let Node::Terms(terms) = node {
                terms.rename(order, &mut room);
            }
        }
        graph
    }

    /// The graph of what `outputs` need.
    pub fn into_graph(self, outputs: Vec<NodeId>, variables: usize) -> Graph {
        Graph {
            nodes: self.nodes,
            offsets: self.offsets,
            outputs: Vec::new(),
            variables,
        }
        .keeping(outputs)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    /// Where each node first appears in the text.
    pub offsets: Vec<u32>,
    pub outputs: Vec<NodeId>,
    pub variables: usize,
}

impl Graph {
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
