//! Kira's format: one term a line, `G[1,0,-2]*(coefficient)`, and a blank line after each equation.
//!
//! Such files are huge, but have few distinct coefficients. So only those go through the parser.

use std::cmp::Reverse;
use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use rks_slp::{Fault, Parsed, fault};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::cursor::offset_in;
use crate::forms::{Forms, hardest_first};
use crate::options::{Options, Purpose, head};
use crate::text::{self, Text};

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
    spellings: rustc_hash::FxHashMap<&'a str, u32>,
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
    fn read(text: &'a str) -> Parsed<Self> {
        let mut lines = Self::default();
        let end = if text.contains('\n') { '\n' } else { '\r' };
        for line in text.split_inclusive(end) {
            lines.push(line, offset_in(text, line))?;
        }
        Ok(lines)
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
        let keys = self.names.iter().map(|name| {
            let number = name.rsplit('@').next().unwrap_or(name).parse::<u128>().ok();
            let (family, _) = families.insert_full(family(name));
            (Reverse(family), Reverse(number), hardest_first(name))
        });
        let keys: Vec<_> = keys.collect();
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_unstable_by_key(|&name| &keys[name]);
        order
    }
}

/// The equations, with their distinct coefficients as the graph's outputs.
pub(crate) fn read(text: &str, options: &Options) -> Parsed<Text> {
    let lines = Lines::read(text)?;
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
