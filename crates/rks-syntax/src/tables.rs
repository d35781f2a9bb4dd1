//! Rewrites matrices that are written as tables into nested lists: CSV and its kin, Julia's
//! `[a b; c d]`, and printouts with one `[…]` for each row.

use rks_slp::{Parsed, fault};

use crate::notes::{Notes, Topic};
use crate::token::{Bracket, Gap, Lexed, Lexeme, Token};

const OPEN: Lexeme = Lexeme::Open(Bracket::Curly);
const CLOSE: Lexeme = Lexeme::Close(Bracket::Curly);
const OPEN_SQUARE: Lexeme = Lexeme::Open(Bracket::Square);
const CLOSE_SQUARE: Lexeme = Lexeme::Close(Bracket::Square);

/// What stands between the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Separator {
    Comma,
    Semicolon,
    Tab,
    Blank,
    /// Maxima and Maple put single blanks inside cells, as in `2 u` and `- v`.
    Blanks,
}

/// If `is_table_expected`, a text that has no list, call or definition is one table. In MATLAB every list
/// is a matrix.
pub(crate) fn bracket(lexed: &mut Lexed, is_table_expected: bool) -> Parsed<Vec<Token>> {
    let tokens = std::mem::take(&mut lexed.tokens);
    let (&end, body) = tokens.split_last().expect("there is an end token");
    let is_structure = |token: &Token| {
        token.kind.opens_list()
            || matches!(
                token.kind,
                Lexeme::Call(_) | Lexeme::Prefix(_) | Lexeme::Assign(_)
            )
    };
    let mut rewritten = Vec::new();
    if is_table_expected && !body.is_empty() && !body.iter().any(is_structure) {
        table(body, separator(body)?, &mut rewritten)?;
        rewritten.push(end);
        return Ok(rewritten);
    }
    let mut copied = 0;
    let mut next = 0;
    while let Some(row) = next_innermost(&tokens, next) {
        next = row.end + 1;
        let rows = printed_rows(&tokens, row.clone());
        let inside = &tokens[row.clone()];
        let is_row = lexed.evidence.matlab && !inside.is_empty();
        if rows.len() == 1 && !is_row && !has_rows(inside, is_table_expected, &lexed.notes) {
            continue;
        }
        rewritten.extend(&tokens[copied..row.start - 1]);
        let first = rewritten.len();
        if let [_, .., last] = &rows[..] {
            next = last.end + 1;
            let rows: Vec<&[Token]> = rows.iter().map(|row| &tokens[row.clone()]).collect();
            printout(&rows, tokens[row.start - 1], &mut rewritten)?;
        } else {
            table(inside, comma_or(inside, Separator::Blank), &mut rewritten)?;
        }
        rewritten[first] = tokens[row.start - 1];
        rewritten[first].kind = OPEN;
        copied = next;
    }
    if copied == 0 {
        return Ok(tokens);
    }
    rewritten.extend(&tokens[copied..]);
    Ok(rewritten)
}

type Inside = std::ops::Range<usize>;

/// The inside of the next square bracket that has no other in it.
fn next_innermost(tokens: &[Token], from: usize) -> Option<Inside> {
    let mut open = None;
    for (index, token) in tokens.iter().enumerate().skip(from) {
        match (token.kind, open) {
            // The square brackets of a call hold arguments, not rows.
            (OPEN_SQUARE, _) if index > 0 && matches!(tokens[index - 1].kind, Lexeme::Call(_)) => {
                open = None
            }
            (OPEN_SQUARE, _) => open = Some(index),
            (CLOSE_SQUARE, Some(open)) => return Some(open + 1..index),
            _ => {}
        }
    }
    None
}

/// The `first` row, and those that follow it in brackets at the start of a line.
fn printed_rows(tokens: &[Token], first: Inside) -> Vec<Inside> {
    let mut after = first.end + 1;
    let mut rows = vec![first];
    while tokens[after].kind == OPEN_SQUARE && tokens[after].gap.breaks_line() {
        let Some(row) = next_innermost(tokens, after).filter(|row| row.start == after + 1) else {
            break;
        };
        after = row.end + 1;
        rows.push(row);
    }
    rows
}

