//! In a system of equations: settles where each ends, and whether a `=` defines a name.

use crate::notes::{Notes, Topic};
use crate::token::{Bracket, Function, Lexed, Lexeme, Sign, Token};
use crate::vocabulary::{TYPES, lists};

/// `families` tells which names are unknowns.
pub(crate) fn settle(lexed: &mut Lexed, families: &[Option<usize>]) {
    let mut tokens = with_ends(std::mem::take(&mut lexed.tokens));
    // A name that is defined with an unknown is as good as one.
    let mut has_unknown: Vec<bool> = families.iter().map(Option::is_some).collect();
    let mut was_seen = vec![false; families.len()];
    let is_listed = listed_as_equations(lexed, &tokens, &has_unknown);
    question_bullets(&tokens, &lexed.notes);
    for statement in tokens.split_mut(separates()) {
        let start = value_start(lexed, statement);
        let mut rest = &mut statement[..];
        if let Some((name, start)) = start {
            let value = &rest[start..];
            let is_linear = names(value).any(|id| has_unknown[id]);
            let is_plain_equals =
                rest[start - 1].kind == Lexeme::Assign(Sign::Equals) && start == 2;
            let is_list = value.first().is_some_and(|first| {
                first.kind.opens_list() || first.kind == Lexeme::Call(Function::Matrix)
            });
            let is_equation = is_plain_equals
                && (families[name].is_some()
                    || is_linear
                        && !is_list
                        && !value.iter().any(is_sign)
                        && (was_seen[name] || !is_listed[name]));
            if !is_equation {
                has_unknown[name] = is_linear;
                rest = &mut rest[start..];
            } else if families[name].is_none() && !was_seen[name] {
                let message = format!(
                    "`{} = …` is read as an equation, since it has an unknown; write `:=` to define a name",
                    lexed.names[name]
                );
                lexed.notes.add(Topic::Equation, rest[0].offset, message);
            }
        }
        for token in rest {
            if token.kind == Lexeme::Assign(Sign::Equals) {
                token.kind = Lexeme::Equal;
            }
        }
        names(statement).for_each(|id| was_seen[id] = true);
    }
    lexed.tokens = tokens;
}

/// Tells the commas and semicolons that are outside all brackets, of tokens in order.
fn separates() -> impl FnMut(&Token) -> bool {
    let mut depth = 0;
    move |token| {
        depth += token.kind.depth_change();
        depth <= 0 && matches!(token.kind, Lexeme::Semicolon | Lexeme::Comma)
    }
}

/// For each name, whether it is in an equation that has no unknown, as in `[eq1, eq2]`. That makes sense
/// only if the name stands for something that has one.
fn listed_as_equations(lexed: &Lexed, tokens: &[Token], is_unknown: &[bool]) -> Vec<bool> {
    let mut is_listed = vec![false; is_unknown.len()];
    let mut is_used = vec![false; is_unknown.len()];
    let statements: Vec<&[Token]> = tokens[..tokens.len() - 1].split(separates()).collect();
    for statement in statements.into_iter().rev() {
        let (target, start) = value_start(lexed, statement).unzip();
        let value = &statement[start.unwrap_or(0)..];
        let mut depth = 0;
        let mut closings = value.iter().map(|token| {
            depth += token.kind.depth_change();
            depth == 0
        });
        let is_list = matches!(value, [first, _, _, ..] if first.kind.opens_list())
            && closings.position(|is_closed| is_closed) == Some(value.len() - 1);
        // A list that is used may be a right side.
        if target.is_none_or(|name| is_list && (!is_used[name] || is_listed[name])) {
            let items = if is_list {
                &value[1..value.len() - 1]
            } else {
                value
            };
            for item in items.split(separates()) {
                if !names(item).any(|id| is_unknown[id]) {
                    names(item).for_each(|id| is_listed[id] = true);
                }
            }
        }
        names(value).for_each(|id| is_used[id] = true);
    }
    is_listed
}

/// Markdown puts `- ` before each item of a list.
fn question_bullets(tokens: &[Token], notes: &Notes) {
    let statements = tokens[..tokens.len() - 1].split(separates());
    let statements: Vec<&[Token]> = statements
        .filter(|statement| !statement.is_empty())
        .collect();
    let has_bullet = |statement: &&[Token]| matches!(statement, [first, next, ..] if first.kind == Lexeme::Minus && first.gap.breaks_line() && next.gap.is_blank());
    if statements.len() > 1 && statements.iter().all(has_bullet) {
        let message = "the `-` before each equation is read as a sign, not as a bullet";
        notes.add(Topic::Label, statements[0][0].offset, message);
    }
}

fn is_sign(token: &Token) -> bool {
    matches!(
        token.kind,
        Lexeme::Equal | Lexeme::Assign(_) | Lexeme::Call(Function::Equation)
    )
}

fn names(tokens: &[Token]) -> impl Iterator<Item = usize> {
    tokens.iter().filter_map(|token| token.kind.name())
}

/// If the statement has the form of a definition: the name, and where its value starts.
fn value_start(lexed: &Lexed, statement: &[Token]) -> Option<(usize, usize)> {
    let kind = |place: usize| statement.get(place).map(|token| token.kind);
    let is_type = |word: &str| word.len() > 1 && lists(TYPES, word);
    match (kind(0)?, kind(1)?, kind(2)) {
        (name, Lexeme::Assign(_), _) => Some((name.name()?, 2)),
        (word, name, Some(Lexeme::Assign(_))) if is_type(lexed.spelling(word)?) => {
            Some((name.name()?, 3))
        }
        _ => None,
    }
}

/// Puts a `;` between two lines that each have an equality sign of their own, and before a list after one.
fn with_ends(tokens: Vec<Token>) -> Vec<Token> {
    let mut depth = 0;
    let continues = |before: &Token, token: &Token| {
        depth += before.kind.depth_change();
        depth > 0 || !token.gap.breaks_line() || !before.kind.ends_operand()
    };
    let mut ended = Vec::with_capacity(tokens.len());
    let mut follows_equation = false;
    for line in tokens.chunk_by(continues) {
        let statements = line.split(|token| token.kind == Lexeme::Semicolon);
        let mut are_equations = statements.map(|statement| statement.iter().any(is_sign));
        // A row of a printed matrix follows another.
        let is_no_row = |last: &Token| last.kind != Lexeme::Close(Bracket::Square);
        let is_list = line[0].kind.opens_list() && ended.last().is_some_and(is_no_row);
        if follows_equation && (is_list || are_equations.clone().next() == Some(true)) {
            ended.push(line[0].implied(Lexeme::Semicolon));
        }
        follows_equation = are_equations.next_back() == Some(true);
        ended.extend(line);
    }
    ended
}
