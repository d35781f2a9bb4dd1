//! Polynomials as text, for people and for other systems.

use std::fmt::{self, Display, Write};

use crate::latex;
use crate::layout::Slot;
use crate::lots::write_terms;
use crate::polynomial::Polynomial;

/// The parsers of Python and Julia nest a sum or a product one level a term, so longer ones become a call.
const LONGEST_CHAIN: usize = 100;
/// PARI's parser does too, but goes deeper. Longer sums are cut into brackets of this many terms.
const LONGEST_RUN: usize = 4000;
/// Python refuses a number with many more digits.
const MOST_PYTHON_DIGITS: usize = 4000;
/// The single letters that SymPy's `sympify` takes for its own objects.
const SYMPY_LETTERS: [&str; 6] = ["E", "I", "N", "O", "Q", "S"];

/// The system that a text is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `1/3*x^2 - y`, with names as they are. Most systems read it, and so does `rks-expr`.
    #[default]
    Plain,
    /// `Add(1/3*x**2, -y)` for SymPy's `sympify`, which overflows its stack on a long plain sum.
    SymPy,
    /// `1//3*x^2 - y`, since `1/3` is a float in Julia.
    Julia,
    /// Plain, with names as Mathematica needs them: `x[1]` for `x(1)`, and `a$1` for `a_1`.
    Wolfram,
    /// `\frac{1}{3} x^{2} - \alpha_{1}`, for people to read.
    Latex,
    /// Plain, with sums of thousands of terms cut into brackets, since PARI refuses to nest deeper.
    Shallow,
    /// Plain, with names as FORM needs them: `x(1)` for `x[1]`, and `[a_1]` for `a_1`.
    Form,
    /// The same with each quotient as `rat(numerator,denominator)`, for FORM's `PolyRatFun`.
    PolyRatFun,
}

/// It begins a name that is already spelled. No variable has it.
const VERBATIM: char = '\u{1}';

impl Notation {
    /// The name that every notation writes as `text`, such as `Sqrt[2]`.
    pub fn verbatim(text: &str) -> String {
        format!("{VERBATIM}{text}")
    }

    /// The name that is spelled as the system's own square root of −1, where the notation has one system.
    pub const IMAGINARY_UNIT: &str = "%i";

    /// A variable's name as this system must see it to take it for one symbol.
    pub fn spell(self, name: &str) -> String {
        let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        match self {
            _ if let Some(text) = name.strip_prefix(VERBATIM) => text.into(),
            Self::Plain | Self::Shallow => name.into(),
            _ if name == Self::IMAGINARY_UNIT => match self {
                Self::Julia => "im".into(),
                Self::Form | Self::PolyRatFun => "i_".into(),
                Self::Latex => "i".into(),
                _ => "I".into(),
            },
            Self::Form | Self::PolyRatFun => form_name(name),
            Self::SymPy => {
                // Longer names may be SymPy's own, as `gamma` and `beta` are, or Python's keywords.
                let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
                let is_free =
                    stem.len() == 1 && stem != "E" && stem != "_" && !SYMPY_LETTERS.contains(&name);
                if is_free {
                    name.into()
                } else {
                    format!(
                        "Symbol('{}')",
                        name.replace('\\', "\\\\").replace('\'', "\\'")
                    )
                }
            }
            Self::Julia if is_word => name.into(),
            Self::Julia => format!("var\"{}\"", name.replace('"', "\\\"")),
            Self::Wolfram => wolfram_name(name),
            Self::Latex => latex::name(name),
        }
    }

    /// What stands before a numerator, between it and its denominator, and after that.
    pub fn fraction(self) -> [&'static str; 3] {
        match self {
            Self::Julia => ["(", ")//(", ")"],
            Self::PolyRatFun => ["rat(", ",", ")"],
            Self::Latex => ["\\frac{", "}{", "}"],
            _ => ["(", ")/(", ")"],
        }
    }

    /// What stands before a sum of so many terms, between two, and after it.
    pub fn sum(self, terms: usize) -> [&'static str; 3] {
        match self {
            Self::SymPy if terms > LONGEST_CHAIN => ["Add(", ", ", ")"],
            Self::Julia if terms > LONGEST_CHAIN => ["sum(Any[", ", ", "])"],
            Self::Shallow if terms > LONGEST_RUN => ["(", " + ", ")"],
            _ => ["", " + ", ""],
        }
    }

    /// What stands before the term at `place` of such a sum instead, if a new bracket opens there.
    pub fn new_run(self, place: usize) -> Option<&'static str> {
        (self == Self::Shallow && place > 0 && place.is_multiple_of(LONGEST_RUN)).then_some(") + (")
    }

    /// What stands before a product of so many factors, between two, and after it.
    pub fn product(self, factors: usize) -> [&'static str; 3] {
        match self {
            Self::SymPy if factors > LONGEST_CHAIN => ["Mul(", ", ", ")"],
            Self::Latex => ["", " ", ""],
            _ => ["", "*", ""],
        }
    }

    /// What stands before and after an exponent.
    pub fn power(self) -> [&'static str; 2] {
        match self {
            Self::SymPy => ["**", ""],
            Self::Latex => ["^{", "}"],
            _ => ["^", ""],
        }
    }
}

/// FORM has round brackets for indices, and takes any other name in square ones. Its own end with `_`.
fn form_name(name: &str) -> String {
    let (word, index) = name.split_at(name.find(['[', '(']).unwrap_or(name.len()));
    let stem = word.strip_suffix('_').unwrap_or(word);
    let index = index.replace('[', "(").replace(']', ")").replace(' ', "*");
    if stem.chars().all(|c| c.is_ascii_alphanumeric() || c == '.') {
        format!("{word}{index}")
    } else {
        format!("[{word}]{index}")
    }
}

