//! Long expressions in the notation that all systems share, read without tokens.
//!
//! A *plain* expression has only integers, ASCII names without indices, round brackets, `+ - * /` and
//! integer powers, and nothing that would get a note. The lexer makes one token of it, and it is then read
//! straight from the text. That is several times faster, and takes a fraction of the memory.

mod level;
mod monomials;
mod recent;
mod scan;

pub(crate) use scan::scan;

use rks_rational::Rational;
use rks_slp::{Algebra, Node, NodeId, Parsed, Scalar};

use crate::number;
use crate::scope::Scope;
use level::Level;
use monomials::MonomialReader;
use scan::{WORD_DIGITS, continues_word, is_blank, power_at, run, small_number};

/// From this depth of brackets on, what waits outside them is kept as nodes, which are smaller.
const SHALLOW: usize = 64;

pub(crate) struct PlainReader<'a, 'b> {
    /// The text up to the end of the expression.
    text: &'a str,
    algebra: &'a mut Algebra,
    scope: &'a mut Scope<'b>,
    monomials: MonomialReader<'a>,
    /// The first sign outside all brackets that begins a line.
    pub continued_line: Option<u32>,
}

impl<'a, 'b> PlainReader<'a, 'b> {
    pub fn new(text: &'a str, algebra: &'a mut Algebra, scope: &'a mut Scope<'b>) -> Self {
        Self {
            text,
            algebra,
            monomials: MonomialReader::new(text, scope.lexed),
            scope,
            continued_line: None,
        }
    }

    /// The value of the text from `start` on, which [`scan()`] has found plain.
    pub fn read(&mut self, start: usize) -> Parsed<Scalar> {
        let bytes = self.text.as_bytes();
        let mut level = Level::at(start as u32);
        let mut shallow = Vec::new();
        let mut deep: Vec<Level<NodeId>> = Vec::new();
        let mut wants_operand = true;
        let mut place = start;
        while let Some(&byte) = bytes.get(place) {
            let start = place;
            let offset = start as u32;
            place += 1;
            match byte {
                _ if is_blank(byte) => continue,
                b'+' | b'-' => {
                    if !wants_operand {
                        level.end_term(self.algebra)?;
                        level.sum_offset = offset;
                        if shallow.is_empty() {
                            self.note_continued_line(start);
                        }
                    }
                    level.is_negative ^= byte == b'-';
                }
                b'*' | b'/' => {
                    level.divides = byte == b'/';
                    level.product_offset = offset;
                }
                b'(' if let Some((terms, end)) =
                    self.monomials
                        .short_factor(start, level.product.is_some(), self.scope) =>
                {
                    let node = self.algebra.graph.add(Node::Terms(terms), offset);
                    place = self.multiply(&mut level, Scalar::Node(node), end)?;
                    wants_operand = false;
                    continue;
                }
                b'(' if shallow.len() < SHALLOW => {
                    shallow.push(std::mem::replace(&mut level, Level::at(offset)));
                }
                b'(' => {
                    deep.push(level.take_as_nodes(self.algebra, offset)?);
                    level = Level::at(offset);
                }
                b')' => {
                    let inner = level.total(self.algebra)?;
                    level = match deep.pop() {
                        Some(outer) => outer.into(),
                        None => shallow.pop().expect("the brackets match"),
                    };
                    // The graph grows as these go, and can have their memory.
                    if deep.len() < deep.capacity() / 8 * 7 && deep.len() > SHALLOW {
                        deep.shrink_to(deep.len() + deep.len() / 16);
                    }
                    place = self.multiply(&mut level, inner, place)?;
                }
                _ if let Some(end) = level
                    .extend_monomial(|term| self.monomials.factors(start, term, self.scope)) =>
                {
                    place = end
                }
                _ => {
                    let (operand, end) = self.operand(start)?;
                    place = self.multiply(&mut level, operand, end)?;
                }
            }
            wants_operand = matches!(byte, b'+' | b'-' | b'*' | b'/' | b'(');
        }
        level.total(self.algebra)
    }

    /// The number or the name at `start`, and its end.
    fn operand(&mut self, start: usize) -> Parsed<(Scalar, usize)> {
        let bytes = self.text.as_bytes();
        if bytes[start].is_ascii_digit() {
            let end = run(bytes, start, |byte| byte.is_ascii_digit());
            return Ok((Scalar::constant(integer(&bytes[start..end])), end));
        }
        let end = run(bytes, start, continues_word);
        let id = self.monomials.name(start..end);
        let value = self.scope.resolve(id, start as u32, self.algebra)?;
        Ok((value.scalar(start as u32)?, end))
    }

    /// Multiplies by an operand that ends at `end`, with any power. It gives the place after that.
    #[inline(always)]
    fn multiply(
        &mut self,
        level: &mut Level<Scalar>,
        operand: Scalar,
        end: usize,
    ) -> Parsed<usize> {
        let Some((power, sign, end)) = power_at(self.text.as_bytes(), end) else {
            level.multiply(operand, self.algebra)?;
            return Ok(end);
        };
        let power = self
            .algebra
            .pow(operand, Scalar::constant(power.into()), sign)?;
        level.multiply(power, self.algebra)?;
        Ok(end)
    }

    fn note_continued_line(&mut self, sign: usize) {
        let before = self.text.as_bytes()[..sign].iter().rev();
        let mut blanks = before.take_while(|&&byte| is_blank(byte));
        if blanks.any(|byte| matches!(byte, b'\n' | b'\r')) {
            self.continued_line.get_or_insert(sign as u32);
        }
    }
}

fn integer(digits: &[u8]) -> Rational {
    if digits.len() <= WORD_DIGITS {
        return small_number(digits).into();
    }
    let values: Vec<_> = digits.iter().map(|digit| digit - b'0').collect();
    number::scaled(&values, 0)
}
