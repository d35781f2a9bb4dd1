//! Splits text into tokens.

use rks_slp::{Parsed, fault};

use crate::comments;
use crate::cursor::{Cursor, split_digits};
use crate::identifier::{Identifiers, starts_letter, starts_name};
use crate::matlab;
use crate::notes::{Notes, Topic};
use crate::number;
use crate::options::{Options, Purpose};
use crate::plain;
use crate::scanner::Scanner;
use crate::token::{Bracket, Function, Gap, Lexed, Lexeme, Sign};
use crate::vocabulary;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const ONE_LINE: &str = "print it on one line, with `^` and `/`";

/// The tokens of `text` from the byte `start` on. A plain expression of `least_plain` bytes is one token.
pub(crate) fn lex(
    text: &str,
    start: usize,
    options: &Options,
    least_plain: Option<usize>,
    notes: Notes,
) -> Parsed<Lexed> {
    let mut scanner = Scanner::new(
        text,
        Lexed {
            notes,
            ..Lexed::default()
        },
    );
    scan(&mut scanner, text, start, options, least_plain)?;
    Ok(scanner.lexed)
}

/// Appends the tokens of another text, which shares the names and nothing else.
pub(crate) fn append(lexed: &mut Lexed, text: &str, options: &Options) -> Parsed<()> {
    let tokens = std::mem::take(&mut lexed.tokens);
    let evidence = std::mem::take(&mut lexed.evidence);
    let scientific = std::mem::take(&mut lexed.scientific);
    let mut scanner = Scanner::new(text, std::mem::take(lexed));
    let outcome = scan(&mut scanner, text, 0, options, None);
    *lexed = Lexed {
        evidence,
        scientific,
        ..scanner.lexed
    };
    let more = std::mem::replace(&mut lexed.tokens, tokens);
    outcome.map(|()| lexed.tokens.extend(more))
}

fn scan(
    scanner: &mut Scanner<'_>,
    text: &str,
    start: usize,
    options: &Options,
    least_plain: Option<usize>,
) -> Parsed<()> {
    let is_script = matlab::is_script(&text[start..]);
    scanner.lexed.evidence.matlab = is_script;
    scanner.lexed.evidence.matlab_signs = is_script;
    // A plain expression may go on over several lines, and a script's statement does not.
    let least_plain = least_plain.filter(|_| !is_script);
    scanner
        .cursor
        .skip(start.saturating_sub(scanner.cursor.offset() as usize));
    let mut identifiers = Identifiers::new(options);
    let mut digits = Vec::new();
    // No byte is scanned twice for a plain expression. Square brackets may hold a table, where blanks count.
    let mut scanned = 0;
    let mut square_depth = 0;
    while comments::skip(scanner)? {
        let cursor = scanner.cursor;
        let place = cursor.offset() as usize;
        if matlab::follows_statement(scanner) {
            let last = scanner.lexed.tokens[scanner.lexed.tokens.len() - 1];
            scanner.lexed.tokens.push(last.implied(Lexeme::Semicolon));
        }
        let starts_statement =
            scanner.is_between_statements() || scanner.last_kind() == Some(Lexeme::Comma);
        if is_script && scanner.depth == 0 && starts_statement && matlab::housekeeping(scanner)? {
            continue;
        }
        if let Some(least) = least_plain
            && place >= scanned
            && square_depth == 0
            && starts_expression(scanner)
        {
            let outcome = plain::scan(text, place, least, &mut scanner.lexed);
            scanned = outcome.unwrap_or_else(|doubt| doubt);
            if outcome.is_ok() {
                scanner.lexed.evidence.plain = true;
                scanner.push(Lexeme::Plain(scanned as u32), cursor.offset());
                scanner.cursor.skip(scanned - place);
                continue;
            }
        }
        let first = cursor.peek().unwrap_or(' ');
        if first.is_ascii_digit()
            || first == '.' && cursor.second().is_some_and(|c| c.is_ascii_digit())
        {
            if first == '.' && scanner.gap == Gap::None && scanner.is_after_operand() {
                return fault(cursor.offset(), "unexpected `.`");
            }
            if scanner.gap == Gap::Indent
                && !options.purpose.expects_matrices()
                && is_raised_line(cursor)
            {
                let message =
                    format!("these numbers look like the powers of the line below; {ONE_LINE}");
                return fault(cursor.offset(), message);
            }
            number::read(scanner, &mut digits)?;
        } else if cursor.rest().starts_with("%e^") && !scanner.is_after_operand() {
            let name = scanner.lexed.name("%e");
            scanner.push(Lexeme::Name(name), cursor.offset());
            scanner.cursor.skip(2);
        } else if starts_name(first) || starts_letter(cursor.rest()) {
            identifiers.read(scanner)?;
        } else if SUPERSCRIPTS.contains(&first) || first == '⁻' || first == '⁺' {
            superscript(scanner)?;
        } else {
            let kind = match relation(&mut scanner.cursor, options.purpose) {
                Some(kind) => kind,
                None => punctuation(scanner, first, options)?,
            };
            if let (Some(Lexeme::Name(id)), Lexeme::Assign(_) | Lexeme::Colon) =
                (scanner.last_kind(), kind)
            {
                scanner.lexed.assigned.insert(id);
            }
            if let Lexeme::Open(Bracket::Square) | Lexeme::Close(Bracket::Square) = kind {
                square_depth += kind.depth_change();
            }
            scanner.push(kind, cursor.offset());
        }
    }
    scanner.push(Lexeme::End, text.trim_end().len() as u32);
    Ok(())
}

