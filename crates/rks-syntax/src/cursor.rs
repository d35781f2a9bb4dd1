/// A position in the text. It steps over a backslash at the end of a line, and the next line's
/// indentation, since FORM, Maple and Mathematica break even numbers and names that way.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut cursor = Self { text, position: 0 };
        cursor.skip(0);
        cursor
    }

    pub fn offset(&self) -> u32 {
        self.position as u32
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// The text up to the next line break.
    pub fn rest_of_line(&self) -> &'a str {
        first_line(self.rest())
    }

    fn line_start(&self) -> usize {
        self.text[..self.position]
            .rfind(['\n', '\r'])
            .map_or(0, |end| end + 1)
    }

    pub fn whole_line(&self) -> &'a str {
        first_line(&self.text[self.line_start()..])
    }

    pub fn previous_line(&self) -> &'a str {
        let before = &self.text[..self.line_start()];
        before.lines().next_back().unwrap_or_default()
    }

    pub fn next_line(&self) -> &'a str {
        let line_end = &self.rest()[self.rest_of_line().len()..];
        line_end.lines().nth(1).unwrap_or_default()
    }

    /// The next character, with typographic forms of the signs made plain.
    #[inline]
    pub fn peek(&self) -> Option<char> {
        match self.text.as_bytes().get(self.position) {
            Some(&byte) if byte.is_ascii() => Some(byte.into()),
            _ => self.rest().chars().next().map(plain),
        }
    }

    pub fn second(mut self) -> Option<char> {
        self.bump();
        self.peek()
    }

    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        let character = self.peek()?;
        self.skip(self.text.ceil_char_boundary(self.position + 1) - self.position);
        Some(character)
    }

    #[inline]
    pub fn bump_if(&mut self, accept: impl Fn(char) -> bool) -> Option<char> {
        self.peek()
            .filter(|&character| accept(character))
            .and_then(|_| self.bump())
    }

    pub fn eat(&mut self, expected: char) -> bool {
        self.bump_if(|character| character == expected).is_some()
    }

    #[inline]
    pub fn skip(&mut self, bytes: usize) {
        self.position += bytes;
        while self.text.as_bytes().get(self.position) == Some(&b'\\') {
            let line_end = self.rest()[1..].trim_start_matches([' ', '\t']);
            let Some(next_line) = line_end
                .strip_prefix("\r\n")
                .or_else(|| line_end.strip_prefix(['\n', '\r']))
            else {
                break;
            };
            self.position = self.text.len() - next_line.trim_start_matches([' ', '\t']).len();
        }
    }
}

/// The ASCII digits that `text` begins with, and the rest.
pub(crate) fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Where a slice of `text` begins.
pub(crate) fn offset_in(text: &str, part: &str) -> u32 {
    (part.as_ptr().addr() - text.as_ptr().addr()) as u32
}

pub(crate) fn starts_with_any(text: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| text.starts_with(start))
}

pub(crate) fn first_line(text: &str) -> &str {
    text.split(['\n', '\r']).next().unwrap_or_default()
}

fn plain(character: char) -> char {
    match character {
        '−' | '–' | '‐' | '‑' | '‒' | '—' | '﹣' => '-',
        '·' | '×' | '⋅' | '∗' | '∙' | '•' | '⨯' | '\u{2062}' => '*',
        '÷' | '⁄' | '∕' => '/',
        'ˆ' => '^',
        '“' | '”' | '„' => '"',
        '\u{2028}' | '\u{2029}' | '\u{85}' => '\n',
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{202a}'..='\u{202e}' => ' ',
        '！'..='～' => char::from_u32(u32::from(character) - 0xfee0).unwrap_or(character),
        _ => character,
    }
}
