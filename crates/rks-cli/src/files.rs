//! The bytes of files, archives and folders.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use rks_job::expr::Compiler;

use crate::failure::Failure;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// Where other formats have their mark, the mark, their name, and the command that unpacks them.
const PACKED: [(usize, &[u8], &str, &str); 9] = [
    (0, b"\xfd7zXZ\0", "xz", "xz -dc"),
    (0, b"\x5d\0\0\x80", "lzma", "xz -dc"),
    (4, b"1AY&SY", "bzip2", "bzip2 -dc"),
    (0, b"\x28\xb5\x2f\xfd", "zstd", "zstd -dc"),
    (0, b"\x04\x22\x4d\x18", "lz4", "lz4 -dc"),
    (0, b"\x1f\x9d", "compress", "gzip -dc"),
    (0, b"PK\x03\x04", "zip", "unzip -p"),
    (0, b"7z\xbc\xaf", "7z", "7z e -so"),
    (257, b"ustar", "tar", "tar -xOf"),
];
/// The ends of the names that editors and patches give their copies.
const BACKUPS: [&str; 10] = [
    "~", "#", ".bak", ".backup", ".orig", ".old", ".rej", ".save", ".swp", ".tmp",
];

/// The bytes of a file or of `-`, unpacked, and whether a checksum has shown that none are missing.
pub fn read(path: &Path, label: &str) -> Result<(Vec<u8>, bool), Failure> {
    let reader: io::Result<Box<dyn Read>> = if path == Path::new("-") {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    let limit = Compiler::MAX_TEXT as u64 + 1;
    let mut bytes = Vec::new();
    let outcome = reader.and_then(|reader| reader.take(limit).read_to_end(&mut bytes));
    outcome.map_err(|error| unreadable(label, &error))?;
    let is_packed = bytes.starts_with(&GZIP_MAGIC);
    if is_packed {
        let packed = std::mem::take(&mut bytes);
        let outcome = MultiGzDecoder::new(&packed[..])
            .take(limit)
            .read_to_end(&mut bytes);
        if let Err(error) = outcome {
            let line = 1 + bytes.iter().filter(|&&byte| byte == b'\n').count();
            let cause = match error.kind() {
                io::ErrorKind::UnexpectedEof => "truncated",
                _ => "damaged",
            };
            let message = format!("{label}: line {line}: the compressed file is {cause}");
            return Err(Failure::Input(message));
        }
    }
    let has_mark = |&&(place, mark, ..): &&(usize, &[u8], _, _)| {
        bytes.get(place..place + mark.len()) == Some(mark)
            && (place < 8 || bytes[..place].contains(&0))
    };
    if let Some((.., format, command)) = PACKED.iter().find(has_mark) {
        return Err(Failure::Input(format!(
            "{label} is packed with {format}, and only gzip is read; \
             unpack it, as in `{command} FILE | rks … -`"
        )));
    }
    if bytes.len() > Compiler::MAX_TEXT {
        return Err(too_long(label));
    }
    Ok((bytes, is_packed))
}

/// The files of a folder in sorted order, and a note on each thing that is left out.
pub fn in_folder(folder: &Path) -> Result<(Vec<PathBuf>, Vec<String>), Failure> {
    let label = folder.display().to_string();
    let paths: io::Result<Vec<_>> =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths = paths.map_err(|error| unreadable(&label, &error))?;
    paths.sort();
    let mut notes = Vec::new();
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default();
        let name = name.to_string_lossy().to_lowercase();
        if name.starts_with('.') || ["thumbs.db", "desktop.ini"].contains(&&*name) {
            return false;
        }
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = stem.trim_end_matches(".gz").trim_end_matches('.');
        let kind = match () {
            _ if path.is_dir() => "a subfolder",
            _ if BACKUPS.iter().any(|end| stem.ends_with(end)) => "a backup",
            _ => return true,
        };
        notes.push(format!("{} is {kind}, and is not read", path.display()));
        false
    });
    if paths.is_empty() {
        notes.insert(0, format!("{label} has no file to read"));
        return Err(Failure::Input(notes.join("\n")));
    }
    Ok((paths, notes))
}

fn unreadable(label: &str, error: &io::Error) -> Failure {
    Failure::Input(format!("{label} cannot be read: {error}"))
}

pub fn too_long(label: &str) -> Failure {
    let most = Compiler::MAX_TEXT;
    Failure::Run(format!("{label} exceeds the limit of {most} bytes"))
}
