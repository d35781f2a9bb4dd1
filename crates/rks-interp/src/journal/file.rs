//! Opens a journal, looks probes up, and appends to it.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rks_field::Rng;
use rks_poly::Revision;
use rustc_hash::FxHashMap;

use super::JournalError;
use super::format::{self, Header};

/// A run that is killed while it starts a program leaves its lock with that child for a moment.
const LOCK_TRIES: u32 = 50;
const LOCK_PAUSE: std::time::Duration = std::time::Duration::from_millis(10);

/// What a power failure can cost. A crash of the process costs nothing that was answered.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// Records each answered probe. A run with the same seed asks for the same probes, and so gets
/// those from the file until it has caught up.
///
/// ```
/// use rks_interp::{Field, Interpolator, Journal, WordField, from_fn};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("probes.rks");
/// let f = WordField::new(0xffff_ffff_0000_0001)?;
/// let journal = Journal::open(&path, b"x times y", None)?;
/// let black_box = journal.wrap(from_fn(&f, 2, |x| f.mul(x[0], x[1])));
/// let result = Interpolator::new().seed(journal.seed()).run(&black_box)?;
/// assert_eq!(result.polynomial().len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Journal {
    header: Header,
    places: FxHashMap<u128, Range<usize>>,
    values: Vec<u64>,
    writer: Mutex<Writer>,
}

#[derive(Debug)]
struct Writer {
    file: File,
    synced: Instant,
    /// After a failed write, nothing more goes behind the torn record.
    failure: Option<io::ErrorKind>,
}

impl Journal {
    /// The format version that this release writes. A version is the number of a [`Revision`].
    pub const VERSION: u64 = Revision::LATEST.number();

    /// Opens or creates the journal of the function that `problem` describes, and drops a torn tail.
    ///
    /// Without a `seed`, a new journal draws one and an old one has its own.
    ///
    /// # Errors
    /// If the file cannot be used, is in use, or is for another problem or seed. It is then left as it was.
    pub fn open(
        path: impl AsRef<Path>,
        problem: &[u8],
        seed: Option<u64>,
    ) -> Result<Self, JournalError> {
        let path = path.as_ref();
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)?;
        // Some cluster file systems have no locks, which is no reason to refuse.
        let mut tries = 1..LOCK_TRIES;
        while let Err(TryLockError::WouldBlock) = file.try_lock() {
            tries.next().ok_or(JournalError::InUse)?;
            std::thread::sleep(LOCK_PAUSE);
        }
        let mut bytes = Vec::new();
        let problem = format::hash(problem);
        let length = file.metadata()?.len();
        (&file)
            .take(length.min(format::HEADER_BYTES as u64))
            .read_to_end(&mut bytes)?;
        let mut places = FxHashMap::default();
        let mut values = Vec::new();
        let header = match Header::decode(&bytes)? {
            Some(header) if header.problem != problem => return Err(JournalError::OtherProblem),
            Some(header) if seed.is_some_and(|seed| seed != header.seed) => {
                return Err(JournalError::OtherSeed(header.seed));
            }
            Some(header) => {
                values.reserve_exact(length as usize / 8);
                let end = format::scan(&file, length, &mut values, |key, place| {
                    places.insert(key, place);
                })?;
                if end < length {
                    file.set_len(end)?;
                }
                file.seek(SeekFrom::Start(end))?;
                header
            }
            None => {
                let seed = seed.unwrap_or_else(Rng::fresh_seed);
                let header = Header {
                    revision: Revision::LATEST,
                    seed,
                    problem,
                };
                file.rewind()?;
                file.write_all(&header.encode())?;
                file.sync_all()?;
                sync_folder_of(path)?;
                header
            }
        };
        Ok(Self {
            header,
            places,
            values,
            writer: Mutex::new(Writer {
                file,
                synced: Instant::now(),
                failure: None,
            }),
        })
    }

    /// The seed to run with.
    pub fn seed(&self) -> u64 {
        self.header.seed
    }

    /// The revision whose probes it holds. A box that it wraps passes this on.
    pub fn revision(&self) -> Revision {
        self.header.revision
    }

    /// The number of probes that the file held when it was opened.
    pub fn recovered(&self) -> usize {
        self.places.len()
    }

    pub(super) fn look_up(&self, key: u128) -> Option<&[u64]> {
        Some(&self.values[self.places.get(&key)?.clone()])
    }

    pub(super) fn append(&self, entries: &[u64]) -> Result<(), JournalError> {
        let record = format::encode_record(entries);
        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(kind) = writer.failure {
            return Err(io::Error::from(kind).into());
        }
        let mut outcome = writer.file.write_all(&record);
        if outcome.is_ok() && writer.synced.elapsed() >= SYNC_INTERVAL {
            outcome = writer.file.sync_data();
            writer.synced = Instant::now();
        }
        writer.failure = outcome.as_ref().err().map(io::Error::kind);
        Ok(outcome?)
    }
}

/// Makes the name of a file that was just created or renamed survive a power failure.
///
/// # Errors
/// If the disk fails. A folder that cannot be opened or synchronized at all is no error, since some
/// systems do not offer that.
pub fn sync_folder_of(file: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    let file = std::fs::canonicalize(file)?;
    let Some(Ok(folder)) = file.parent().map(File::open) else {
        return Ok(());
    };
    match folder.sync_all() {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        outcome => outcome,
    }
}
