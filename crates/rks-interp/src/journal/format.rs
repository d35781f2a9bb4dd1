//! The journal's bytes. All numbers are little-endian words of 64 bits.
//!
//! The version is the revision of the probes, so a release refuses a file whose probes it cannot repeat.
//!
//! | Part | Words |
//! |---|---|
//! | header | magic, version, seed, problem (2), checksum |
//! | record | length in words, its checksum, entries, their checksum |
//! | entry | key (2), number of value words, value words; none for a declined point |
//!
//! A key is the hash of a field and a point. From version 3 on an entry may have only some outputs, and then the hash of their numbers is added to it
//! without carries.

use std::io::{self, BufReader, Read, Seek};
use std::ops::Range;

use rks_poly::Revision;
use twox_hash::XxHash3_128;

use super::JournalError;

const MAGIC: [u8; 8] = *b"RKSJRNL\n";

pub(super) const HEADER_BYTES: usize = 48;
/// A record's length and the checksum of that.
const FRAME_BYTES: u64 = 16;
/// A record is read in pieces of this many words, so that it is never in memory twice.
const PIECE_WORDS: usize = 1 << 13;

pub(super) fn hash(bytes: &[u8]) -> u128 {
    XxHash3_128::oneshot(bytes)
}

fn checksum(bytes: &[u8]) -> [u8; 8] {
    (hash(bytes) as u64).to_le_bytes()
}

pub(super) fn to_bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn to_words(bytes: &[u8]) -> impl Iterator<Item = u64> + '_ {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&word| u64::from_le_bytes(word))
}

/// `bytes` without the checksum at their end, if that is right.
fn verified(bytes: &[u8]) -> Option<&[u8]> {
    bytes
        .split_last_chunk()
        .filter(|(content, sum)| checksum(content) == **sum)
        .map(|(content, _)| content)
}

fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(checksum(&bytes));
    bytes
}

#[derive(Debug)]
pub(super) struct Header {
    pub revision: Revision,
    pub seed: u64,
    pub problem: u128,
}

impl Header {
    pub fn encode(&self) -> Vec<u8> {
        sealed(
            [
                &MAGIC[..],
                &to_bytes(&[self.revision.number(), self.seed]),
                &self.problem.to_le_bytes(),
            ]
            .concat(),
        )
    }

    /// `None` for a file whose creation was cut short.
    pub fn decode(file: &[u8]) -> Result<Option<Self>, JournalError> {
        if !file.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic) {
            return Err(JournalError::NotAJournal);
        }
        let Some(version) = to_words(file).nth(1) else {
            return Ok(None);
        };
        let revision = Revision::new(version).ok_or(JournalError::Version(version))?;
        let Some(header) = file.get(..HEADER_BYTES) else {
            return Ok(None);
        };
        let words: Vec<u64> =
            to_words(verified(header).ok_or(JournalError::DamagedHeader)?).collect();
        Ok(Some(Self {
            revision,
            seed: words[2],
            problem: u128::from(words[3]) | u128::from(words[4]) << 64,
        }))
    }
}

pub(super) fn push_entry(entries: &mut Vec<u64>, key: u128, values: &[u64]) {
    entries.extend([key as u64, (key >> 64) as u64, values.len() as u64]);
    entries.extend(values);
}

pub(super) fn encode_record(entries: &[u64]) -> Vec<u8> {
    [
        sealed(to_bytes(&[entries.len() as u64])),
        sealed(to_bytes(entries)),
    ]
    .concat()
}

/// Reads the intact records from the header on to the file's `length`. Their words go to `words`, and
/// each key goes to `entry` with the place of its values there. Gives the end of the last such record.
///
/// Damage in the middle costs only the records that it touches.
pub(super) fn scan(
    file: impl Read + Seek,
    length: u64,
    words: &mut Vec<u64>,
    mut entry: impl FnMut(u128, Range<usize>),
) -> io::Result<u64> {
    let mut file = BufReader::new(file);
    let mut position = HEADER_BYTES as u64;
    let mut end = position;
    while let Some(rest) = length.checked_sub(position + FRAME_BYTES) {
        let mut frame = [0; FRAME_BYTES as usize];
        file.read_exact(&mut frame)?;
        let count = verified(&frame).and_then(|count| to_words(count).next());
        let Some(count) = count.filter(|&count| count < rest / 8) else {
            file.seek_relative(1 - FRAME_BYTES as i64)?;
            position += 1;
            continue;
        };
        position += FRAME_BYTES + 8 * (count + 1);
        let mut next = words.len();
        if !read_sealed(&mut file, count as usize, words)? {
            words.truncate(next);
            continue;
        }
        while let Some((&[low, high, count], after)) = words[next..].split_first_chunk()
            && count <= after.len() as u64
        {
            let values = next + 3..next + 3 + count as usize;
            next = values.end;
            entry(u128::from(low) | u128::from(high) << 64, values);
        }
        end = position;
    }
    Ok(end)
}

/// Appends `count` words, and tells whether the checksum behind them is right.
fn read_sealed(file: &mut impl Read, count: usize, words: &mut Vec<u64>) -> io::Result<bool> {
    let mut hasher = XxHash3_128::new();
    let mut buffer = vec![0; 8 * count.min(PIECE_WORDS)];
    for done in (0..count).step_by(PIECE_WORDS) {
        let piece = &mut buffer[..8 * (count - done).min(PIECE_WORDS)];
        file.read_exact(piece)?;
        hasher.write(piece);
        words.extend(to_words(piece));
    }
    let mut sum = [0; 8];
    file.read_exact(&mut sum)?;
    Ok(u64::from_le_bytes(sum) == hasher.finish_128() as u64)
}
