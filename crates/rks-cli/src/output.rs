//! Writes results in the format that was asked for.

use std::fmt::Display;
use std::io::{self, Write};

use rks_interp::{Notation, Polynomial, Report};
use rks_job::{Functions, Outcome, Results, Rules};

use crate::arguments::{Common, Format};
use crate::console::{note, say};
use crate::destination::Destination;
use crate::failure::{Failure, refuse};
use crate::json::{Json, LARGEST_EXACT_NUMBER};
use crate::{memory_guard, pieces, rules};

/// The summary names this many free unknowns.
const MOST_NAMES_SHOWN: usize = 8;

/// A way to write results in these variables, checked before the work begins.
pub struct Output<'a> {
    arguments: &'a Common,
    variables: &'a [String],
    /// The same as the format's notation takes them.
    names: Vec<String>,
    pub destination: Destination,
}

impl<'a> Output<'a> {
    pub fn prepare(
        arguments: &'a Common,
        variables: &'a [String],
        rules: Option<&Rules>,
    ) -> Result<Self, Failure> {
        let format = arguments.format;
        if let Some(rules) = rules {
            rules::check(rules, format)?;
        } else if format.needs_rules() {
            return refuse("this format is for `rks solve` and --collect");
        }
        let unit = arguments.imaginary_among(variables);
        if unit.is_some() && format == Format::FormRat {
            return refuse("a PolyRatFun cannot hold an imaginary unit; use --format form");
        }
        let names = format.variables(variables, unit, &|name| arguments.is_declared(name));
        format.keep_apart(&names, rules.into_iter().flat_map(rules::unusual_names))?;
        let destination = Destination::prepare(arguments.output.as_deref())?;
        Ok(Self {
            arguments,
            variables,
            names,
            destination,
        })
    }

    pub fn emit(&self, outcome: &Outcome, report: &Report) -> Result<(), Failure> {
        match outcome.results() {
            Results::Exact(functions) => self.emit_functions(outcome, functions, report),
            Results::Modular(functions) => self.emit_functions(outcome, functions, report),
            _ => unreachable!("the command's own jobs have no other results"),
        }
    }

    fn emit_functions<C: Display + Sync + Send>(
        &self,
        outcome: &Outcome,
        functions: &Functions<C>,
        report: &Report,
    ) -> Result<(), Failure> {
        let is_json = self.arguments.format.is_json();
        memory_guard::look();
        self.destination
            .write(|out| self.write(out, outcome, functions, report))
            .map_err(Failure::of_output)?;
        if self.arguments.quiet {
            return Ok(());
        }
        if let Some(advice) = self.advice(functions) {
            note(advice);
        }
        if !is_json
            && let Some(rules) = outcome.rules()
            && let Some(rank) = rules.rank()
        {
            let free = rules.free();
            let most = if self.arguments.verbose {
                free.len()
            } else {
                MOST_NAMES_SHOWN
            };
            let shown = free[..free.len().min(most)].join(", ");
            say(match free.len().saturating_sub(most) {
                _ if free.is_empty() => format!("rank {rank}; free: none"),
                0 => format!("rank {rank}; free: {shown}"),
                more => format!(
                    "rank {rank}; free: {shown} and {more} more, which -v and --format json list"
                ),
            });
        }
        if self.arguments.seed.is_none() && !is_json {
            let terms: usize = (0..functions.count())
                .map(|index| terms(functions, index))
                .sum();
            let Report { probes, seed, .. } = report;
            let seconds = report.elapsed.as_secs_f64();
            say(format!(
                "{terms} terms, {probes} probes, {seconds:.3} s, seed {seed}"
            ));
        }
        Ok(())
    }

