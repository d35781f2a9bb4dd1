//! What the results of a text stand for, by its purpose.

use rks_slp::{Algebra, GraphBuilder, Node, NodeId, Parsed, ZeroTests, fault, limit};

use crate::lists::{Item, MOST_ENTRIES};
use crate::matrices::{Matrices, check_size};
use crate::notes::Topic;
use crate::options::Purpose;
use crate::related::Related;
use crate::scope::Statement;
use crate::token::Lexed;

pub(crate) struct Results {
    pub graph: GraphBuilder,
    pub outputs: Vec<NodeId>,
    /// For each output, the name that it is defined with, or the left side of its rule.
    pub names: Vec<Option<String>>,
    /// For each output, where it begins.
    pub offsets: Vec<u32>,
    /// For each name, where it is first used as a variable.
    pub first_uses: Vec<Option<u32>>,
    /// The rows and columns of an echelon form or a basis.
    pub shape: Option<[usize; 2]>,
    pub related: Related,
    pub zero_tests: ZeroTests,
}

impl Results {
    pub fn new(
        lexed: &Lexed,
        results: Vec<Statement>,
        mut algebra: Algebra,
        mut first_uses: Vec<Option<u32>>,
        purpose: Purpose,
    ) -> Parsed<Self> {
        let mut outputs = Vec::new();
        let mut names = Vec::new();
        let mut offsets = Vec::new();
        let mut shape = None;
        for result in results {
            let offset = result.offset;
            let item = result.value.item(&mut algebra, offset)?;
            if outputs.len() + item.size() > MOST_ENTRIES {
                return limit(
                    offset,
                    format!("the results exceed the limit of {MOST_ENTRIES} entries"),
                );
            }
            let is_named = matches!(item, Item::Node(_)) && purpose != Purpose::Combinations;
            let name = result.target.filter(|_| is_named).map(|(id, _)| id);
            for (part, left_side) in item.parts(if purpose.expects_matrices() { 2 } else { 0 }) {
                let matrices = Matrices::at(&mut algebra, offset);
                outputs.extend(outputs_of(part, purpose, matrices, lexed, &mut shape)?);
                let name = left_side.or(name).map(|id| &lexed.names[id as usize]);
                names.resize(outputs.len(), name.cloned());
                offsets.resize(outputs.len(), offset);
            }
        }
        if outputs.is_empty() && shape.is_none() {
            return fault(0, "the input is empty: it has no expression");
        }
        Ok(Self {
            related: Related::new(&algebra, &outputs, &mut first_uses),
            zero_tests: algebra.zero_tests,
            graph: algebra.graph,
            outputs,
            names,
            offsets,
            first_uses,
            shape,
        })
    }
}

/// What an expression or a matrix among the results stands for.
fn outputs_of(
    part: &Item,
    purpose: Purpose,
    mut matrices: Matrices<'_>,
    lexed: &Lexed,
    shape: &mut Option<[usize; 2]>,
) -> Parsed<Vec<NodeId>> {
    let offset = matrices.offset;
    let subject = match purpose {
        Purpose::Inverses => "an inverse",
        Purpose::Ranks => "a rank",
        Purpose::EchelonForm => "an echelon form",
        Purpose::NullSpace => "a null space",
        _ => "a determinant",
    };
    let matrix = match part {
        Item::List(matrix) => matrix,
        &Item::Node(id) => {
            let is_determinant = purpose == Purpose::Determinants
                && matches!(matrices.algebra.graph.get(id), Node::Det(_));
            return match is_determinant || !purpose.expects_matrices() {
                true => Ok(vec![id]),
                false => fault(
                    offset,
                    format!("{subject} needs a matrix, and this is a single expression"),
                ),
            };
        }
    };
    match purpose {
        Purpose::Inverses => Ok(matrices.inverse(matrix)?.rows(subject)?.concat()),
        Purpose::Ranks => {
            let rank = matrices.algebra.rank(&matrix.rows(subject)?, offset)?;
            Ok(vec![matrices.algebra.integer(rank as i64, offset)?])
        }
        Purpose::MaximalMinors => {
            let (minor, profile) = matrices
                .algebra
                .maximal_minor(&matrix.rows(subject)?, offset)?;
            let message = match &profile.rows[..] {
                [] => "the matrix is zero, and the minor without rows is 1".into(),
                rows => format!(
                    "the minor has the rows {} and the columns {}, counted from 1",
                    ranges(rows),
                    ranges(&profile.columns)
                ),
            };
            lexed.notes.add(Topic::Minor, offset, message);
            Ok(vec![minor])
        }
        Purpose::EchelonForm | Purpose::NullSpace if shape.is_some() => fault(
            offset,
            format!("{subject} takes one matrix, and this is a second"),
        ),
        Purpose::EchelonForm | Purpose::NullSpace => {
            let rows = matrix.rows(subject)?;
            let width = rows[0].len();
            let rows = if purpose == Purpose::NullSpace {
                check_size(width.saturating_sub(rows.len()), width, offset)?;
                matrices.algebra.null_space(&rows, offset)?
            } else {
                matrices.algebra.echelon_form(&rows, offset)?
            };
            *shape = Some([rows.len(), width]);
            Ok(rows.concat())
        }
        _ => Ok(vec![matrix.determinant(matrices.algebra)?]),
    }
}

/// Ascending places, counted from 1, as in `1-4, 7`.
fn ranges(places: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let runs: Vec<_> = places.chunk_by(|a, b| a + 1 == *b).map(range).collect();
    runs.join(", ")
}
