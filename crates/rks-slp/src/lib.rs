#![doc = include_str!("../README.md")]
// Each error is a `Fault` or an `Obstacle`, which says what is wrong and where.
#![allow(clippy::missing_errors_doc)]

mod algebra;
mod analysis;
mod atoms;
mod coefficients;
mod degree_bound;
mod derivatives;
pub mod determinant;
mod diagnostic;
mod echelon;
mod evaluator;
mod forms;
mod graph;
mod interpreter;
mod leaves;
pub mod linear;
pub mod machine;
mod obstacle;
mod places;
mod rank_profile;
mod relations;
mod resultants;
mod sum;
mod term_list;
mod tracer;
mod zero_tests;

pub use algebra::{Algebra, Scalar};
pub use analysis::{Analysis, analyze, degrees_without};
pub use atoms::{Atom, Atoms, Elementary};
pub use diagnostic::{Diagnostic, Fault, Parsed, fault, limit};
pub use evaluator::Evaluator;
pub use forms::in_layout;
pub use graph::{Graph, GraphBuilder, Matrix, Node, NodeId};
pub use obstacle::Obstacle;
pub use rank_profile::{HIDDEN_RELATION, NO_POINT, RankProfile};
pub use relations::{Origin, Point, Relation, Relations};
pub use sum::Sum;
pub use term_list::{LARGEST_DEGREE, Monomial, TermList};
pub use zero_tests::ZeroTests;
