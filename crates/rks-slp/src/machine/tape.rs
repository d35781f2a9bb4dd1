//! The recorded steps that the outputs need, each with a place to keep its value. It holds for any field.

use super::steps::{Id, ONE, Step, Steps};
use crate::graph::{Graph, Node, NodeId};

/// A sum that is only added to another is merged with it, which saves storing and loading it. Its operands
/// then keep their registers for longer, so a sum grows only to this many products.
const LONGEST_MERGED: usize = 16;

/// Where a value is kept.
#[derive(Clone, Copy, Debug)]
pub(super) enum Home {
    /// It is the same at all points, and is this one of the constants.
    Constant(u32),
    Register(u32),
}

/// A computation that can be replayed over any field in which it holds.
#[derive(Debug)]
pub struct Tape {
    pub(super) steps: Steps,
    pub(super) homes: Vec<Home>,
    pub(super) registers: usize,
    /// The step of each output, with the output's index. They ascend.
    pub(super) outputs: Vec<(Id, u32)>,
}

impl Tape {
    /// What the `outputs` need of `all` steps. `is_constant` marks the inputs that do not depend on the point.
    pub fn new(all: Steps, outputs: &[Id], is_constant: &[bool]) -> Self {
        let mut outputs: Vec<_> = outputs.iter().copied().zip(0..).collect();
        let (steps, new_ids) = live(&all, &outputs);
        drop(all);

        for (id, _) in &mut outputs {
            *id = new_ids[*id as usize];
        }
        outputs.sort_unstable();
        // An output is handed over at once, so a step may be its own last use.
        let mut last_uses: Vec<Id> = (0..steps.list.len() as Id).collect();
        for (id, step) in (0..).zip(&steps.list) {
            for &operand in steps.operands(step) {
                last_uses[operand as usize] = id;
            }
        }
        let mut homes = Vec::with_capacity(steps.list.len());
        let mut constants = 0;
        let mut registers = 0;
        // The register that was freed last is the likeliest to be in the cache.
        let mut free = Vec::new();
        for (id, step) in (0..).zip(&steps.list) {
            let mut varies = matches!(*step, Step::Input(index) if !is_constant[index as usize]);
            for &operand in steps.operands(step) {
                if let Home::Register(register) = homes[operand as usize] {
                    varies = true;
                    if last_uses[operand as usize] == id {
                        last_uses[operand as usize] = Id::MAX;
                        free.push(register);
                    }
                }
            }
            if !varies {
                homes.push(Home::Constant(constants));
                constants += 1;
                continue;
            }
            let register = free.pop().unwrap_or(registers);
            registers = registers.max(register + 1);
            homes.push(Home::Register(register));
            free.extend((last_uses[id as usize] == id).then_some(register));
        }
        Self {
            steps,
            homes,
            registers: registers as usize,
            outputs,
        }
    }

    /// The steps whose values are the same at all points, numbered as their homes are.
    pub(super) fn constants(&self) -> Steps {
        let number = |home: &Home| match *home {
            Home::Constant(index) => index,
            Home::Register(_) => Id::MAX,
        };
        let numbers: Vec<Id> = self.homes.iter().map(number).collect();
        let mut constants = Steps::default();
        let mut room = Vec::new();
        for (&step, &number) in self.steps.list.iter().zip(&numbers).skip(1) {
            if number != Id::MAX {
                constants.push_renamed(&self.steps, step, &numbers, &mut room);
            }
        }
        constants
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs.len()
    }

    /// The products that one point takes.
    pub fn products(&self) -> usize {
        self.steps.products.len()
    }

    /// The same computation as a graph, on top of one whose outputs are the inputs.
    pub fn graph(&self, mut graph: Graph) -> Graph {
        let minus_one = graph.push(Node::integer(-1));
        let mut nodes: Vec<NodeId> = Vec::with_capacity(self.homes.len());
        for &step in &self.steps.list {
            let node = |id: Id| nodes[id as usize];
            let next = match step {
                Step::One | Step::RequireZero(_) => graph.push(Node::integer(1)),
                Step::Input(index) => graph.outputs[index as usize],
                Step::MinusInverse(operand) => {
                    let inverse = graph.push(Node::Inv(node(operand)));
                    graph.push(Node::Mul(minus_one, inverse))
                }
                Step::Sum(start, end) => {
                    let products = self.steps.products_in(start..end).iter();
                    let terms: Vec<_> = products
                        .map(|&[a, b]| graph.push(Node::Mul(node(a), node(b))))
                        .collect();
                    let sum = terms.into_iter().reduce(|a, b| graph.push(Node::Add(a, b)));
                    sum.expect("a sum has a product")
                }
            };
            nodes.push(next);
        }
        let mut outputs = vec![0; self.outputs.len()];
        for &(id, output) in &self.outputs {
            outputs[output as usize] = nodes[id as usize];
        }
        graph.keeping(outputs)
    }
}

/// The steps that `outputs` depend on, with sums merged, and the new number of each.
fn live(all: &Steps, outputs: &[(Id, u32)]) -> (Steps, Vec<Id>) {
    let mut uses = vec![0u8; all.list.len()];
    for kept in outputs.iter().map(|output| output.0).chain([ONE]) {
        uses[kept as usize] = u8::MAX;
    }
    for (id, step) in all.list.iter().enumerate().rev() {
        if let Step::RequireZero(_) = step {
            uses[id] = u8::MAX;
        }
        if uses[id] > 0 {
            for &operand in all.operands(step) {
                uses[operand as usize] = uses[operand as usize].saturating_add(1);
            }
        }
    }
    // A sum that is merged has no use left. The lengths are those of sums that still could be.
    let mut lengths = vec![u8::MAX; all.list.len()];
    for (id, &step) in all.list.iter().enumerate() {
        let (Step::Sum(start, end), 1..) = (step, uses[id]) else {
            continue;
        };
        let mut length = (end - start) as usize;
        for &[factor, term] in all.products_in(start..end) {
            let merged = length + usize::from(lengths[term as usize]) - 1;
            if factor == ONE && uses[term as usize] == 1 && merged <= LONGEST_MERGED {
                uses[term as usize] = 0;
                length = merged;
            }
        }
        lengths[id] = u8::try_from(length).unwrap_or(u8::MAX);
    }
    let mut steps = Steps::default();
    let mut new_ids = vec![ONE; all.list.len()];
    let mut products = Vec::new();
    let mut sums = Vec::new();
    for id in (1..all.list.len()).filter(|&id| uses[id] > 0) {
        let step = all.list[id];
        let new = |operand: Id| new_ids[operand as usize];
        new_ids[id] = match step {
            Step::Sum(..) => {
                products.clear();
                sums.push(step);
                while let Some(Step::Sum(start, end)) = sums.pop() {
                    for &pair @ [_, term] in all.products_in(start..end) {
                        match uses[term as usize] {
                            0 => sums.push(all.list[term as usize]),
                            _ => products.push(pair.map(new)),
                        }
                    }
                }
                steps.push_sum(&products)
            }
            _ => steps.push_renamed(all, step, &new_ids, &mut products),
        };
    }
    (steps, new_ids)
}
