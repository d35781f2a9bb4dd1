//! The statements of a script that set its system up, such as Maple's `Digits := 20`. As definitions that
//! nothing uses, they would be taken for results.

use rks_slp::{Parsed, fault};

use crate::notes::Topic;
use crate::options::head;
use crate::token::{Lexed, Lexeme};
use crate::vocabulary;

/// Removes them, or refuses those that would change the arithmetic.
pub(crate) fn skip(lexed: &mut Lexed) -> Parsed<()> {
    if !may_have(lexed) {
        return Ok(());
    }
    let Lexed { tokens, names, .. } = lexed;
    let mut uses = vec![0; names.len()];
    for id in tokens.iter().filter_map(|token| token.kind.name()) {
        uses[id] += 1;
    }
    let spelling = |kind: Lexeme| kind.name().map_or("", |id| &names[id]);
    for start in 0..tokens.len().saturating_sub(3) {
        let [target, sign, value, end] = [0, 1, 2, 3].map(|place| tokens[start + place]);
        let (Lexeme::Name(id), Lexeme::Assign(_)) = (target.kind, sign.kind) else {
            continue;
        };
        let name = spelling(target.kind);
        let word = spelling(value.kind);
        let is_whole =
            (start == 0 || tokens[start - 1].kind == Lexeme::Semicolon || target.gap.breaks_line())
                && end.follows_statement();
        let is_unused = uses[id as usize] == 1;
        let is_residue_ring =
            word == "ZZ" && end.kind == Lexeme::Divide && tokens[start + 4].kind.is_number();
        if is_residue_ring || name == "modulus" && is_whole && is_unused && value.kind.is_number() {
            let message = "this sets a modulus in another system; for a prime field give the modulus as an option";
            return fault(target.offset, message);
        }
        let is_setting = vocabulary::is_setting(head(name))
            && (value.kind.is_number() || vocabulary::is_word(word));
        if is_whole
            && is_unused
            && (is_setting || is_ring(word) || is_switch(word) && tokens.len() > 5)
        {
            let message = format!("`{name}` is skipped as a setting of another system");
            lexed.notes.add(Topic::Setting, target.offset, message);
            for token in &mut tokens[start..start + 3] {
                *token = token.implied(Lexeme::Semicolon);
            }
        }
    }
    Ok(())
}

/// Whether the text may have any. It must then be read token by token, so that every use of a name is seen.
pub(crate) fn may_have(lexed: &Lexed) -> bool {
    let is_suspect = |name: &String| {
        vocabulary::is_setting(head(name)) || is_ring(name) || is_switch(name) || name == "ZZ"
    };
    !lexed.assigned.is_empty() && lexed.names.iter().any(is_suspect)
}

/// Macaulay2 and Sage declare their variables with such a ring.
fn is_ring(name: &str) -> bool {
    name.starts_with("QQ[") || name.starts_with("ZZ[")
}

fn is_switch(name: &str) -> bool {
    matches!(name, "true" | "false")
}
