//! Writes results in the format that was asked for.

use std::fmt::Display;
use std::io::{self, Write};

use rks_interp::{Notation, Polynomial, Report};
use rks_job::{Factored, Functions, RationalFunction, Results, Rules};

use crate::arguments::{Common, Format};
use crate::console::say;
use crate::destination::Destination;
use crate::failure::Failure;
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
    rules: Option<&'a Rules>,
    pub destination: Destination,
}

impl<'a> Output<'a> {
    pub fn prepare(
        arguments: &'a Common,
        variables: &'a [String],
        rules: Option<&'a Rules>,
    ) -> Result<Self, Failure> {
        match rules {
            Some(rules) => rules::check(rules, arguments.format)?,
            None if arguments.format.needs_rules() => {
                return Err(Failure::Input(
                    "this format is for `rks solve` and --collect".into(),
                ));
            }
            None => {}
        }
        let unit = arguments.imaginary_among(variables);
        if unit.is_some() && arguments.format == Format::FormRat {
            return Err(Failure::Input(
                "a PolyRatFun cannot hold an imaginary unit; use --format form".into(),
            ));
        }
        let names = arguments.format.variables(variables, unit);
        arguments
            .format
            .keep_apart(&names, rules.into_iter().flat_map(rules::unusual_names))?;
        let destination = Destination::prepare(arguments.output.as_deref())?;
        Ok(Self {
            arguments,
            variables,
            names,
            rules,
            destination,
        })
    }

    pub fn emit(&self, results: &Results, report: &Report) -> Result<(), Failure> {
        match results {
            Results::Exact(functions) => self.emit_functions(functions, report),
            Results::Modular(functions) => self.emit_functions(functions, report),
            _ => unreachable!("the command's own jobs have no other results"),
        }
    }

    fn emit_functions<C: Display + Sync + Send>(
        &self,
        functions: &Functions<C>,
        report: &Report,
    ) -> Result<(), Failure> {
        let results = functions.expanded();
        let factored = Some(functions.factored()).filter(|factored| !factored.is_empty());
        memory_guard::look();
        self.destination
            .write(|out| self.write(out, results, factored, report))
            .map_err(Failure::of_output)?;
        if self.arguments.quiet {
            return Ok(());
        }
        if let Some(advice) = self.advice(results) {
            say(format_args!("note: {advice}"));
        }
        if let Some((rank, free)) = self
            .rules
            .and_then(|rules| Some((rules.rank()?, rules.free())))
            && !self.arguments.format.is_json()
        {
            let shown = free[..free.len().min(MOST_NAMES_SHOWN)].join(", ");
            let more = if free.len() > MOST_NAMES_SHOWN {
                format!(" and {} more", free.len() - MOST_NAMES_SHOWN)
            } else {
                String::new()
            };
            say(format_args!(
                "rank {rank}; free: {}{more}",
                if free.is_empty() { "none" } else { &shown }
            ));
        }
        if self.arguments.seed.is_none() && !self.arguments.format.is_json() {
            let terms: usize = match factored {
                Some(factored) => factored.iter().map(|result| result.numerator().len()).sum(),
                None => results.iter().map(|result| result.numerator().len()).sum(),
            };
            let Report {
                probes,
                seed,
                elapsed,
                ..
            } = report;
            say(format_args!(
                "{terms} terms, {probes} probes, {:.3} s, seed {seed}",
                elapsed.as_secs_f64()
            ));
        }
        Ok(())
    }

    /// How the usual reader of this format would silently change these results.
    fn advice<C>(&self, results: &[RationalFunction<C>]) -> Option<&'static str> {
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
        let unit = self
            .arguments
            .imaginary_among(&self.names)
            .map(|unit| &*self.names[unit]);
        match self.arguments.format {
            Format::Json
                if results.iter().any(|result| {
                    is_rounded(result.numerator()) || is_rounded(result.denominator())
                }) =>
            {
                Some(
                    "many JSON readers round exponents above 2^53; --format json-strings keeps them",
                )
            }
            Format::Mathematica
                if self
                    .variables
                    .iter()
                    .any(|name| Notation::Wolfram.spell(name) != *name) =>
            {
                Some(
                    "Mathematica reads some of these names otherwise; --format wolfram respells them",
                )
            }
            Format::Text | Format::Kira | Format::Json | Format::JsonStrings => None,
            _ if unit.is_some_and(|unit| unit != "I") => Some(
                "the imaginary unit keeps its name in this format, so the system that reads it must define that",
            ),
            _ => None,
        }
    }

    fn write_rules<C: Display + Sync + Send>(
        &self,
        out: &mut impl Write,
        rules: &Rules,
        results: &[RationalFunction<C>],
        factored: Option<&[Factored<C>]>,
    ) -> io::Result<()> {
        let format = self.arguments.format;
        let names = &self.names;
        let coefficient = |index: usize, notation: Notation| -> Option<Box<dyn Display + '_>> {
            match factored.map(|factored| &factored[index]) {
                Some(result) if result.numerator().is_empty() => None,
                Some(result) => Some(Box::new(result.display(names).notation(notation))),
                None if results[index].numerator().is_empty() => None,
                None => Some(Box::new(results[index].display(names).notation(notation))),
            }
        };
        rules::write(rules, out, format, &coefficient)
    }

    fn write<C: Display + Sync + Send>(
        &self,
        out: &mut impl Write,
        results: &[RationalFunction<C>],
        factored: Option<&[Factored<C>]>,
        report: &Report,
    ) -> io::Result<()> {
        let format = self.arguments.format;
        let count = factored.map_or(results.len(), <[_]>::len);
        let [open, between, close] = match format {
            Format::Json | Format::JsonStrings => {
                let json = Json {
                    variables: self.variables,
                    modulus: self.arguments.modulus.map(|field| field.modulus()),
                    report,
                    rules: self.rules,
                    quotes_exponents: format == Format::JsonStrings,
                };
                return json.write(out, results, factored);
            }
            _ if let Some(rules) = self.rules => {
                return self.write_rules(out, rules, results, factored);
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
            match factored {
                Some(factored) => write!(
                    out,
                    "{}",
                    factored[index]
                        .display(&self.names)
                        .notation(format.notation())
                )?,
                None => write!(
                    out,
                    "{}",
                    results[index]
                        .display(&self.names)
                        .notation(format.notation())
                )?,
            }
            Ok(())
        })?;
        out.write_all(close.as_bytes())
    }
}
