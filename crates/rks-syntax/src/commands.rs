//! Statements of a script that would be read as a variable or a product, such as `clc` and `on factor`.

use rks_slp::{Parsed, fault};

use crate::notes::Topic;
use crate::options::head;
use crate::token::{Lexed, Lexeme, Token};
use crate::vocabulary::{self, LONE_COMMANDS, WORD_COMMANDS, lists};

/// Refuses the known ones at the start of `tokens`, and notes what looks like another. A value after the
/// sign of a definition `is_value`.
pub(crate) fn question(
    lexed: &Lexed,
    tokens: &[Token],
    is_value: bool,
    is_known: &dyn Fn(u32) -> bool,
) -> Parsed<()> {
    let [first, next, ..] = *tokens else {
        return Ok(());
    };
    let Lexeme::Name(id) = first.kind else {
        return Ok(());
    };
    let word = lexed.names[id as usize].as_str();
    let is_alone = next.follows_statement();
    let is_word = |kind| matches!(kind, Lexeme::Name(_) | Lexeme::Integer(_) | Lexeme::Comma);
    let mut rest = tokens[1..]
        .iter()
        .take_while(|token| !token.follows_statement());
    let has_only_words = next.kind != Lexeme::Comma && rest.all(|token| is_word(token.kind));
    let is_open = !is_known(id);
    let is_command = if head(word) != word {
        is_open && is_alone && vocabulary::is_procedure(word)
    } else if is_value {
        false
    } else {
        next.kind.starts_operand() && vocabulary::is_command(word, lexed.evidence.form)
            || next.kind == Lexeme::Semicolon && vocabulary::is_command(word, false)
            || is_open && is_alone && lists(LONE_COMMANDS, word)
            || is_open && !is_alone && has_only_words && lists(WORD_COMMANDS, word)
    };
    if is_command {
        let word = head(word);
        let message = format!("`{word}` is a command of another system; keep only the expressions");
        return fault(first.offset, message);
    }
    // Macaulay2's prompt is `i1 : `.
    let is_prompt = word
        .strip_prefix('i')
        .is_some_and(|number| number.parse::<u32>().is_ok())
        && lexed.evidence.colon
        && is_alone;
    let is_whole_text = is_alone && lexed.tokens.len() <= 3;
    let looks_like_one = vocabulary::is_word(word) && has_only_words && !is_whole_text;
    if is_open && !is_value && (looks_like_one || is_prompt) {
        let message = format!("`{word}` is read as a variable, not as a command");
        lexed.notes.add(Topic::Command, first.offset, message);
    }
    Ok(())
}
