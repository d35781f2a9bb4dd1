//! Ordinary text: the passes over its tokens, in order.

use std::ops::Range;

use rks_slp::{Fault, Graph, Parsed, Relations, ZeroTests};

use crate::forms::{self, Forms};
use crate::notes::Notes;
use crate::options::{Options, Purpose};
use crate::results::Results;
use crate::token::Lexed;
use crate::{
    colons, equations, framing, labels, lexer, matrix_market, premises, radix, settings,
    short_monomials, statements, tables, variables,
};

/// A title, a subtitle and a line of units.
const MOST_TITLE_LINES: usize = 3;
/// The bytes of the shortest expression that is read as a plain one.
const LEAST_PLAIN: usize = 64;

/// What a text stands for.
#[derive(Debug)]
pub struct Text {
    /// Its outputs are the results, or the coefficients of the `forms` if there are unknowns.
    pub graph: Graph,
    /// The names of the graph's variables.
    pub variables: Vec<String>,
    /// For each output, the name that it is defined with.
    pub names: Vec<Option<String>>,
    /// What was read in one of several possible ways.
    pub notes: Vec<Fault>,
    /// The equations or combinations.
    pub forms: Forms,
    /// Those among the variables.
    pub relations: Relations,
    /// The rows and columns of an echelon form or a basis.
    pub shape: Option<[usize; 2]>,
    /// What its ranks have cost.
    pub zero_tests: ZeroTests,
}

/// A fence or a title is looked for only in text that cannot be read as it stands.
pub(crate) fn parse(text: &str, options: &Options) -> Parsed<Text> {
    let mut range = 0..text.len();
    let notes = Notes::default();
    let attempt = |range: &Range<usize>| parse_range(text, range.clone(), options, notes.clone());
    let mut outcome = attempt(&range);
    if outcome.is_err()
        && let Some(inside) = framing::fenced(text, &notes)?
    {
        range = inside;
        outcome = attempt(&range);
    }
    for _ in 0..MOST_TITLE_LINES {
        if outcome.is_err()
            && options.purpose.expects_matrices()
            && let Some(below) = framing::below_title(text, range.clone(), &notes)
        {
            range = below;
            outcome = attempt(&range);
        }
    }
    outcome
}

/// Plain expressions are read by the short way. If anything is amiss, the tokens say what.
fn parse_range(text: &str, range: Range<usize>, options: &Options, notes: Notes) -> Parsed<Text> {
    let text = &text[..range.end];
    if matrix_market::begins(&text[range.start..]) {
        let mut lexed = Lexed {
            notes,
            ..Lexed::default()
        };
        let read = statements::read_matrix_market(text, range.start, &mut lexed, options)?;
        return finish(read, lexed, options);
    }
    let may_be_plain = matches!(options.purpose, Purpose::Values | Purpose::Combinations);
    let least_plain = may_be_plain.then_some(LEAST_PLAIN);
    parse_with(text, range.start, options, least_plain, notes)
}

fn parse_with(
    text: &str,
    start: usize,
    options: &Options,
    least_plain: Option<usize>,
    notes: Notes,
) -> Parsed<Text> {
    let lexed = lexer::lex(text, start, options, least_plain, notes.clone())?;
    let evidence = lexed.evidence;
    if !evidence.plain {
        return parse_tokens(text, lexed, options);
    }
    // In these texts some plain expressions get notes.
    let is_doubtful = evidence.singular
        || evidence.table
        || short_monomials::has_joined_names(&lexed)
        || settings::may_have(&lexed);
    let outcome = (!is_doubtful).then(|| parse_tokens(text, lexed, options));
    match outcome {
        Some(Ok(parsed)) => Ok(parsed),
        _ => parse_with(text, start, options, None, notes),
    }
}

fn parse_tokens(text: &str, mut lexed: Lexed, options: &Options) -> Parsed<Text> {
    let variables = options.variables.as_deref();
    let declared = [variables.unwrap_or_default(), &options.unknowns].concat();
    let has_equations = options.purpose == Purpose::Equations;
    radix::join(text, &mut lexed, &declared)?;
    if !options.purpose.expects_matrices() {
        let families = options.families(&lexed.names);
        let is_unknown = |id: u32| families[id as usize].is_some();
        labels::skip(text, &mut lexed, has_equations.then_some(&is_unknown))?;
    }
    colons::settle(&mut lexed, has_equations)?;
    settings::skip(&mut lexed)?;
    match variables {
        Some(_) => short_monomials::expand(&mut lexed, &declared)?,
        None => short_monomials::question(&lexed)?,
    }
    let families = options.families(&lexed.names);
    if has_equations {
        equations::settle(&mut lexed, &families);
    }
    let is_table_expected = options.purpose.expects_matrices() || lexed.evidence.table;
    lexed.tokens = tables::bracket(&mut lexed, is_table_expected)?;
    // The root of a negative number may need the unit where the text does not name it.
    if let Some(unit) = &options.imaginary {
        lexed.name(unit);
    }
    let premises = premises::lex(&mut lexed, options)?;
    let read = statements::read(text, &lexed, &premises, options)?;
    finish(read, lexed, options)
}

