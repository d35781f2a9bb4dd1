//! Many short lists of one length, stored so that one vector operation works on the same place of all.

use rks_field::Field;

/// Row i has the i-th entry of every list.
#[derive(Clone, Debug)]
pub(super) struct Interleaved<E> {
    pub width: usize,
    pub entries: Vec<E>,
}

impl<E: Copy> Interleaved<E> {
    pub fn zeros<F: Field<Elem = E>>(field: &F, rows: usize, width: usize) -> Self {
        Self {
            width,
            entries: vec![field.zero(); rows * width],
        }
    }

    pub fn row(&self, row: usize) -> &[E] {
        &self.entries[row * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [E] {
        &mut self.entries[row * self.width..][..self.width]
    }

    /// The entries of one list.
    pub fn list(&self, place: usize) -> impl Iterator<Item = E> + '_ {
        self.entries[place..].iter().step_by(self.width).copied()
    }

    /// The lists at these places.
    pub fn select(&self, places: &[usize]) -> Self {
        let mut entries = Vec::with_capacity(self.entries.len() / self.width * places.len());
        for row in self.entries.chunks_exact(self.width) {
            entries.extend(places.iter().map(|&place| row[place]));
        }
        Self {
            width: places.len(),
            entries,
        }
    }
}
