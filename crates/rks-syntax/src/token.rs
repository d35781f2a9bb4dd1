//! Tokens, and what the lexer learns about a text.

use indexmap::IndexSet;
use rks_rational::Rational;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::notes::Notes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub fn pair(self) -> [char; 2] {
        match self {
            Self::Round => ['(', ')'],
            Self::Square => ['[', ']'],
            Self::Curly => ['{', '}'],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Det,
    Trace,
    Transpose,
    Inverse,
    MatrixPower,
    IdentityMatrix,
    LinearSolve,
    Resultant,
    Discriminant,
    Rank,
    Derivative,
    Jacobian,
    SquareRoot,
    Elementary(rks_slp::Elementary),
    /// det(t·1 − m), unless the text is Maxima's.
    Charpoly,
    /// Mathematica's, which is det(m − t·1).
    CharacteristicPolynomial,
    /// SymPy's `Eq(a, b)`.
    Equation,
    /// The constructors of all systems.
    Matrix,
    /// `Rational(a, b)`.
    Quotient,
    /// FORM's `rat(a, b)`, which is a quotient too. Maxima's is not.
    Rat,
    /// `Expand[f]` and the like, which change only how a value is written.
    Identity,
}

/// How a definition is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Equals,
    ColonEquals,
    Colon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexeme {
    Integer(u32),
    /// An index into the numbers.
    Number(u32),
    /// An index into the names.
    Name(u32),
    /// A whole plain expression, which ends at this offset.
    Plain(u32),
    /// Always followed by an opening bracket.
    Call(Function),
    /// A function before an operand, as in Macaulay2's `det M`.
    Prefix(Function),
    /// The dot of MATLAB's `.*`, `./` and `.^`.
    ByEntries,
    /// MATLAB's `A\b`.
    Backslash,
    Plus,
    Minus,
    Times,
    Divide,
    /// Julia's `//`, which binds more tightly.
    Ratio,
    Power,
    /// The product of matrices.
    Dot,
    /// Such as SymPy's `.T` and `.inv()`.
    Method(Function),
    /// Between the sides of an equation.
    Equal,
    /// Between the sides of a rule.
    Arrow,
    Open(Bracket),
    Close(Bracket),
    Comma,
    Semicolon,
    /// Maple's end of a statement or Maxima's definition, until that has been settled.
    Colon,
    Assign(Sign),
    Quote,
    End,
}

impl Lexeme {
    /// Whether it is an operand by itself.
    fn is_atom(self) -> bool {
        self.is_number() || matches!(self, Self::Name(_) | Self::Plain(_))
    }

    pub fn starts_operand(self) -> bool {
        self.is_atom() || matches!(self, Self::Call(_) | Self::Prefix(_) | Self::Open(_))
    }

    pub fn ends_operand(self) -> bool {
        self.is_atom() || matches!(self, Self::Close(_) | Self::Method(_))
    }

    pub fn opens_list(self) -> bool {
        matches!(self, Self::Open(Bracket::Curly | Bracket::Square))
    }

    /// The index of a name.
    pub fn name(self) -> Option<usize> {
        match self {
            Self::Name(id) => Some(id as usize),
            _ => None,
        }
    }

    pub fn is_assign(self) -> bool {
        matches!(self, Self::Assign(_))
    }

    pub fn is_sign(self) -> bool {
        matches!(self, Self::Plus | Self::Minus)
    }

    /// How it changes the depth of brackets.
    pub fn depth_change(self) -> i64 {
        match self {
            Self::Open(_) => 1,
            Self::Close(_) => -1,
            _ => 0,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer(_) | Self::Number(_))
    }
}

/// What lies between a token and the one before, the widest last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    None,
    Space,
    /// Several blanks.
    Wide,
    /// A line break and then blanks.
    Indent,
    Line,
}

impl Gap {
    pub fn with_blank(self) -> Self {
        match self {
            Self::None => Self::Space,
            Self::Space | Self::Wide => Self::Wide,
            Self::Indent | Self::Line => Self::Indent,
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Space | Self::Wide)
    }

    pub fn breaks_line(self) -> bool {
        self >= Self::Indent
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Lexeme,
    pub gap: Gap,
    /// The tabs before it on its line, since the previous token.
    pub tabs: u8,
    pub offset: u32,
}

impl Token {
    /// Whether it ends a statement, or may begin another on a new line.
    pub fn follows_statement(self) -> bool {
        matches!(self.kind, Lexeme::Semicolon | Lexeme::End)
            || self.gap.breaks_line() && self.kind.starts_operand()
    }

    /// A token that the text only implies, at the place of this one.
    pub fn implied(self, kind: Lexeme) -> Self {
        Self {
            kind,
            gap: Gap::None,
            tabs: 0,
            offset: self.offset,
        }
    }
}

/// Signs of the system that a text comes from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Evidence {
    pub form: bool,
    pub singular: bool,
    pub maxima: bool,
    /// The text is a script of MATLAB's.
    pub matlab: bool,
    /// It is, or it has had one of MATLAB's comments or operators.
    pub matlab_signs: bool,
    /// There has been a colon, so the text is not Mathematica's.
    pub colon: bool,
    /// A heading says that a bare table follows.
    pub table: bool,
    /// Some token is a whole plain expression.
    pub plain: bool,
}

/// A number such as `2e3`, whose letter could also be a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scientific {
    pub letter: char,
    pub has_point: bool,
    pub offset: u32,
}

#[derive(Default)]
pub(crate) struct Lexed {
    /// The last is `End`.
    pub tokens: Vec<Token>,
    pub numbers: Vec<Rational>,
    pub names: IndexSet<String, FxBuildHasher>,
    /// The names that are calls of a declared function, or declared variables with brackets.
    pub declared_calls: FxHashSet<u32>,
    /// The names of square roots, sines, cosines and exponentials that have their relations.
    pub atoms: FxHashSet<u32>,
    /// The first number of each form.
    pub scientific: Vec<Scientific>,
    /// The names that stand before the sign of a definition.
    pub assigned: FxHashSet<u32>,
    pub evidence: Evidence,
    pub notes: Notes,
}

impl Lexed {
    /// The number of this name, which is new if the name is.
    pub fn name(&mut self, name: &str) -> u32 {
        match self.names.get_index_of(name) {
            Some(id) => id as u32,
            None => self.names.insert_full(name.into()).0 as u32,
        }
    }

    /// The text of a name.
    pub fn spelling(&self, kind: Lexeme) -> Option<&str> {
        Some(&self.names[kind.name()?])
    }

    /// Whether `name` has stood before the sign of a definition.
    pub fn is_assigned(&self, name: &str) -> bool {
        let id = self.names.get_index_of(name);
        id.is_some_and(|id| self.assigned.contains(&(id as u32)))
    }

    /// The token for this value.
    pub fn number(&mut self, value: Rational) -> Lexeme {
        if let Some(small) = value.to_i64().and_then(|value| u32::try_from(value).ok()) {
            return Lexeme::Integer(small);
        }
        self.numbers.push(value);
        Lexeme::Number(self.numbers.len() as u32 - 1)
    }
}
