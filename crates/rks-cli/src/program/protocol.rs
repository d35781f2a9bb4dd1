//! The lines that go to a program and come back.

use rks_field::{Field, Residue, WordField};

/// Characters of a line that a message quotes.
const QUOTED: usize = 300;

/// The end of a probe that asks for only these `outputs`.
pub fn selection(outputs: &[usize]) -> String {
    let numbers = outputs.iter().map(|output| format!(" {output}"));
    numbers.fold(" :".into(), |line, number| line + &number)
}

/// `P X1 … Xn`.
pub fn request(field: &WordField, point: &[Residue]) -> String {
    let mut buffer = itoa::Buffer::new();
    let mut line = field.modulus().to_string();
    for &coordinate in point {
        line.push(' ');
        line.push_str(buffer.format(field.value(coordinate)));
    }
    line
}

/// The values, or `None` for `?`. An error says what is wrong with the line.
pub fn answer(
    field: &WordField,
    (outputs, are_selected): (usize, bool),
    line: &str,
) -> Result<Option<Vec<Residue>>, String> {
    let unmarked = line.trim_start_matches('\u{feff}');
    let words: Vec<&str> = unmarked.split_whitespace().collect();
    if words == ["?"] || words.len() == outputs && words.contains(&"?") {
        return Ok(None);
    }
    let values: Option<Vec<_>> = words.iter().map(|word| integer(field, word)).collect();
    match values {
        Some(values) if values.len() == outputs => Ok(Some(values)),
        Some(values) if !values.is_empty() => Err(format!(
            "answered with {} values where {} {outputs}: `{}`",
            values.len(),
            if are_selected {
                "the probe wants"
            } else {
                "--outputs is"
            },
            shortened(line)
        )),
        _ => Err(format!(
            "answered `{}`, which is not a line of integers or `?`",
            shortened(line)
        )),
    }
}

fn integer(field: &WordField, word: &str) -> Option<Residue> {
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mut value = field.zero();
    for chunk in digits.as_bytes().chunks(19) {
        let shift_in = |low: u64, digit: &u8| 10 * low + u64::from(digit - b'0');
        let high = field.mul(value, field.embed(10u64.pow(chunk.len() as u32)));
        value = field.add(high, field.embed(chunk.iter().fold(0, shift_in)));
    }
    let is_negative = word.starts_with('-');
    Some(if is_negative { field.neg(value) } else { value })
}

pub fn shortened(line: &str) -> String {
    let mut characters = line.trim().chars();
    let visible = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let shown: String = characters.by_ref().take(QUOTED).map(visible).collect();
    shown + characters.next().map_or("", |_| " ...")
}
