//! The versions of the rule that turns a seed into probes.

use std::fmt;

/// A version of the rule by which a seed decides every probe.
///
/// A checkpoint serves only a run that asks for the same points again, so it records its revision,
/// and every release can follow all earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Revision(u64);

impl Revision {
    /// The revision of the first release.
    pub const FIRST: Self = Self(1);
    /// The revision that a run follows unless its black box asks for another.
    pub const LATEST: Self = Self(3);

    /// The revision with this number, if this release knows it.
    pub const fn new(number: u64) -> Option<Self> {
        if Self::FIRST.0 <= number && number <= Self::LATEST.0 {
            Some(Self(number))
        } else {
            None
        }
    }

    /// Its number, counted from 1.
    pub const fn number(self) -> u64 {
        self.0
    }
}

impl fmt::Display for Revision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