/// Whether the inside of one pair of square brackets is a matrix, and not a list.
fn has_rows(inside: &[Token], is_table_expected: bool, notes: &Notes) -> bool {
    if inside.iter().any(|token| token.kind == Lexeme::Semicolon) {
        return true;
    }
    if comma_or(inside, Separator::Blank) == Separator::Comma {
        return false;
    }
    let mut depth = 0;
    let mut has_lines = false;
    let mut has_operands_side_by_side = false;
    let mut signed_cell = None;
    for index in 1..inside.len() {
        depth += inside[index - 1].kind.depth_change();
        let token = inside[index];
        if depth == 0 && token.gap != Gap::None && starts_cell(inside, index) {
            has_lines |= token.gap.breaks_line();
            if token.kind.is_sign() {
                signed_cell.get_or_insert(token.offset);
            } else {
                has_operands_side_by_side = true;
            }
        }
    }
    let is_matrix = has_lines && (has_operands_side_by_side || is_table_expected);
    if let Some(offset) = signed_cell.filter(|_| !is_matrix) {
        notes.add(
            Topic::Product,
            offset,
            "this is read as part of a sum, not as a new entry as in Julia",
        );
    }
    is_matrix
}

/// Whether the token could begin a cell after a blank: it is an operand, or a sign that touches one.
fn starts_cell(tokens: &[Token], index: usize) -> bool {
    let previous = tokens[index - 1].kind;
    let kind = tokens[index].kind;
    let next = tokens.get(index + 1);
    let is_prefix = kind.is_sign() && next.is_some_and(|next| next.gap == Gap::None);
    (previous.ends_operand() || previous == Lexeme::Quote)
        && (kind.starts_operand() || is_prefix || kind == Lexeme::Quote)
}

/// Appends the matrix that Sage, PARI, Magma, Maxima or Maple has printed row by row.
fn printout(rows: &[&[Token]], start: Token, out: &mut Vec<Token>) -> Parsed<()> {
    // Maxima and Maple leave every other row empty, except where it holds powers or fractions.
    let is_spaced = rows.iter().any(|row| row.is_empty());
    let is_in_turn = |place: usize| rows[place].is_empty() == (place % 2 == 1);
    let alternates = rows.len() % 2 == 1 && (0..rows.len()).all(is_in_turn);
    if is_spaced && !alternates {
        return fault(
            start.offset,
            "the rows of this matrix take several lines; print it on one line, with `^` and `/`",
        );
    }
    let mut tokens = Vec::new();
    for row in rows.iter().filter(|row| !row.is_empty()) {
        tokens.extend(*row);
        tokens.push(row[row.len() - 1].implied(Lexeme::Semicolon));
    }
    let blank = if is_spaced {
        Separator::Blanks
    } else {
        Separator::Blank
    };
    table(&tokens, comma_or(&tokens, blank), out)
}

/// The tokens that are neither in brackets nor in quotes.
fn outermost(tokens: &[Token]) -> impl Iterator<Item = &Token> + Clone {
    let states = tokens.iter().scan((0, false), |(depth, is_quoted), token| {
        let is_outside = *depth <= 0 && !*is_quoted;
        *depth += token.kind.depth_change();
        *is_quoted ^= token.kind == Lexeme::Quote;
        Some(is_outside.then_some(token))
    });
    states.flatten()
}

fn comma_or(tokens: &[Token], otherwise: Separator) -> Separator {
    if outermost(tokens).any(|token| token.kind == Lexeme::Comma) {
        Separator::Comma
    } else {
        otherwise
    }
}

/// The separator of a bare table.
fn separator(tokens: &[Token]) -> Parsed<Separator> {
    let outside = outermost(tokens);
    let pairs = outside.clone().zip(outside.clone().skip(1));
    let pairs = || pairs.clone().filter(|(_, next)| !next.gap.breaks_line());
    let comma = outside.clone().find(|token| token.kind == Lexeme::Comma);
    let has_lines = outside.clone().skip(1).any(|token| token.gap.breaks_line());
    let has_semicolons = has_lines && pairs().any(|(token, _)| token.kind == Lexeme::Semicolon);
    let has_tabs = pairs().any(|(token, next)| {
        next.tabs > 0 && !is_separator(token.kind) && !is_separator(next.kind)
    });
    match comma {
        Some(comma) if has_semicolons || has_tabs => fault(
            comma.offset,
            "this comma could separate cells or be a decimal comma; use one separator, and points for decimals",
        ),
        Some(_) => Ok(Separator::Comma),
        None if has_semicolons => Ok(Separator::Semicolon),
        None if has_tabs => Ok(Separator::Tab),
        None => Ok(Separator::Blank),
    }
}

