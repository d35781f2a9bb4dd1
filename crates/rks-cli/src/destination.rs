//! Where a result goes: standard output, a stream that is open already, or a file that is replaced
//! atomically.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;
use crate::memory_guard;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe or another descriptor. What it holds already is kept.
    Stream(PathBuf),
    /// A plain file, which need not exist. No part of the path is a link.
    File(PathBuf),
}

impl Destination {
    /// Checks before the work begins that its result can be written to `path`.
    pub fn prepare(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::StandardOutput);
        };
        let checked = Self::resolve(path).and_then(|destination| match &destination {
            Self::File(target) => replacement_for(target).map(|_| destination),
            _ => Ok(destination),
        });
        checked.map_err(|error| {
            let cause = match error.raw_os_error() {
                Some(_) => error.kind().to_string(),
                None => error.to_string(),
            };
            Failure::Input(format!("{} cannot be written: {cause}", path.display()))
        })
    }

    /// Follows links one at a time, since the last may dangle or may stand for a descriptor.
    fn resolve(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let names_folder = path.is_dir() || path.as_os_str().to_string_lossy().ends_with('/');
            let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), names_folder)
            else {
                return Err(io::ErrorKind::IsADirectory.into());
            };
            let folder = fs::canonicalize(folder)?;
            let entry = folder.join(name);
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
            {
                // Opening our own streams anew would give them a second position in the file.
                let is_own = fs::canonicalize("/dev/fd").is_ok_and(|own| own == folder);
                return Ok(match name.to_str() {
                    Some("1") if is_own => Self::StandardOutput,
                    Some("2") if is_own => Self::StandardError,
                    _ => fs::metadata(&entry).map(|_| Self::Stream(entry))?,
                });
            }
            match fs::read_link(&entry) {
                Ok(target) => path = folder.join(target),
                Err(_) if fs::metadata(&entry).is_ok_and(|found| !found.is_file()) => {
                    return Ok(Self::Stream(entry));
                }
                Err(_) => return Ok(Self::File(entry)),
            }
        }
        Err(io::Error::other("its links form a loop"))
    }

    /// Whether writing here would change or replace the file at `path`, which need not exist yet.
    pub fn is(&self, path: &Path) -> bool {
        let own = match self {
            Self::StandardOutput => Path::new("/dev/fd/1"),
            Self::StandardError => Path::new("/dev/fd/2"),
            Self::Stream(own) | Self::File(own) => own,
        };
        matches!(Self::resolve(path), Ok(Self::File(other)) if other == own)
            || is_same_file(own, path)
    }

    pub fn write(
        &self,
        content: impl Fn(&mut BufWriter<&mut dyn Write>) -> io::Result<()>,
    ) -> io::Result<()> {
        let fill = |sink: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, sink);
            content(&mut out)?;
            out.flush()
        };
        match self {
            Self::StandardOutput => fill(&mut io::stdout().lock()),
            Self::StandardError => fill(&mut io::stderr().lock()),
            Self::Stream(path) => fill(&mut File::options().append(true).open(path)?),
            Self::File(target) => {
                let mut file = replacement_for(target)?;
                memory_guard::set_unfinished(Some(file.path()));
                fill(file.as_file_mut())?;
                file.as_file().sync_all()?;
                memory_guard::set_unfinished(None);
                file.persist(target)?;
                rks_interp::engine::sync_folder_of(target)
            }
        }
    }
}

/// A temporary file beside `target`, with its permissions.
fn replacement_for(target: &Path) -> io::Result<NamedTempFile> {
    // Unlike a private temporary file, one that is created plainly has the usual permissions.
    let file = tempfile::Builder::new()
        .prefix(".rks")
        .make_in(target.parent().unwrap_or(target), |path| {
            File::create_new(path)
        })?;
    if let Ok(existing) = fs::metadata(target) {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some((metadata.dev(), metadata.ino()))
    };
    identity(a).is_some_and(|own| Some(own) == identity(b))
}

#[cfg(not(unix))]
fn is_same_file(_: &Path, _: &Path) -> bool {
    false
}
