//! Chooses the free unknowns, or *masters*, in which the targets' rules are small.
//!
//! A poor basis puts factors of its own into all denominators, and the numerators grow with them. On one
//! random line every coefficient is a fraction in one variable that shows the total degrees, and a change
//! of basis is one pivot step. So a local search can exchange masters for as long as the numerators shrink.
//!
//! | Step | File |
//! |---|---|
//! | Pick the simplest unknowns of each sector, and a sample of the targets | `candidates.rs` |
//! | Solve for those on the line | `choice.rs` |
//! | Exchange the masters of one sector after the other | `descent.rs` |
//!
//! Any basis gives a right result, so nothing here is checked.

mod candidates;
mod choice;
mod descent;
mod rule;

pub use candidates::Sector;
pub use choice::{MasterSearch, Masters};
