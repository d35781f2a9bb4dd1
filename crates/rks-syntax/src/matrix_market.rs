//! Matrix Market files: coordinate and array; general, symmetric, skew-symmetric and Hermitian; pattern.

use std::collections::BTreeMap;

use rks_rational::Rational;
use rks_slp::{Algebra, Matrix, Node, Parsed, Scalar, fault, limit};

use crate::cursor::offset_in;
use crate::lists::{List, MOST_ENTRIES, Product, Style, Value};
use crate::matrices::check_size;
use crate::notes::{Notes, Topic};
use crate::number;
use crate::options::{Options, Purpose};

const BANNER: &str = "%%MatrixMarket";

/// Whether `text` begins with the format's banner.
pub(crate) fn begins(text: &str) -> bool {
    let start = text.trim_start().get(..BANNER.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

/// The real and the imaginary part of each entry that is given, by row and column.
type Entries = BTreeMap<(usize, usize), [Rational; 2]>;

struct File<'a> {
    text: &'a str,
    has_coordinates: bool,
    /// The numbers in an entry: none in a pattern, and two if it is complex.
    numbers: usize,
    symmetry: Symmetry,
}

/// The matrix, or its determinant if that is the purpose. `algebra` has the name of any imaginary unit.
pub(crate) fn read(
    text: &str,
    start: usize,
    options: &Options,
    algebra: &mut Algebra,
    notes: &Notes,
) -> Parsed<Value> {
    let lines = text[start..].split(['\n', '\r']).map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty());
    let banner = lines.next().unwrap_or_default();
    let offset = offset_in(text, banner);
    let Some(file) = File::new(text, banner) else {
        let message =
            "a Matrix Market banner is like `%%MatrixMarket matrix coordinate integer general`";
        return fault(offset, message);
    };
    if matches!(options.purpose, Purpose::Equations | Purpose::Combinations) {
        return fault(
            offset,
            "a Matrix Market file holds a matrix, and no unknowns",
        );
    }
    if file.numbers == 2 && algebra.imaginary.is_none() {
        return fault(
            offset,
            "this matrix is complex; declare the imaginary unit `I`",
        );
    }
    let ([height, width], entries) =
        file.entries(lines.filter(|line| !line.starts_with('%')), notes)?;
    let mut nodes = Vec::with_capacity(entries.len());
    for ((row, column), [real, imaginary]) in entries {
        let mut value = Scalar::constant(real);
        if let Some(unit) = algebra.imaginary.filter(|_| !imaginary.is_zero()) {
            let part = algebra.mul(Scalar::constant(imaginary), Scalar::variable(unit), offset)?;
            value = algebra.add(value, part, false, offset)?;
        }
        let node = algebra.node(value, offset)?;
        nodes.extend((!algebra.is_zero(node)).then_some((row as u32, column as u32, node)));
    }
    // A determinant needs no list, which for a sparse matrix is mostly zeros.
    if options.purpose == Purpose::Determinants && height == width {
        let matrix = Matrix {
            size: height as u32,
            entries: nodes,
        };
        let node = algebra.graph.add(Node::Det(Box::new(matrix)), offset);
        return Ok(Value::Scalar(Scalar::Node(node)));
    }
    check_size(height, width, offset)?;
    let mut rows = vec![vec![algebra.integer(0, offset)?; width]; height];
    for (row, column, node) in nodes {
        rows[row as usize][column as usize] = node;
    }
    List::from_rows(rows, Style::new(None, Product::OfMatrices), offset).map(Value::List)
}

impl<'a> File<'a> {
    fn new(text: &'a str, banner: &str) -> Option<Self> {
        let lower = banner.to_ascii_lowercase();
        let words: Vec<_> = lower.split_whitespace().collect();
        let [_, "matrix", layout, field, symmetry] = words[..] else {
            return None;
        };
        let numbers = match (layout, field) {
            ("coordinate", "pattern") => 0,
            ("coordinate" | "array", "integer" | "real" | "double") => 1,
            ("coordinate" | "array", "complex") => 2,
            _ => return None,
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            "hermitian" => Symmetry::Hermitian,
            _ => return None,
        };
        Some(Self {
            text,
            has_coordinates: layout == "coordinate",
            numbers,
            symmetry,
        })
    }

    fn offset(&self, part: &str) -> u32 {
        offset_in(self.text, part)
    }

