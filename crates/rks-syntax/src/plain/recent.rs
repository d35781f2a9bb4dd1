//! The numbers of recent names. A long text has few names, and has each of them very often.

const PLACE_BITS: u32 = 6;
/// Odd, with well-mixed bits: 2⁶⁴ over the golden ratio.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Names of up to eight bytes, each as one word. No name is the word 0.
pub(super) struct RecentNames([(u64, u32); 1 << PLACE_BITS]);

impl RecentNames {
    pub fn new() -> Self {
        Self([(0, 0); 1 << PLACE_BITS])
    }

    /// The number of `name`, from `look_up` unless it is remembered.
    #[inline(always)]
    pub fn number(&mut self, name: &[u8], look_up: impl FnOnce() -> u32) -> u32 {
        if name.len() > size_of::<u64>() {
            return look_up();
        }
        let word = name
            .iter()
            .fold(0, |word, &byte| word << 8 | u64::from(byte));
        let entry = &mut self.0[(word.wrapping_mul(MIXER) >> (u64::BITS - PLACE_BITS)) as usize];
        if entry.0 != word {
            *entry = (word, look_up());
        }
        entry.1
    }
}
