//! A text, and where it comes from.

use rks_expr::Diagnostic;

use crate::error::Error;

/// Characters shown on each side of a fault.
const EXCERPT: usize = 40;

/// A text to read, with what its messages call it.
#[derive(Clone, Debug, Default)]
pub struct Source {
    text: String,
    label: String,
    pub(crate) is_complete: bool,
    /// Where each appended text starts, and its label.
    parts: Vec<(usize, String)>,
}

impl<T: Into<String>> From<T> for Source {
    fn from(text: T) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }
}

impl Source {
    /// Messages about the text start with `label`, such as a file's name.
    #[must_use]
    pub fn labelled(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    /// States whether a checksum has shown that no end of the text is missing.
    #[must_use]
    pub fn complete(mut self, is_complete: bool) -> Self {
        self.is_complete = is_complete;
        self
    }

    /// Adds another text and a blank line. Messages give its own label and lines.
    pub fn append(&mut self, other: Self) {
        self.parts.push((self.text.len(), other.label));
        self.text.extend([&other.text, "\n\n"]);
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// It is called by its `role` unless it has a label.
    pub(crate) fn label_or<'a>(&'a self, role: &'a str) -> &'a str {
        if self.label.is_empty() {
            role
        } else {
            &self.label
        }
    }

    pub(crate) fn error(&self, diagnostic: &Diagnostic) -> Error {
        let message = self.describe(diagnostic);
        Error::in_text(diagnostic, message, self.excerpt(diagnostic))
    }

    pub(crate) fn describe(&self, diagnostic: &Diagnostic) -> String {
        let offset = diagnostic.offset();
        let (label, line) = match self.parts.iter().rfind(|(start, _)| *start <= offset) {
            Some((start, label)) => (label, 1 + self.text[*start..offset].matches('\n').count()),
            None => (&self.label, diagnostic.line()),
        };
        let colon = if label.is_empty() { "" } else { ": " };
        let column = diagnostic.column();
        let message = diagnostic.message();
        format!("{label}{colon}line {line}, column {column}: {message}")
    }

    /// The line around the fault, with a caret under it.
    fn excerpt(&self, diagnostic: &Diagnostic) -> String {
        let (before, after) = self.text.split_at(diagnostic.offset());
        let visible = |side: &mut dyn Iterator<Item = char>| -> Vec<char> {
            side.take_while(|&c| c != '\n' && c != '\r')
                .take(EXCERPT)
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect()
        };
        let before = visible(&mut before.chars().rev());
        let after = visible(&mut after.chars());
        let line: String = before.iter().rev().chain(&after).collect();
        let indent = " ".repeat(before.len());
        format!("  {}\n  {indent}^", line.trim_end())
    }
}
