//! Kira's format: one term a line, `G[1,0,-2]*(coefficient)`, and a blank line after each equation.
//!
//! Such files are huge, but have few distinct coefficients. So only those go through the parser.

use std::cmp::Reverse;
use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use rks_field::parallel::{self, Tasks};
use rks_slp::{Fault, Parsed, fault};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::cursor::offset_in;
use crate::forms::{Forms, hardest_first};
use crate::options::{Options, Purpose, head};
use crate::text::{self, Text};

/// The bytes that are worth a further thread.
const LEAST_PIECE: usize = 1 << 18;
const NOT_PLAIN: &str = "a coefficient must be one plain expression";

/// Whether `text` begins as a file in Kira's format does.
pub fn is_kira(text: &str) -> bool {
    let lines = text.trim_start().split(['\n', '\r']);
    let mut lines = lines
        .filter(|line| !line.trim().is_empty())
        .take(2)
        .peekable();
    let is_term = |line: &str| {
        line.split_once('*').is_some_and(|(name, rest)| {
            unknown(name).is_some() && coefficient_fault(rest.trim()).is_none()
        })
    };
    lines.peek().is_some() && lines.all(is_term)
}

/// Whether one of `names` is an unknown of a text in Kira's format, or the family of one. That of plain
/// numbers is called `unknown`.
pub(crate) fn has_unknown(text: &str, names: &[String]) -> bool {
    let names: FxHashSet<&str> = names.iter().map(String::as_str).collect();
    let mut seen = FxHashSet::default();
    let lines = text.split(['\n', '\r']);
    lines
        .filter_map(|line| Some(line.split_once('*')?.0))
        .filter(|written| seen.insert(*written))
        .filter_map(unknown)
        .any(|name| names.contains(&*name) || names.contains(family(&name)))
}

fn family(name: &str) -> &str {
    let word = name.split(['[', '@']).next().unwrap_or(name);
    if word == name { "unknown" } else { word }
}

/// The name without blanks, if it is a number, or a word with integers in square brackets or a number after `@`.
pub(crate) fn unknown(written: &str) -> Option<String> {
    let written = written.trim();
    if let Ok(number) = written.parse::<u128>() {
        return Some(number.to_string());
    }
    let is_word = |family: &str| {
        family.starts_with(char::is_alphabetic)
            && family.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    if let Some((family, number)) = written.split_once('@') {
        let number: u128 = number.parse().ok()?;
        return is_word(family).then(|| format!("{family}@{number}"));
    }
    let (family, indices) = written.strip_suffix(']')?.split_once('[')?;
    let mut name = String::with_capacity(written.len());
    name.extend([family, "["]);
    for index in indices.split(',') {
        write!(name, "{},", index.trim().parse::<i64>().ok()?).ok()?;
    }
    name.pop();
    is_word(family).then(|| name + "]")
}

/// What a name in ordinary text may be in this format: `G[17]` is also `G@17`, and `unknown[17]` is `17`.
fn spellings(name: &str) -> [String; 2] {
    let plain = unknown(name).unwrap_or(name.into());
    let numbered = plain.replace('[', "@").replace(']', "");
    [plain, numbered.trim_start_matches("unknown@").into()]
}

/// Why this is not one factor that stands for itself, if it is not.
fn coefficient_fault(coefficient: &str) -> Option<&'static str> {
    let mut depth = 0i64;
    // A sign after one of these belongs to a factor.
    let mut last = '*';
    for character in coefficient.chars().filter(|c| !c.is_whitespace()) {
        let is_prefix = "*/^".contains(std::mem::replace(&mut last, character));
        depth += i64::from("([".contains(character)) - i64::from(")]".contains(character));
        match character {
            ';' | '=' | ':' | '#' | '$' | '{' | '\\' => return Some(NOT_PLAIN),
            '+' | '-' if is_prefix => {}
            '+' | '-' | ',' if depth == 0 => {
                return Some("a line has one term; put its coefficient in brackets");
            }
            _ if depth < 0 => return Some("a bracket on this line closes nothing"),
            _ => {}
        }
    }
    let has_mark = |mark| coefficient.contains(mark);
    if ["(*", "/*", "//"].into_iter().any(has_mark) || coefficient.starts_with('*') {
        return Some(NOT_PLAIN);
    }
    (depth > 0 || "+-*/^".contains(last)).then_some("this line is cut off in its coefficient")
}

/// The equations as they are written.
#[derive(Default)]
struct Lines<'a> {
    /// The number of each spelling of an unknown, and the names.
    spellings: FxHashMap<&'a str, u32>,
    names: IndexSet<String, FxBuildHasher>,
    /// Each with the place where it first stands.
    coefficients: IndexMap<&'a str, u32, FxBuildHasher>,
    terms: Vec<[u32; 2]>,
    /// For each equation, its first term and its place.
    starts: Vec<usize>,
    offsets: Vec<u32>,
    is_open: bool,
}

