//! Reads `0xff`, `0o17` and `0b101`, which the lexer has split into a zero and a name.

use num_bigint::BigInt;
use rks_slp::{Parsed, fault};
use rustc_hash::FxHashSet;

use crate::notes::Topic;
use crate::token::{Gap, Lexed, Lexeme};

fn radix(name: &str) -> Option<u32> {
    let radix = match name.chars().next()? {
        'x' | 'X' => 16,
        'o' | 'O' => 8,
        'b' | 'B' => 2,
        _ => return None,
    };
    name[1..]
        .starts_with(|c: char| c.is_digit(radix))
        .then_some(radix)
}

/// The letter of a name such as `x12`.
fn numbered_letter(name: &str) -> Option<u8> {
    let (&letter, digits) = name.as_bytes().split_first()?;
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(letter)
}

pub(crate) fn join(text: &str, lexed: &mut Lexed, declared: &[String]) -> Parsed<()> {
    let follows_zero = |index: usize| {
        index > 0
            && lexed.tokens[index].gap == Gap::None
            && lexed.tokens[index - 1].kind == Lexeme::Integer(0)
            && &text[lexed.tokens[index - 1].offset as usize..lexed.tokens[index].offset as usize]
                == "0"
    };
    let mut literals = Vec::new();
    // In `0x1 + 2x2` the zero is a coefficient, as the other variable of the series shows.
    let mut series = FxHashSet::default();
    series.extend(declared.iter().filter_map(|name| numbered_letter(name)));
    let mut is_seen = vec![false; lexed.names.len()];
    for (index, token) in lexed.tokens.iter().enumerate() {
        let Lexeme::Name(id) = token.kind else {
            continue;
        };
        if follows_zero(index) {
            let name = &lexed.names[id as usize];
            literals.extend(radix(name).map(|radix| (index, name.clone(), radix)));
        } else if !std::mem::replace(&mut is_seen[id as usize], true) {
            series.extend(numbered_letter(&lexed.names[id as usize]));
        }
    }
    let mut joined = FxHashSet::default();
    for (index, name, radix) in literals {
        let offset = lexed.tokens[index - 1].offset;
        if declared.contains(&name)
            || numbered_letter(&name).is_some_and(|letter| series.contains(&letter))
        {
            let message = format!("`0{name}` is read as zero times `{name}`, not as a number");
            lexed.notes.add(Topic::Number, offset, message);
            continue;
        }
        let digits = Some(&name[1..]).filter(|digits| !digits.contains('_'));
        let Some(value) = digits.and_then(|digits| BigInt::parse_bytes(digits.as_bytes(), radix))
        else {
            let message =
                format!("`0{name}` could be a number in base {radix} or a product; write `*`");
            return fault(offset, message);
        };
        lexed.notes.add(
            Topic::Number,
            offset,
            format!("`0{name}` is read as a number in base {radix}"),
        );
        lexed.tokens[index - 1].kind = lexed.number(value.into());
        joined.insert(index);
    }
    if !joined.is_empty() {
        let mut indices = 0..;
        let is_kept = |_: &_| indices.next().is_some_and(|index| !joined.contains(&index));
        lexed.tokens.retain(is_kept);
    }
    Ok(())
}
