use crate::Error;

/// What a search asks before it takes probes that may be in vain.
pub(crate) trait Gate {
    /// An error ends the search.
    fn admit(&mut self, probes: usize) -> Result<(), Error>;

    /// Says that the function splits.
    fn open(&mut self);
}
