//! The numbers that a book or an exercise puts before or after its equations: `(1)`, `2.`, `(iii)`.

use std::ops::Range;

use rks_slp::{Parsed, fault};

use crate::cursor::{split_digits, starts_with_any};
use crate::notes::Topic;
use crate::token::{Bracket, Gap, Lexed, Lexeme, Token};

const ROMAN: [&str; 12] = [
    "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii",
];
/// As long as `(12.34a):`.
const LONGEST: usize = 10;

/// What may be a label.
struct Label<'a> {
    /// Its tokens.
    tokens: Range<usize>,
    written: &'a str,
    /// Whether it is like `2.`, which is also how Mathematica prints a coefficient.
    is_decimal: bool,
    /// Whether it could as well be a summand, as in `(1) - x`.
    is_summand: bool,
}

impl Label<'_> {
    fn mark(&self) -> &str {
        self.written.trim_matches(['(', ')', '[', ']', '.', ':'])
    }
}

/// Removes the labels, if every statement has one and they count up. `is_unknown` tells equations from
/// definitions, which need none.
pub(crate) fn skip(
    text: &str,
    lexed: &mut Lexed,
    is_unknown: Option<&dyn Fn(u32) -> bool>,
) -> Parsed<()> {
    for find in [leading, trailing] {
        let tokens = &lexed.tokens;
        let mut labels = Vec::new();
        let mut unlabelled = 0;
        for statement in statements(tokens) {
            match (find(text, tokens, statement.clone()), &tokens[statement]) {
                (Some(label), _) => labels.push(label),
                (None, [name, sign, ..])
                    if let Lexeme::Name(id) = name.kind
                        && sign.kind.is_assign()
                        && !is_unknown.is_some_and(|is_unknown| is_unknown(id)) => {}
                // Such a line goes on with the statement before it.
                (None, [first, ..]) if first.gap.breaks_line() && !first.kind.starts_operand() => {}
                (None, _) => unlabelled += 1,
            }
        }
        let Some(first) = labels.first() else {
            continue;
        };
        let offset = tokens[first.tokens.start].offset;
        let written = first.written;
        let counts_up = count_up(&labels);
        let is_several = labels.len() > 1;
        let is_likely = if first.is_decimal {
            is_several && is_unknown.is_some()
        } else {
            (is_several || first.mark() == "1") && !labels.iter().all(|label| label.is_summand)
        };
        if counts_up && is_likely && unlabelled == 0 {
            let message =
                format!("`{written}` and the like are skipped as labels, not read as factors");
            lexed.notes.add(Topic::Label, offset, message);
            remove(&labels, &mut lexed.tokens);
        } else if counts_up && is_likely && is_several && !first.is_decimal {
            let message = format!(
                "`{written}` could be a label or a factor; remove the labels, or write `*`"
            );
            return fault(offset, message);
        } else if counts_up && is_several
            || !first.is_decimal && !first.is_summand && first.mark().starts_with(char::is_numeric)
        {
            let message = format!("`{written}` is read as part of the expression, not as a label");
            lexed.notes.add(Topic::Label, offset, message);
        }
    }
    Ok(())
}

/// The places of each statement, or of each line of one.
fn statements(tokens: &[Token]) -> impl Iterator<Item = Range<usize>> {
    let mut depth = 0;
    let mut start = 0;
    tokens.iter().enumerate().filter_map(move |(place, token)| {
        let is_end = matches!(token.kind, Lexeme::Semicolon | Lexeme::Comma | Lexeme::End);
        let is_new_line =
            token.gap.breaks_line() && place > start && tokens[place - 1].kind.ends_operand();
        let is_outside = depth == 0;
        // The bracket of `1)` closes nothing.
        depth = (depth + token.kind.depth_change()).max(0);
        if !is_outside || !is_end && !is_new_line {
            return None;
        }
        let statement = std::mem::replace(&mut start, place + usize::from(is_end))..place;
        (!statement.is_empty()).then_some(statement)
    })
}

