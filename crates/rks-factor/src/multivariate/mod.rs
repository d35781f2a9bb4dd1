//! Factors in several variables over one large finite field.
//!
//! Through each point runs a curve, along which the polynomial has a univariate *image*. The curves are chosen so
//! that the image's leading coefficient is a monomial. Then each factor has a monic image, whose coefficients,
//! times that monomial, are sparse polynomials in the point. Prony's method reads those.
//!
//! | Step | File |
//! |---|---|
//! | The curves, and images from probes or from terms | `images.rs`, `fractions.rs`, `graded.rs` |
//! | The factors of one bivariate image, which show how the polynomial splits | `bivariate.rs`, `hensel.rs`, `splitting.rs` |
//! | Which part of an image belongs to which factor | `matching.rs`, or else a lift |
//! | The coefficients of the factors | `recovery.rs`, `reading.rs` |
//! | Linear factors, which need no bivariate image | `linear.rs` |
//! | These steps for a black box, and for terms | `of_box.rs`, `of_terms.rs` |

mod bivariate;
pub(crate) mod fractions;
mod graded;
mod hensel;
pub(crate) mod images;
mod linear;
mod matching;
pub(crate) mod nodes;
pub(crate) mod of_box;
pub(crate) mod of_terms;
mod reading;
mod recovery;
mod splitting;
pub(crate) mod work;