    /// How the usual reader of this format would silently change these results.
    fn advice<C>(&self, functions: &Functions<C>) -> Option<&'static str> {
        let is_rounded = |part: &Polynomial<C>| {
            let has_room =
                |variable| part.monomials().layout().capacity(variable) > LARGEST_EXACT_NUMBER;
            // Few terms are quicker to read than the room of many variables.
            (part.len() < part.variables() || (0..part.variables()).any(has_room))
                && part
                    .terms()
                    .flat_map(|term| term.powers())
                    .any(|(_, exponent)| exponent > LARGEST_EXACT_NUMBER)
        };
        let has_rounded = || {
            let quotients = functions.expanded().iter();
            let mut sides = quotients.flat_map(|result| [result.numerator(), result.denominator()]);
            let mut powers = functions
                .irreducible()
                .iter()
                .flat_map(|product| product.factors());
            sides.any(is_rounded)
                || powers.any(|(factor, exponent)| {
                    is_rounded(factor) || exponent.unsigned_abs() > LARGEST_EXACT_NUMBER
                })
        };
        let is_respelled =
            |name: &String| Notation::Wolfram.spell(name) != Notation::Plain.spell(name);
        let unit = self.arguments.imaginary_among(&self.names);
        match self.arguments.format {
            Format::Json if has_rounded() => Some(
                "many JSON readers round exponents above 2^53; --format json-strings keeps them",
            ),
            Format::Mathematica if self.names.iter().any(is_respelled) => Some(
                "Mathematica reads some of these names otherwise; --format wolfram respells them",
            ),
            Format::Text | Format::Kira | Format::Json | Format::JsonStrings => None,
            _ if unit.is_some_and(|unit| self.names[unit] != "I") => Some(
                "the imaginary unit keeps its name in this format, so the system that reads it must define that",
            ),
            _ => None,
        }
    }

    /// The text of one result, with its denominator as a product if that is known.
    fn text<'s, C: Display + Sync + Send>(
        &'s self,
        functions: &'s Functions<C>,
        index: usize,
    ) -> Box<dyn Display + 's> {
        let names = &self.names;
        let notation = self.arguments.format.notation();
        if let Some(product) = functions.irreducible().get(index) {
            return Box::new(product.display(names).notation(notation));
        }
        match functions.factored() {
            [] => Box::new(
                functions.expanded()[index]
                    .display(names)
                    .notation(notation),
            ),
            factored => Box::new(factored[index].display(names).notation(notation)),
        }
    }

    /// The same times its power of the variable, if it is a coefficient of a series.
    fn term<'s, C: Display + Sync + Send>(
        &'s self,
        rules: &Rules,
        functions: &'s Functions<C>,
        index: usize,
    ) -> Box<dyn Display + 's> {
        let text = self.text(functions, index);
        let Some((variable, order)) = rules.order(index) else {
            return text;
        };
        let format = self.arguments.format;
        let variable = format.notation().spell(variable);
        let sign = if format == Format::Sympy { "**" } else { "^" };
        Box::new(std::fmt::from_fn(move |out| match order {
            0 => write!(out, "({text})"),
            1 => write!(out, "({text})*{variable}"),
            2.. => write!(out, "({text})*{variable}{sign}{order}"),
            _ => write!(out, "({text})*{variable}{sign}({order})"),
        }))
    }

    /// As a list of lists.
    fn write_rows<C: Display + Sync + Send>(
        &self,
        out: &mut impl Write,
        functions: &Functions<C>,
        width: usize,
    ) -> io::Result<()> {
        let [open, between, close] = match self.arguments.format {
            Format::List => ["[", " ", "]"],
            Format::Sympy | Format::Julia => ["[", "\n ", "]"],
            _ => ["{", "\n ", "}"],
        };
        out.write_all(open.as_bytes())?;
        pieces::write_all(out, functions.count(), &|out, index| {
            match index % width {
                _ if index == 0 => write!(out, "{open}")?,
                0 => write!(out, ",{between}{open}")?,
                _ => write!(out, ", ")?,
            }
            let end = if index % width == width - 1 {
                close
            } else {
                ""
            };
            write!(out, "{}{end}", self.text(functions, index))
        })?;
        writeln!(out, "{close}")
    }

    fn write<C: Display + Sync + Send>(
        &self,
        out: &mut impl Write,
        outcome: &Outcome,
        functions: &Functions<C>,
        report: &Report,
    ) -> io::Result<()> {
        let format = self.arguments.format;
        let count = functions.count();
        let [open, between, close] = match format {
            Format::Json | Format::JsonStrings => {
                let json = Json {
                    variables: self.variables,
                    modulus: self.arguments.modulus.map(|field| field.modulus()),
                    report,
                    rules: outcome.rules(),
                    shape: outcome.shape(),
                    quotes_exponents: format == Format::JsonStrings,
                };
                return json.write(out, functions);
            }
            _ if let Some(rules) = outcome.rules() => {
                let coefficient =
                    |index| (!functions.is_zero(index)).then(|| self.term(rules, functions, index));
                return rules::write(rules, out, format, &coefficient);
            }
            _ if let Some([_, width]) = outcome.shape() => {
                return self.write_rows(out, functions, width);
            }
            Format::Text if count == 1 => ["", "", "\n"],
            Format::Text | Format::Kira | Format::Form | Format::FormRat => ["", ";\n", ";\n"],
            // PARI's `read` ends an expression with its line.
            Format::List => ["[", ", ", "]\n"],
            Format::Sympy | Format::Julia => ["[", ",\n ", "]\n"],
            Format::Mathematica | Format::Wolfram => ["{", ",\n ", "}\n"],
        };
        pieces::write_all(out, count, &|out, index| {
            out.write_all(if index == 0 { open } else { between }.as_bytes())?;
            write!(out, "{}", self.text(functions, index))
        })?;
        out.write_all(close.as_bytes())
    }
}

/// The terms in the numerator of one result, or in all its factors.
fn terms<C>(functions: &Functions<C>, index: usize) -> usize {
    match (functions.factored(), functions.irreducible().get(index)) {
        (_, Some(product)) => product.factors().map(|(factor, _)| factor.len()).sum(),
        ([], _) => functions.expanded()[index].numerator().len(),
        (factored, _) => factored[index].numerator().len(),
    }
}
