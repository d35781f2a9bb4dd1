//! What the operators do to expressions, lists and matrices.

use std::rc::Rc;

use rks_rational::Rational;
use rks_slp::{Algebra, Elementary, Parsed, Scalar, fault};

use crate::lists::{Item, List, Product, Style, Value};
use crate::matrices::Matrices;
use crate::notes::Topic;
use crate::token::{Function, Lexed};
use crate::vocabulary::{EULER, lists};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// The difference of the two sides.
    Equal,
    /// A rule with this name on its left.
    Rule(u32),
    Add,
    Sub,
    Mul,
    Div,
    Ratio,
    Dot,
    /// MATLAB's `A\b`.
    Solve,
    Negate,
    /// Macaulay2's `det M`.
    Apply(Function),
    Pow,
    /// An open bracket, which no operator reaches across.
    Barrier,
}

impl Operator {
    pub fn precedence(self) -> u8 {
        match self {
            Self::Barrier => 0,
            Self::Equal | Self::Rule(_) => 1,
            Self::Add | Self::Sub => 2,
            Self::Mul | Self::Div | Self::Solve => 3,
            Self::Ratio => 4,
            Self::Dot => 5,
            Self::Negate | Self::Apply(_) => 6,
            Self::Pow => 7,
        }
    }
}

/// One use of an operator, at `offset`.
pub(crate) struct Operation<'a> {
    pub algebra: &'a mut Algebra,
    pub lexed: &'a Lexed,
    pub offset: u32,
}

