//! Scripts of MATLAB and Octave: comments, continued lines, declarations and housekeeping.

use rks_slp::{Fault, Parsed, fault};

use crate::cursor::starts_with_any;
use crate::notes::Topic;
use crate::scanner::Scanner;
use crate::token::{Gap, Lexeme};
use crate::vocabulary::lists;

/// Declarations and housekeeping come first in a script, so only this many bytes are searched.
const HEAD: usize = 1 << 14;
/// Commands that change no value, with any words after them.
const COMMANDS: &str = "syms clc clear clearvars close format pkg tic toc warning hold more echo \
    diary figure clf grid who whos sympref";
/// Calls that change no value.
const CALLS: &str = "syms assume assumeAlso digits sympref warning figure close format rng tic toc";
/// Calls that print, which are skipped if they have nothing but a text.
const PRINTERS: &str = "disp display fprintf printf puts";

/// The statement at the start of `text`, without what ends it.
fn statement(text: &str) -> &str {
    let mut depth = 0;
    let mut quote = None;
    let is_end = |character| {
        match (character, quote) {
            ('\n' | '\r', _) => return true,
            (_, Some(open)) => quote = Some(open).filter(|&open| open != character),
            ('\'' | '"', None) => quote = Some(character),
            ('(' | '[', None) => depth += 1,
            (')' | ']', None) => depth -= 1,
            _ => return depth == 0 && ";,%#".contains(character),
        }
        false
    };
    text.split(is_end).next().unwrap_or_default()
}

/// The words of a statement that has nothing else, such as `clear all`.
fn words(statement: &str) -> Option<Vec<&str>> {
    let is_word = |word: &str| {
        let letters = word.strip_prefix("-except").unwrap_or(word);
        letters.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let words = statement.split_whitespace();
    words.clone().all(is_word).then(|| words.collect())
}

/// Whether the text has a statement that no other system has.
pub(crate) fn is_script(text: &str) -> bool {
    let head = &text[..text.floor_char_boundary(HEAD)];
    let is_telltale = |text: &str| {
        let statement = statement(text).trim();
        let value = statement.split_once('=').map(|(_, value)| value.trim());
        matches!(
            words(statement).as_deref(),
            Some(
                ["syms", _, ..]
                    | ["clc" | "tic"]
                    | ["clear" | "clearvars", ..]
                    | ["close", "all"]
                    | ["format", "long" | "short" | "rat" | "compact", ..]
                    | ["pkg", "load", ..]
            )
        ) || starts_with_any(statement, &["syms ", "syms("]) && statement.contains(['(', '['])
            || value.is_some_and(|value| value.starts_with("sym('") || value.starts_with("sym(["))
    };
    let lines = head.split(['\n', '\r']);
    let mut code = lines.filter_map(|line| line.split(['%', '#']).next());
    // REDUCE has `clear` too.
    code.any(|line| line.split(';').any(is_telltale)) && !head.contains(":=")
}

/// Skips a statement that changes no value, if one starts here.
pub(crate) fn housekeeping(scanner: &mut Scanner<'_>) -> Parsed<bool> {
    let offset = scanner.cursor.offset();
    let whole = statement(scanner.cursor.rest());
    let statement = whole.trim_end();
    let lexed = &scanner.lexed;
    let after_word = statement.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let word = &statement[..statement.len() - after_word.len()];
    let rest = after_word.trim_start();
    let mut named = rest.split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_skipped = match words(statement) {
        _ if lexed.is_assigned(word) => false,
        Some(words) => {
            let clears_all = word.starts_with("clear")
                && (words.len() == 1 || rest.starts_with("-") || rest == "all");
            let forgets = word.starts_with("clear") || word == "syms";
            if clears_all && !lexed.assigned.is_empty()
                || forgets && named.any(|name| lexed.is_assigned(name))
            {
                let message = format!("`{word}` undoes a definition here, which is not supported");
                return fault(offset, message);
            }
            lists(COMMANDS, word)
        }
        None if word == "syms" && (!rest.starts_with("('") || rest.contains('[')) => {
            return fault(
                offset,
                "`syms` declares a function or an array here, which is not supported",
            );
        }
        None if rest.starts_with('(') && rest.ends_with(')') => {
            let inside = rest[1..rest.len() - 1].trim();
            let is_text = ['\'', '"'].into_iter().any(|quote| {
                inside.starts_with(quote) && inside[1..].find(quote) == inside.len().checked_sub(2)
            });
            lists(CALLS, word) && !inside.contains("==") || lists(PRINTERS, word) && is_text
        }
        None => rest.strip_prefix('=').is_some_and(|value| {
            let value: String = value.replace('"', "'").split_whitespace().collect();
            let declares = |end| value == format!("sym('{word}'{end})");
            matches!(&*value, "tic" | "toc")
                || ["", ",'real'", ",'positive'", ",'integer'"]
                    .into_iter()
                    .any(declares)
        }),
    };
    if is_skipped {
        scanner.cursor.skip(whole.len());
        scanner.cursor.eat(',');
    }
    Ok(is_skipped)
}

/// Skips a comment after `%`. Elsewhere that is the last result, a remainder or the mark of a constant.
pub(crate) fn comment(scanner: &mut Scanner<'_>) -> Parsed<bool> {
    let offset = scanner.cursor.offset();
    let line = scanner.cursor.rest_of_line();
    let mut length = line.len();
    if scanner.gap.breaks_line() && line.trim_end() == "%{" {
        let unclosed = || Fault::new(offset, "this comment is never closed with `%}`");
        length = block_length(scanner.cursor.rest()).ok_or_else(unclosed)?;
    } else if !scanner.lexed.evidence.matlab_signs {
        let body = line.trim_start_matches('%');
        let starts_line = scanner.gap.breaks_line() && scanner.is_between_statements();
        let follows_operand = scanner.is_after_operand() && !scanner.gap.breaks_line();
        let is_prose = is_prose(body, follows_operand);
        let is_rule = body.trim().chars().all(|c| "-=*_#".contains(c));
        let has_more = !scanner.cursor.rest()[length..].trim().is_empty();
        if !(is_prose || starts_line && is_rule && has_more) {
            return Ok(false);
        }
        let message = "`%` is read as the start of a comment, as in MATLAB, not as the last result or a remainder";
        scanner.note(Topic::Comment, offset, message);
    }
    scanner.lexed.evidence.matlab_signs = true;
    scanner.cursor.skip(length);
    Ok(true)
}

/// Whether what follows a `%` is words, and no operand or operator. A remainder has a short name at most.
fn is_prose(body: &str, follows_operand: bool) -> bool {
    let words: Vec<&str> = body.split_whitespace().collect();
    let is_word = |word: &str| {
        let word = word.trim_matches(['.', ',', ':', '(', ')', '-', '=']);
        !word.is_empty() && word.chars().all(char::is_alphabetic)
    };
    let is_constant = |word: &str| lists("i e pi phi gamma", word) && !body.starts_with(' ');
    let starts_prose =
        |word: &&str| is_word(word) && !is_constant(word) && (!follows_operand || word.len() > 3);
    let are_words = |pair: &[&str]| pair.iter().all(|word| is_word(word));
    words.first().is_some_and(starts_prose)
        || words.windows(2).any(are_words)
        || words.len() > 1 && words[0].starts_with(char::is_numeric) && is_word(words[1])
}

/// The bytes from the line `%{` to the end of its `%}`.
fn block_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut length = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        depth += i32::from(line.trim() == "%{") - i32::from(line.trim() == "%}");
        if depth == 0 {
            return Some(length + line.trim_end().len());
        }
        length += line.len();
    }
    None
}

