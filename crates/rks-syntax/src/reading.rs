//! Chooses the reader for a text.

use rks_slp::{Parsed, fault, limit};

use crate::kira::{self, is_kira};
use crate::options::{Options, Purpose};
use crate::text::{self, Text};

/// The longest text, in bytes.
pub const MAX_TEXT: usize = 1 << 30;

/// The graph of `text`.
///
/// # Errors
/// If the text is malformed, has two readings, or is beyond a limit.
pub fn read(text: &str, options: &Options) -> Parsed<Text> {
    if text.len() > MAX_TEXT {
        return limit(0, format!("the text exceeds the limit of {MAX_TEXT} bytes"));
    }
    match options.purpose {
        Purpose::Kira => kira::read(text, options),
        Purpose::System => system(text, options),
        Purpose::Equations => equations(text, options),
        _ => text::parse(text, options),
    }
}

fn equations(text: &str, options: &Options) -> Parsed<Text> {
    text::parse(
        text,
        &options.with_unknowns(options.unknowns.clone(), Purpose::Equations),
    )
}

/// A few terms of Kira's format can also be the start of an ordinary expression, so the unknowns decide.
fn system(text: &str, options: &Options) -> Parsed<Text> {
    match (is_kira(text), &options.unknowns[..]) {
        (true, []) => kira::read(text, options),
        (false, []) if text.contains([';', '=', '{']) => {
            fault(0, "declare the unknowns of these equations")
        }
        (false, []) => kira::read(text, options)
            .map_err(|fault| fault.and("for other equations, declare the unknowns")),
        (true, unknowns) if !text.contains([';', '=']) && kira::has_unknown(text, unknowns) => {
            kira::read(text, options)
        }
        _ => equations(text, options),
    }
}
