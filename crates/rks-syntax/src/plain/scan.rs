//! Finds how far a text is plain.

use std::ops::Range;

use super::recent::RecentNames;
use crate::token::Lexed;

/// Longer numbers are left to the lexer, which has the limit on them.
const MOST_DIGITS: usize = 100_000;
/// So many digits always fit in a signed word.
pub(super) const WORD_DIGITS: usize = 18;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    /// The start, an opening bracket, or a sign of a product or a quotient.
    Opener,
    Sign,
    Name,
    /// A name and the sign of a product.
    NameTimes,
    Operand,
    Power,
}

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

/// The end of the run of bytes from `start` on that `accept` takes.
#[inline]
pub(super) fn run(bytes: &[u8], start: usize, accept: impl Fn(u8) -> bool) -> usize {
    let length = bytes[start..].iter().position(|&byte| !accept(byte));
    start + length.unwrap_or(bytes.len() - start)
}

pub(super) fn continues_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The exponent that starts at `start` as `2`, `-2`, `(2)` or `(-2)`, and its end.
#[inline]
fn exponent(bytes: &[u8], start: usize) -> Option<(i64, usize)> {
    let has_bracket = *bytes.get(start)? == b'(';
    let sign = start + usize::from(has_bracket);
    let is_negative = *bytes.get(sign)? == b'-';
    let first = sign + usize::from(is_negative);
    let end = run(bytes, first, |byte| byte.is_ascii_digit());
    let is_closed = !has_bracket || bytes.get(end) == Some(&b')');
    let size = (is_closed && (1..=WORD_DIGITS).contains(&(end - first)))
        .then(|| small_number(&bytes[first..end]))?;
    let power = if is_negative { -size } else { size };
    Some((power, end + usize::from(has_bracket)))
}

/// If a power follows at `place`: its exponent, the offset of its sign, and its end.
#[inline(always)]
pub(super) fn power_at(bytes: &[u8], place: usize) -> Option<(i64, u32, usize)> {
    let sign = run(bytes, place, is_blank);
    let (power, end) = (*bytes.get(sign)? == b'^').then(|| exponent(bytes, sign + 1))??;
    Some((power, sign as u32, end))
}

/// The value of at most [`WORD_DIGITS`] digits.
#[inline]
pub(super) fn small_number(digits: &[u8]) -> i64 {
    digits
        .iter()
        .fold(0, |value, &digit| 10 * value + i64::from(digit - b'0'))
}

/// The end of the plain expression at `start`, or else the place of the first doubt. The expression must
/// have `least` bytes, and be followed by a separator, a closing bracket or the end of the text. Its
/// names get their numbers.
pub(crate) fn scan(
    text: &str,
    start: usize,
    least: usize,
    lexed: &mut Lexed,
) -> Result<usize, usize> {
    // A number in brackets before a blank may be a label.
    let bytes = text.as_bytes();
    if bytes[start] == b'('
        && bytes[run(bytes, start + 1, |byte| byte.is_ascii_digit())..].starts_with(b") ")
    {
        return Err(start);
    }
    let known = lexed.names.len();
    let mut recent = RecentNames::new();
    let add_name = |name: Range<usize>| {
        recent.number(&text.as_bytes()[name.clone()], || lexed.name(&text[name]));
    };
    let outcome = find_end(text, start, least, add_name);
    if outcome.is_err() {
        lexed.names.truncate(known);
    }
    outcome
}

fn find_end(
    text: &str,
    start: usize,
    least: usize,
    mut add_name: impl FnMut(Range<usize>),
) -> Result<usize, usize> {
    let bytes = text.as_bytes();
    let ends_line = |from: usize| {
        let next = bytes.get(run(bytes, from, |byte| byte == b' '));
        matches!(next, Some(b'\n' | b'\r'))
    };
    let mut last = Last::Opener;
    let mut depth = 0usize;
    let mut end = start;
    // Without a power, a blank before a sign or a product of names, names may be abbreviated monomials.
    let mut is_spelled_out = false;
    loop {
        let mut place = end;
        let mut starts_line = place == start;
        while let Some(&byte) = bytes.get(place).filter(|&&byte| is_blank(byte)) {
            starts_line |= byte == b'\n' || byte == b'\r';
            place += 1;
        }
        let wants_operand = matches!(last, Last::Opener | Last::Sign | Last::NameTimes);
        let byte = bytes.get(place).copied().unwrap_or(b';');
        let mut next = place + 1;
        last = match byte {
            b'0'..=b'9' if wants_operand => {
                next = run(bytes, place, |byte| byte.is_ascii_digit());
                // A number alone on its line may be a raised power.
                if next - place > MOST_DIGITS || starts_line && ends_line(next) {
                    return Err(place);
                }
                Last::Operand
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' if wants_operand => {
                is_spelled_out |= last == Last::NameTimes;
                next = run(bytes, place, continues_word);
                add_name(place..next);
                Last::Name
            }
            b'(' if wants_operand => {
                depth += 1;
                Last::Opener
            }
            // Two signs may be a comment, and one alone on its line a fraction bar.
            b'+' | b'-' if last != Last::Sign && !(starts_line && ends_line(next)) => {
                is_spelled_out |= place > end && !starts_line;
                Last::Sign
            }
            _ if wants_operand => return Err(place),
            b'*' if last == Last::Name && !starts_line => Last::NameTimes,
            b'*' | b'/' if !starts_line => Last::Opener,
            b'^' if last != Last::Power => {
                next = exponent(bytes, next).ok_or(place)?.1;
                is_spelled_out = true;
                Last::Power
            }
            b')' if depth > 0 => {
                depth -= 1;
                Last::Operand
            }
            b',' if matches!(bytes.get(next), Some(b'0'..=b'9' | b'.')) => return Err(place),
            b',' | b';' | b')' | b'}' if depth == 0 && is_spelled_out && end - start >= least => {
                return Ok(end);
            }
            _ => return Err(place),
        };
        end = next;
    }
}
