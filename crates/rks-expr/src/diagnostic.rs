/// What is wrong with a text, or worth a note, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct Diagnostic {
    message: String,
    offset: usize,
    line: usize,
    column: usize,
    is_limit: bool,
}

/// A diagnostic that does not know its line yet.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    message: String,
    offset: u32,
    is_limit: bool,
}

pub(crate) type Parsed<T> = Result<T, Fault>;

pub(crate) fn fault<T>(offset: u32, message: impl Into<String>) -> Parsed<T> {
    Err(Fault::new(offset, message))
}

/// For input that is valid but too large.
pub(crate) fn limit<T>(offset: u32, message: impl Into<String>) -> Parsed<T> {
    Err(Fault {
        is_limit: true,
        ..Fault::new(offset, message)
    })
}

impl Fault {
    pub fn new(offset: u32, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            offset,
            is_limit: false,
        }
    }

    /// The same fault with further advice.
    pub fn and(self, advice: &str) -> Self {
        Self {
            message: format!("{}; {advice}", self.message),
            ..self
        }
    }

    /// The same fault in a text that this one was put together from.
    pub fn moved(self, place: impl Fn(u32) -> u32) -> Self {
        Self {
            offset: place(self.offset),
            ..self
        }
    }

    pub fn locate(self, text: &str) -> Diagnostic {
        let offset = text.floor_char_boundary(self.offset as usize);
        let before = &text[..offset];
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = 1 + before[before.rfind(['\n', '\r']).map_or(0, |end| end + 1)..]
            .chars()
            .count();
        Diagnostic {
            message: self.message,
            offset,
            line,
            column,
            is_limit: self.is_limit,
        }
    }
}

impl Diagnostic {
    /// The cause, without the position.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The position in the text, in bytes.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Whether the text is valid, and only too large.
    pub fn is_limit(&self) -> bool {
        self.is_limit
    }
}
