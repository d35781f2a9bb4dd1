//! Skips what lies between tokens: blanks, comments, and the labels and banners of printouts.

use rks_slp::{Parsed, fault};

use crate::cursor::{first_line, split_digits, starts_with_any};
use crate::matlab;
use crate::notes::Topic;
use crate::scanner::Scanner;
use crate::token::{Gap, Lexeme};

const LONGEST_BANNER: usize = 160;
const SPREADSHEET_ERRORS: [&str; 6] = ["#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#N/A", "#NUM!"];
const FORM_STATISTICS: [&str; 4] = [
    "Generated terms =",
    "Terms in output =",
    "Bytes used ",
    " sec out of ",
];
const PREPROCESSOR: [&str; 7] = [
    "#if", "#else", "#do", "#include", "#call", "#define", "#switch",
];

/// Moves to the next token. False if there is none.
pub(crate) fn skip(scanner: &mut Scanner<'_>) -> Parsed<bool> {
    while let Some(character) = scanner.cursor.peek() {
        if matches!(character, '\n' | '\r') {
            scanner.gap = Gap::Line;
            scanner.tabs = 0;
            scanner.cursor.bump();
        } else if character.is_whitespace() || character == '\u{1a}' {
            scanner.tabs = scanner.tabs.saturating_add((character == '\t').into());
            scanner.gap = scanner.gap.with_blank();
            scanner.cursor.bump();
        } else if !(comment(scanner, character)?
            || scanner.gap.breaks_line() && decoration(scanner))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Skips a comment, if one starts here.
fn comment(scanner: &mut Scanner<'_>, first: char) -> Parsed<bool> {
    let rest = scanner.cursor.rest();
    let starts_line = scanner.gap.breaks_line();
    match first {
        '(' if rest.starts_with("(*") => block(scanner, "(*", "*)")?,
        '/' if rest.starts_with("/*") => block(scanner, "/*", "*/")?,
        '#' if rest.starts_with("#=") && !rest.starts_with("#==") => block(scanner, "#=", "=#")?,
        '#' => hash(scanner)?,
        '/' if rest.starts_with("//") && (starts_line || !scanner.is_after_operand()) => {
            line(scanner)
        }
        '\\' if rest.starts_with("\\\\") => line(scanner),
        '-' if rest.starts_with("-- ") && starts_line && scanner.is_between_statements() => {
            let message = "this line is skipped as a comment of Macaulay2";
            scanner.note(Topic::Comment, scanner.cursor.offset(), message);
            line(scanner)
        }
        '%' if !(starts_line && after_label(rest).is_some()) => return matlab::comment(scanner),
        '.' if rest.starts_with("...") => return Ok(matlab::continuation(scanner)),
        '*' if scanner.gap == Gap::Line => return star(scanner),
        _ => return Ok(false),
    }
    Ok(true)
}

fn hash(scanner: &mut Scanner<'_>) -> Parsed<()> {
    let rest = scanner.cursor.rest();
    let offset = scanner.cursor.offset();
    if starts_with_any(rest, &SPREADSHEET_ERRORS) {
        return fault(offset, "this cell holds a spreadsheet's error value");
    }
    let is_operator = rest[1..].starts_with(|c: char| c.is_ascii_digit() || "(^&".contains(c));
    if starts_with_any(rest, &PREPROCESSOR) {
        let message = "this line is skipped as a comment; FORM's preprocessor is not run";
        scanner.note(Topic::Comment, offset, message);
    } else if !scanner.gap.breaks_line()
        && !scanner.is_between_statements()
        && (is_operator || scanner.gap == Gap::None)
    {
        let message = "`#` is read as the start of a comment, not as an index, a length or a slot";
        scanner.note(Topic::Comment, offset, message);
    }
    line(scanner);
    Ok(())
}

/// A star in the first column is a comment in FORM, and a product everywhere else.
fn star(scanner: &mut Scanner<'_>) -> Parsed<bool> {
    let offset = scanner.cursor.offset();
    if scanner.is_between_statements() {
        line(scanner);
        return Ok(true);
    }
    if scanner.lexed.evidence.form {
        let message = "this line is skipped as a comment of FORM; indent it to make it a factor";
        scanner.note(Topic::Comment, offset, message);
        line(scanner);
        return Ok(true);
    }
    let after = scanner.cursor.rest()[1..].trim_start_matches(' ');
    if after.starts_with('+') {
        return fault(
            offset,
            "this line could be a comment of FORM or a further factor; remove it, or indent it",
        );
    }
    let message = "this line is read as a further factor, not as a comment of FORM";
    scanner.note(Topic::Comment, offset, message);
    Ok(false)
}

/// Skips what a system prints around its results, if the line starts with that.
fn decoration(scanner: &mut Scanner<'_>) -> bool {
    let rest = scanner.cursor.rest();
    if let Some(after) = after_label(rest) {
        // Maxima puts its label beside the middle row of a matrix.
        let is_beside_row = scanner.cursor.previous_line().trim_end().ends_with(']')
            && after.trim_start_matches(' ').starts_with("[ ");
        if !is_beside_row {
            scanner.push(Lexeme::Semicolon, scanner.cursor.offset());
        }
        scanner.lexed.evidence.maxima |= rest.starts_with('(');
        scanner.gap = Gap::Indent;
        scanner.cursor.skip(rest.len() - after.len());
        return true;
    }
    let is_type_line = rest.starts_with('o') && is_macaulay_type(rest);
    if !is_type_line && !scanner.is_between_statements() {
        return false;
    }
    let start = &rest[..rest.floor_char_boundary(LONGEST_BANNER)];
    let text = first_line(start).trim_end();
    let is_form = FORM_STATISTICS.iter().any(|words| text.contains(words))
        || text.starts_with("FORM ") && text.contains("Run:");
    let is_julia = text.contains(" Matrix{") && text.ends_with("}:");
    let is_separator_hint =
        scanner.lexed.tokens.is_empty() && starts_with_any(rest, &["sep=,", "sep=;", "sep=\t"]);
    scanner.lexed.evidence.form |= is_form;
    scanner.lexed.evidence.table |= is_julia || is_separator_hint;
    let is_decoration = is_form || is_julia || is_separator_hint || is_type_line;
    if is_decoration {
        line(scanner);
    }
    is_decoration
}

fn after_digits(text: &str) -> Option<&str> {
    let (digits, rest) = split_digits(text);
    (!digits.is_empty()).then_some(rest)
}

/// The text after Maxima's `(%o1)` or `(%i1)`, or PARI's `%1 =`.
fn after_label(text: &str) -> Option<&str> {
    match text.strip_prefix("(%o").or(text.strip_prefix("(%i")) {
        Some(number) => after_digits(number)?.strip_prefix(')'),
        None => after_digits(text.strip_prefix('%')?)?.strip_prefix(" ="),
    }
}

/// Whether the line is like Macaulay2's `o3 : R`, which gives the type of the result above it.
fn is_macaulay_type(text: &str) -> bool {
    let after = after_digits(&text[1..]).and_then(|rest| rest.strip_prefix(" : "));
    let kind = after.and_then(|rest| rest.lines().next());
    kind.is_some_and(|kind| {
        kind.starts_with(|c: char| c.is_ascii_uppercase()) && !kind.contains([';', '$', '+', '*'])
    })
}

fn line(scanner: &mut Scanner<'_>) {
    let length = scanner.cursor.rest_of_line().len();
    scanner.cursor.skip(length);
}

fn block(scanner: &mut Scanner<'_>, open: &str, close: &str) -> Parsed<()> {
    let bytes = scanner.cursor.rest().as_bytes();
    let nests = open != "/*";
    let mut depth = 1;
    let mut length = open.len();
    while depth > 0 {
        let Some(pair) = bytes.get(length..length + 2) else {
            let message = format!("this comment is never closed with `{close}`");
            return fault(scanner.cursor.offset(), message);
        };
        let step = if pair == close.as_bytes() {
            -1
        } else {
            i64::from(nests && pair == open.as_bytes())
        };
        depth += step;
        length += if step == 0 { 1 } else { 2 };
    }
    let has_lines = bytes[..length].contains(&b'\n');
    let gap = if has_lines { Gap::Indent } else { Gap::Space };
    scanner.gap = scanner.gap.max(gap);
    scanner.cursor.skip(length);
    Ok(())
}
