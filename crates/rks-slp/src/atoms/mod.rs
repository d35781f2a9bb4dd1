//! The variables that stand for square roots, sines, cosines and exponentials, and the relations of a text.

mod angles;
mod radicals;
mod radicands;
mod stated;
mod table;
mod variables;

pub use angles::Elementary;
pub(crate) use table::Stated;
pub use table::{Atom, Atoms};
