//! A hash table of places in a list that is kept elsewhere.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// Each place is stored with its item's hash, so that growing the table need not read the list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places(HashTable<(u32, u32)>);

impl Places {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The place of `item`, which `is_at` confirms. If it has none, it gets the place `next`.
    #[inline]
    pub fn find_or_insert(
        &mut self,
        item: impl Hash,
        is_at: impl Fn(u32) -> bool,
        next: u32,
    ) -> Option<&mut u32> {
        let hash = FxBuildHasher.hash_one(item) as u32;
        let spread = |hash: u32| FxBuildHasher.hash_one(hash);
        let is_same = |&(other, place): &(u32, u32)| other == hash && is_at(place);
        let rehash = |&(hash, _): &(u32, u32)| spread(hash);
        match self.0.entry(spread(hash), is_same, rehash) {
            Entry::Occupied(entry) => Some(&mut entry.into_mut().1),
            Entry::Vacant(entry) => {
                entry.insert((hash, next));
                None
            }
        }
    }
}
