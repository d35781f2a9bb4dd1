//! Definitions, and which statements are results.

use rks_slp::{Algebra, Parsed, fault};
use rustc_hash::FxHashSet;

use crate::commands;
use crate::expression::ExpressionReader;
use crate::lists::{Counting, Item, List, Product, Style, Value};
use crate::matrix_market;
use crate::notes::Topic;
use crate::options::Options;
use crate::premises::{self, Premise};
use crate::results::Results;
use crate::scope::Statement;
use crate::token::{Gap, Lexed, Lexeme, Sign, Token};
use crate::vocabulary::{self, TYPES, lists};

/// The results of a text. It is read again if other square roots give a shorter basis.
pub(crate) fn read(
    text: &str,
    lexed: &Lexed,
    premises: &[Premise],
    options: &Options,
) -> Parsed<Results> {
    let mut reader = ExpressionReader::new(text, lexed, options);
    let mut combinations = statements(&mut reader, premises, options)?;
    if let Some(radicands) = reader.algebra.atoms.radicands.better() {
        reader = ExpressionReader::new(text, lexed, options);
        reader.algebra.atoms.radicands.prefer(&radicands);
        combinations = statements(&mut reader, premises, options)?;
    }
    let mut algebra = reader.algebra;
    let scope = reader.scope;
    let mut results = results(lexed, scope.statements);
    results.extend(combinations);
    if options.purpose.expects_matrices()
        && let Some(matrix) = listed_matrix(lexed, &results, &mut algebra)?
    {
        results = vec![Statement::new(None, matrix, 0)];
    }
    Results::new(lexed, results, algebra, scope.first_uses, options.purpose)
}

/// Reads all of them into the scope, and gives the equations of the combinations.
fn statements<'a>(
    reader: &mut ExpressionReader<'a>,
    premises: &'a [Premise],
    options: &Options,
) -> Parsed<Vec<Statement>> {
    let lexed = reader.lexed;
    premises::read(reader, premises)?;
    let is_maximas = |token: &Token| token.kind == Lexeme::Assign(Sign::Colon);
    reader.is_maxima = lexed.evidence.maxima || lexed.tokens.iter().any(is_maximas);
    let variables = options.variables.iter().flatten();
    let declared: FxHashSet<&String> = variables.chain(&options.unknowns).collect();
    let names = lexed.names.iter();
    let is_declared: Vec<bool> = names.map(|name| declared.contains(name)).collect();
    let mut follows_definition_and_comma = false;
    loop {
        while reader.peek(0).kind == Lexeme::Semicolon {
            reader.position += 1;
        }
        if reader.peek(0).kind == Lexeme::End {
            return premises::combinations(reader, premises);
        }
        let statement = statement(reader, &is_declared)?;
        // After `name = a, b`, the name would not mean what was written.
        if follows_definition_and_comma && statement.target.is_none() {
            return fault(
                statement.offset,
                "a definition takes one expression; put a list in brackets",
            );
        }
        let has_comma = reader.peek(0).kind == Lexeme::Comma;
        reader.position += usize::from(has_comma);
        follows_definition_and_comma = has_comma && statement.target.is_some();
        reader.scope.push(statement)?;
    }
}

/// The one matrix of a Matrix Market file. Its only name is that of the imaginary unit.
pub(crate) fn read_matrix_market(
    text: &str,
    start: usize,
    lexed: &mut Lexed,
    options: &Options,
) -> Parsed<Results> {
    let mut algebra = Algebra::default();
    algebra.imaginary = options.imaginary.as_ref().map(|name| lexed.name(name));
    algebra.atoms.names = lexed.names.len() as u32;
    algebra.zero_tests = options.zero_tests;
    let value = matrix_market::read(text, start, options, &mut algebra, &lexed.notes)?;
    let matrix = Statement::new(None, value, start as u32);
    let first_uses = vec![Some(matrix.offset); lexed.names.len()];
    Results::new(lexed, vec![matrix], algebra, first_uses, options.purpose)
}