impl Operation<'_> {
    pub fn negate(&mut self, value: Value) -> Parsed<Value> {
        match value {
            Value::Scalar(scalar) => self.algebra.negate(scalar, self.offset).map(Value::Scalar),
            list => {
                let minus_one = Value::Scalar(Scalar::constant((-1).into()));
                self.binary(Operator::Mul, minus_one, list)
            }
        }
    }

    pub fn rule(&mut self, left_side: u32, value: Value) -> Parsed<Value> {
        let right_side = self.algebra.node(value.scalar(self.offset)?, self.offset)?;
        let mut style = Style::new(None, Product::Refused);
        style.left_side = Some(left_side);
        List::from_entries(vec![right_side], style, self.offset).map(Value::List)
    }

    pub fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Parsed<Value> {
        match (left, right) {
            (Value::Scalar(left), Value::Scalar(right)) => {
                self.of_scalars(operator, left, right).map(Value::Scalar)
            }
            (left, right) => self.of_lists(operator, left, right),
        }
    }

    fn of_scalars(&mut self, operator: Operator, left: Scalar, right: Scalar) -> Parsed<Scalar> {
        if operator == Operator::Pow
            && let Some(power) = self.exponential(&left, &right)?
        {
            return Ok(power);
        }
        let algebra = &mut *self.algebra;
        let offset = self.offset;
        match operator {
            Operator::Pow => algebra.pow(left, right, offset),
            Operator::Mul => algebra.mul(left, right, offset),
            Operator::Div | Operator::Ratio => algebra.div(left, right, offset),
            Operator::Solve => self.of_scalars(Operator::Div, right, left),
            Operator::Dot => fault(
                offset,
                "a dot multiplies lists and matrices; for expressions write `*`",
            ),
            _ => algebra.add(left, right, operator != Operator::Add, offset),
        }
    }

    /// Mathematica's `E^t` and Sage's `e^t`, if the power is that.
    fn exponential(&mut self, base: &Scalar, exponent: &Scalar) -> Parsed<Option<Scalar>> {
        let offset = self.offset;
        let Scalar::Term(base) = base else {
            return Ok(None);
        };
        let is_euler = |id: u32| {
            self.lexed
                .names
                .get_index(id as usize)
                .is_some_and(|name| lists(EULER, name))
        };
        let id = match base.powers[..] {
            [(id, 1)] if base.coefficient == Rational::ONE && is_euler(id) => id,
            _ => return Ok(None),
        };
        let exponent = self.algebra.seal(exponent.clone(), offset)?;
        if exponent.as_constant().is_some() && self.lexed.names[id as usize] != "%e" {
            return Ok(None);
        }
        if self.lexed.names[id as usize] == "e" {
            self.lexed.notes.add(
                Topic::Power,
                offset,
                "this power of `e` is read as the exponential function",
            );
        }
        self.algebra.eliminated.push(id);
        if !self.algebra.atoms.bases.contains(&id) {
            self.algebra.atoms.bases.push(id);
        }
        self.algebra
            .elementary(Elementary::Exp, exponent, offset)
            .map(Some)
    }

    /// At least one operand is a list.
    fn of_lists(&mut self, operator: Operator, left: Value, right: Value) -> Parsed<Value> {
        let offset = self.offset;
        let lists = [&left, &right].into_iter().filter_map(Value::as_list);
        let products: Vec<Product> = lists.map(|list| list.style.product).collect();
        if products.contains(&Product::Refused) {
            return fault(
                offset,
                "arithmetic on a tuple or a rule is not supported; a number needs a decimal point",
            );
        }
        let known = products
            .iter()
            .find(|&&product| product != Product::Unknown);
        let product = known.copied().unwrap_or_default();
        let are_both = products.len() == 2;
        let is_zero = |value: &Value| value.as_constant().is_some_and(|number| number.is_zero());
        let mut matrices = Matrices::at(self.algebra, offset);
        match (operator, &left, &right) {
            (Operator::Dot, Value::List(a), Value::List(b)) => return matrices.product(a, b),
            (Operator::Solve, Value::List(a), Value::List(b)) => {
                return matrices.linear_solve(a, b);
            }
            (Operator::Mul, Value::List(a), Value::List(b)) if product == Product::OfMatrices => {
                return matrices.product(a, b);
            }
            (Operator::Pow, Value::List(matrix), Value::Scalar(exponent))
                if product == Product::OfMatrices =>
            {
                return matrices.power(matrix, exponent.clone());
            }
            (Operator::Mul, Value::List(_), Value::List(_))
            | (Operator::Pow, Value::List(_), Value::Scalar(_)) => {
                if product == Product::Unknown {
                    return fault(
                        offset,
                        "this could act on each entry or on the matrices; write `.`, `MatrixPower` or `Matrix(…)`",
                    );
                }
                self.lexed.notes.add(Topic::List, offset, "this acts on each entry, as in Mathematica and Maxima; the product of matrices is `.`");
            }
            (Operator::Equal, ..) if are_both || is_zero(&left) || is_zero(&right) => {}
            (Operator::Add | Operator::Sub, ..) if are_both => {}
            (Operator::Mul, ..) | (Operator::Div | Operator::Ratio, _, Value::Scalar(_)) => {}
            _ => {
                return fault(
                    offset,
                    "this arithmetic on a list or a matrix is not supported",
                );
            }
        }
        if product == Product::Unknown && matches!(operator, Operator::Add | Operator::Mul) {
            self.lexed.notes.add(
                Topic::List,
                offset,
                "this acts on each entry, and does not join or repeat lists as in Python",
            );
        }
        self.on_each_entry(operator, left, right)
    }

    pub fn on_each_entry(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Parsed<Value> {
        let left = left.item(self.algebra, self.offset)?;
        let right = right.item(self.algebra, self.offset)?;
        let result = self.by_entries(operator, &left, &right)?;
        Ok(result.value(self.algebra))
    }

    /// An expression goes with every entry of a list.
    fn by_entries(&mut self, operator: Operator, left: &Item, right: &Item) -> Parsed<Item> {
        let list: &Rc<List> = match (left, right) {
            (&Item::Node(a), &Item::Node(b)) => {
                let result =
                    self.of_scalars(operator, self.algebra.scalar(a), self.algebra.scalar(b))?;
                return self.algebra.node(result, self.offset).map(Item::Node);
            }
            (Item::List(a), Item::List(b))
                if a.items.len() != b.items.len() || a.depth != b.depth =>
            {
                return fault(self.offset, "these lists differ in their shape");
            }
            (Item::List(list), _) | (_, Item::List(list)) => list,
        };
        let at = |item: &Item, place: usize| match item {
            Item::List(list) => list.items[place].clone(),
            Item::Node(_) => item.clone(),
        };
        let items = (0..list.items.len())
            .map(|place| self.by_entries(operator, &at(left, place), &at(right, place)));
        List::new(items.collect::<Parsed<_>>()?, list.style, self.offset).map(Item::List)
    }
}
