//! Writes the coefficients of unknowns as rules for other systems.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};

use rks_job::Rules;

use crate::arguments::Format;
use crate::failure::{Failure, refuse};
use crate::pieces;

/// Gives the text of a result, or `None` if it is zero.
pub type Coefficients<'a> = dyn Fn(usize) -> Option<Box<dyn Display + 'a>> + Sync + 'a;

/// The unknowns on both sides of all rules, with `None` for a constant term.
fn names(rules: &Rules) -> impl Iterator<Item = &Option<String>> + Clone {
    rules.list().iter().flat_map(|rule| {
        let right_side = rule.terms.iter().map(|term| &term.0);
        right_side.chain([&rule.left_side])
    })
}

/// Refuses a format that cannot hold them.
pub fn check(rules: &Rules, format: Format) -> Result<(), Failure> {
    if format.needs_rules() && rules.list().iter().any(|rule| rule.left_side.is_none()) {
        return refuse("this format needs a left side for each expression, as in `{a -> …}`");
    }
    if format == Format::Kira {
        let mut seen = HashSet::new();
        for name in names(rules).filter(|name| seen.insert(*name)) {
            match name {
                None => return refuse("Kira's format has no constant terms"),
                Some(name) if !rks_job::expr::is_kira(&format!("{name}*(1)")) => {
                    return refuse(format!(
                        "Kira's format has only numbers and names such as `G[1,2]`, and not `{name}`"
                    ));
                }
                Some(_) => {}
            }
        }
    }
    Ok(())
}

/// The unknowns that a format may spell as it spells another, and those others.
pub fn unusual_names(rules: &Rules) -> impl Iterator<Item = &str> {
    let all = names(rules).flatten().map(String::as_str);
    let has_any = all
        .clone()
        .any(|name| !name.ends_with(']') || name.contains(['_', '$']));
    all.take(if has_any { usize::MAX } else { 0 })
}

pub fn write(
    rules: &Rules,
    out: &mut impl Write,
    format: Format,
    coefficient: &Coefficients<'_>,
) -> io::Result<()> {
    let notation = format.notation();
    let spell = |name: &str| format.unknown(name);
    let are_rules = rules.list().iter().all(|rule| rule.left_side.is_some());
    // Such a coefficient needs no brackets.
    let is_factor = format == Format::FormRat || rules.order(0).is_some();
    // What stands around all rules, between two, and between the sides of one.
    let [open, between, sign, close] = match format {
        Format::Mathematica | Format::Wolfram => ["{", ",\n ", " -> ", "}\n"],
        Format::Sympy if are_rules => ["{", ",\n ", ": ", "}\n"],
        Format::Sympy => ["[", ",\n ", ", ", "]\n"],
        Format::Julia => ["[", ",\n ", " => ", "]\n"],
        Format::List => ["[", ", ", " = ", "]\n"],
        _ if rules.list().is_empty() => return Ok(()),
        Format::Kira => ["", "\n\n", "*(-1)", "\n\n"],
        Format::Form | Format::FormRat => ["id ", ";\nid ", " = ", ";\n"],
        _ => ["", ";\n", " = ", ";\n"],
    };
    out.write_all(open.as_bytes())?;
    pieces::write_all(out, rules.list().len(), &|out, index| {
        let rule = &rules.list()[index];
        out.write_all(if index == 0 { "" } else { between }.as_bytes())?;
        if let Some(name) = &rule.left_side {
            write!(out, "{}{sign}", spell(name))?;
        }
        let terms: Vec<_> = rule
            .terms
            .iter()
            .filter_map(|(of, result)| Some((of.as_deref(), coefficient(*result)?)))
            .collect();
        if terms.is_empty() && format != Format::Kira {
            out.write_all(b"0")?;
        }
        let [first, plus, last] = notation.sum(terms.len());
        for (place, (of, text)) in terms.into_iter().enumerate() {
            let plus = notation
                .new_run(place)
                .unwrap_or(if place == 0 { first } else { plus });
            match of {
                Some(of) if format == Format::Kira => write!(out, "\n{of}*({text})")?,
                Some(of) if is_factor => write!(out, "{plus}{text}*{}", spell(of))?,
                Some(of) => write!(out, "{plus}({text})*{}", spell(of))?,
                None if place == 0 || is_factor => write!(out, "{plus}{text}")?,
                None => write!(out, "{plus}({text})")?,
            }
        }
        out.write_all(last.as_bytes())
    })?;
    out.write_all(close.as_bytes())
}
