//! From a black box to a product: factors are taken out where that pays, and the rest is interpolated.

pub(crate) mod cofactor;
pub(crate) mod gate;
mod memo;
pub(crate) mod race;
pub(crate) mod subject;
mod tally;
