//! Reads one expression with explicit stacks, so that nesting costs memory and not call depth.

use rks_slp::{Algebra, Parsed, Scalar, fault};

use crate::cursor::starts_with_any;
use crate::functions;
use crate::juxtaposition::{self, Setting};
use crate::lists::{Counting, Item, List, Product, Style, Value};
use crate::matrices::Matrices;
use crate::notes::Topic;
use crate::operators::{Operation, Operator};
use crate::options::{Options, head};
use crate::plain::PlainReader;
use crate::scope::Scope;
use crate::token::{Bracket, Function, Gap, Lexed, Lexeme, Token};

/// The rings of Sage and Macaulay2 whose arithmetic is that of the rationals.
const EXACT_RINGS: [&str; 3] = ["SR", "QQ", "ZZ"];

/// A bracket that is open.
struct Frame {
    bracket: Bracket,
    /// The function whose arguments it holds, and where that is named.
    call: Option<(Function, u32)>,
    offset: u32,
    /// What came before each comma, in a list and in a call.
    items: Vec<Item>,
    arguments: Vec<Value>,
}

pub(crate) struct ExpressionReader<'a> {
    text: &'a str,
    pub lexed: &'a Lexed,
    pub position: usize,
    pub algebra: Algebra,
    pub scope: Scope<'a>,
    /// The first line that begins with a sign and was taken to continue the one before.
    pub continued_line: Option<u32>,
    /// Whether anything has shown that the text is Maxima's.
    pub is_maxima: bool,
    values: Vec<Value>,
    operators: Vec<(Operator, u32)>,
    frames: Vec<Frame>,
}

impl<'a> ExpressionReader<'a> {
    pub fn new(text: &'a str, lexed: &'a Lexed, options: &Options) -> Self {
        let scope = Scope::new(lexed);
        Self {
            text,
            lexed,
            position: 0,
            algebra: scope.algebra(options),
            scope,
            continued_line: None,
            is_maxima: false,
            values: Vec::new(),
            operators: Vec::new(),
            frames: Vec::new(),
        }
    }

    /// The token `ahead` places on. Beyond the end it is the end.
    pub fn peek(&self, ahead: usize) -> Token {
        let tokens = &self.lexed.tokens[self.position.min(self.lexed.tokens.len() - 1)..];
        let end = tokens
            .iter()
            .take(ahead)
            .position(|token| token.kind == Lexeme::End);
        tokens[end.unwrap_or(ahead)]
    }

    /// The kind of the token `back` places before. Before the start it is the end.
    fn kind_before(&self, back: usize) -> Lexeme {
        self.position
            .checked_sub(back)
            .map_or(Lexeme::End, |index| self.lexed.tokens[index].kind)
    }

    /// Reads up to, but not including, what ends the expression.
    pub fn read(&mut self) -> Parsed<Value> {
        self.continued_line = None;
        loop {
            self.operand()?;
            loop {
                match self.peek(0).kind {
                    Lexeme::Close(bracket) => self.close(bracket)?,
                    Lexeme::Method(function) => {
                        self.apply(function, self.peek(0).offset)?;
                        self.position += 1;
                    }
                    _ => break,
                }
            }
            if !self.operator()? {
                self.reduce(1)?;
                return Ok(self.pop());
            }
        }
    }

    /// Reads an expression of another `text`, whose tokens begin at `first`, and gives what ends it too.
    pub fn read_other(&mut self, text: &'a str, first: usize) -> Parsed<(Value, Lexeme)> {
        let own = (std::mem::replace(&mut self.text, text), self.position);
        self.position = first;
        let outcome = self.read().map(|value| (value, self.peek(0).kind));
        (self.text, self.position) = own;
        self.values.clear();
        self.operators.clear();
        self.frames.clear();
        outcome
    }

    fn pop(&mut self) -> Value {
        self.values.pop().expect("every operator has its operands")
    }

