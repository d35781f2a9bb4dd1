//! Singular and Macaulay2 print 3x²y as `3x2y`, which is also three times a name.

use rks_slp::{Parsed, fault};
use rustc_hash::FxHashSet;

use crate::cursor::split_digits;
use crate::notes::Topic;
use crate::token::{Bracket, Gap, Lexed, Lexeme, Token};

const TWO_READINGS: &str = "could be one name, or a monomial as Singular abbreviates it";

type Powers = Vec<(char, u32)>;

/// The letters and exponents of a name such as `x2yz13`.
fn powers(name: &str) -> Option<Powers> {
    let mut powers = Powers::new();
    let mut rest = name;
    while let Some(letter) = rest.chars().next() {
        if !letter.is_ascii_alphabetic() || powers.iter().any(|&(seen, _)| seen == letter) {
            return None;
        }
        let digits;
        (digits, rest) = split_digits(&rest[1..]);
        let exponent = match digits {
            "" => 1,
            _ if digits == "1" || digits.starts_with('0') => return None,
            _ => digits.parse().ok()?,
        };
        powers.push((letter, exponent));
    }
    Some(powers)
}

/// The places and numbers of the names that are operands and have no definition.
fn undefined_names(tokens: &[Token]) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
    let is_target = |index: usize| tokens.get(index).is_some_and(|next| next.kind.is_assign());
    let names = tokens.iter().enumerate();
    let names = names.filter_map(|(index, token)| Some((index, token.kind.name()?)));
    let targets = names.clone().filter(|&(index, _)| is_target(index + 1));
    let defined: FxHashSet<usize> = targets.map(|(_, id)| id).collect();
    // The second test leaves out a type such as `poly`, which stands before the defined name.
    let is_type = move |index: usize| is_target(index + 2) && !tokens[index + 1].gap.breaks_line();
    names.filter(move |&(index, id)| !defined.contains(&id) && !is_type(index))
}

fn has_coefficient(tokens: &[Token], index: usize) -> bool {
    index > 0 && tokens[index].gap == Gap::None && tokens[index - 1].kind.is_number()
}

/// Whether a name such as `xy` consists of other names. Only its tokens can tell whether that needs a note.
pub(crate) fn has_joined_names(lexed: &Lexed) -> bool {
    let mut names = lexed.names.iter();
    names.any(|name| name.len() > 1 && powers(name).is_some() && is_joined(lexed, name))
}

fn is_joined(lexed: &Lexed, name: &str) -> bool {
    name.split_inclusive(|_| true)
        .all(|letter| lexed.names.contains(letter))
}

/// Without declared variables names stay names. Text that looks abbreviated is refused, or gets a
/// note if its names could well be plain ones.
pub(crate) fn question(lexed: &Lexed) -> Parsed<()> {
    let tokens = &lexed.tokens;
    let names = lexed.names.iter();
    let is_short: Vec<bool> = names.map(|name| powers(name).is_some()).collect();
    let is_long = |id: usize| is_short[id] && lexed.names[id].len() > 1;
    if !(0..is_short.len()).any(is_long) {
        return Ok(());
    }
    let operands = undefined_names(tokens);
    let mut long = operands.clone().filter(|&(_, id)| is_long(id));
    let is_spelled_out = |token: &Token| {
        matches!(token.kind, Lexeme::Power | Lexeme::Plain(_))
            || token.kind.is_sign() && token.gap.is_blank()
    };
    let has_product = tokens.iter().any(|token| token.kind == Lexeme::Times);
    let has_digit = |name: &str| name.contains(|c: char| c.is_ascii_digit());

    let is_name = |token: &Token| matches!(token.kind, Lexeme::Name(_));
    let multiplies_names = |three: &[Token]| {
        is_name(&three[0]) && three[1].kind == Lexeme::Times && is_name(&three[2])
    };

    let doubtful = if tokens.iter().any(is_spelled_out)
        || tokens.windows(3).any(multiplies_names)
        || operands.clone().any(|(_, id)| !is_short[id])
    {
        // This is not Singular's output, but a textbook writes `2xy` and `x^2y + xy^2` too.
        long.find(|&(index, id)| {
            let name = &lexed.names[id];
            !has_digit(name) && (has_coefficient(tokens, index) || is_joined(lexed, name))
        })
    } else {
        let has_inner_digit =
            |name: &str| has_digit(name.trim_end_matches(|c: char| c.is_ascii_digit()));
        let is_telltale = |&(index, id): &(usize, usize)| {
            has_coefficient(tokens, index) || has_inner_digit(&lexed.names[id]) && !has_product
        };
        if let Some((index, id)) = long.clone().find(is_telltale) {
            let name = &lexed.names[id];
            let message = format!("`{name}` {TWO_READINGS}; declare the variables to choose");
            return fault(tokens[index].offset, message);
        }
        long.find(|&(_, id)| has_digit(&lexed.names[id]) || !has_product)
    };
    if let Some((index, id)) = doubtful {
        let name = &lexed.names[id];
        let message = format!("`{name}` {TWO_READINGS}; it is read as one name");
        lexed
            .notes
            .add(Topic::ShortMonomial, tokens[index].offset, message);
    }
    Ok(())
}

