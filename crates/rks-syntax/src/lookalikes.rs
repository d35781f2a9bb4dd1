//! Names that were probably meant as one, or as a product with an unknown.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::entries;
use crate::notes::{Notes, Topic};
use crate::options::{head, index_part};

/// Notes two names that differ only in how their indices are written, as `G[01]`, `G(1)` and `G[1]` do.
pub(crate) fn question_indices<'a>(
    used: impl Iterator<Item = (&'a str, u32)>,
    names: &FxHashSet<&str>,
    notes: &Notes,
) {
    let mut spellings = FxHashMap::default();
    for (name, offset) in used {
        let index = index_part(name);
        let is_unusual = |three: &[u8]| {
            matches!(
                three,
                [b'[' | b',' | b'-', b'0', b'0'..=b'9'] | [b'-', b'0', _] | [b']' | b'[', b'[', _]
            )
        };
        if !index.starts_with('(') && !index.as_bytes().windows(3).any(is_unusual) {
            continue;
        }
        let number = |part: &str| {
            part.parse::<i128>()
                .map_or_else(|_| part.into(), |number| number.to_string())
        };
        let parts: Vec<_> = entries::parts(index).map(number).collect();
        let usual = format!("{}[{}]", head(name), parts.join(","));
        let other = names.get(&*usual).copied().filter(|&other| other != name);
        if let Some(other) = other.or_else(|| spellings.insert(usual, name)) {
            let message = format!("`{name}` and `{other}` are read as two names");
            notes.add(Topic::Lookalike, offset, message);
        }
    }
}

/// The unknown that `name` begins or ends with, if the rest could be its coefficient, as in `ax`.
pub(crate) fn glued_unknown<'a>(
    name: &'a str,
    is_unknown: impl Fn(&str) -> bool,
    names: &FxHashSet<&str>,
) -> Option<&'a str> {
    let is_factor = |rest: &str| {
        let stem = rest.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.chars().count() == 1 && stem.starts_with(char::is_alphabetic)
            || names.contains(rest)
            || is_unknown(rest)
    };
    let word = head(name);
    word.char_indices().skip(1).find_map(|(place, _)| {
        let (front, back) = name.split_at(place);
        match () {
            _ if is_unknown(back) && is_factor(front) => Some(back),
            _ if is_unknown(front) && is_factor(back) => Some(front),
            _ => None,
        }
    })
}