fn is_mark(mark: &str) -> bool {
    let suffix = mark.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_number = mark.starts_with(|c: char| c.is_ascii_digit())
        && suffix.len() <= 1
        && mark.ends_with(|c: char| c.is_ascii_alphanumeric());
    is_number
        || mark.len() == 1 && mark.starts_with(|c: char| c.is_ascii_lowercase())
        || ROMAN.iter().any(|roman| roman.eq_ignore_ascii_case(mark))
}

fn leading<'a>(text: &'a str, tokens: &[Token], statement: Range<usize>) -> Option<Label<'a>> {
    let start = tokens[statement.start].offset as usize;
    let rest = &text[start..];
    let near = &rest[..rest.floor_char_boundary(LONGEST)];
    let (digits, after) = split_digits(near);
    let is_numbered = !digits.is_empty();
    let length = match near.as_bytes() {
        [open @ (b'(' | b'['), ..] => {
            let close = near.find(if *open == b'(' { ')' } else { ']' })?;
            is_mark(&near[1..close])
                .then_some(close + 1 + usize::from(rest[close + 1..].starts_with(':')))?
        }
        _ if is_numbered && starts_with_any(after, &[". ", ".\t", ") ", ")\t", ": ", ".) "]) => {
            near.find([' ', '\t'])?
        }
        _ => return None,
    };
    let end = statement
        .clone()
        .find(|&place| tokens[place].offset as usize >= start + length)?;
    let next = tokens[end];
    let is_signed = next.kind.is_sign() && next.gap != Gap::None;
    (is_signed || next.kind.starts_operand()).then(|| Label {
        tokens: statement.start..end,
        written: &rest[..length],
        is_decimal: rest[..length].ends_with(['.', ':']) && is_numbered,
        is_summand: is_signed && tokens[end + 1].gap != Gap::None,
    })
}

fn trailing<'a>(text: &'a str, tokens: &[Token], statement: Range<usize>) -> Option<Label<'a>> {
    let [.., before, open, _, close] = tokens[statement.clone()] else {
        return None;
    };
    let is_apart = open.kind == Lexeme::Open(Bracket::Round)
        && close.kind == Lexeme::Close(Bracket::Round)
        && open.gap.is_blank()
        && before.kind.ends_operand();
    let written = text
        .get(open.offset as usize..=close.offset as usize)
        .filter(|_| is_apart)?;
    is_mark(written.get(1..written.len() - 1)?).then(|| Label {
        tokens: statement.end - 3..statement.end,
        written,
        is_decimal: false,
        is_summand: false,
    })
}

/// Whether the labels are of one style and ascend. Only numbers in brackets may skip some.
fn count_up(labels: &[Label<'_>]) -> bool {
    let marks = || labels.iter().map(Label::mark);
    let is_decimal = labels[0].is_decimal;
    let numbers = |mark: &str| {
        let stem = mark.trim_end_matches(char::is_alphabetic);
        let parts: Option<Vec<u64>> = stem.split('.').map(|part| part.parse().ok()).collect();
        Some((parts?, mark[stem.len()..].to_owned()))
    };
    let ascends = |keys: Vec<(Vec<u64>, String)>| {
        keys.is_sorted_by(|a, b| a < b && (!is_decimal || a.0[0] + 1 == b.0[0]))
    };
    let spells = |names: &mut dyn Iterator<Item = String>| {
        marks()
            .map(str::to_ascii_lowercase)
            .eq(names.take(labels.len()))
    };
    let keys: Option<_> = marks().map(numbers).collect();
    labels.iter().all(|label| label.is_decimal == is_decimal)
        && (keys.is_some_and(ascends)
            || spells(&mut ('a'..='z').map(String::from))
            || spells(&mut ROMAN.into_iter().map(String::from)))
}

/// A label before a statement becomes the end of the one before, and a label after it its own end.
fn remove(labels: &[Label<'_>], tokens: &mut [Token]) {
    for label in labels {
        for token in &mut tokens[label.tokens.clone()] {
            *token = token.implied(Lexeme::Semicolon);
        }
    }
}