fn is_operator(kind: Lexeme) -> bool {
    kind.is_sign() || matches!(kind, Lexeme::Times | Lexeme::Divide | Lexeme::Power)
}

fn is_separator(kind: Lexeme) -> bool {
    matches!(kind, Lexeme::Comma | Lexeme::Semicolon)
}

/// How many separators the token at `index`, which is not the first of its row, is or has before it.
fn separators_at(tokens: &[Token], index: usize, separator: Separator) -> Parsed<usize> {
    let token = tokens[index];
    let follows_operand = tokens[index - 1].kind.ends_operand();
    Ok(match separator {
        Separator::Comma | Separator::Semicolon => is_separator(token.kind).into(),
        Separator::Tab => token.tabs.into(),
        Separator::Blanks => (token.gap == Gap::Wide).into(),
        Separator::Blank if token.gap != Gap::None && starts_cell(tokens, index) => 1,
        Separator::Blank
            if token.gap == Gap::Wide && token.kind == Lexeme::Minus && follows_operand =>
        {
            return fault(
                token.offset,
                "this sign could start a new cell or continue a sum; separate the cells with commas",
            );
        }
        Separator::Blank => 0,
    })
}

/// Appends `{{…}, {…}}`. Empty rows are dropped, and so are empty cells at the end of a row.
fn table(tokens: &[Token], separator: Separator, out: &mut Vec<Token>) -> Parsed<()> {
    let mut depth = 0;
    let mut is_quoted = false;
    let mut rows = 0;
    let mut row_has_cell = false;
    // The separators since the last cell.
    let mut pending = 0;
    out.push(tokens[0].implied(OPEN));
    for (index, &token) in tokens.iter().enumerate() {
        let is_outside = depth <= 0 && !is_quoted;
        let follows_operator = index > 0 && is_operator(tokens[index - 1].kind);
        let ends_row = token.kind == Lexeme::Semicolon && separator != Separator::Semicolon;
        if is_outside && (ends_row || token.gap.breaks_line() && !follows_operator) {
            out.extend(row_has_cell.then(|| token.implied(CLOSE)));
            pending = 0;
            row_has_cell = false;
        }
        if is_outside && row_has_cell {
            pending += separators_at(tokens, index, separator)?;
        } else if is_outside && !ends_row {
            pending += match separator {
                Separator::Tab => token.tabs.into(),
                _ => usize::from(is_separator(token.kind)),
            };
        }
        depth += token.kind.depth_change();
        is_quoted ^= token.kind == Lexeme::Quote;
        match token.kind {
            Lexeme::Comma | Lexeme::Semicolon if is_outside => continue,
            Lexeme::Comma if is_quoted && depth <= 0 => {
                return fault(
                    token.offset,
                    "a cell holds a comma; write decimals with a point, and no thousands separators",
                );
            }
            Lexeme::Quote => continue,
            _ if pending > usize::from(row_has_cell) => {
                let row = rows + usize::from(!row_has_cell);
                let message = format!(
                    "row {row} has an empty cell before this one; write 0, and remove any headings"
                );
                return fault(token.offset, message);
            }
            _ if !row_has_cell => {
                out.extend((rows > 0).then(|| token.implied(Lexeme::Comma)));
                out.push(token.implied(OPEN));
                rows += 1;
                row_has_cell = true;
            }
            _ => {
                out.extend((std::mem::take(&mut pending) > 0).then(|| token.implied(Lexeme::Comma)))
            }
        }
        out.push(token);
    }
    let last = tokens[tokens.len() - 1];
    if is_quoted {
        return fault(last.offset, "a quotation mark is never closed");
    }
    out.extend(row_has_cell.then(|| last.implied(CLOSE)));
    out.push(last.implied(CLOSE));
    Ok(())
}
