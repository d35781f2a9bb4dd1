#![doc = include_str!("../README.md")]

#[macro_use]
mod lanes;
mod ark;
mod dense;
mod dft;
mod error;
mod extension;
mod field;
mod limbs;
mod log;
mod montgomery;
mod ntt;
pub mod parallel;
mod portable;
mod power;
pub mod primes;
mod rng;
pub mod slices;
pub mod sorting;
mod subgroup;
#[cfg(target_arch = "x86_64")]
mod vector;
mod word;

pub use ark::Ark;
pub use dense::{PolyRing, ProductTree, Spectrum, trim};
pub use dft::Dft;
pub use error::FieldError;
pub use extension::{Extension, ExtensionElem};
pub use field::{Field, Kernel};
pub use lanes::Lanes;
pub use limbs::LimbField;
pub use log::{DiscreteLog, LogBase};
pub use ntt::Ntt;
// Hidden: it is only for tests, and those of the second release name it here.
#[doc(hidden)]
pub use portable::Portable;
pub use power::binary_power;
pub use rng::Rng;
pub use subgroup::Subgroup;
pub use word::{Residue, WordField};
