//! What is wrong with the text that a graph comes from.

/// What is wrong with a text, or worth a note, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {}", fault.message)]
pub struct Diagnostic {
    fault: Fault,
    line: usize,
    column: usize,
}

/// A diagnostic that does not know its line yet.
#[derive(Clone, Debug, PartialEq, Eq)]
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

    /// The cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Its byte in the text.
    pub fn offset(&self) -> u32 {
        self.offset
    }

    /// The same fault with further advice.
    pub fn and(self, advice: &str) -> Self {
        let message = format!("{}; {advice}", self.message);
        Self { message, ..self }
    }

    /// The same fault in another text, which has this `label` and no place in the main one.
    pub fn within(self, label: &str) -> Self {
        let message = format!("{} (in {label})", self.message);
        Self {
            message,
            offset: 0,
            ..self
        }
    }

    /// The same fault in a text that this one was put together from.
    pub fn moved(self, place: impl Fn(u32) -> u32) -> Self {
        let offset = place(self.offset);
        Self { offset, ..self }
    }

    /// The diagnostic, with its line and column in `text`.
    pub fn locate(self, text: &str) -> Diagnostic {
        let offset = text.floor_char_boundary(self.offset as usize);
        let before = &text[..offset];
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        Diagnostic {
            fault: self.moved(|_| offset as u32),
            line,
            column: 1 + before[line_start..].chars().count(),
        }
    }
}

impl Diagnostic {
    /// The cause, without the position.
    pub fn message(&self) -> &str {
        &self.fault.message
    }

    /// The position in the text, in bytes.
    pub fn offset(&self) -> usize {
        self.fault.offset as usize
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
        self.fault.is_limit
    }
}
