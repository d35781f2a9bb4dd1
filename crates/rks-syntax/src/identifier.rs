//! Reads a name with its indices, or the name of a function.

use rks_slp::{Parsed, fault};
use rustc_hash::FxHashSet;

use crate::cursor::Cursor;
use crate::options::{Options, Purpose, head};
use crate::scanner::Scanner;
use crate::token::{Bracket, Function, Gap, Lexeme};
use crate::{variables, vocabulary};

const LONGEST_INDEX: usize = 256;

pub(crate) fn starts_name(character: char) -> bool {
    // Unicode counts the raised letters of `xⁿ` and `Aᵀ` as alphabetic.
    character.is_alphabetic() && !matches!(character, 'ⁿ' | 'ⁱ' | 'ᵀ') || character == '_'
}

/// Whether the text begins like Mathematica's `\[Alpha]`, and not like MATLAB's `\[a; b]`.
pub(crate) fn starts_letter(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'\\', b'[', b'A'..=b'Z', b'A'..=b'Z' | b'a'..=b'z', ..]
    )
}

fn continues_name(character: char) -> bool {
    starts_name(character)
        || matches!(character, '0'..='9' | '₀'..='₉' | '\u{300}'..='\u{36f}' | 'ˏ')
}

pub(crate) struct Identifiers<'a> {
    functions: FxHashSet<&'a str>,
    /// The declared variables that have brackets, and their heads.
    declared: FxHashSet<&'a str>,
    declared_heads: FxHashSet<&'a str>,
    name: String,
    unknowns: &'a [String],
    has_equations: bool,
}

impl<'a> Identifiers<'a> {
    pub fn new(options: &'a Options) -> Self {
        let variables = options.variables.iter().flatten().map(String::as_str);
        let declared: FxHashSet<&str> = variables.filter(|name| head(name) != *name).collect();
        Self {
            functions: options.functions.iter().map(String::as_str).collect(),
            declared_heads: declared.iter().map(|name| head(name)).collect(),
            declared,
            name: String::new(),
            unknowns: &options.unknowns,
            has_equations: options.purpose == Purpose::Equations,
        }
    }

    pub fn read(&mut self, scanner: &mut Scanner<'_>) -> Parsed<()> {
        let offset = scanner.cursor.offset();
        self.name.clear();
        let lexed = &scanner.lexed;
        let is_defined = |name: &str| lexed.is_assigned(name);
        let follows_dot = scanner.last_kind() == Some(Lexeme::Dot);
        let ends_at_dot = |name: &str| follows_dot || is_defined(name);
        let has_colons = lexed.evidence.colon;
        word(
            &mut scanner.cursor,
            &mut self.name,
            has_colons,
            &ends_at_dot,
        )?;
        if follows_dot
            && scanner.gap == Gap::None
            && !is_defined(&self.name)
            && self.method(scanner)
        {
            return Ok(());
        }
        let mut at_bracket = scanner.cursor;
        while at_bracket.eat(' ') {}
        if let Some(function) = self.prefix_function(scanner, at_bracket) {
            scanner.push(Lexeme::Prefix(function), offset);
            return Ok(());
        }
        if let Some(bracket) = opening(at_bracket) {
            if let Some(after) = self.declared_call(at_bracket)? {
                scanner.cursor = after;
                let id = scanner.lexed.name(&self.name);
                scanner.lexed.declared_calls.insert(id);
                scanner.push(Lexeme::Name(id), offset);
                return Ok(());
            }
            // Julia prints the element type before a matrix.
            if matches!(self.name.as_str(), "Num" | "Any") && scanner.cursor.peek() == Some('[') {
                return Ok(());
            }
            let evidence = scanner.lexed.evidence;
            let is_call = bracket == Bracket::Round && !scanner.lexed.is_assigned(&self.name);
            let of_matlab = || {
                vocabulary::matlab_function(&self.name).filter(|_| is_call && evidence.matlab_signs)
            };
            if let Some(function) = self
                .function(scanner, at_bracket, bracket)
                .or_else(of_matlab)
            {
                scanner.push(Lexeme::Call(function), offset);
                return Ok(());
            }
            let is_tight = at_bracket.offset() == scanner.cursor.offset();
            if vocabulary::is_unsupported_function(&self.name, bracket)
                && (is_tight || vocabulary::is_common_function(&self.name))
                || evidence.matlab && is_call && is_tight && !self.unknowns.contains(&self.name)
            {
                return unknown_function(&self.name, offset);
            }
        }
        while opens_arguments(scanner.cursor) {
            if self.name.contains('.') || !index(&mut scanner.cursor, &mut self.name) {
                return unknown_function(head(&self.name), offset);
            }
        }
        let id = scanner.lexed.name(&self.name);
        scanner.push(Lexeme::Name(id), offset);
        Ok(())
    }

