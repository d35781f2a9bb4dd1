//! Extensions of word fields.

mod arithmetic;
mod packed;

pub use arithmetic::{Extension, ExtensionElem};