impl<'a> Lines<'a> {
    /// Reads about so many `pieces` side by side.
    fn read(text: &'a str, pieces: usize) -> Parsed<Self> {
        let end = if text.contains('\n') { '\n' } else { '\r' };
        let read = |piece: &'a str| {
            let mut lines = Self::default();
            for line in piece.split_inclusive(end) {
                lines.push(line, offset_in(text, line))?;
            }
            lines.spellings = FxHashMap::default();
            Ok(lines)
        };
        let mut pieces = between_equations(text, pieces, end).par_map(read);
        let first = pieces.next().unwrap_or_else(|| Ok(Self::default()))?;
        pieces.try_fold(first, |lines, next| Ok(lines.followed_by(next?)))
    }

    fn followed_by(mut self, next: Self) -> Self {
        let names = next.names.into_iter();
        let names: Vec<_> = names
            .map(|name| self.names.insert_full(name).0 as u32)
            .collect();
        let mut coefficients = Vec::with_capacity(next.coefficients.len());
        for (coefficient, place) in next.coefficients {
            let entry = self.coefficients.entry(coefficient);
            coefficients.push(entry.index() as u32);
            entry.or_insert(place);
        }
        let before = self.terms.len();
        self.starts
            .extend(next.starts.iter().map(|start| before + start));
        self.offsets.extend(next.offsets);
        let renamed = |[name, coefficient]: [u32; 2]| {
            [names[name as usize], coefficients[coefficient as usize]]
        };
        self.terms.extend(next.terms.into_iter().map(renamed));
        self.is_open = next.is_open;
        self
    }

    fn push(&mut self, line: &'a str, offset: u32) -> Parsed<()> {
        let line = line.trim_end();
        if line.is_empty() {
            self.is_open = false;
            return Ok(());
        }
        if !std::mem::replace(&mut self.is_open, true) {
            self.starts.push(self.terms.len());
            self.offsets.push(offset);
        }
        let broken = || {
            Fault::new(
                offset,
                "this line is broken or cut off: a term in Kira's format is like `G[1,0,-2]*(coefficient)`",
            )
        };
        let (written, coefficient) = line.split_once('*').ok_or_else(broken)?;
        let name = match self.spellings.get(written) {
            Some(&name) => name,
            None => {
                let name = unknown(written).ok_or_else(broken)?;
                let name = self.names.insert_full(name).0 as u32;
                self.spellings.insert(written, name);
                name
            }
        };
        let place = offset + written.len() as u32 + 1;
        let known = self.coefficients.len();
        let entry = self.coefficients.entry(coefficient);
        let index = entry.index();
        entry.or_insert(place);
        if index == known
            && let Some(message) = coefficient_fault(coefficient.trim())
        {
            return fault(place, message);
        }
        self.terms.push([name, index as u32]);
        Ok(())
    }

    /// The family that appears last goes first, and numbered unknowns go from the highest down.
    fn order(&self) -> Vec<usize> {
        let mut families = IndexSet::<&str, FxBuildHasher>::default();
        let mut keys = Vec::with_capacity(self.names.len());
        for (place, name) in self.names.iter().enumerate() {
            let (family, _) = families.insert_full(family(name));
            keys.push((Reverse(family), Reverse(None), Reverse::default(), place));
        }
        parallel::for_each_of(&mut keys, &|place, key| {
            let name = &self.names[place];
            key.1 = Reverse(name.rsplit('@').next().unwrap_or(name).parse::<u128>().ok());
            key.2 = hardest_first(name);
        });
        parallel::sort(&mut keys, Ord::cmp);
        keys.into_iter().map(|key| key.3).collect()
    }
}

/// About so many `pieces` of a text whose lines have this `end`. Each but the last ends with a blank line.
fn between_equations(text: &str, pieces: usize, end: char) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let least = (text.len() / pieces..rest.len()).find(|&at| rest.is_char_boundary(at));
        // The first line is only the end of one.
        let mut lines = rest[least.unwrap_or(rest.len())..]
            .split_inclusive(end)
            .skip(1);
        let blank = lines.find(|line| line.trim_end().is_empty());
        let len = blank.map_or(rest.len(), |line| {
            offset_in(rest, line) as usize + line.len()
        });
        let (piece, later) = rest.split_at(len);
        rest = later;
        (!piece.is_empty()).then_some(piece)
    })
}

