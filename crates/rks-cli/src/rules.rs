//! Results that are the coefficients of unknowns, as rules for other systems.

use std::fmt::Display;
use std::io::{self, Write};

use rks_expr::{LinearForms, Program};
use rks_interp::Notation;
use rks_solve::Reduction;

use crate::arguments::Format;
use crate::failure::Failure;
use crate::pieces;

/// One unknown, or one expression, as a combination of unknowns.
pub struct Rule {
    /// `None` for an expression.
    pub left_side: Option<String>,
    /// The name of an unknown, or `None` for the constant part, and the result that is its coefficient.
    pub terms: Vec<(Option<String>, usize)>,
}

pub struct Rules {
    pub list: Vec<Rule>,
    /// For a system: its rank, and the free unknowns that the rules have or that were asked for.
    pub system: Option<(usize, Vec<String>)>,
}

/// Gives the text of a result, or `None` if it is zero.
pub type Coefficients<'a> = dyn Fn(usize, Notation) -> Option<Box<dyn Display + 'a>> + Sync + 'a;

impl Rules {
    pub fn of_forms(forms: &LinearForms) -> Self {
        let rule = |form: usize| Rule {
            left_side: forms.left_side(form).map(String::from),
            terms: forms
                .system()
                .terms(form)
                .map(|(unknown, result)| {
                    (
                        unknown.map(|unknown| forms.unknowns()[unknown].clone()),
                        result,
                    )
                })
                .collect(),
        };
        Self {
            list: (0..forms.system().equations()).map(rule).collect(),
            system: None,
        }
    }

    pub fn of_reduction(reduction: &Reduction<Program>, names: &[String]) -> Self {
        let mut rules = std::collections::BTreeMap::from_iter(
            reduction
                .zero()
                .iter()
                .map(|&unknown| (unknown, Vec::new())),
        );
        for (result, entry) in reduction.entries().iter().enumerate() {
            rules
                .entry(entry.unknown())
                .or_default()
                .push((entry.of().map(|of| names[of].clone()), result));
        }
        let rule = |(unknown, terms): (usize, _)| Rule {
            left_side: Some(names[unknown].clone()),
            terms,
        };
        let free = reduction
            .free()
            .iter()
            .map(|&unknown| names[unknown].clone())
            .collect();
        Self {
            list: rules.into_iter().map(rule).collect(),
            system: Some((reduction.rank(), free)),
        }
    }

    /// Refuses a format that cannot hold them.
    pub fn check(&self, format: Format) -> Result<(), Failure> {
        let refuse = |cause: String| Err(Failure::Input(cause));
        if format.needs_rules() && self.list.iter().any(|rule| rule.left_side.is_none()) {
            return refuse(
                "this format needs a left side for each expression, as in `{a -> …}`".into(),
            );
        }
        if format == Format::Kira {
            let names = self.list.iter().flat_map(|rule| {
                rule.terms
                    .iter()
                    .map(|term| &term.0)
                    .chain([&rule.left_side])
            });
            for name in names {
                match name {
                    None => return refuse("Kira's format has no constant terms".into()),
                    Some(name) if !rks_expr::is_kira(&format!("{name}*(1)")) => {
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
    pub fn unusual_names(&self) -> impl Iterator<Item = &str> {
        let all = self.list.iter().flat_map(|rule| {
            rule.terms
                .iter()
                .map(|term| &term.0)
                .chain([&rule.left_side])
        });
        let all = all.flatten().map(String::as_str);
        let has_any = all
            .clone()
            .any(|name| !name.ends_with(']') || name.contains(['_', '$']));
        all.take(if has_any { usize::MAX } else { 0 })
    }

    pub fn write(
        &self,
        out: &mut impl Write,
        format: Format,
        coefficient: &Coefficients<'_>,
    ) -> io::Result<()> {
        let notation = format.notation();
        let spell = |name: &str| format.unknown(name);
        let are_rules = self.list.iter().all(|rule| rule.left_side.is_some());
        // What stands around all rules, between two, and between the sides of one.
        let [open, between, sign, close] = match format {
            Format::Mathematica | Format::Wolfram => ["{", ",\n ", " -> ", "}\n"],
            Format::Sympy if are_rules => ["{", ",\n ", ": ", "}\n"],
            Format::Sympy => ["[", ",\n ", ", ", "]\n"],
            Format::Julia => ["[", ",\n ", " => ", "]\n"],
            Format::List => ["[", ", ", " = ", "]\n"],
            _ if self.list.is_empty() => return Ok(()),
            Format::Kira => ["", "\n\n", "*(-1)", "\n\n"],
            Format::Form | Format::FormRat => ["id ", ";\nid ", " = ", ";\n"],
            _ => ["", ";\n", " = ", ";\n"],
        };
        out.write_all(open.as_bytes())?;
        pieces::write_all(out, self.list.len(), &|out, index| {
            let rule = &self.list[index];
            out.write_all(if index == 0 { "" } else { between }.as_bytes())?;
            if let Some(name) = &rule.left_side {
                write!(out, "{}{sign}", spell(name))?;
            }
            let terms: Vec<_> = rule
                .terms
                .iter()
                .filter_map(|(of, result)| Some((of.as_deref(), coefficient(*result, notation)?)))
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
                    Some(of) if format == Format::FormRat => {
                        write!(out, "{plus}{text}*{}", spell(of))?
                    }
                    Some(of) => write!(out, "{plus}({text})*{}", spell(of))?,
                    None if place == 0 || format == Format::FormRat => write!(out, "{plus}{text}")?,
                    None => write!(out, "{plus}({text})")?,
                }
            }
            out.write_all(last.as_bytes())
        })?;
        out.write_all(close.as_bytes())
    }
}
