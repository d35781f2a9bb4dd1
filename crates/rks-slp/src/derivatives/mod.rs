//! Derivatives, as further nodes of the graph. Nothing is expanded.
//!
//! One derivation that is applied again and again meets the same products again, so k applications give O(k³)
//! nodes. Different ones would give 3ᵏ. Hence mixed derivatives are taken in one order, and a sum such as
//! f·∂g/∂x + h·∂g/∂y is seen to be one derivation of g before it is differentiated again.

mod directional;
mod forward;
mod memory;
mod partial;

pub(crate) use memory::Derivatives;