/// Orders the variables, and takes the unknowns' coefficients apart.
fn finish(mut read: Results, mut lexed: Lexed, options: &Options) -> Parsed<Text> {
    read.related.name(&mut lexed, &mut read.first_uses)?;
    let lexed = &lexed;
    let families = &options.families(&lexed.names);
    let mut forms = Forms::default();
    if matches!(options.purpose, Purpose::Equations | Purpose::Combinations) {
        (read, forms) = forms::split(read, lexed, families, options)?;
    }
    let (variables, order) = variables::order(lexed, &read.first_uses, families, options)?;
    let graph = read.graph.into_graph(read.outputs, 0);
    Ok(Text {
        relations: read.related.ordered(
            lexed,
            &read.first_uses,
            families,
            &order,
            variables.len(),
        )?,
        shape: read.shape,
        zero_tests: read.zero_tests,
        graph: graph.renamed(&|name| order[name as usize], variables.len()),
        variables,
        names: read.names,
        notes: lexed.notes.take(),
        forms,
    })
}

#[cfg(test)]
mod tests {
    use rks_field::{Field, Rng, WordField};

    use super::*;
    use crate::plain;

    /// The variables, the results at one point and the notes, or the fault.
    fn reading(text: &str, least_plain: Option<usize>) -> String {
        match parse_with(text, 0, &Options::default(), least_plain, Notes::default()) {
            Ok(Text {
                graph,
                variables,
                notes,
                ..
            }) => {
                let field = WordField::new((1 << 61) - 1).unwrap();
                let point = field.random_units(variables.len(), &mut Rng::new(1));
                format!(
                    "{variables:?} {:?} {notes:?}",
                    graph.values_at(&field, &point).ok()
                )
            }
            Err(fault) => fault.locate(text).message().to_owned(),
        }
    }

    #[test]
    fn plain_expressions_are_read_as_their_tokens_are() {
        let operands = [
            "x",
            "y",
            "x2y",
            "xy",
            "f",
            "0",
            "2",
            "12345678901234567890",
            "I",
            "(x - 3)",
            "(1 + y*(x + 1))",
            "(2*x*y^2 - x*3 + y*y*x)",
            "(-x + 4294967296*4294967296*y)",
            "(x - x + 2)",
            "(x*-y + 2^3*f - y/2)",
            "(long_name_1 - long_name_2*x^0)",
        ];
        let joints = [
            " + ", "-", "*", "*", "/", "^2*", "^-1 + ", "^(2) - ", "*-", "\n- ", "^0*",
        ];
        let oddities = [
            "", " ", "\n", "\n*", "(", ")", ";", ",", "; f = ", "--", "^", "^2^", ".5", "e2", "//",
            "{", "}", "\n 2\n+", "\n-\n",
        ];
        let mut rng = Rng::new(1);
        let mut plain = 0;
        for _ in 0..6000 {
            let mut pick = |list: &[&'static str]| list[rng.below(list.len() as u64) as usize];
            let mut text =
                pick(&["", "", "-", "f = 1 + z;", "f = {1, 2};"]).to_owned() + pick(&operands);
            for _ in 0..4 {
                let list = if pick(&["", "", "", "", "", "odd"]).is_empty() {
                    &joints[..]
                } else {
                    &oddities
                };
                text = text + pick(list) + pick(&operands);
            }
            assert_eq!(reading(&text, Some(1)), reading(&text, None), "{text:?}");
            plain += usize::from(plain::scan(&text, 0, 1, &mut Lexed::default()).is_ok());
        }
        assert!(plain > 1000);
        let deep = format!("{}y^2{}", "2 - x/3*(".repeat(200), ")".repeat(200));
        assert_eq!(reading(&deep, Some(1)), reading(&deep, None));
        for count in [63, 64, 65, 300] {
            let terms: String = (0..count)
                .map(|i| format!(" + {i}*v{}^2", i % 200))
                .collect();
            let long = format!("({terms})*x - ({terms})");
            assert_eq!(reading(&long, Some(1)), reading(&long, None));
        }
    }

    #[test]
    fn a_repeated_expression_adds_no_node() {
        let sum: String = (1..10_000)
            .map(|i| format!(" + (x + {i})*(y^{i} - z)"))
            .collect();
        let graph = |text: &str| parse(text, &Options::default()).unwrap().graph;
        let twice = graph(&format!("{sum}, {sum}"));
        assert_eq!(twice.outputs[0], twice.outputs[1]);
        assert_eq!(twice.nodes, graph(&sum).nodes);
    }
}