    /// The shape and the entries, from the lines after the banner.
    fn entries(
        &self,
        mut lines: impl Iterator<Item = &'a str>,
        notes: &Notes,
    ) -> Parsed<([usize; 2], Entries)> {
        let end = &self.text[self.text.trim_end().len()..];
        let head = lines.next().unwrap_or(end);
        let offset = self.offset(head);
        let words = head.split_whitespace();
        let sizes: Option<Vec<usize>> = words.map(|word| word.parse().ok()).collect();
        let (shape, stated) = match (sizes.as_deref(), self.has_coordinates) {
            (Some(&[height, width, count]), true) if height.min(width) > 0 => {
                ([height, width], Some(count))
            }
            (Some(&[height, width]), false) if height.min(width) > 0 => ([height, width], None),
            (_, true) => {
                return fault(
                    offset,
                    "expected the numbers of rows, columns and entries here",
                );
            }
            (_, false) => return fault(offset, "expected the numbers of rows and columns here"),
        };
        let [height, width] = shape;
        if height.max(width) > MOST_ENTRIES {
            return limit(
                offset,
                format!("this matrix exceeds the limit of {MOST_ENTRIES} rows or columns"),
            );
        }
        if self.symmetry != Symmetry::General && height != width {
            return fault(offset, "only a square matrix can have a symmetry");
        }
        // An array lists its columns, each from the diagonal down if the rest is a mirror image.
        let first_row = |column: usize| match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Skew => column + 1,
            _ => column,
        };
        let mut places =
            (0..width).flat_map(|column| (first_row(column)..height).map(move |row| (row, column)));
        let count =
            stated.unwrap_or_else(|| (0..width).map(|column| height - first_row(column)).sum());

        let mut entries = Entries::new();
        let mut mirrored = Entries::new();
        for read in 0..count {
            let Some(line) = lines.next() else {
                let message =
                    format!("the file is truncated: it has {read} of its {count} entries");
                return fault(self.offset(end), message);
            };
            let offset = self.offset(line);
            let (place, value) = self.entry(line, shape, &mut places)?;
            if let Some(image) = self.mirror(place, &value, offset)? {
                add(&mut mirrored, (place.1, place.0), image);
            }
            if mirrored.contains_key(&place) {
                return fault(
                    offset,
                    "this entry's mirror image is given too; keep one triangle, or call the matrix `general`",
                );
            }
            if !add(&mut entries, place, value) {
                notes.add(
                    Topic::List,
                    offset,
                    "this entry is given again, and its values are added",
                );
            }
        }
        if let Some(line) = lines.next() {
            return fault(
                self.offset(line),
                format!("the file has more than the {count} entries that it states"),
            );
        }
        entries.append(&mut mirrored);
        Ok((shape, entries))
    }

    fn entry(
        &self,
        line: &str,
        [height, width]: [usize; 2],
        places: &mut impl Iterator<Item = (usize, usize)>,
    ) -> Parsed<((usize, usize), [Rational; 2])> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let expected = 2 * usize::from(self.has_coordinates) + self.numbers;
        if words.len() != expected {
            let found = words.len();
            let message = format!("this line has {found} numbers, and an entry has {expected}");
            return fault(self.offset(line), message);
        }
        let (indices, numbers) = words.split_at(expected - self.numbers);
        let index = |word: &str, len: usize| match word.parse::<usize>() {
            Ok(index @ 1..) if index <= len => Ok(index - 1),
            _ => fault(
                self.offset(word),
                format!("this index must lie between 1 and {len}"),
            ),
        };
        let place = match indices {
            [row, column] => (index(row, height)?, index(column, width)?),
            _ => places.next().expect("the entries were counted"),
        };
        let mut value = [Rational::ONE, Rational::ZERO];
        for (part, word) in value.iter_mut().zip(numbers) {
            *part = number::decimal(word, self.offset(word))?;
        }
        Ok((place, value))
    }

    /// The entry across the diagonal, if the symmetry implies one.
    fn mirror(
        &self,
        (row, column): (usize, usize),
        value: &[Rational; 2],
        offset: u32,
    ) -> Parsed<Option<[Rational; 2]>> {
        let [real, imaginary] = value;
        let image = match self.symmetry {
            Symmetry::General => return Ok(None),
            Symmetry::Symmetric => value.clone(),
            Symmetry::Skew => [-real, -imaginary],
            Symmetry::Hermitian => [real.clone(), -imaginary],
        };
        if row == column && image != *value {
            return fault(
                offset,
                "this entry on the diagonal contradicts the matrix's symmetry",
            );
        }
        Ok((row != column).then_some(image))
    }
}

/// False if the place had a value already.
fn add(entries: &mut Entries, place: (usize, usize), value: [Rational; 2]) -> bool {
    let known = entries.len();
    entries
        .entry(place)
        .and_modify(|sum| *sum = [&sum[0] + &value[0], &sum[1] + &value[1]])
        .or_insert(value);
    entries.len() > known
}
