//! Coarse tasks on rayon's threads, for the rks crates. It may change in any release.
//!
//! Without the feature `parallel` there is no rayon, and all tasks run on the calling thread.
//!
//! Closures reach rayon behind `dyn`. Its generic plumbing is then compiled once and not for every
//! loop and field, which would nearly double the time of a build.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// Elements in the smallest task worth another thread, if each takes a few nanoseconds.
pub const GRAIN: usize = 1 << 14;

/// About what it takes to wake another thread.
const WORTH_A_TASK: Duration = Duration::from_micros(20);
/// The most tasks that a list of items is cut into.
const MOST_TASKS: usize = 4096;

/// The number of threads that tasks run on.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

#[inline(never)]
fn run_all(count: usize, task: &(dyn Fn(usize) + Sync)) {
    #[cfg(feature = "parallel")]
    if count > 1 && threads() > 1 {
        // A run of tasks that has begun cannot be stolen from, and the long tasks often stand together.
        let longest_run = count.div_ceil(64 * threads());
        return (0..count)
            .into_par_iter()
            .with_max_len(longest_run)
            .for_each(task);
    }
    (0..count).for_each(task)
}

#[inline(never)]
fn run_both(in_parallel: bool, a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    if in_parallel && threads() > 1 {
        #[cfg(feature = "parallel")]
        return rayon::join(a, b).0;
    }
    a();
    b();
}

/// Both results, computed side by side if `in_parallel`.
pub fn join<A: Send, B: Send>(
    in_parallel: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let mut a = Some(a);
    let mut b = Some(b);
    let mut left = None;
    let mut right = None;
    run_both(
        in_parallel,
        &mut || left = a.take().map(|a| a()),
        &mut || right = b.take().map(|b| b()),
    );
    left.zip(right).expect("both have run")
}

/// Does `own` on this thread, while another may take `other`.
pub fn beside<R>(other: &mut (dyn FnMut() + Send), own: impl FnOnce() -> R) -> R {
    #[cfg(feature = "parallel")]
    if threads() > 1 {
        return rayon::in_place_scope(|scope| {
            scope.spawn(|_| other());
            own()
        });
    }
    other();
    own()
}

/// `len` copies of `value`. The threads share the page faults.
#[inline(never)]
pub fn filled<T: Clone + Send>(value: T, len: usize) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if len >= 4 * GRAIN && threads() > 1 {
        return rayon::iter::repeat_n(value, len)
            .with_min_len(GRAIN)
            .collect();
    }
    vec![value; len]
}

/// Sets each entry of `target` to `entry(index)`, `grain` of them in a task.
pub fn fill_with<T: Send>(target: &mut [T], grain: usize, entry: impl Fn(usize) -> T + Sync) {
    target
        .chunks_mut(grain)
        .enumerate()
        .par_each(|(chunk, slots)| {
            slots
                .iter_mut()
                .zip(chunk * grain..)
                .for_each(|(slot, index)| *slot = entry(index));
        });
}

/// Calls `work(index, item)` for each of the items, such as the outputs of a table. They may be many and light, or
/// few and heavy: the time of the first shows how many make a task.
pub fn for_each_of<T: Send>(items: &mut [T], work: &(dyn Fn(usize, &mut T) + Sync)) {
    let run = |first: usize, items: &mut [T]| {
        (first..)
            .zip(items)
            .for_each(|(index, item)| work(index, item))
    };
    if items.len() <= 2 || threads() == 1 {
        return run(0, items);
    }
    let start = Instant::now();
    let mut done = 0;
    while done < items.len() && start.elapsed() < WORTH_A_TASK {
        let end = items.len().min(2 * done + 1);
        run(done, &mut items[done..end]);
        done = end;
    }
    // A thread that was put aside has measured far too long a time.
    let size = done.div_ceil(2).max(items.len().div_ceil(MOST_TASKS));
    let tasks = items[done..].chunks_mut(size).enumerate();
    tasks.par_each(|(task, own)| run(done + task * size, own));
}

/// `work` for each of those items.
pub fn map_each_of<T: Sync, R: Default + Send>(
    items: &[T],
    work: &(dyn Fn(&T) -> R + Sync),
) -> Vec<R> {
    let mut results: Vec<R> = items.iter().map(|_| R::default()).collect();
    for_each_of(&mut results, &|index, result| *result = work(&items[index]));
    results
}

/// A stable sort. The threads sort a share each, and the library's sort then merges those runs.
#[inline(never)]
pub fn sort<T: Send>(items: &mut [T], compare: impl Fn(&T, &T) -> std::cmp::Ordering + Sync) {
    let share = items.len().div_ceil(threads()).max(GRAIN);
    if share < items.len() {
        items
            .chunks_mut(share)
            .par_each(|run| run.sort_by(&compare));
    }
    items.sort_by(&compare);
}

/// Makes each item of an iterator a task.
pub trait Tasks: Iterator<Item: Send> + Sized {
    /// The results in the items' order.
    fn par_map<R: Send>(self, work: impl Fn(Self::Item) -> R + Sync) -> std::vec::IntoIter<R> {
        let mut slots = Vec::new();
        self.for_each(|item| slots.push(Mutex::new((Some(item), None))));
        run_all(slots.len(), &|index| {
            let mut slot = slots[index].lock().unwrap_or_else(PoisonError::into_inner);
            slot.1 = slot.0.take().map(&work);
        });
        let mut results = Vec::with_capacity(slots.len());
        for slot in slots {
            results.push(
                slot.into_inner()
                    .unwrap_or_else(PoisonError::into_inner)
                    .1
                    .expect("every task has run"),
            );
        }
        results.into_iter()
    }

    /// For work that has no result.
    fn par_each(self, work: impl Fn(Self::Item) + Sync) {
        self.par_map(work);
    }

    /// The same for work that can fail.
    ///
    /// # Errors
    /// One of `work`, after which no further task starts.
    fn par_try_map<R: Send, E: Send>(
        self,
        work: impl Fn(Self::Item) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        let failed = AtomicBool::new(false);
        let attempt = |item| {
            (!failed.load(Ordering::Relaxed))
                .then(|| work(item).inspect_err(|_| failed.store(true, Ordering::Relaxed)))
        };
        self.par_map(attempt).flatten().collect()
    }
}

impl<I: Iterator<Item: Send>> Tasks for I {}
