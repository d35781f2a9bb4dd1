//! Cuts a request into the batches that a box gets.

use std::ops::Range;

use crate::Batching;

/// Batches stay this small unless the box asks for more, so that their points fit in cache.
const LARGEST_BATCH: usize = 4096;
/// A thread gets a further batch only if each is still this many times the box's least.
const COMFORTABLE: usize = 4;
/// Batches for each thread, so that uneven ones even out. Those of so many points may be more, which shortens the
/// wait for the last.
const FEW_BATCHES: usize = 4;
const LONG_BATCH: usize = 32;
const MANY_BATCHES: usize = 24;

/// The batches of `len` points. Where threads share them, each gets as many.
pub(crate) fn cut(len: usize, batching: Batching, threads: usize) -> Vec<Range<usize>> {
    // A box works best on multiples of its least batch.
    let (Batching::Serial(unit) | Batching::Parallel(unit)) = batching;
    let unit = unit.max(1);
    let units = len.div_ceil(unit);
    let batches = match batching {
        Batching::Serial(_) => units,
        Batching::Parallel(_) => {
            let most = match threads {
                1 => FEW_BATCHES,
                _ => (len / threads / LONG_BATCH).clamp(FEW_BATCHES, MANY_BATCHES),
            };
            let each = (units / threads / COMFORTABLE).clamp(1, most);
            let fitting = units.div_ceil(LARGEST_BATCH.div_ceil(unit));
            (each * threads)
                .max(fitting.next_multiple_of(threads))
                .min(units)
        }
    };
    let start = |batch: usize| {
        let before = (batch as u128 * units as u128 / batches as u128) as usize;
        before.saturating_mul(unit).min(len)
    };
    (0..batches)
        .map(|batch| start(batch)..start(batch + 1))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_get_equal_shares_in_whole_units() {
        let sizes = |len, batching, threads| -> Vec<usize> {
            cut(len, batching, threads).iter().map(Range::len).collect()
        };
        assert_eq!(sizes(96, Batching::Parallel(8), 2), [48, 48]);
        assert_eq!(sizes(13, Batching::Parallel(8), 4), [8, 5]);
        assert_eq!(
            sizes(200, Batching::Parallel(8), 2),
            [32, 32, 32, 32, 32, 40]
        );
        assert_eq!(sizes(25, Batching::Serial(10), 2), [10, 10, 5]);
        assert_eq!(sizes(25, Batching::Parallel(usize::MAX), 2), [25]);
        assert_eq!(sizes(0, Batching::Parallel(0), 2), [0; 0]);
        let long = sizes(100_001, Batching::Parallel(1), 3);
        assert_eq!((long.len(), long.iter().sum()), (72, 100_001));
    }
}