    /// Joins the name to the dot before it, if the two are a method of SymPy's or Sage's matrices.
    fn method(&self, scanner: &mut Scanner<'_>) -> bool {
        let is_call = scanner.cursor.rest().starts_with("()");
        let function = match self.name.as_str() {
            "T" => Some(Function::Transpose),
            name if is_call => vocabulary::supported_function(name, Bracket::Round),
            _ => None,
        };
        if let Some((function, dot)) = function.zip(scanner.lexed.tokens.last_mut()) {
            dot.kind = Lexeme::Method(function);
            scanner.cursor.skip(if is_call { 2 } else { 0 });
        }
        function.is_some()
    }

    /// The function in Macaulay2's `det M`, where a defined name or a further function follows.
    fn prefix_function(&self, scanner: &Scanner<'_>, next: Cursor<'_>) -> Option<Function> {
        next.peek()
            .filter(|&first| starts_name(first) && self.name.len() > 2)?;
        let operand = next.rest().split(|c| !continues_name(c)).next()?;
        let is_applied = scanner.lexed.is_assigned(operand)
            || operand == "matrix"
            || vocabulary::prefix_function(operand).is_some();
        vocabulary::prefix_function(&self.name)
            .filter(|_| is_applied && !scanner.lexed.is_assigned(&self.name))
    }

    fn function(
        &self,
        scanner: &Scanner<'_>,
        at_bracket: Cursor<'_>,
        bracket: Bracket,
    ) -> Option<Function> {
        let call = (self.name.as_str(), bracket);
        if self.has_equations && matches!(call, ("Eq", Bracket::Round) | ("Equal", Bracket::Square))
        {
            return Some(Function::Equation);
        }
        let function = vocabulary::supported_function(&self.name, bracket)?;
        // These words are also names: of a factor in `D (x + 1)`, and with indices in `D[i,j]` and `rank(1)`.
        if matches!(
            function,
            Function::Rank | Function::Derivative | Function::Jacobian
        ) {
            let lexed = &scanner.lexed;
            let mut name = String::new();
            let is_index = index(&mut at_bracket.clone(), &mut name);
            let first = name
                .get(1..)
                .and_then(|inside| Some(inside.rsplit_once(',')?.0));
            let has_defined = variables::words(&name)
                .chain(first)
                .any(|word| lexed.is_assigned(word));
            let is_tight = at_bracket.offset() == scanner.cursor.offset();
            let is_name = is_index
                && !has_defined
                && !vocabulary::is_unsupported_function(&self.name, bracket);
            return (is_tight && !is_name && !lexed.is_assigned(&self.name)).then_some(function);
        }
        // Physicists number their traces, as in `tr(1,2)`, and a matrix is never a number.
        let is_numbered = matches!(
            function,
            Function::Trace | Function::Transpose | Function::Inverse
        ) && at_bracket.second().is_some_and(|c| c.is_ascii_digit());
        (!is_numbered).then_some(function)
    }