    fn operation(&mut self, offset: u32) -> Operation<'_> {
        Operation {
            algebra: &mut self.algebra,
            lexed: self.lexed,
            offset,
        }
    }

    /// Calls a function that is written without brackets, with its name or sign at `offset`.
    fn apply(&mut self, function: Function, offset: u32) -> Parsed<()> {
        let written = self.text[offset as usize..].trim_start_matches('.');
        let mut words = written.split(|c: char| !c.is_alphanumeric() && c != '_');
        let name = words.next().filter(|name| !name.is_empty());
        let operand = self.pop();
        let value = self.call(function, name.unwrap_or("transpose"), vec![operand], offset)?;
        self.values.push(value);
        Ok(())
    }

    fn call(
        &mut self,
        function: Function,
        name: &str,
        arguments: Vec<Value>,
        offset: u32,
    ) -> Parsed<Value> {
        if function == Function::Identity && name.to_lowercase().ends_with("factor") {
            let message = format!("`{name}` changes nothing here; `rks factor` gives the factors");
            self.lexed.notes.add(Topic::Factor, offset, message);
        }
        if function == Function::Derivative
            && name != "D"
            && self.text[offset as usize..self.peek(0).offset as usize].contains('$')
        {
            return fault(
                offset,
                "write the order of a derivative as in `diff(f, x, 2)`, not with `$`",
            );
        }
        let matrices = Matrices::at(&mut self.algebra, offset);
        functions::call(function, name, arguments, matrices, &mut self.is_maxima)
    }

    /// Whether nothing has been read since the start of a statement or of an entry.
    fn is_at_start(&self) -> bool {
        self.operators
            .last()
            .is_none_or(|&(operator, _)| operator == Operator::Barrier)
    }

    /// Takes any signs and opening brackets, and then a number or a name.
    fn operand(&mut self) -> Parsed<()> {
        let mut call = None;
        let value = loop {
            let token = self.peek(0);
            self.position += 1;
            match token.kind {
                Lexeme::Integer(value) => break Value::Scalar(Scalar::constant(value.into())),
                Lexeme::Number(index) => {
                    let number = self.lexed.numbers[index as usize].clone();
                    break Value::Scalar(Scalar::constant(number));
                }
                Lexeme::Name(id) if self.peek(0).kind == Lexeme::Arrow && self.is_at_start() => {
                    self.operators.push((Operator::Rule(id), token.offset));
                    self.position += 1;
                }
                Lexeme::Name(id) => break self.scope.resolve(id, token.offset, &self.algebra)?,
                Lexeme::Plain(end) => break self.plain(token.offset as usize..end as usize)?,
                Lexeme::Plus => {}
                Lexeme::Minus => self.operators.push((Operator::Negate, token.offset)),
                Lexeme::Prefix(function) => self
                    .operators
                    .push((Operator::Apply(function), token.offset)),
                Lexeme::Call(function) => call = Some((function, token.offset)),
                Lexeme::Open(bracket) => {
                    if matches!(call, Some((Function::Matrix, _))) {
                        self.skip_ring()?;
                    }
                    self.operators.push((Operator::Barrier, token.offset));
                    self.frames.push(Frame {
                        bracket,
                        call: call.take(),
                        offset: token.offset,
                        items: Vec::new(),
                        arguments: Vec::new(),
                    });
                }
                Lexeme::Close(_) if matches!(self.kind_before(2), Lexeme::Open(_)) => {
                    return fault(token.offset, "these brackets are empty");
                }
                Lexeme::End => {
                    self.require_closed()?;
                    return fault(
                        token.offset,
                        "the text ends where an expression should follow",
                    );
                }
                _ => return fault(token.offset, "expected a number, a name or a bracket here"),
            }
        };
        self.values.push(value);
        Ok(())
    }

    fn plain(&mut self, range: std::ops::Range<usize>) -> Parsed<Value> {
        let text = &self.text[..range.end];
        let mut reader = PlainReader::new(text, &mut self.algebra, &mut self.scope);
        let value = reader.read(range.start)?;
        if self.frames.is_empty() {
            self.continued_line = self.continued_line.or(reader.continued_line);
        }
        Ok(Value::Scalar(value))
    }

    /// Sage and Magma name the ring of a matrix before its entries.
    fn skip_ring(&mut self) -> Parsed<()> {
        let token = self.peek(0);
        let (Lexeme::Name(id), Lexeme::Comma) = (token.kind, self.peek(1).kind) else {
            return Ok(());
        };
        if self.scope.is_defined(id) {
            return Ok(());
        }
        let ring = &self.lexed.names[id as usize];
        if !EXACT_RINGS.contains(&head(ring)) {
            if head(ring) != ring {
                let message = format!(
                    "the ring `{ring}` is not supported; for a prime field give the modulus as an option"
                );
                return fault(token.offset, message);
            }
            let message = format!("`{ring}` is skipped as the name of a ring; it sets no modulus");
            self.lexed.notes.add(Topic::Ring, token.offset, message);
        }
        self.position += 2;
        Ok(())
    }

    fn require_closed(&self) -> Parsed<()> {
        self.frames.last().map_or(Ok(()), |frame| {
            let [open, _] = frame.bracket.pair();
            fault(frame.offset, format!("this `{open}` is never closed"))
        })
    }

    /// Takes what follows an operand. False if that ends the expression.
    fn operator(&mut self) -> Parsed<bool> {
        let dot = Some(self.peek(0)).filter(|token| token.kind == Lexeme::ByEntries);
        self.position += usize::from(dot.is_some());
        let token = self.peek(0);
        let is_outermost = self.frames.is_empty();
        let operator = match token.kind {
            Lexeme::Plus => Operator::Add,
            Lexeme::Minus => Operator::Sub,
            Lexeme::Times => Operator::Mul,
            Lexeme::Divide => Operator::Div,
            Lexeme::Ratio => Operator::Ratio,
            Lexeme::Power => Operator::Pow,
            Lexeme::Dot => Operator::Dot,
            Lexeme::Backslash => Operator::Solve,
            Lexeme::Equal => {
                self.reduce(Operator::Add.precedence())?;
                if !self.is_at_start() {
                    return fault(
                        token.offset,
                        "an equation has only two sides; end each with `;`",
                    );
                }
                Operator::Equal
            }
            Lexeme::Arrow => {
                return fault(token.offset, "the left side of a rule must be one name");
            }
            Lexeme::Comma if !is_outermost => {
                self.position += 1;
                return self.end_item(token.offset).map(|()| true);
            }
            Lexeme::Comma | Lexeme::Semicolon | Lexeme::End => {
                return self.require_closed().map(|()| false);
            }
            Lexeme::Name(_)
                if is_outermost && token.gap.breaks_line() && self.peek(1).kind.is_assign() =>
            {
                return Ok(false);
            }
            Lexeme::Assign(_) if is_outermost => {
                return fault(
                    token.offset,
                    "only a name can be defined, as in `f = x + 1;`",
                );
            }
            Lexeme::Assign(_) => {
                return fault(
                    token.offset,
                    "`=` inside brackets: options and entries by index are not supported, \
                     or a bracket is not closed",
                );
            }
            kind if kind.starts_operand() => return self.implicit_product(token).map(|()| true),
            _ => return fault(token.offset, "unexpected quotation mark"),
        };
        if token.kind.is_sign() && token.gap.breaks_line() && is_outermost {
            self.continued_line.get_or_insert(token.offset);
        }
        if operator == Operator::Pow {
            self.question_power(token)?;
        }
        self.position += 1;
        self.reduce(operator.precedence() + u8::from(operator == Operator::Pow))?;
        self.operators.push((operator, dot.unwrap_or(token).offset));
        Ok(true)
    }

    /// Whether the operand at hand is an exponent, perhaps with a sign.
    fn is_in_exponent(&self) -> bool {
        matches!(
            self.operators[..],
            [.., (Operator::Pow, _)] | [.., (Operator::Pow, _), (Operator::Negate, _)]
        )
    }

    fn question_power(&mut self, power: Token) -> Parsed<()> {
        if self.lexed.evidence.matlab && self.is_in_exponent() {
            return fault(
                power.offset,
                "MATLAB reads `a^b^c` as (a^b)^c, and most systems do not; write brackets",
            );
        }
        // Singular reads `2x` and `2/3` as one token each, so a power applies to all of it.
        let is_singular_token = self.lexed.evidence.singular
            && self.lexed.tokens[self.position - 1].gap == Gap::None
            && (self.kind_before(2).is_number() && matches!(self.kind_before(1), Lexeme::Name(_))
                || self.kind_before(1).is_number()
                    && self.kind_before(2) == Lexeme::Divide
                    && self.kind_before(3).is_number());
        if self.is_in_exponent() {
            let message = "`a^b^c` is read as a^(b^c), while Singular and Macaulay2 read (a^b)^c";
            self.lexed.notes.add(Topic::Power, power.offset, message);
        } else if is_singular_token {
            let message = "this power is read as of the last factor, while Singular includes the number before it";
            self.lexed.notes.add(Topic::Power, power.offset, message);
        }
        Ok(())
    }

    fn implicit_product(&mut self, token: Token) -> Parsed<()> {
        let setting = match self.frames.last() {
            None => Setting::Statement,
            Some(frame) if frame.call.is_some() || frame.bracket == Bracket::Round => {
                Setting::Group
            }
            Some(frame) => Setting::List(frame.bracket),
        };
        juxtaposition::check(self.lexed, self.position, setting)?;
        let is_tight = token.gap == Gap::None;
        if is_tight
            && self.is_in_exponent()
            && matches!(token.kind, Lexeme::Name(id) if self.scope.is_defined(id))
        {
            let message =
                "this name is read as a factor of the power, while Julia puts it in the exponent";
            self.lexed.notes.add(Topic::Power, token.offset, message);
        }
        self.reduce(Operator::Negate.precedence())?;
        // Singular's `1/2x` is x/2, and Julia's is 1/(2x).
        let waiting = self.operators.last();
        if is_tight && matches!(waiting, Some((Operator::Div | Operator::Ratio, _))) {
            return fault(
                token.offset,
                "this factor could be above or below the fraction bar; write `*` or brackets",
            );
        }
        self.reduce(Operator::Mul.precedence())?;
        self.operators.push((Operator::Mul, token.offset));
        Ok(())
    }

    fn end_item(&mut self, offset: u32) -> Parsed<()> {
        self.reduce(1)?;
        let value = self.pop();
        let frame = self.frames.last_mut().expect("an item lies in brackets");
        // Python's tuples are lists too.
        match frame.call {
            Some(_) => frame.arguments.push(value),
            None => frame.items.push(value.item(&mut self.algebra, offset)?),
        }
        Ok(())
    }

    fn close(&mut self, bracket: Bracket) -> Parsed<()> {
        let offset = self.peek(0).offset;
        let ends_with_lone_name =
            matches!(self.kind_before(1), Lexeme::Name(_)) && self.kind_before(2) == Lexeme::Comma;
        self.position += 1;
        let Some(frame) = self.frames.last() else {
            return fault(
                offset,
                format!("this `{}` closes nothing", bracket.pair()[1]),
            );
        };
        if frame.bracket != bracket {
            return fault(
                offset,
                format!("expected `{}` here", frame.bracket.pair()[1]),
            );
        }
        let is_group = frame.call.is_none() && bracket == Bracket::Round && frame.items.is_empty();
        if is_group {
            self.reduce(1)?
        } else {
            self.end_item(offset)?
        }
        self.operators.pop();
        let frame = self.frames.pop().expect("it was just seen");
        if is_group {
            return Ok(());
        }
        let value = match frame.call {
            None => {
                // Tables have become braces, and all systems with either count from one.
                let counting = (bracket == Bracket::Curly).then_some(Counting::FromOne);
                let product = match bracket {
                    Bracket::Round => Product::Refused,
                    Bracket::Square if self.is_maxima => Product::ByEntries,
                    Bracket::Square => Product::Unknown,
                    Bracket::Curly if self.text[frame.offset as usize..].starts_with('[') => {
                        Product::OfMatrices
                    }
                    Bracket::Curly => Product::ByEntries,
                };
                let deepest = usize::from(bracket == Bracket::Curly);
                let has_matrix = frame.items.iter().any(|item| item.depth() > deepest);
                if has_matrix && (product == Product::OfMatrices || self.lexed.evidence.matlab) {
                    return fault(
                        frame.offset,
                        "joining matrices is not supported; write out the entries",
                    );
                }
                let style = Style::new(counting, product);
                Value::List(List::new(frame.items, style, frame.offset)?)
            }
            Some((Function::Equation, offset)) if let [left, right] = &frame.arguments[..] => {
                let mut operation = self.operation(offset);
                operation.binary(Operator::Equal, left.clone(), right.clone())?
            }
            Some((function, named_at)) => {
                if function == Function::Rat && ends_with_lone_name && !self.lexed.evidence.form {
                    let message = "`rat(a, b)` is read as a/b, as in FORM, not as Maxima's a";
                    self.lexed.notes.add(Topic::Product, named_at, message);
                }
                if function == Function::Charpoly && self.is_maxima {
                    let message = "`charpoly` is read as det(m - t*1), since the text looks like Maxima's; elsewhere it is det(t*1 - m)";
                    self.lexed.notes.add(Topic::Sign, named_at, message);
                }
                let name = self.text[named_at as usize..frame.offset as usize].trim_end();
                self.call(function, name, frame.arguments, named_at)?
            }
        };
        self.values.push(value);
        Ok(())
    }

    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, precedence: u8) -> Parsed<()> {
        while let Some((operator, offset)) = self
            .operators
            .pop_if(|(operator, _)| operator.precedence() >= precedence)
        {
            if let Operator::Apply(function) = operator {
                self.apply(function, offset)?;
                continue;
            }
            let right = self.pop();
            let result = match operator {
                Operator::Negate => self.operation(offset).negate(right)?,
                Operator::Rule(left_side) => self.operation(offset).rule(left_side, right)?,
                _ => {
                    let left = self.pop();
                    let written = &self.text[offset as usize..];
                    if operator != Operator::Dot && starts_with_any(written, &[".*", "./", ".^"]) {
                        self.operation(offset)
                            .on_each_entry(operator, left, right)?
                    } else {
                        self.operation(offset).binary(operator, left, right)?
                    }
                }
            };
            self.values.push(result);
        }
        Ok(())
    }
}
