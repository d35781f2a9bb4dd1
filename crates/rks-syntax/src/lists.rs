//! Lists and matrices, and the outputs that they stand for.

use std::rc::Rc;

use rks_rational::Rational;
use rks_slp::{Algebra, NodeId, Parsed, Scalar, fault, limit};

/// Dropping a list recurses, so its depth is bounded.
const DEEPEST: usize = 32;
/// Named lists can double with every statement.
pub(crate) const MOST_ENTRIES: usize = 10_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Scalar(Scalar),
    List(Rc<List>),
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    Node(NodeId),
    List(Rc<List>),
}

/// Where a system starts to count the entries of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counting {
    FromZero,
    FromOne,
}

/// What `*` and `^` do to a list, in the system whose spelling it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Product {
    /// Square brackets, which many systems have.
    #[default]
    Unknown,
    /// Mathematica and Maxima.
    ByEntries,
    /// SymPy, Sage, PARI, Julia and Macaulay2.
    OfMatrices,
    /// A tuple may be a number with a decimal comma, and a rule is no list at all.
    Refused,
}

/// What the spelling of a list tells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub counting: Option<Counting>,
    pub product: Product,
    /// For a rule, whose one item is its right side: the name on its left.
    pub left_side: Option<u32>,
}

impl Style {
    pub fn new(counting: Option<Counting>, product: Product) -> Self {
        Self {
            counting,
            product,
            left_side: None,
        }
    }
}

/// It is only ever shared, so it cannot change.
#[derive(Debug)]
pub(crate) struct List {
    pub items: Vec<Item>,
    pub style: Style,
    offset: u32,
    /// 1 for a list of expressions, and 2 for a matrix.
    pub depth: usize,
    /// The scalars and lists in it at any depth, and itself.
    size: usize,
}

impl Value {
    pub fn as_constant(&self) -> Option<&Rational> {
        match self {
            Self::Scalar(scalar) => scalar.as_constant(),
            Self::List(_) => None,
        }
    }

    pub fn as_list(&self) -> Option<&Rc<List>> {
        match self {
            Self::Scalar(_) => None,
            Self::List(list) => Some(list),
        }
    }

    pub fn scalar(self, offset: u32) -> Parsed<Scalar> {
        match self {
            Self::Scalar(scalar) => Ok(scalar),
            Self::List(_) => fault(
                offset,
                "a list or a matrix stands where an expression is needed",
            ),
        }
    }

    pub fn item(self, algebra: &mut Algebra, offset: u32) -> Parsed<Item> {
        match self {
            Self::Scalar(scalar) => algebra.node(scalar, offset).map(Item::Node),
            Self::List(list) => Ok(Item::List(list)),
        }
    }
}

impl Item {
    pub fn value(self, algebra: &Algebra) -> Value {
        match self {
            Self::Node(id) => Value::Scalar(algebra.scalar(id)),
            Self::List(list) => Value::List(list),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Node(_) => 1,
            Self::List(list) => list.size,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Node(_) => 0,
            Self::List(list) => list.depth,
        }
    }

    /// The parts that are nested at most `depth` deep, in the order of the text, each with the left side of
    /// the rule that it lies in.
    pub fn parts(&self, depth: usize) -> Vec<(&Self, Option<u32>)> {
        let mut parts = Vec::new();
        let mut stack = vec![(self, None)];
        while let Some((item, left_side)) = stack.pop() {
            match item {
                Self::List(list) if list.depth > depth => {
                    let left_side = list.style.left_side.or(left_side);
                    stack.extend(list.items.iter().rev().map(|item| (item, left_side)));
                }
                _ => parts.push((item, left_side)),
            }
        }
        parts
    }
}

impl List {
    pub fn new(items: Vec<Item>, style: Style, offset: u32) -> Parsed<Rc<Self>> {
        let depth = 1 + items.iter().map(Item::depth).max().unwrap_or(0);
        let size = 1 + items.iter().map(Item::size).sum::<usize>();
        if depth > DEEPEST || size > MOST_ENTRIES {
            return limit(
                offset,
                format!(
                    "this list exceeds the limit of {DEEPEST} levels or {MOST_ENTRIES} entries"
                ),
            );
        }
        Ok(Rc::new(Self {
            items,
            style,
            offset,
            depth,
            size,
        }))
    }

    /// The number of rows, and of entries in the first.
    pub fn shape(&self) -> (usize, usize) {
        let width = self.items.first().map_or(0, |row| row.size() - 1);
        (self.items.len(), width)
    }

    /// The items that are expressions.
    pub fn nodes(&self) -> Vec<NodeId> {
        let node = |item: &Item| match item {
            Item::Node(id) => Some(*id),
            Item::List(_) => None,
        };
        self.items.iter().filter_map(node).collect()
    }

    /// The entries by row, or an error that says that `purpose` needs a matrix.
    pub fn rows(&self, purpose: &str) -> Parsed<Vec<Vec<NodeId>>> {
        if self.depth != 2 {
            let message =
                format!("{purpose} needs a matrix: a list of rows, each a list of expressions");
            return fault(self.offset, message);
        }
        let (_, width) = self.shape();
        let entries = |count: usize| match count {
            1 => "1 entry".into(),
            _ => format!("{count} entries"),
        };
        let mut rows = Vec::new();
        for (number, item) in (1..).zip(&self.items) {
            let Item::List(cells) = item else {
                return fault(
                    self.offset,
                    format!("row {number} of this matrix is not a list"),
                );
            };
            if cells.items.len() != width {
                let found = entries(cells.items.len());
                return fault(
                    cells.offset,
                    format!("row {number} has {found}, but row 1 has {}", entries(width)),
                );
            }
            rows.push(cells.nodes());
        }
        Ok(rows)
    }

    pub fn square_rows(&self, purpose: &str) -> Parsed<Vec<Vec<NodeId>>> {
        let rows = self.rows(purpose)?;
        let (height, width) = self.shape();
        if height != width {
            let message =
                format!("{purpose} needs a square matrix, and this one is {height} by {width}");
            return fault(self.offset, message);
        }
        Ok(rows)
    }

    pub fn determinant(&self, algebra: &mut Algebra) -> Parsed<NodeId> {
        let rows = self.square_rows("a determinant")?;
        Ok(algebra.determinant(&rows, self.offset))
    }

    /// The matrix with these rows.
    pub fn from_rows(rows: Vec<Vec<NodeId>>, style: Style, offset: u32) -> Parsed<Rc<Self>> {
        let row = |row: Vec<NodeId>| Self::from_entries(row, style, offset).map(Item::List);
        let rows = rows.into_iter().map(row).collect::<Parsed<_>>()?;
        Self::new(rows, style, offset)
    }

    pub fn from_entries(entries: Vec<NodeId>, style: Style, offset: u32) -> Parsed<Rc<Self>> {
        Self::new(entries.into_iter().map(Item::Node).collect(), style, offset)
    }
}
