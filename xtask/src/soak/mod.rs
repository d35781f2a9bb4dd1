//! `cargo xtask soak`: each case is drawn from its number and compared with naive arithmetic.

mod algebra;
mod cases;
mod naive;
mod planted;
mod systems;
mod tables;
mod text;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};

/// A case that takes longer counts as a hang.
const LONGEST_CASE: Duration = Duration::from_secs(60);

pub fn run(numbers: Range<u64>) -> Result<()> {
    let next = AtomicU64::new(numbers.start);
    let running = Mutex::new(HashMap::new());
    let tally = Mutex::new(BTreeMap::new());
    let work = || {
        while let Some(number) =
            Some(next.fetch_add(1, Ordering::Relaxed)).filter(|number| numbers.contains(number))
        {
            running
                .lock()
                .expect("no holder panics")
                .insert(number, Instant::now());
            let outcome = std::panic::catch_unwind(|| cases::run(number))
                .unwrap_or_else(|_| Err(anyhow!("a panic")));
            let seconds = running
                .lock()
                .expect("no holder panics")
                .remove(&number)
                .map_or(0.0, |started| started.elapsed().as_secs_f64());
            let label = outcome
                .inspect_err(|error| eprintln!("case {number} FAILED: {error:#}"))
                .unwrap_or("FAILED");
            let mut tally = tally.lock().expect("no holder panics");
            let (count, total, slowest) = tally.entry(label).or_insert((0u64, 0.0, (0.0, 0)));
            *count += 1;
            *total += seconds;
            if seconds > slowest.0 {
                *slowest = (seconds, number);
            }
        }
    };
    std::thread::scope(|scope| {
        // Each worker has a pool of one thread, so that no case waits inside another.
        let alone = || {
            rayon::ThreadPoolBuilder::new()
                .num_threads(1)
                .build()
                .expect("a thread can be started")
                .install(work)
        };
        let workers: Vec<_> = (0..std::thread::available_parallelism().map_or(1, usize::from))
            .map(|_| scope.spawn(alone))
            .collect();
        while !workers.iter().all(|worker| worker.is_finished()) {
            if let Some((number, _)) = running
                .lock()
                .expect("no holder panics")
                .iter()
                .find(|(_, started)| started.elapsed() > LONGEST_CASE)
            {
                eprintln!("case {number} hangs");
                std::process::exit(1);
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    });
    let tally = tally.into_inner()?;
    for (label, (count, total, (seconds, number))) in &tally {
        println!(
            "{count:>7}  {label:<50} {total:7.1} s, the slowest {seconds:.2} s (case {number})"
        );
    }
    let failed = tally.get("FAILED").map_or(0, |entry| entry.0);
    println!(
        "soak: {} passed, {failed} failed",
        numbers.end - numbers.start - failed
    );
    ensure!(
        failed == 0,
        "repeat a case with `cargo xtask soak --cases 1 --first NUMBER`"
    );
    Ok(())
}