    /// If the user has declared this call, completes the name and gives the place after it.
    fn declared_call<'t>(&mut self, mut cursor: Cursor<'t>) -> Parsed<Option<Cursor<'t>>> {
        if self.functions.contains(self.name.as_str()) && cursor.peek() != Some('{') {
            // `U[1][s]` and `U[1](s)` are one call, while `U(s)(t)` could be a product.
            while cursor.peek() == Some('[') && arguments(&mut cursor, &mut self.name)? {}
            if opening(cursor) == Some(Bracket::Round) {
                arguments(&mut cursor, &mut self.name)?;
            }
            if opening(cursor).is_some() {
                let message = "this bracket could hold further arguments or a factor; write `*`";
                return fault(cursor.offset(), message);
            }
            return Ok(Some(cursor));
        }
        if !self.declared_heads.contains(self.name.as_str()) {
            return Ok(None);
        }
        let mut call = self.name.clone();
        while arguments(&mut cursor, &mut call)? {}
        let is_declared = self.declared.contains(call.as_str());
        if is_declared {
            self.name = call;
        }
        Ok(is_declared.then_some(cursor))
    }
}

/// The name that `text` spells, without idle blanks, if it is one word with any calls after it.
pub fn variable_name(text: &str) -> Option<String> {
    let mut cursor = Cursor::new(text.trim());
    let mut name = String::new();
    cursor
        .peek()
        .filter(|&first| starts_name(first) || starts_letter(cursor.rest()))?;
    word(&mut cursor, &mut name, false, &|_| false).ok()?;
    if cursor.eat('$') {
        name.push('$');
    }
    while arguments(&mut cursor, &mut name).ok()? {}
    cursor.rest().is_empty().then_some(name)
}

/// Appends a name without its indices. FORM's dot product `p1.p2` is one name, unless `p1` is defined.
fn word(
    cursor: &mut Cursor<'_>,
    name: &mut String,
    has_colons: bool,
    is_defined: &dyn Fn(&str) -> bool,
) -> Parsed<()> {
    loop {
        if let Some(character) = cursor.bump_if(continues_name) {
            name.push(character);
        } else if cursor.peek() == Some('.')
            && cursor.second().is_some_and(starts_name)
            && !is_defined(name)
            || cursor.peek() == Some('$') && dollar_is_in_name(cursor.rest(), has_colons)
        {
            name.extend(cursor.bump());
        } else if !greek(cursor, name)? {
            return Ok(());
        }
    }
}

/// Appends the letter, if the text goes on like Mathematica's `\[Alpha]`.
fn greek(cursor: &mut Cursor<'_>, name: &mut String) -> Parsed<bool> {
    if !starts_letter(cursor.rest()) {
        return Ok(false);
    }
    let inside = &cursor.rest()[2..];
    let after = inside.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let word = &inside[..inside.len() - after.len()];
    let Some(letter) = vocabulary::greek_letter(word).filter(|_| after.starts_with(']')) else {
        let message = format!("the character `\\[{word}]` is not a known letter");
        return fault(cursor.offset(), message);
    };
    name.push(letter);
    cursor.skip(word.len() + 3);
    Ok(true)
}

/// Mathematica has names such as `x$12` and `x$`, while `$` ends a statement of Maxima.
fn dollar_is_in_name(from_dollar: &str, has_colons: bool) -> bool {
    let after = &from_dollar[1..];
    if after.starts_with(continues_name) {
        return !has_colons || after.starts_with(|c: char| c.is_ascii_digit());
    }
    let operators = if has_colons {
        "*/^,;)]}"
    } else {
        "*/^,;)]}+-["
    };
    let next = after.trim_start_matches(' ');
    next.starts_with(|c| operators.contains(c)) && !next.starts_with("/*")
}

fn opening(cursor: Cursor<'_>) -> Option<Bracket> {
    match cursor.peek()? {
        '(' if !cursor.rest().starts_with("(*") => Some(Bracket::Round),
        '[' => Some(Bracket::Square),
        '{' => Some(Bracket::Curly),
        _ => None,
    }
}

fn opens_arguments(cursor: Cursor<'_>) -> bool {
    matches!(opening(cursor), Some(Bracket::Round | Bracket::Square))
}