/// A long integer as a sum of short ones times powers of ten.
fn python_integer(digits: &str) -> String {
    let pieces = digits.as_bytes().rchunks(MOST_PYTHON_DIGITS).enumerate();
    let piece = |(place, piece): (usize, &[u8])| {
        let piece = String::from_utf8_lossy(piece);
        let piece = Some(piece.trim_start_matches('0')).filter(|piece| !piece.is_empty())?;
        Some(format!("{piece}*10**{}", place * MOST_PYTHON_DIGITS))
    };
    format!(
        "Add({})",
        pieces.filter_map(piece).collect::<Vec<_>>().join(", ")
    )
}

/// Calls get square brackets, and underscores, which would make a pattern, become dollars.
fn wolfram_name(name: &str) -> String {
    let mut spelled = String::new();
    let mut closers = Vec::new();
    let mut is_quoted = false;
    for character in name.chars() {
        let is_call = spelled.ends_with(|c: char| c.is_alphanumeric() || c == '$' || c == ']');
        is_quoted ^= character == '"';
        spelled.push(match character {
            _ if is_quoted => character,
            '(' => {
                closers.push(if is_call { ']' } else { ')' });
                if is_call { '[' } else { '(' }
            }
            ')' => closers.pop().unwrap_or(')'),
            '_' => '$',
            _ => character,
        });
    }
    // A dot binds less tightly than a power.
    if name.contains('.') {
        format!("({spelled})")
    } else {
        spelled
    }
}

/// A polynomial with names for its variables. See [`Polynomial::display`].
#[derive(Debug)]
pub struct PolynomialText<'a, C, N> {
    polynomial: &'a Polynomial<C>,
    names: &'a [N],
    notation: Notation,
}

impl<C: Display> Polynomial<C> {
    /// The polynomial as text, with these names for its variables. Any beyond them are called
    /// `x` and their index.
    ///
    /// ```
    /// use rks_poly::{Notation, Polynomial};
    ///
    /// let term = Polynomial::monomial(-3, &[2, 1]);
    /// assert_eq!(term.display(&["s", "t"]).to_string(), "-3*s^2*t");
    /// assert_eq!(term.display(&["s", "t"]).notation(Notation::SymPy).to_string(), "-3*s**2*t");
    /// assert_eq!(term.to_string(), "-3*x0^2*x1");
    /// ```
    pub fn display<'a, N: AsRef<str>>(&'a self, names: &'a [N]) -> PolynomialText<'a, C, N> {
        PolynomialText {
            polynomial: self,
            names,
            notation: Notation::Plain,
        }
    }
}

impl<C, N> PolynomialText<'_, C, N> {
    /// Writes it for another system.
    #[must_use]
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }
}

impl<C: Display> Display for Polynomial<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display::<&str>(&[]).fmt(formatter)
    }
}

impl<C: Display, N: AsRef<str>> Display for PolynomialText<'_, C, N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            polynomial,
            names,
            notation,
        } = *self;
        if polynomial.is_empty() {
            return formatter.write_str("0");
        }
        let spell = |variable: usize| match names.get(variable) {
            Some(name) => notation.spell(name.as_ref()),
            None => format!("x{variable}"),
        };
        let used = polynomial.monomials().layout().used();
        let names: Vec<_> = used
            .map(|(variable, slot)| (slot, spell(variable)))
            .collect();
        let [open, plus, close] = match notation {
            Notation::SymPy if polynomial.len() > 1 => notation.sum(usize::MAX),
            _ => notation.sum(polynomial.len()),
        };
        let monomials = polynomial.monomials();
        let finish = |index: usize, text: &mut String, out: &mut dyn Write| {
            append_powers(text, monomials.packed(index), &names, notation);
            let (separator, text) = match (notation.new_run(index), text.strip_prefix('-')) {
                _ if index == 0 => (open, &text[..]),
                (Some(brackets), _) => (brackets, &text[..]),
                (None, Some(magnitude)) if plus == " + " => (" - ", magnitude),
                _ => (plus, &text[..]),
            };
            out.write_str(separator)?;
            out.write_str(text)
        };
        write_terms(formatter, polynomial.coefficients(), &finish)?;
        formatter.write_str(close)
    }
}

/// Makes a term of the coefficient in `text`.
fn append_powers(text: &mut String, packed: &[u64], names: &[(Slot, String)], notation: Notation) {
    match notation {
        Notation::Julia => *text = text.replace('/', "//"),
        Notation::Latex => *text = latex::number(text),
        Notation::SymPy if text.len() > MOST_PYTHON_DIGITS => {
            let (sign, size) = text.split_at(usize::from(text.starts_with('-')));
            let sides: Vec<_> = size.split('/').map(python_integer).collect();
            *text = format!("{sign}{}", sides.join("/"));
        }
        _ => {}
    }
    let all = names.iter().map(|(slot, name)| (name, slot.get(packed)));
    let powers = all.filter(|&(_, exponent)| exponent > 0);
    let count = if names.len() > LONGEST_CHAIN {
        powers.clone().count()
    } else {
        1
    };
    let [open, times, close] = notation.product(count);
    for (place, (name, exponent)) in powers.enumerate() {
        match place {
            0 if text == "1" || text == "-1" => _ = text.pop(),
            0 => text.push_str(notation.product(2)[1]),
            _ => text.push_str(times),
        }
        text.extend([if place == 0 { open } else { "" }, name]);
        if exponent > 1 {
            let [open, close] = notation.power();
            text.extend([open, itoa::Buffer::new().format(exponent), close]);
        }
    }
    text.push_str(close);
}