fn starts_expression(scanner: &Scanner<'_>) -> bool {
    match scanner.lexed.tokens[..] {
        // A comma between digits may be part of a number.
        [.., before, last] if last.kind == Lexeme::Comma => {
            scanner.gap != Gap::None || !before.kind.is_number()
        }
        [.., last] => matches!(
            last.kind,
            Lexeme::Semicolon | Lexeme::Assign(_) | Lexeme::Open(_) | Lexeme::Arrow
        ),
        [] => true,
    }
}

/// Takes a sign that only equations or rules have.
fn relation(cursor: &mut Cursor<'_>, purpose: Purpose) -> Option<Lexeme> {
    let signs: &[_] = match purpose {
        Purpose::Equations => &[("==", Lexeme::Equal), ("&&", Lexeme::Comma)],
        Purpose::Combinations => &[("->", Lexeme::Arrow), ("→", Lexeme::Arrow)],
        _ => &[],
    };
    let rest = cursor.rest();
    let &(sign, kind) = signs.iter().find(|(sign, _)| rest.starts_with(sign))?;
    cursor.skip(sign.len());
    Some(kind)
}

fn punctuation(scanner: &mut Scanner<'_>, first: char, options: &Options) -> Parsed<Lexeme> {
    let offset = scanner.cursor.offset();
    scanner.cursor.bump();
    let next = scanner.cursor.peek();
    let rest = scanner.cursor.rest();
    let is_postfix = scanner.is_after_operand() && scanner.gap == Gap::None;
    let is_matlab = scanner.lexed.evidence.matlab_signs;
    Ok(match first {
        '+' => Lexeme::Plus,
        '-' => minus(scanner, offset)?,
        '*' if scanner.cursor.eat('*') => Lexeme::Power,
        '*' => Lexeme::Times,
        '/' if scanner.cursor.eat('/') => double_slash(scanner, offset)?,
        '/' => Lexeme::Divide,
        '^' => Lexeme::Power,
        '.' if scanner.is_after_operand() && matches!(next, Some('*' | '/' | '^')) => {
            scanner.lexed.evidence.matlab_signs = true;
            Lexeme::ByEntries
        }
        '.' if is_postfix && scanner.cursor.eat('\'') => Lexeme::Method(Function::Transpose),
        '\'' if is_postfix && is_matlab => {
            if options.imaginary.is_some() {
                return fault(
                    offset,
                    "`'` also conjugates, which is not supported; write `.'`",
                );
            }
            let message = "`'` is read as a transpose, so the variables are taken to be real";
            scanner.note(Topic::Dot, offset, message);
            Lexeme::Method(Function::Transpose)
        }
        '\\' if scanner.is_after_operand() && is_matlab => Lexeme::Backslash,
        '.' | '@' if scanner.is_after_operand() && !scanner.gap.breaks_line() => Lexeme::Dot,
        '(' => Lexeme::Open(Bracket::Round),
        '[' => Lexeme::Open(Bracket::Square),
        '{' => Lexeme::Open(Bracket::Curly),
        ')' => Lexeme::Close(Bracket::Round),
        ']' => Lexeme::Close(Bracket::Square),
        '}' => Lexeme::Close(Bracket::Curly),
        ',' => Lexeme::Comma,
        '"' => Lexeme::Quote,
        ';' => Lexeme::Semicolon,
        // Before a number it is Maple's operator for sequences.
        '$' if scanner.is_after_operand()
            && !scanner.gap.breaks_line()
            && !rest.trim_start_matches(' ').starts_with(char::is_numeric) =>
        {
            scanner.lexed.evidence.maxima = true;
            Lexeme::Semicolon
        }
        ':' if scanner.cursor.eat('=') => Lexeme::Assign(Sign::ColonEquals),
        ':' if next == Some(':') => {
            return fault(offset, "`::` states a type, which is not supported");
        }
        ':' => {
            scanner.lexed.evidence.colon = true;
            Lexeme::Colon
        }
        '=' if next == Some('=') => {
            return fault(
                offset,
                "`==` makes an equation; move everything to one side, or solve it",
            );
        }
        '=' => {
            notice_type(&mut scanner.lexed);
            Lexeme::Assign(Sign::Equals)
        }
        '√' => Lexeme::Prefix(Function::SquareRoot),
        _ => {
            let code = u32::from(first);
            let shown = first.escape_debug();
            let message = format!("unexpected character `{shown}` (U+{code:04X})");
            return fault(offset, message);
        }
    })
}

