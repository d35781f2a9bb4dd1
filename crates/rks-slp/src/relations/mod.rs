//! Algebraic relations among a graph's variables, and points at which they hold.

mod points;
mod squares;
mod tower;

pub use points::Point;
pub(crate) use squares::{Characters, SquareClasses};
pub use tower::{Origin, Relation, Relations};
