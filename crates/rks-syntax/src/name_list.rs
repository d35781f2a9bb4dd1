//! Lists of unknowns, such as a system's targets.

use rks_slp::{Diagnostic, Fault};

use crate::identifier::variable_name;
use crate::kira;

/// The names or numbers in `text`, spelled as unknowns are. They stand one a line, or in a list with
/// commas. A `#` begins a comment.
///
/// ```
/// assert_eq!(rks_syntax::name_list("{G[1, -2],\n x}")?, ["G[1,-2]", "x"]);
/// # Ok::<(), rks_slp::Diagnostic>(())
/// ```
///
/// # Errors
/// If something is no name, or a bracket is not closed.
pub fn name_list(text: &str) -> Result<Vec<String>, Diagnostic> {
    let refuse =
        |offset: usize, message: &str| Err(Fault::new(offset as u32, message).locate(text));
    let mut names = Vec::new();
    let mut entry = String::new();
    let mut start = 0;
    // The brackets that are open around the list, and within the entry.
    let mut around = 0;
    let mut within = 0;
    let mut is_comment = false;
    for (offset, character) in text.char_indices().chain([(text.len(), '\n')]) {
        is_comment = character == '#' || is_comment && !matches!(character, '\n' | '\r');
        match character {
            _ if is_comment => {}
            '{' | '[' if entry.is_empty() => around += 1,
            '\n' | '\r' | ',' | ';' | '}' | ']' if within == 0 => {
                around -= i32::from(matches!(character, '}' | ']'));
                let written = std::mem::take(&mut entry);
                match variable_name(&written).or_else(|| kira::unknown(&written)) {
                    Some(name) => names.push(name),
                    None if written.is_empty() => {}
                    None => {
                        let message = format!("`{}` is not the name of an unknown", written.trim());
                        return refuse(start, &message);
                    }
                }
            }
            _ if entry.is_empty() && character.is_whitespace() => {}
            _ => {
                if entry.is_empty() {
                    start = offset;
                }
                within +=
                    i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
                entry.push(character);
            }
        }
    }
    if around != 0 || within != 0 {
        let message = "the brackets of this list do not match; the file may be truncated";
        return refuse(start, message);
    }
    Ok(names)
}