/// Whether `next` would become part of the last name or number of `name`, as it does not in `2s`.
fn would_join(name: &str, next: char) -> bool {
    let last = &name[name.trim_end_matches(continues_name).len()..];
    continues_name(next)
        && !last.is_empty()
        && (next.is_numeric() || !last.chars().all(char::is_numeric))
}

/// Appends any arguments in round or square brackets, with only the blanks that keep two words apart.
/// False if none follow.
fn arguments(cursor: &mut Cursor<'_>, name: &mut String) -> Parsed<bool> {
    if !opens_arguments(*cursor) {
        return Ok(false);
    }
    let offset = cursor.offset();
    let mut closers = Vec::new();
    let mut after_blank = false;
    loop {
        let mut letter = String::new();
        let character = if greek(cursor, &mut letter)? {
            letter.pop()
        } else {
            cursor.bump()
        };
        match character {
            Some('(') => closers.push(')'),
            Some('[') => closers.push(']'),
            Some('{') => closers.push('}'),
            Some(')' | ']' | '}') | None if character != closers.pop() => {
                return fault(offset, "the brackets of these arguments are never closed");
            }
            _ => {}
        }
        let visible = character.filter(|c| !c.is_whitespace());
        if after_blank && visible.is_some_and(|next| would_join(name, next)) {
            name.push(' ');
        }
        after_blank = visible.is_none();
        name.extend(visible);
        if closers.is_empty() {
            return Ok(true);
        }
    }
}

/// Appends an index such as `[1, -2, box]`, `["F1", 3]` or `(1, -2)`, without blanks.
/// False if the brackets hold anything else.
fn index(cursor: &mut Cursor<'_>, name: &mut String) -> bool {
    let start = name.len();
    let is_square = cursor.peek() == Some('[');
    let mut depth = 0;
    let mut is_quoted = false;
    let mut after_blank = false;
    while let Some(character) = cursor.bump().filter(|_| name.len() - start < LONGEST_INDEX) {
        let is_first = name.len() == start;
        let is_word = continues_name(character) || character == '$';
        match character {
            _ if character.is_whitespace() => {
                after_blank = true;
                continue;
            }
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {
                name.extend((after_blank && would_join(name, character)).then_some(' '))
            }
            // Dropping the blank would turn `x[1 2]` into `x[12]`.
            _ if is_word && after_blank && name.ends_with(continues_name) => return false,
            '(' | '[' if is_first => depth += 1,
            // A matrix is an argument, never an index.
            '{' if name.ends_with('{') => return false,
            '[' | '{' if is_square => depth += 1,
            ']' | '}' if is_square => depth -= 1,
            ')' if !is_square && name.ends_with(|c: char| c.is_ascii_digit() || c == '"') => {
                depth -= 1
            }
            '-' if name.ends_with(['(', '[', '{', ',']) => {}
            ',' | '0'..='9' => {}
            _ if is_square && is_word => {}
            _ => return false,
        }
        after_blank = false;
        name.push(character);
        if depth == 0 {
            return true;
        }
    }
    false
}

fn unknown_function(name: &str, offset: u32) -> Parsed<()> {
    fault(
        offset,
        format!(
            "`{name}` is used as a function, which is not supported; \
             declare the function `{name}` to read each call as a variable"
        ),
    )
}

/// What may be names within the brackets of `call`: each word, alone and with each of the indices after it.
pub fn names_within(call: &str) -> Vec<&str> {
    let mut rest = &call[head(call).len()..];
    let mut names = Vec::new();
    while let Some(start) = rest.find(starts_name) {
        rest = &rest[start..];
        let word = rest.len() - rest.trim_start_matches(continues_name).len();
        names.push(&rest[..word]);
        let mut cursor = Cursor::new(&rest[word..]);
        while arguments(&mut cursor, &mut String::new()) == Ok(true) {
            names.push(&rest[..rest.len() - cursor.rest().len()]);
        }
        rest = &rest[word..];
    }
    names
}
