//! The products that a program states: by its operations, or by determinants that are block triangular.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rks_field::sorting::inserted;
use rks_lift::{Polynomial, Rational};
use rks_slp::{Graph, Node, NodeId, determinant};
use rustc_hash::FxHashMap;

use crate::program::Program;

/// Each output of a program as a product of powers of pieces.
pub struct Products {
    /// The first pieces, which the text has as sums of terms.
    pub written: Vec<Polynomial<Rational>>,
    /// Its outputs are the other pieces.
    pub open: Option<Program>,
    /// For each output, its pieces with their exponents.
    pub powers: Vec<Vec<(usize, i64)>>,
}

struct Splitter<'a> {
    graph: Cow<'a, Graph>,
    /// The factors of each determinant that has been looked at.
    blocks: FxHashMap<NodeId, Vec<NodeId>>,
}

impl Products {
    /// `None` if an exponent is too large.
    pub fn of(program: &Program) -> Option<Self> {
        let mut splitter = Splitter {
            graph: Cow::Borrowed(&program.graph),
            blocks: FxHashMap::default(),
        };
        let outputs = program.graph.outputs.iter();
        let products = outputs.map(|&output| splitter.powers(output));
        let products: Vec<_> = products.collect::<Option<_>>()?;
        let graph = splitter.graph;
        let key = |id: NodeId| (!matches!(graph.nodes[id as usize], Node::Terms(_)), id);
        let mut pieces: Vec<_> = products
            .iter()
            .flatten()
            .map(|power| key(power.0))
            .collect();
        pieces.sort_unstable();
        pieces.dedup();
        let power = |(id, exponent)| (pieces.partition_point(|&other| other < key(id)), exponent);
        let powers = products
            .into_iter()
            .map(|product| product.into_iter().map(power).collect());
        let powers = powers.collect();
        let written = pieces.iter().map_while(|piece| graph.sum_of_terms(piece.1));
        let written: Vec<_> = written.collect();
        let open: Vec<_> = pieces[written.len()..]
            .iter()
            .map(|piece| piece.1)
            .collect();
        let open = match open.is_empty() {
            true => None,
            false => Some(program.with_graph(graph.into_owned().keeping(open))?),
        };
        Some(Self {
            written,
            open,
            powers,
        })
    }

    /// Whether each output is just one piece.
    pub fn is_trivial(&self) -> bool {
        self.powers
            .iter()
            .all(|powers| matches!(powers[..], [(_, 1)]))
    }
}

impl Splitter<'_> {
    fn powers(&mut self, root: NodeId) -> Option<Vec<(NodeId, i64)>> {
        // The last node has no user left, so its exponent is complete.
        let mut open: BTreeMap<_, _> = inserted([(root, 1i64)]);
        let mut powers = Vec::new();
        while let Some((id, exponent)) = open.pop_last() {
            let operands = match self.graph.nodes[id as usize] {
                _ if exponent == 0 => continue,
                Node::Mul(a, b) => vec![(a, 1), (b, 1)],
                Node::Pow(base, power) => vec![(base, i64::try_from(power).ok()?)],
                Node::Inv(divisor) => vec![(divisor, -1)],
                Node::Det(_) => self.blocks(id).iter().map(|&block| (block, 1)).collect(),
                _ => Vec::new(),
            };
            if operands.is_empty() {
                powers.push((id, exponent));
            }
            for (operand, power) in operands {
                let total = open.entry(operand).or_default();
                *total = total.checked_add(exponent.checked_mul(power)?)?;
            }
        }
        Some(powers)
    }

    /// The factors of a determinant, or none if it has one block.
    fn blocks(&mut self, id: NodeId) -> &[NodeId] {
        let graph = &mut self.graph;
        self.blocks.entry(id).or_insert_with(|| {
            let Node::Det(matrix) = &graph.nodes[id as usize] else {
                return Vec::new();
            };
            let (blocks, is_negated) = determinant::blocks(matrix).unwrap_or_default();
            if matches!(&blocks[..], [only] if only.size > 1) {
                return Vec::new();
            }
            let mut factors =
                Vec::from_iter(is_negated.then(|| graph.to_mut().push(Node::integer(-1))));
            for block in blocks {
                factors.push(match block.entries[..] {
                    [(.., entry)] => entry,
                    _ => graph.to_mut().push(Node::Det(Box::new(block))),
                });
            }
            factors
        })
    }
}
