//! Takes results that are linear in some unknowns apart, into one coefficient for each.

use crate::algebra::Algebra;
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{Graph, GraphBuilder, Node, NodeId};
use crate::term_list::Monomial;

/// Shared subexpressions can make the terms far more than the text has.
const MOST_TERMS: usize = 200_000_000;
/// Stands for the constant part among the names of unknowns.
pub const CONSTANT: u32 = u32::MAX;

/// The names of unknowns, each with the node of a coefficient.
pub type Form = Vec<(u32, NodeId)>;

#[derive(Clone)]
enum Split {
    /// It has no unknown, and is this node of the new graph.
    Free(NodeId),
    Linear(Form),
}

/// The graph of the coefficients, and each output's form, with each unknown once. `unknowns` has
/// the name of each variable that is one.
pub fn split(graph: Graph, unknowns: &[Option<&str>]) -> Parsed<(GraphBuilder, Vec<Form>)> {
    let uses = graph.uses();
    let mut splitter = Splitter {
        unknowns,
        algebra: Algebra::default(),
        splits: Vec::new(),
        uses,
        terms: 0,
    };
    for (node, &offset) in graph.nodes.into_iter().zip(&graph.offsets) {
        let split = splitter.split(node, offset)?;
        splitter.splits.push(split);
    }
    let mut forms = Vec::with_capacity(graph.outputs.len());
    for &output in &graph.outputs {
        let form = splitter.take(output, graph.offsets[output as usize])?;
        forms.push(splitter.merged(form, graph.offsets[output as usize])?);
    }
    Ok((splitter.algebra.graph, forms))
}

struct Splitter<'a> {
    unknowns: &'a [Option<&'a str>],
    algebra: Algebra,
    splits: Vec<Split>,
    /// How often each node is still needed.
    uses: Vec<u32>,
    terms: usize,
}

fn not_linear(unknown: &str, place: &str, offset: u32) -> Parsed<Split> {
    fault(offset, format!("this is not linear: `{unknown}` {place}"))
}

impl Splitter<'_> {
    fn name(&self, unknown: u32) -> &str {
        self.unknowns[unknown as usize].unwrap_or_default()
    }

    fn free(&self, id: NodeId) -> Option<NodeId> {
        match self.splits[id as usize] {
            Split::Free(node) => Some(node),
            Split::Linear(_) => None,
        }
    }

    /// The last use takes the form itself, which keeps a long sum linear in time.
    fn take(&mut self, id: NodeId, offset: u32) -> Parsed<Form> {
        self.uses[id as usize] -= 1;
        match &mut self.splits[id as usize] {
            Split::Free(node) => Ok(vec![(CONSTANT, *node)]),
            Split::Linear(form) if self.uses[id as usize] == 0 => Ok(std::mem::take(form)),
            Split::Linear(form) => {
                let shared = std::mem::take(form);
                let shared = self.merged(shared, offset)?;
                self.count(shared.len(), offset)?;
                self.splits[id as usize] = Split::Linear(shared.clone());
                Ok(shared)
            }
        }
    }

    fn count(&mut self, terms: usize, offset: u32) -> Parsed<()> {
        self.terms += terms;
        if self.terms > MOST_TERMS {
            return limit(
                offset,
                format!("the linear terms exceed the limit of {MOST_TERMS}"),
            );
        }
        Ok(())
    }

    fn split(&mut self, node: Node, offset: u32) -> Parsed<Split> {
        let mut linear = Vec::new();
        node.for_each_operand(|operand| {
            linear.extend(self.free(operand).is_none().then_some(operand))
        });
        let form = match node {
            Node::Terms(terms) => return self.of_terms(terms.into(), offset),
            _ if linear.is_empty() => {
                let node =
                    node.with_operands(|operand| self.free(operand).expect("no operand is linear"));
                return Ok(Split::Free(self.algebra.graph.add(node, offset)));
            }
            Node::Add(a, b) | Node::Sub(a, b) => {
                let mut left = self.take(a, offset)?;
                let mut right = self.take(b, offset)?;
                if matches!(node, Node::Sub(..)) {
                    let minus_one = self.algebra.integer(-1, offset)?;
                    right = self.scaled(right, minus_one, offset)?;
                }
                if left.len() < right.len() {
                    std::mem::swap(&mut left, &mut right);
                }
                left.extend(right);
                left
            }
            Node::Mul(a, b) if let Some(factor) = self.free(a).or(self.free(b)) => {
                let form = self.take(linear[0], offset)?;
                self.scaled(form, factor, offset)?
            }
            _ => {
                let form = self.take(linear[0], offset)?;
                let unknown = form.iter().find(|term| term.0 != CONSTANT);
                let unknown = unknown.map_or("", |term| self.name(term.0));
                let place = match node {
                    Node::Mul(..) => "is multiplied by an unknown",
                    Node::Pow(..) => "is raised to a power",
                    Node::Inv(_) => "is in a denominator",
                    _ => "is in a matrix",
                };
                return not_linear(unknown, place, offset);
            }
        };
        Ok(Split::Linear(form))
    }

    fn of_terms(&mut self, terms: Vec<Monomial>, offset: u32) -> Parsed<Split> {
        let mut tagged = Vec::with_capacity(terms.len());
        for mut term in terms {
            let is_unknown = |power: &(u32, u64)| self.unknowns[power.0 as usize].is_some();
            let unknowns: Vec<_> = term.powers.iter().copied().filter(is_unknown).collect();
            term.powers.retain(|power| !is_unknown(power));
            match unknowns[..] {
                [] => tagged.push((CONSTANT, term)),
                [(unknown, 1)] => tagged.push((unknown, term)),
                [(unknown, _)] => {
                    return not_linear(self.name(unknown), "is raised to a power", offset);
                }
                [(a, _), (b, _), ..] => {
                    let place = format!("is multiplied by `{}`", self.name(b));
                    return not_linear(self.name(a), &place, offset);
                }
            }
        }
        tagged.sort_by_key(|(unknown, _)| *unknown);
        let mut form = Form::new();
        let mut tagged = tagged.into_iter().peekable();
        while let Some(&(unknown, _)) = tagged.peek() {
            let group = std::iter::from_fn(|| tagged.next_if(|next| next.0 == unknown));
            let terms: Vec<_> = group.map(|(_, term)| term).collect();
            let node = self.algebra.graph.add(Node::Terms(terms.into()), offset);
            form.push((unknown, node));
        }
        Ok(match form[..] {
            [] => Split::Free(self.algebra.integer(0, offset)?),
            [(CONSTANT, node)] => Split::Free(node),
            _ => Split::Linear(form),
        })
    }

    fn scaled(&mut self, mut form: Form, factor: NodeId, offset: u32) -> Parsed<Form> {
        self.count(form.len(), offset)?;
        for (_, coefficient) in &mut form {
            *coefficient = self
                .algebra
                .sum_of_products([[factor, *coefficient]], offset)?;
        }
        Ok(form)
    }

    fn merged(&mut self, mut form: Form, offset: u32) -> Parsed<Form> {
        form.sort_by_key(|term| term.0);
        let one = self.algebra.integer(1, offset)?;
        let sum = |terms: &[(u32, NodeId)]| match terms {
            [only] => Ok(*only),
            _ => {
                let pairs = terms.iter().map(|term| [one, term.1]);
                Ok((terms[0].0, self.algebra.sum_of_products(pairs, offset)?))
            }
        };
        form.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
    }
}
