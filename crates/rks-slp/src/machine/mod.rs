//! The one machine that records a computation at one point, and replays it on blocks of others.
//!
//! Whoever computes writes [`Steps`]. Those that the outputs need make a [`Tape`], which holds for any
//! field. [`Code`] is its [`Instructions`] with the constants of one field, and [`Registers`] run it in the vector lanes.

mod code;
mod instructions;
mod narrowing;
mod registers;
mod steps;
mod tape;

pub use code::Code;
pub use instructions::Instructions;
pub use registers::Registers;
pub use steps::{Id, ONE, Step, Steps};
pub use tape::Tape;
