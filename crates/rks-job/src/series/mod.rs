//! The Laurent series of quotients in one variable, with their denominators as products.

mod cancelling;
mod laurent;
mod truncated;

pub(crate) use laurent::{Series, expand};
