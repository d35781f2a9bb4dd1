/// How exponent vectors are packed into words: a field of bits for each variable.
///
/// The first variable has the highest bits of the first word, so comparing the words compares
/// monomials lexicographically, and adding them multiplies monomials while no field overflows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// One for each variable, unless the layout is sparse.
    slots: Vec<Slot>,
    /// In a sparse layout, the variables that have room, ascending.
    sparse: Vec<(usize, Slot)>,
    variables: usize,
    words: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slot {
    pub word: usize,
    pub shift: u32,
    pub mask: u64,
}

impl Layout {
    /// Room for exponents up to `highest`, which has one entry for each variable.
    pub fn new(highest: &[u64]) -> Self {
        let mut word = 0;
        let mut free = u64::BITS;
        let place = |&exponent: &u64| {
            let width = u64::BITS - exponent.leading_zeros();
            if width > free {
                word += 1;
                free = u64::BITS;
            }
            free -= width;
            Slot {
                word,
                shift: free % u64::BITS,
                mask: u64::MAX.unbounded_shr(u64::BITS - width),
            }
        };
        Self {
            slots: highest.iter().map(place).collect(),
            sparse: Vec::new(),
            variables: highest.len(),
            words: word + 1,
        }
    }

    /// The same fields for the variables at the ascending `places` among so many `variables`. It takes no
    /// room for the others.
    pub(crate) fn among(&self, places: &[usize], variables: usize) -> Self {
        assert!(
            places.len() == self.variables
                && places.iter().chain([&variables]).is_sorted_by(|a, b| a < b),
            "one place for each variable, in order"
        );
        Self {
            slots: Vec::new(),
            sparse: self
                .used()
                .map(|(variable, slot)| (places[variable], slot))
                .collect(),
            variables,
            words: self.words,
        }
    }

    #[inline]
    fn slot(&self, variable: usize) -> Slot {
        match self.slots.get(variable) {
            Some(&slot) => slot,
            None => self.sparse_slot(variable),
        }
    }

    #[cold]
    fn sparse_slot(&self, variable: usize) -> Slot {
        assert!(variable < self.variables, "there is no such variable");
        let place = self.sparse.binary_search_by_key(&variable, |entry| entry.0);
        place.map_or(Slot::default(), |place| self.sparse[place].1)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of words in a packed monomial, at least one.
    #[inline]
    pub fn words(&self) -> usize {
        self.words
    }

    /// The exponent of `variable` in a packed monomial.
    #[inline]
    pub fn get(&self, packed: &[u64], variable: usize) -> u64 {
        self.slot(variable).get(packed)
    }

    /// Raises the exponent of `variable` in a packed monomial. The sum must fit the layout.
    #[inline]
    pub fn add(&self, packed: &mut [u64], variable: usize, exponent: u64) {
        let slot = self.slot(variable);
        debug_assert!(
            exponent <= slot.mask - self.get(packed, variable),
            "the exponent overflows its field"
        );
        packed[slot.word] += exponent << slot.shift;
    }

    /// Replaces the exponent of `variable` in a packed monomial. It must fit the layout.
    #[inline]
    pub fn set(&self, packed: &mut [u64], variable: usize, exponent: u64) {
        let slot = self.slot(variable);
        packed[slot.word] &= !(slot.mask << slot.shift);
        self.add(packed, variable, exponent);
    }

    /// The greatest exponent that the field of `variable` holds.
    pub fn capacity(&self, variable: usize) -> u64 {
        self.slot(variable).mask
    }

    /// The variables that have room for an exponent, ascending.
    #[inline]
    pub(crate) fn used(&self) -> impl DoubleEndedIterator<Item = (usize, Slot)> + Clone {
        let dense = self.slots.iter().copied().enumerate();
        dense
            .filter(|(_, slot)| slot.mask != 0)
            .chain(self.sparse.iter().copied())
    }
}

impl Slot {
    #[inline]
    pub fn get(self, packed: &[u64]) -> u64 {
        packed[self.word] >> self.shift & self.mask
    }
}
