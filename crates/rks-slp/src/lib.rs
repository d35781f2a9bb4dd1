#![doc = include_str!("../README.md")]
// Each error is a `Fault` or an `Obstacle`, which says what is wrong and where.
#![allow(clippy::missing_errors_doc)]

mod algebra;
mod analysis;
mod coefficients;
pub mod determinant;
mod diagnostic;
mod evaluator;
mod forms;
mod graph;
mod interpreter;
mod leaves;
pub mod linear;
pub mod machine;
mod obstacle;
mod places;
mod resultants;
mod sum;
mod term_list;
mod tracer;

pub use algebra::{Algebra, Scalar};
pub use analysis::{Analysis, analyze};
pub use diagnostic::{Diagnostic, Fault, Parsed, fault, limit};
pub use evaluator::Evaluator;
pub use forms::in_layout;
pub use graph::{Graph, GraphBuilder, Matrix, Node, NodeId};
pub use obstacle::Obstacle;
pub use sum::Sum;
pub use term_list::{LARGEST_DEGREE, Monomial, TermList};
