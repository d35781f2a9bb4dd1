use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::{Field, slices};

const EMPTY: u32 = u32::MAX;

/// The first powers of an element, found by value.
#[derive(Clone, Debug)]
pub(super) struct PowerTable<F: Field> {
    powers: Vec<F::Elem>,
    slots: Vec<u32>,
}

impl<F: Field> PowerTable<F> {
    pub fn new(field: &F, base: F::Elem, len: usize) -> Self {
        // A sparse table keeps the probing loop's branch predictable; a large one saves memory instead.
        let spread = if len <= 1 << 14 { 8 } else { 2 };
        let powers = slices::powers(field, field.one(), base, len);
        let mut slots = vec![EMPTY; (spread * len).next_power_of_two()];
        let mask = slots.len() - 1;
        for (exponent, power) in powers.iter().enumerate() {
            let mut slot = FxBuildHasher.hash_one(power) as usize & mask;
            while slots[slot] != EMPTY {
                slot = (slot + 1) & mask;
            }
            slots[slot] = exponent as u32;
        }
        Self { powers, slots }
    }

    pub fn len(&self) -> usize {
        self.powers.len()
    }

    #[inline]
    pub fn exponent(&self, value: F::Elem) -> Option<u32> {
        let mask = self.slots.len() - 1;
        let mut slot = FxBuildHasher.hash_one(value) as usize;
        loop {
            let exponent = self.slots[slot & mask];
            if *self.powers.get(exponent as usize)? == value {
                return Some(exponent);
            }
            slot = slot.wrapping_add(1);
        }
    }
}
