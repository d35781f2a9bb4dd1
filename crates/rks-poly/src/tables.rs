//! Functions of a monomial that are sums or products over its bits, read off a few tables.

use rks_field::{Field, slices};

use crate::Layout;

/// Monomials that are worked on together, few enough to stay in the first-level cache.
pub(crate) const CHUNK: usize = 512;
/// A table for more bits would fall out of the first-level cache.
const WIDEST_WINDOW: u32 = 11;

/// What a run of bits in one word contributes.
#[derive(Clone, Debug)]
pub(crate) struct Window<T> {
    word: usize,
    shift: u32,
    table: Vec<T>,
}

impl<T: Copy> Window<T> {
    #[inline(always)]
    pub fn look_up(&self, packed: &[u64]) -> T {
        self.table[(packed[self.word] >> self.shift) as usize & (self.table.len() - 1)]
    }

    /// Calls `update` with each of the `targets` and the entry of its monomial, of `words` words.
    #[inline(always)]
    pub fn update<U>(
        &self,
        packed: &[u64],
        words: usize,
        targets: &mut [U],
        update: impl Fn(&mut U, T),
    ) {
        // The copies and the check keep loads and other checks out of the loop.
        let Self { word, shift, .. } = *self;
        let table = &self.table[..];
        assert!(word < words && !table.is_empty());
        for (target, monomial) in targets.iter_mut().zip(packed.chunks_exact(words)) {
            update(
                target,
                table[(monomial[word] >> shift) as usize & (table.len() - 1)],
            );
        }
    }
}

/// Tables for the map that sends variable i to `images[i]` and a product of monomials to `combine`.
pub(crate) fn windows<T: Copy>(
    layout: &Layout,
    images: &[T],
    neutral: T,
    combine: impl Fn(T, T) -> T,
    uses: usize,
) -> Vec<Window<T>> {
    let mut words = vec![Vec::new(); layout.words()];
    for (variable, slot) in layout.used().rev() {
        let image = images[variable];
        let doublings = std::iter::successors(Some(image), |&power| Some(combine(power, power)));
        words[slot.word].extend(doublings.take(slot.mask.count_ones() as usize));
    }
    let widest = uses.max(4).ilog2().min(WIDEST_WINDOW) as usize;
    let mut windows = Vec::new();
    for (word, bits) in words
        .iter()
        .enumerate()
        .filter(|(_, bits)| !bits.is_empty())
    {
        let width = bits.len().div_ceil(bits.len().div_ceil(widest));
        for (run, shift) in bits
            .chunks(width)
            .zip((u64::BITS - bits.len() as u32..).step_by(width))
        {
            let mut table = vec![neutral];
            for &bit in run {
                (0..table.len()).for_each(|i| table.push(combine(table[i], bit)));
            }
            windows.push(Window { word, shift, table });
        }
    }
    windows
}

/// s·e modulo 2⁶⁴ for each of the `packed` monomials.
pub(crate) fn linear_form(layout: &Layout, weights: &[u64], packed: &[u64]) -> Vec<u64> {
    let windows = windows(
        layout,
        weights,
        0,
        u64::wrapping_add,
        packed.len() / layout.words(),
    );
    let form = |monomial| {
        windows.iter().fold(0u64, |sum, window| {
            sum.wrapping_add(window.look_up(monomial))
        })
    };
    packed.chunks_exact(layout.words()).map(form).collect()
}

/// The values of monomials at one point.
pub(crate) struct PowerProducts<F: Field> {
    field: F,
    words: usize,
    windows: Vec<Window<F::Elem>>,
}

impl<F: Field> PowerProducts<F> {
    pub fn new(field: &F, layout: &Layout, point: &[F::Elem], uses: usize) -> Self {
        assert_eq!(
            point.len(),
            layout.variables(),
            "one coordinate for each variable"
        );
        let windows = windows(layout, point, field.one(), |a, b| field.mul(a, b), uses);
        Self {
            field: *field,
            words: layout.words(),
            windows,
        }
    }

    /// Multiplies each entry of `values` by the value of its monomial.
    pub fn scale(&self, packed: &[u64], values: &mut [F::Elem]) {
        let mut factors = values[..values.len().min(CHUNK)].to_vec();
        for (packed, values) in packed
            .chunks(CHUNK * self.words)
            .zip(values.chunks_mut(CHUNK))
        {
            for window in &self.windows {
                window.update(packed, self.words, &mut factors, |factor, entry| {
                    *factor = entry
                });
                slices::mul(&self.field, values, &factors);
            }
        }
    }
}
