//! Why a graph has no value.

use crate::diagnostic::Fault;
use crate::graph::Graph;
use crate::tracer::MOST_STEPS;

/// Why a graph has no value, and at which node.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// A divisor, or a coefficient's denominator, is zero.
    DividesByZero(usize),
    /// A matrix that is solved has no inverse.
    Singular(usize),
    /// The recording has too many steps.
    TooLong(usize),
}

impl Obstacle {
    /// What is wrong with the text of `graph`, where `field` ends the sentence.
    pub fn fault(self, graph: &Graph, field: &str) -> Fault {
        let (Self::DividesByZero(node) | Self::Singular(node) | Self::TooLong(node)) = self;
        let offset = graph.offsets[node];
        match self {
            Self::DividesByZero(_) => Fault::new(offset, format!("division by zero{field}")),
            Self::Singular(_) => Fault::new(offset, format!("the matrix is singular{field}")),
            Self::TooLong(_) => {
                let message =
                    format!("one evaluation exceeds the limit of {MOST_STEPS} operations");
                Fault::of_limit(offset, message)
            }
        }
    }
}
