//! The short texts that go with the main one: values for names, relations, declared calls, and combinations.
//!
//! They share its names. Their tokens follow its last.

use rks_slp::{Fault, Parsed, Scalar, fault};

use crate::expression::ExpressionReader;
use crate::lexer;
use crate::lists::Value;
use crate::notes::Topic;
use crate::options::{Options, Purpose};
use crate::scope::Statement;
use crate::token::{Lexed, Lexeme};
use crate::vocabulary::has_known_relations;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It replaces this name.
    Value(u32),
    Relation,
    /// This unknown equals it.
    Combination(u32),
    /// It is what this call, which is read as a variable, stands for.
    Meaning(u32),
}

pub(crate) struct Premise {
    role: Role,
    text: String,
    /// What messages call it.
    label: String,
    first_token: usize,
}

impl Premise {
    fn locate(&self, fault: Fault) -> Fault {
        fault.within(&self.label)
    }
}

/// Appends the tokens of all premises.
pub(crate) fn lex(lexed: &mut Lexed, options: &Options) -> Parsed<Vec<Premise>> {
    let mut premises = Vec::new();
    let in_text = lexed.names.len() as u32;
    let mut append = |lexed: &mut Lexed, role, text: &str, label, options: &Options| {
        let premise = Premise {
            role,
            text: text.into(),
            label,
            first_token: lexed.tokens.len(),
        };
        lexer::append(lexed, text, options).map_err(|fault| premise.locate(fault))?;
        premises.push(premise);
        Ok(())
    };
    let mut options = Options {
        purpose: Purpose::Values,
        ..options.clone()
    };
    for (name, text) in &options.values {
        let id = lexed.name(name);
        if lexed.assigned.contains(&id)
            || options.unknowns.contains(name)
            || options.imaginary.as_ref() == Some(name)
        {
            return fault(
                0,
                format!("`{name}` is given a value, but it is defined, unknown or imaginary"),
            );
        }
        append(
            lexed,
            Role::Value(id),
            text,
            format!("the value of `{name}`"),
            &options,
        )?;
    }
    for (name, sum) in &options.combinations {
        let id = lexed.name(name);
        if id < in_text {
            return fault(
                0,
                format!("`{name}` is the name of a sum, and is in the system too"),
            );
        }
        append(
            lexed,
            Role::Combination(id),
            sum,
            format!("the sum `{name}`"),
            &options,
        )?;
    }
    options.purpose = Purpose::Equations;
    for text in &options.relations {
        let equation = if text.contains("==") {
            text.clone()
        } else {
            text.replacen('=', "==", 1)
        };
        append(
            lexed,
            Role::Relation,
            &equation,
            format!("the relation `{text}`"),
            &options,
        )?;
    }
    for (name, _) in &options.values {
        let id = lexed.name(name);
        if id >= in_text
            && lexed
                .tokens
                .iter()
                .all(|token| token.kind != Lexeme::Name(id))
        {
            lexed.notes.add(
                Topic::Absent,
                0,
                format!("`{name}` is given a value, but the text does not have it"),
            );
        }
    }
    let mut calls: Vec<u32> = lexed.declared_calls.iter().copied().collect();
    calls.sort_unstable();
    options
        .functions
        .retain(|name| !has_known_relations(&format!("{name}()")));
    options.variables = None;
    for id in calls {
        let call = lexed.names[id as usize].clone();
        if has_known_relations(&call) {
            // A call that cannot be read is independent.
            let _: Parsed<()> = append(lexed, Role::Meaning(id), &call, String::new(), &options);
        }
    }
    Ok(premises)
}

/// Gives the reader the values, the relations and the meanings.
pub(crate) fn read<'a>(reader: &mut ExpressionReader<'a>, premises: &'a [Premise]) -> Parsed<()> {
    let lexed = reader.lexed;
    // All values replace their names at once.
    let mut values = Vec::new();
    for premise in premises {
        if let Role::Value(id) = premise.role {
            let value = scalar(reader, premise).map_err(|fault| premise.locate(fault))?;
            if values.iter().any(|&(other, _)| other == id) {
                return fault(
                    0,
                    format!("`{}` is given two values", lexed.names[id as usize]),
                );
            }
            values.push((id, value));
        }
    }
    for (id, value) in values {
        if reader.scope.first_uses[id as usize].is_some() {
            let name = &lexed.names[id as usize];
            lexed.notes.add(Topic::Delayed, 0, format!("`{name}` stays a variable within the values, which all replace their names at once"));
        }
        reader.scope.values.insert(id, value);
    }
    for premise in premises
        .iter()
        .filter(|premise| premise.role == Role::Relation)
    {
        let tokens = lexed.tokens[premise.first_token..]
            .iter()
            .map(|token| token.kind);
        let names = tokens
            .take_while(|&kind| kind != Lexeme::End)
            .filter_map(Lexeme::name);
        let names: Vec<_> = names.map(|id| id as u32).collect();
        scalar(reader, premise)
            .and_then(|zero| reader.algebra.state(zero, &names))
            .map_err(|fault| premise.locate(fault))?;
    }
    for (id, first_use) in (0..).zip(&mut reader.scope.first_uses) {
        if let Some(offset) = first_use {
            *offset = 0;
            reader.algebra.eliminated.push(id);
        }
    }

    // A declared call is one variable, which no value enters.
    let first_uses = reader.scope.first_uses.clone();
    let values = std::mem::take(&mut reader.scope.values);
    reader.algebra.atoms.is_hidden = true;
    for premise in premises {
        if let Role::Meaning(call) = premise.role
            && let Ok(value) =
                scalar(reader, premise).and_then(|value| reader.algebra.node(value, 0))
        {
            reader.algebra.atoms.meanings.push((call, value));
        }
    }
    reader.algebra.atoms.is_hidden = false;
    reader.scope.values = values;
    reader.scope.first_uses = first_uses;
    Ok(())
}

/// The equation of each combination. The text's definitions hold in them.
pub(crate) fn combinations<'a>(
    reader: &mut ExpressionReader<'a>,
    premises: &'a [Premise],
) -> Parsed<Vec<Statement>> {
    let mut equations = Vec::new();
    for premise in premises {
        if let Role::Combination(id) = premise.role {
            let sum = scalar(reader, premise).map_err(|fault| premise.locate(fault))?;
            reader.scope.use_as_variable(id, 0);
            let zero = reader.algebra.add(sum, Scalar::variable(id), true, 0)?;
            equations.push(Statement::new(None, Value::Scalar(zero), 0));
        }
    }
    Ok(equations)
}

fn scalar<'a>(reader: &mut ExpressionReader<'a>, premise: &'a Premise) -> Parsed<Scalar> {
    let first = reader.algebra.graph.nodes().nodes.len();
    let outcome = reader.read_other(&premise.text, premise.first_token);
    reader.algebra.graph.forget_offsets(first);
    let (value, end) = outcome?;
    if end != Lexeme::End {
        return fault(0, "expected one expression");
    }
    reader.algebra.seal(value.scalar(0)?, 0)
}
