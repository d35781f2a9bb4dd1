//! Finds the input inside a Markdown fence, or below a title.

use std::ops::Range;

use rks_slp::{Parsed, fault};

use crate::cursor::{offset_in, starts_with_any};
use crate::notes::{Notes, Topic};

/// Each line with its line break, and where it starts.
fn lines(text: &str, range: Range<usize>) -> impl Iterator<Item = (usize, &str)> {
    let lines = text[range].split_inclusive(['\n', '\r']);
    lines.map(|line| (offset_in(text, line) as usize, line))
}

/// The inside of the text's code block, if it has one.
pub(crate) fn fenced(text: &str, notes: &Notes) -> Parsed<Option<Range<usize>>> {
    let is_fence = |line: &str| starts_with_any(line.trim_start(), &["```", "~~~"]);
    let fences: Vec<_> = lines(text, 0..text.len())
        .filter(|(_, line)| is_fence(line))
        .take(3)
        .collect();
    match fences[..] {
        [] => Ok(None),
        [(open, _)] => fault(open as u32, "this code block is never closed"),
        [(open, opening), (close, closing)] => {
            if !text[..open].trim().is_empty() || !text[close + closing.len()..].trim().is_empty() {
                notes.add(
                    Topic::Skipped,
                    open as u32,
                    "only this code block is read, not the text around it",
                );
            }
            Ok(Some(open + opening.len()..close))
        }
        [.., (third, _)] => fault(third as u32, "this is a second code block; keep only one"),
    }
}

/// What follows the first line of `range`, if that line reads like a title and a table can follow.
pub(crate) fn below_title(text: &str, range: Range<usize>, notes: &Notes) -> Option<Range<usize>> {
    let is_filled =
        |line: &str| line.contains(|c: char| !c.is_whitespace() && c != ',' && c != ';');
    let mut filled = lines(text, range.clone()).filter(|(_, line)| is_filled(line));
    let (start, line) = filled.next()?;
    let (below, first_row) = filled.next()?;
    // A spreadsheet pads the title to the table's width.
    let title = line
        .trim()
        .trim_end_matches([',', ';', '\t', '='])
        .trim_matches('"');
    let is_set_apart = text[start..below].matches('\n').count() > 1;
    let words = || title.split(|c: char| !c.is_alphabetic());
    let is_prose = title.starts_with(char::is_alphabetic)
        && !title.contains(['=', '*', '+', '^', ';', '\t', '{'])
        && (words().any(|word| word.chars().count() > 2) || line.trim_end().ends_with(['=', ':']))
        && (!title.contains(',') || is_set_apart && title.contains(", "));
    // Without a gap, as many words as the next row has cells are headings or a row themselves.
    let cells = |line: &str| line.split_whitespace().count();
    let is_like_a_row =
        !is_set_apart && !first_row.contains([',', ';']) && cells(title) == cells(first_row);
    if !is_prose || is_like_a_row || filled.next().is_none() && !first_row.contains(['[', '{']) {
        return None;
    }
    notes.add(
        Topic::Skipped,
        start as u32,
        "this line is skipped as a title",
    );
    Some(below..range.end)
}
