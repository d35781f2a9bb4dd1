//! The state that all parts of the lexer share: a place in the text, and the tokens so far.

use rks_rational::Rational;

use crate::cursor::Cursor;
use crate::notes::Topic;
use crate::token::{Gap, Lexed, Lexeme, Token};

pub(crate) struct Scanner<'a> {
    pub cursor: Cursor<'a>,
    pub lexed: Lexed,
    /// What lies between the last token and the cursor.
    pub gap: Gap,
    pub tabs: u8,
    /// The brackets that are open.
    pub depth: i64,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, lexed: Lexed) -> Self {
        Self {
            cursor: Cursor::new(text),
            lexed,
            gap: Gap::Line,
            tabs: 0,
            depth: 0,
        }
    }

    pub fn push(&mut self, kind: Lexeme, offset: u32) {
        self.depth += kind.depth_change();
        self.lexed.tokens.push(Token {
            kind,
            gap: std::mem::replace(&mut self.gap, Gap::None),
            tabs: std::mem::take(&mut self.tabs),
            offset,
        });
    }

    pub fn push_number(&mut self, value: Rational, offset: u32) {
        let kind = self.lexed.number(value);
        self.push(kind, offset);
    }

    pub fn note(&self, topic: Topic, offset: u32, message: &str) {
        self.lexed.notes.add(topic, offset, message);
    }

    pub fn last_kind(&self) -> Option<Lexeme> {
        self.lexed.tokens.last().map(|token| token.kind)
    }

    pub fn is_after_operand(&self) -> bool {
        self.last_kind().is_some_and(Lexeme::ends_operand)
    }

    pub fn is_between_statements(&self) -> bool {
        matches!(
            self.last_kind(),
            None | Some(Lexeme::Semicolon | Lexeme::Colon)
        )
    }
}
