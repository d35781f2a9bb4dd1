//! The layer that `rks-quotient`, `rks-lift` and `rks-arith` build their jobs from.
//!
//! It is public for the sake of those crates, whose versions match this one's exactly. Unlike the
//! rest of the interface it may change in any release.
//!
//! | Need | Item |
//! |---|---|
//! | One seed, probe count, error budget and report for a whole job | [`Session`] |
//! | The numbers that decide a polynomial's probes | [`Schedule`] |
//! | Polynomials within a job, or their coefficients at a further prime | [`Session::interpolate`], [`Session::coefficients`] |
//! | A comparison with the black box at fresh points | [`Session::check`], [`Finality`] |
//! | Further attempts after bad luck | [`Session::retry`] |
//! | Values along lines and curves, asked ahead for all workers | [`Lines`] |
//! | Prony's method on any source of values | [`Reader`], [`Sequence`] |

mod check;
mod lines;
mod prony;
mod quiet;
mod reader;
mod retry;
pub mod schedule;
mod session;

pub use crate::interpolator::adjusting;
pub use crate::journal::sync_folder_of;
pub use crate::stand_in::{convert, over, words_of};
pub use crate::with_stand_in;
pub use check::Finality;
pub use lines::{Line, Lines, Stretch};
pub use prony::Sequence;
pub use quiet::quietly;
pub use reader::Reader;
pub use retry::{Retries, Retryable};
pub use rks_field::LimbField;
pub use schedule::Schedule;
pub use session::Session;
