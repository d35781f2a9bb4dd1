//! What stops a long loop over terms.

use std::sync::Arc;

use rks_poly::Meter;

use crate::Error;

/// The observer is asked whether to go on once in this many terms.
const TERMS_PER_POLL: usize = 1 << 12;

/// The most terms that a result may have, and the meter whose observer may cancel it.
#[derive(Clone)]
pub struct Limit {
    pub(crate) terms: usize,
    pub(crate) meter: Arc<Meter>,
}

impl Limit {
    /// Whether a result with `count` terms may get another.
    #[inline]
    pub(crate) fn admit(&self, count: usize) -> Result<(), Error> {
        if count == self.terms {
            return Err(Error::TermLimit(self.terms));
        }
        if (count + 1).is_multiple_of(TERMS_PER_POLL) {
            self.meter.poll()?;
        }
        Ok(())
    }
}
