#![doc = include_str!("../README.md")]

mod blocks;
mod echelon;
mod erasures;
mod exponents;
mod lu;
mod permutation;
mod relation;
mod schur;
mod split_vandermonde;
mod vandermonde;

pub use blocks::{Block, solve_blocks};
pub use exponents::solve_exponents;
pub use lu::Lu;
pub use ndarray;
pub use permutation::is_odd;
pub use relation::small_relation;
pub use schur::{Complement, eliminate_block};
pub use split_vandermonde::SplitVandermonde;
pub use vandermonde::solve_vandermonde;

/// The steps that other rks crates build on. They may change in any release.
pub mod engine {
    pub use crate::echelon::reduce_rows;
    pub use crate::erasures::OpenBuckets;
    pub use crate::vandermonde::{solve_many, solve_one};
}

/// Why a linear system gave no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The equations do not determine all unknowns.
    #[error("the system is singular")]
    Singular,
    /// Nothing of the kind asked for satisfies all equations.
    #[error("the system has no solution")]
    Inconsistent,
    /// A right-hand side or a list of bounds does not match the system.
    #[error("the sizes of the system's parts do not match")]
    Shape,
}