/// The word before the name in a definition can give the system away.
fn notice_type(lexed: &mut Lexed) {
    if let [.., word, name] = lexed.tokens[..]
        && name.kind.name().is_some()
        && !name.gap.breaks_line()
    {
        match lexed.spelling(word.kind).unwrap_or_default() {
            "Local" | "L" | "Global" | "G" => lexed.evidence.form = true,
            "poly" | "number" | "ideal" => lexed.evidence.singular = true,
            _ => {}
        }
    }
}

fn minus(scanner: &mut Scanner<'_>, offset: u32) -> Parsed<Lexeme> {
    let rest = scanner.cursor.rest();
    if rest.starts_with('>') {
        return fault(
            offset,
            "`->` is a rule; write `name = value;` to define a name, or collect the terms of a table of rules",
        );
    }
    let is_first_dash = scanner.gap != Gap::None || scanner.last_kind() != Some(Lexeme::Minus);
    if !is_first_dash {
        return Ok(Lexeme::Minus);
    }
    let after_dashes = rest.trim_start_matches('-');
    let is_run = after_dashes.len() < rest.len();
    let following = after_dashes.trim_start_matches(' ');
    let is_alone = scanner.gap.breaks_line() && following.starts_with(['\n', '\r']);
    if is_run && is_alone {
        return fault(
            offset,
            format!("this looks like a fraction bar; {ONE_LINE}"),
        );
    }
    if is_alone {
        let message = "this line is read as a minus sign, not as a fraction bar";
        scanner.note(Topic::ContinuedLine, offset, message);
    } else if is_run && (scanner.gap != Gap::None || after_dashes.starts_with(' ')) {
        let message = "`--` is read as two minus signs, not as a comment or a fraction bar";
        scanner.note(Topic::Comment, offset, message);
    }
    Ok(Lexeme::Minus)
}

/// Whether the line holds only numbers, each just above and after an operand of the next line.
/// That is how Maxima, Maple and Macaulay2 print powers.
fn is_raised_line(cursor: Cursor<'_>) -> bool {
    let line = cursor.whole_line().as_bytes();
    if !line.iter().all(|byte| matches!(byte, b' ' | b'0'..=b'9')) {
        return false;
    }
    let below = cursor.next_line().as_bytes();
    (1..line.len())
        .filter(|&column| line[column] != b' ' && line[column - 1] == b' ')
        .all(|column| {
            below.get(column).is_none_or(|&byte| byte == b' ')
                && below
                    .get(column - 1)
                    .is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b')')
        })
}

/// After an operand on the same line: Julia's exact division, or Singular's comment.
fn double_slash(scanner: &mut Scanner<'_>, offset: u32) -> Parsed<Lexeme> {
    let rest = scanner.cursor.rest();
    let following = rest.trim_start_matches(' ');
    let is_tight = scanner.gap == Gap::None && following.len() == rest.len();
    let (digits, after) = split_digits(following);
    let after = after.trim_start_matches(' ');
    let is_divisor = !digits.is_empty() && !after.starts_with(char::is_alphanumeric);
    if !is_tight && !is_divisor {
        return fault(
            offset,
            "`//` could be a division or a comment here; write `/` or `#`",
        );
    }
    let after = following.trim_start_matches(char::is_alphanumeric);
    let word = &following[..following.len() - after.len()];
    if !after.starts_with(['(', '['])
        && vocabulary::supported_function(word, Bracket::Square).is_some()
    {
        return fault(
            offset,
            format!("`//` applies a function here; write `{word}[...]`"),
        );
    }
    let message = "`//` is read as an exact division, as in Julia";
    scanner.note(Topic::DoubleSlash, offset, message);
    Ok(Lexeme::Ratio)
}

fn superscript(scanner: &mut Scanner<'_>) -> Parsed<()> {
    let offset = scanner.cursor.offset();
    scanner.push(Lexeme::Power, offset);
    if scanner.cursor.bump_if(|sign| sign == '⁻' || sign == '⁺') == Some('⁻') {
        scanner.push(Lexeme::Minus, offset);
    }
    let mut digits = String::new();
    let value = |next| SUPERSCRIPTS.iter().position(|&digit| digit == next);
    while let Some(digit) = scanner.cursor.peek().and_then(value) {
        digits.push(char::from(b'0' + digit as u8));
        scanner.cursor.bump();
    }
    let Ok(exponent) = digits.parse::<u64>() else {
        return fault(
            offset,
            "this power must be an integer within the limit on the degree",
        );
    };
    scanner.push_number(exponent.into(), offset);
    Ok(())
}