/// Skips `...` and the end of its line, unless it may stand for terms that are left out.
pub(crate) fn continuation(scanner: &mut Scanner<'_>) -> bool {
    let line = scanner.cursor.rest_of_line();
    if !scanner.lexed.evidence.matlab {
        let remark = line[3..].trim();
        let follows_sign = scanner.last_kind().is_some_and(Lexeme::is_sign);
        let next = scanner.cursor.rest()[line.len()..].trim_start();
        if !remark.is_empty() && !remark.starts_with('%') || follows_sign && next.starts_with('+') {
            return false;
        }
        let message =
            "`...` is read as joining two lines, as in MATLAB, not as terms that are left out";
        scanner.note(Topic::ContinuedLine, scanner.cursor.offset(), message);
    }
    scanner.lexed.evidence.matlab_signs = true;
    scanner.cursor.skip(line.len());
    scanner.cursor.eat('\r');
    scanner.cursor.eat('\n');
    while scanner.cursor.bump_if(|c| c == ' ' || c == '\t').is_some() {}
    scanner.gap = scanner.gap.max(Gap::Space);
    true
}

/// Whether a statement has ended with the line before the cursor. Unless the text is surely a script, a
/// line that starts with a sign goes on with it, as in REDUCE.
pub(crate) fn follows_statement(scanner: &Scanner<'_>) -> bool {
    let evidence = scanner.lexed.evidence;
    let starts_operand = |c: char| c.is_alphanumeric() || c == '(';
    evidence.matlab_signs
        && scanner.gap.breaks_line()
        && scanner.depth == 0
        && scanner.is_after_operand()
        && (evidence.matlab || scanner.cursor.peek().is_some_and(starts_operand))
}
