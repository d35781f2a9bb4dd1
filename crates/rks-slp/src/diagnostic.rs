//! What is wrong with the text that a graph comes from.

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
pub struct Fault {
    message: String,
    offset: u32,
    is_limit: bool,
}

/// A value, or what is wrong with its text.
pub type Parsed<T> = Result<T, Fault>;

/// For input that is not valid.
pub fn fault<T>(offset: u32, message: impl Into<String>) -> Parsed<T> {
    Err(Fault::new(offset, message))
}

/// For input that is valid but too large.
pub fn limit<T>(offset: u32, message: impl Into<String>) -> Parsed<T> {
    Err(Fault::of_limit(offset, message))
}

impl Fault {
    /// `message`, at this byte of the text.
    pub fn new(offset: u32, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            offset,
            is_limit: false,
        }
    }

    pub(crate) fn of_limit(offset: u32, message: impl Into<String>) -> Self {
        Self {
            is_limit: true,
            ..Self::new(offset, message)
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

    /// The diagnostic, with its line and column in `text`.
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
