//! Decides whether two operands side by side are a product.

use rks_slp::{Parsed, fault};

use crate::notes::Topic;
use crate::token::{Bracket, Gap, Lexed, Lexeme};
use crate::vocabulary::{self, KEYWORDS, lists};

/// The brackets that the operands stand in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    Statement,
    /// Round brackets, or the arguments of a function.
    Group,
    List(Bracket),
}

/// Checks the operand that starts at `position` and the one that ends before it.
pub(crate) fn check(lexed: &Lexed, position: usize, setting: Setting) -> Parsed<()> {
    let left = lexed.tokens[position - 1];
    let right = lexed.tokens[position];
    let offset = right.offset;
    if right.gap.breaks_line() && setting == Setting::Statement {
        return fault(
            offset,
            "this line could be a new expression or a further factor; end the line before with `;` or `*`",
        );
    }
    if right.gap != Gap::None && setting == Setting::List(Bracket::Square) {
        return fault(
            offset,
            "this could be a new entry or a further factor; write `,` or `*` before it",
        );
    }
    if left.kind.is_number() && right.kind.is_number() {
        return fault(
            offset,
            "two numbers stand side by side; an operator is missing",
        );
    }
    let name = |kind: Lexeme| lexed.spelling(kind).filter(|name| name.len() > 1);
    let mut names = [left.kind, right.kind].into_iter().filter_map(name);
    let is_defined =
        |kind: Lexeme| matches!(kind, Lexeme::Name(id) if lexed.assigned.contains(&id));
    // Macaulay2 applies a function to what follows it.
    let applied = name(left.kind).filter(|_| {
        !is_defined(left.kind)
            && (is_defined(right.kind) || matches!(right.kind, Lexeme::Call(_) | Lexeme::Prefix(_)))
    });
    if let Some(word) = applied.filter(|word| vocabulary::is_prefix_function(word)) {
        let message =
            format!("`{word}` could be a function that is not supported, or a factor; write `*`");
        return fault(left.offset, message);
    }
    let ahead = |count: usize| lexed.tokens.get(position + count).map(|token| token.kind);
    let is_single_token_in_brackets = right.kind == Lexeme::Open(Bracket::Round)
        && !matches!(ahead(1), Some(Lexeme::Plain(_)))
        && ahead(2) == Some(Lexeme::Close(Bracket::Round));
    let doubt = if right.gap != Gap::None && names.any(|name| lists(KEYWORDS, name)) {
        "a word of a program is read as a variable, and this as a product"
    } else if name(left.kind)
        .is_some_and(|word| !is_defined(left.kind) && vocabulary::is_prefix_function(word))
        || name(left.kind).is_some_and(vocabulary::is_common_function)
        || applied.is_some_and(vocabulary::is_word)
        || is_single_token_in_brackets && !left.kind.is_number()
    {
        "this is read as a factor, not as the argument of a function"
    } else if right.tabs > 0 || right.gap.breaks_line() && setting != Setting::Group {
        "this is read as a further factor, not as a new entry"
    } else if matches!(left.kind, Lexeme::Name(_) | Lexeme::Close(_))
        && right.kind.is_number()
        && right.gap != Gap::Space
    {
        "this number is read as a factor, not as a power or a new entry"
    } else {
        return Ok(());
    };
    lexed.notes.add(Topic::Product, offset, doubt);
    Ok(())
}
