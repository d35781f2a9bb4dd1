//! Counts the probes of a search and of the interpolations beside it as those of one job.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rks_interp::Interpolator;
use rks_interp::engine::adjusting;

#[derive(Default)]
pub(crate) struct Tally {
    /// The points that have reached the box.
    pub probes: AtomicU64,
    pub checkpoint_hits: AtomicU64,
}

impl Tally {
    /// The options for one step, whose observer hears of the totals. Its probes are counted here unless they
    /// `pass_a_memo`, which knows which of them are new.
    pub fn step(self: &Arc<Self>, options: Interpolator, pass_a_memo: bool) -> Interpolator {
        let tally = Arc::clone(self);
        let seen = Self::default();
        adjusting(options, move |mut progress| {
            let total = |total: &AtomicU64, seen: &AtomicU64, now: u64| {
                let more = now.saturating_sub(seen.fetch_max(now, Ordering::Relaxed));
                total.fetch_add(more, Ordering::Relaxed) + more
            };
            let ahead = progress.expected.saturating_sub(progress.probes);
            let own = if pass_a_memo { 0 } else { progress.probes };
            let hits = progress.checkpoint_hits;
            progress.probes = total(&tally.probes, &seen.probes, own);
            progress.checkpoint_hits = total(&tally.checkpoint_hits, &seen.checkpoint_hits, hits);
            progress.expected = progress.probes.saturating_add(ahead);
            progress
        })
    }
}
