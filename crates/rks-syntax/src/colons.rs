//! Settles each colon: it ends a statement in Maple, and defines a name in Maxima.

use rks_slp::{Parsed, fault};

use crate::notes::Topic;
use crate::token::{Lexed, Lexeme, Sign, Token};

/// If the text `has_equations`, the value in a definition may have a `=`.
pub(crate) fn settle(lexed: &mut Lexed, has_equations: bool) -> Parsed<()> {
    if !lexed.evidence.colon {
        return Ok(());
    }
    let tokens = &mut lexed.tokens;
    let is_maples = |token: &Token| token.kind == Lexeme::Assign(Sign::ColonEquals);
    let is_maple = tokens.iter().any(is_maples);
    let mut depth = 0;
    for index in 0..tokens.len() {
        depth += tokens[index].kind.depth_change();
        let offset = tokens[index].offset;
        if tokens[index].kind != Lexeme::Colon {
            continue;
        }
        if depth > 0 {
            return fault(
                offset,
                "`:` inside brackets makes a range or a slice, which is not supported",
            );
        }
        let follows_lone_name = index > 0
            && tokens[index - 1].kind.name().is_some()
            && (index == 1 || tokens[index - 2].kind == Lexeme::Semicolon);
        let next = tokens[index + 1];
        let is_range = index > 0
            && tokens[index - 1].kind.is_number()
            && next.kind.is_number()
            && !next.gap.breaks_line();
        if is_range {
            lexed.notes.add(
                Topic::Colon,
                offset,
                "`:` is read as the end of a statement, not as a range",
            );
        }
        let defines =
            follows_lone_name && !is_maple && has_value(&tokens[index + 1..], has_equations)?;
        tokens[index].kind = if defines {
            Lexeme::Assign(Sign::Colon)
        } else {
            Lexeme::Semicolon
        };
        if defines && !lexed.evidence.maxima {
            let message = "`:` is read as a definition of Maxima, not as the end of a statement";
            lexed.notes.add(Topic::Colon, offset, message);
        }
    }
    Ok(())
}

/// Whether the statement at the start of `tokens` can be the value in a definition of Maxima.
fn has_value(tokens: &[Token], has_equations: bool) -> Parsed<bool> {
    let ends = |token: &Token| {
        matches!(token.kind, Lexeme::Semicolon | Lexeme::Colon | Lexeme::End)
            || token.kind.is_assign() && !has_equations
    };
    let length = tokens.iter().position(ends).unwrap_or(0);
    if tokens[length].kind != Lexeme::Colon {
        return Ok(length > 0 && !tokens[length].kind.is_assign());
    }
    // Maxima would go on to a `;`, as in `a : b : 3;`. Maple may end every statement with a colon.
    if tokens[length + 1].kind == Lexeme::End || tokens[tokens.len() - 2].kind == Lexeme::Colon {
        return Ok(false);
    }
    fault(
        tokens[length].offset,
        "these colons could end statements, as in Maple, or define names, as in Maxima; \
         end each statement with `;`",
    )
}
