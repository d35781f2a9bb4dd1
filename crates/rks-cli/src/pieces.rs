//! Formats many results on all threads, and writes them in order.

use std::io::{self, Write};

use rks_field::parallel::{self, Tasks};

/// The pieces that are held as text at once. With fewer in all, each may be huge, and is streamed.
const AT_ONCE: usize = 512;

/// Writes the piece with this index.
pub type Piece<'a> = dyn Fn(&mut dyn Write, usize) -> io::Result<()> + Sync + 'a;

pub fn write_all(out: &mut dyn Write, count: usize, piece: &Piece<'_>) -> io::Result<()> {
    if count < AT_ONCE || parallel::threads() == 1 {
        return (0..count).try_for_each(|index| piece(out, index));
    }
    // One lot is written while the next is formatted.
    let mut ready: Vec<Vec<u8>> = Vec::new();
    let mut next = Vec::new();
    for first in (0..count + AT_ONCE).step_by(AT_ONCE) {
        next.resize(AT_ONCE.min(count.saturating_sub(first)), Vec::new());
        parallel::beside(
            &mut || {
                next.iter_mut().enumerate().par_each(|(place, text)| {
                    text.clear();
                    piece(text, first + place).expect("memory takes any text");
                })
            },
            || ready.iter().try_for_each(|text| out.write_all(text)),
        )?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
}