/// With declared variables, a name that is made of their letters is their product.
pub(crate) fn expand(lexed: &mut Lexed, declared: &[String]) -> Parsed<()> {
    let declared: FxHashSet<&str> = declared.iter().map(String::as_str).collect();
    let is_declared =
        |&(letter, _): &(char, u32)| declared.contains(letter.encode_utf8(&mut [0; 4]) as &str);
    let mut expansions: Vec<Option<Powers>> = vec![None; lexed.names.len()];
    let mut is_seen = vec![false; lexed.names.len()];
    for (_, id) in undefined_names(&lexed.tokens) {
        let name = lexed.names[id].as_str();
        if !std::mem::replace(&mut is_seen[id], true) && !declared.contains(name) {
            expansions[id] = powers(name).filter(|powers| powers.iter().all(is_declared));
        }
    }
    if expansions.iter().all(Option::is_none) {
        return Ok(());
    }
    let tokens = std::mem::take(&mut lexed.tokens);
    for (index, &token) in tokens.iter().enumerate() {
        let Lexeme::Name(id) = token.kind else {
            lexed.tokens.push(token);
            continue;
        };
        // In this notation `1/2x` is half of x. Without the `*`, `y/2x` is refused later.
        let is_in_divisor = matches!(tokens[..index], [.., top, bar, _] if bar.kind == Lexeme::Divide && !top.kind.is_number());
        if has_coefficient(&tokens, index) && !is_in_divisor {
            lexed.tokens.push(token.implied(Lexeme::Times));
        }
        let Some(powers) = &expansions[id as usize] else {
            lexed.tokens.push(token);
            continue;
        };
        if tokens[index + 1].kind == Lexeme::Power
            && (powers.len() > 1 || has_coefficient(&tokens, index))
        {
            return fault(
                tokens[index + 1].offset,
                "this power could be of the last letter or, as in Singular, of the whole monomial; \
                 write `*` or brackets",
            );
        }
        let kind = Lexeme::Open(Bracket::Round);
        lexed.tokens.push(Token { kind, ..token });
        for (place, &(letter, exponent)) in powers.iter().enumerate() {
            let id = lexed.name(&letter.to_string());
            let factor = [
                Lexeme::Times,
                Lexeme::Name(id),
                Lexeme::Power,
                Lexeme::Integer(exponent),
            ];
            for &kind in &factor[usize::from(place == 0)..] {
                lexed.tokens.push(token.implied(kind));
            }
        }
        let close = token.implied(Lexeme::Close(Bracket::Round));
        lexed.tokens.push(close);
    }
    Ok(())
}
