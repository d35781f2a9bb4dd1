use rks_slp::{Diagnostic, Fault};

/// The text of a file in UTF-8, UTF-16 or UTF-32, without its byte-order mark.
///
/// UTF-16 is recognized without a mark too.
///
/// # Errors
/// For any other encoding, since those cannot be told apart.
pub fn decode(bytes: Vec<u8>) -> Result<String, Diagnostic> {
    let (width, big_endian) = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] => (4, true),
        [0xff, 0xfe, ..] => (2, false),
        [0xfe, 0xff, ..] => (2, true),
        _ => match bytes.iter().take(64).position(|&byte| byte == 0) {
            Some(place) if bytes.len().is_multiple_of(2) => (2, place % 2 == 0),
            _ => (1, false),
        },
    };
    let invalid =
        |before: &str, message: &str| Fault::new(before.len() as u32, message).locate(before);
    let mut text = String::new();
    if width == 1 {
        text = String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let message = "the encoding is neither UTF-8 nor UTF-16; save the file as UTF-8";
            invalid(&String::from_utf8_lossy(valid), message)
        })?;
    } else {
        let shift_in = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        let units = bytes.chunks_exact(width).map(|unit| {
            if big_endian {
                unit.iter().fold(0, shift_in)
            } else {
                unit.iter().rfold(0, shift_in)
            }
        });
        let characters: Box<dyn Iterator<Item = Option<char>>> = match width {
            2 => Box::new(char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok)),
            _ => Box::new(units.map(char::from_u32)),
        };
        for character in characters.chain((!bytes.len().is_multiple_of(width)).then_some(None)) {
            let broken = || invalid(&text, "the UTF-16 or UTF-32 encoding is broken here");
            text.push(character.ok_or_else(broken)?);
        }
    }
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(text)
}