/// Reads one statement, up to the token that ends it.
fn statement(reader: &mut ExpressionReader<'_>, is_declared: &[bool]) -> Parsed<Statement> {
    let offset = reader.peek(0).offset;
    let target = target(reader);
    let is_known = |id: u32| is_declared[id as usize] || reader.scope.is_defined(id);
    let rest = &reader.lexed.tokens[reader.position..];
    commands::question(reader.lexed, rest, target.is_some(), &is_known)?;
    reader.scope.sign = target.map(|(_, sign)| sign);
    let value = match reader.read()? {
        Value::Scalar(scalar) => Value::Scalar(reader.algebra.seal(scalar, offset)?),
        list => list,
    };
    let last = reader.lexed.tokens[reader.position - 1];
    let end = reader.peek(0);
    let next = reader.peek(1);
    if end.kind == Lexeme::Comma
        && last.kind.is_number()
        && next.kind.is_number()
        && next.gap == Gap::None
    {
        return fault(
            end.offset,
            "this comma could separate expressions or be part of a number; write a decimal point, or `;`",
        );
    }
    // Without a `;` the text may be from a system whose statements end with their lines.
    if let Some(line) = reader.continued_line
        && end.kind != Lexeme::Semicolon
        && !reader.lexed.evidence.maxima
    {
        let message =
            "this line is read as continuing the one before; end separate expressions with `;`";
        reader.lexed.notes.add(Topic::ContinuedLine, line, message);
    }
    Ok(Statement::new(target, value, offset))
}

/// Takes `name =` if the statement begins so.
fn target(reader: &mut ExpressionReader<'_>) -> Option<(u32, Sign)> {
    let lexed = reader.lexed;
    let spelling = |id: u32| lexed.names[id as usize].as_str();
    match [0, 1, 2].map(|ahead| reader.peek(ahead).kind) {
        [Lexeme::Name(id), Lexeme::Assign(sign), _] => {
            reader.position += 2;
            Some((id, sign))
        }
        [Lexeme::Name(word), Lexeme::Name(id), Lexeme::Assign(sign)]
            if lists(TYPES, spelling(word)) =>
        {
            reader.position += 3;
            Some((id, sign))
        }
        _ => None,
    }
}

/// The unnamed statements or, if there are none, the definitions that nothing uses.
fn results(lexed: &Lexed, mut statements: Vec<Statement>) -> Vec<Statement> {
    statements.retain(|statement| !statement.is_used);
    if statements
        .iter()
        .any(|statement| statement.target.is_none())
    {
        for statement in statements.extract_if(.., |statement| statement.target.is_some()) {
            let name = name(lexed, &statement);
            let message = format_args!(
                "`{name}` is not used, and is no result since there are unnamed statements"
            );
            lexed.notes.add(Topic::Unused, statement.offset, message);
        }
    }
    let is_number = |statement: &Statement| statement.value.as_constant().is_some();
    if !statements.iter().all(is_number)
        && let Some(number) = statements
            .iter()
            .find(|statement| is_number(statement) && vocabulary::is_word(name(lexed, statement)))
    {
        let message = format!(
            "`{}` is read as a result, not as a setting, since nothing uses it",
            name(lexed, number)
        );
        lexed.notes.add(Topic::Setting, number.offset, message);
    }
    statements
}

fn name<'a>(lexed: &'a Lexed, statement: &Statement) -> &'a str {
    statement
        .target
        .map_or("", |(id, _)| &lexed.names[id as usize])
}

/// The matrix that Singular lists entry by entry, as `m[1,1]=…`, `m[1,2]=…` and so on.
fn listed_matrix(
    lexed: &Lexed,
    statements: &[Statement],
    algebra: &mut Algebra,
) -> Parsed<Option<Value>> {
    let size = statements.len().isqrt();
    let first = statements.first().map_or("", |first| name(lexed, first));
    let Some(head) = first.strip_suffix("[1,1]") else {
        return Ok(None);
    };
    let is_in_place = |(place, statement): (usize, &Statement)| {
        name(lexed, statement) == format!("{head}[{},{}]", place / size + 1, place % size + 1)
    };
    if size * size != statements.len() || !statements.iter().enumerate().all(is_in_place) {
        return Ok(None);
    }
    let style = Style::new(Some(Counting::FromOne), Product::Unknown);
    let mut rows = Vec::new();
    for row in statements.chunks(size) {
        let item = |entry: &Statement| entry.value.clone().item(algebra, entry.offset);
        let entries = row.iter().map(item).collect::<Parsed<_>>()?;
        rows.push(Item::List(List::new(entries, style, row[0].offset)?));
    }
    Ok(Some(Value::List(List::new(rows, style, 0)?)))
}
