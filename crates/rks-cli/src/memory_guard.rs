//! Ends the run with a message once it holds more memory than its limit, or the system gives it no more.
//!
//! The library refuses what it can foresee. This catches the rest, which would otherwise overrun the limit
//! or abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use crate::console::say;
use crate::locks::lock;

/// The library's estimates aim at the limit, so the guard allows one part in this many more.
const SLACK: u64 = 32;
/// No thread touches fresh memory faster, so the next look can wait until it might have used up the room.
const BYTES_PER_SECOND: f64 = 8e9;
const SHORTEST_PAUSE: f64 = 2e-4;

static LIMIT: AtomicU64 = AtomicU64::new(u64::MAX);
/// A file that is being written, and must not be left behind.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Keeps the process within `limit` bytes from now on, where the system tells how many it holds.
pub fn watch(limit: u64, threads: usize) {
    LIMIT.store(limit, Ordering::Relaxed);
    let Ok(mut status) = File::open("/proc/self/status") else {
        return;
    };
    let look = move || {
        while let Some(room) = room(&mut status) {
            let seconds = room as f64 / BYTES_PER_SECOND / threads as f64;
            std::thread::sleep(Duration::from_secs_f64(seconds.clamp(SHORTEST_PAUSE, 1.0)));
        }
    };
    // Without the thread there are still the estimates and the look before the results are written.
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(look);
}

/// Looks at once, so that a short run cannot slip between two looks.
pub fn look() {
    if let Ok(mut status) = File::open("/proc/self/status") {
        room(&mut status);
    }
}

/// Names the file to remove if the run is ended.
pub fn set_unfinished(path: Option<&Path>) {
    let path = path.map(Path::to_owned);
    *lock(&UNFINISHED) = path;
}

/// The bytes between the peak so far and the limit. It does not return if there are none.
fn room(status: &mut File) -> Option<u64> {
    let mut bytes = [0; 4096];
    status.rewind().ok()?;
    let len = status.read(&mut bytes).ok()?;
    let text = bytes[..len].utf8_chunks().last()?.valid();
    let (_, peak) = text.split_once("VmHWM:")?;
    let kilobytes: u64 = peak.split_whitespace().next()?.parse().ok()?;
    let limit = LIMIT.load(Ordering::Relaxed);
    let allowed = limit.saturating_add(limit / SLACK);
    allowed.checked_sub(kilobytes << 10).or_else(|| {
        end(format_args!(
            "the limit of {limit} bytes of memory was reached (see --max-memory)"
        ))
    })
}

/// It allocates nothing.
#[cold]
fn end(cause: std::fmt::Arguments<'_>) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    while IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(Duration::from_secs(1));
    }
    if let Ok(Some(path)) = UNFINISHED.try_lock().as_deref() {
        let _ = std::fs::remove_file(path);
    }
    say(format_args!("error: {cause}"));
    std::process::exit(1)
}

/// The system's allocator, with an error in place of an abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        end(format_args!(
            "the system's limit on memory was reached (see `ulimit -v` and --max-memory)"
        ));
    }
    memory
}

// Stable Rust has no other hook for a failed allocation.
// SAFETY: Each call goes to `System` with its arguments unchanged, and `end` does not unwind.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