/// The equations, with their distinct coefficients as the graph's outputs.
pub(crate) fn read(text: &str, options: &Options) -> Parsed<Text> {
    let lines = Lines::read(text, parallel::threads().min(1 + text.len() / LEAST_PIECE))?;
    if lines.terms.is_empty() {
        return fault(0, "the input is empty: it has no equation");
    }
    let mut parsed = parse_coefficients(&lines, options)?;
    if lines.terms.len() == 1 && family(&lines.names[0]) == "unknown" {
        let message = format!(
            "this is read in Kira's format, where `{}` is an unknown; for an ordinary equation, declare the unknowns",
            lines.names[0]
        );
        parsed.notes.push(Fault::new(0, message));
    }
    if lines.is_open && !options.is_complete {
        let message = "the last equation has no blank line after it, so the file may be truncated";
        let end = text.trim_end().len() as u32;
        parsed.notes.push(Fault::new(end, message));
    }
    let combinations = std::mem::take(&mut parsed.forms);
    parsed.forms = Forms {
        order: lines.order(),
        unknowns: lines.names.into_iter().collect(),
        left_sides: Vec::new(),
        offsets: lines.offsets,
        terms: lines.terms,
        starts: lines.starts,
    };
    if !options.combinations.is_empty() {
        parsed
            .forms
            .join(&combinations, options.combinations.len(), spellings)?;
    }
    Ok(parsed)
}

/// Parses them as one text, and moves all places back to where each first stands.
fn parse_coefficients(lines: &Lines<'_>, options: &Options) -> Parsed<Text> {
    let mut joined = String::new();
    let mut starts = Vec::new();
    for coefficient in lines.coefficients.keys() {
        starts.push(joined.len() as u32);
        joined += &format!(" {coefficient};");
    }
    let place = |offset: u32| {
        let index = starts.partition_point(|&start| start <= offset) - 1;
        lines.coefficients[index] + (offset - starts[index]).saturating_sub(1)
    };
    let first_with = |word: &str| {
        let mut all = lines.coefficients.iter();
        let first = all.find(|(coefficient, _)| coefficient.contains(word));
        first.map_or(0, |(_, &offset)| offset)
    };
    let unknowns = &options.unknowns;
    let families: FxHashSet<&str> = lines.names.iter().map(|name| head(name)).collect();
    let options = match options.combinations[..] {
        [] => options.with_unknowns([], Purpose::Values),
        _ => options.with_unknowns(
            IndexSet::<_, FxBuildHasher>::from_iter(lines.names.iter().map(|name| family(name)))
                .into_iter()
                .map(String::from),
            Purpose::Combinations,
        ),
    };
    let mut parsed = text::parse(&joined, &options).map_err(|fault| fault.moved(place))?;
    let count = match options.combinations.len() {
        0 => parsed.graph.outputs.len(),
        sums => parsed.forms.starts.len() - sums,
    };
    if count != starts.len() {
        return fault(first_with(","), NOT_PLAIN);
    }
    let is_unknown = |name: &&String| {
        let stands_for_it = |named: &String| named == *name || named == head(name);
        name.ends_with(']') && families.contains(head(name)) || unknowns.iter().any(stands_for_it)
    };
    if let Some(name) = parsed.variables.iter().find(is_unknown) {
        return fault(
            first_with(&name[..name.find('[').map_or(name.len(), |end| end + 1)]),
            format!("this is not linear: the coefficient has the unknown `{name}`"),
        );
    }
    for offset in &mut parsed.graph.offsets {
        *offset = place(*offset);
    }
    // No sum need have every family, and no other system that joins letters writes this format.
    let is_moot = |note: &Fault| {
        note.message().ends_with("appears nowhere") || note.message().contains("Singular")
    };
    let notes = parsed.notes.into_iter().filter(|note| !is_moot(note));
    parsed.notes = notes.map(|note| note.moved(place)).collect();
    Ok(parsed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_read_as_the_whole_is() {
        let equation = |i| format!("G[{i},1]*(μ+{})\n G[{}, 1]*d\n  \n\n", i % 5, i / 3);
        let text = (0..40).map(equation).collect::<String>() + "G[0,0]*(1)";
        for text in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text] {
            let seen = |pieces| {
                let lines = Lines::read(&text, pieces).unwrap();
                let tables = (lines.names.as_slice(), lines.coefficients.as_slice());
                format!(
                    "{:?}",
                    (
                        tables,
                        &lines.terms,
                        &lines.starts,
                        &lines.offsets,
                        lines.is_open
                    )
                )
            };
            assert!(
                [2, 3, 7, 50, 5000]
                    .into_iter()
                    .all(|pieces| seen(pieces) == seen(1))
            );
            let broken = text.replace("*d", "*(d");
            let fault = |pieces| format!("{:?}", Lines::read(&broken, pieces).err().unwrap());
            assert_eq!(fault(7), fault(1));
        }
    }
}
