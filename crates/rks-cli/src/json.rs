//! Results as JSON, version 1.

use std::fmt::Display;
use std::io::{self, Write};

use rks_interp::{Polynomial, Report};
use rks_job::{Functions, Rules};
use serde_json::json;

use crate::pieces;

const VERSION: u32 = 1;
/// Readers that hold numbers as doubles round the integers above this.
pub const LARGEST_EXACT_NUMBER: u64 = 1 << 53;

pub struct Json<'a> {
    pub variables: &'a [String],
    pub modulus: Option<u64>,
    pub report: &'a Report,
    pub rules: Option<&'a Rules>,
    pub shape: Option<[usize; 2]>,
    pub quotes_exponents: bool,
}

impl Json<'_> {
    /// The terms are streamed, since a tree of ten million would not fit in memory.
    pub fn write<C: Display + Sync + Send>(
        &self,
        out: &mut impl Write,
        functions: &Functions<C>,
    ) -> io::Result<()> {
        let variables = json!(self.variables);
        let modulus = json!(self.modulus.map(|modulus| modulus.to_string()));
        writeln!(
            out,
            r#"{{"version":{VERSION},"variables":{variables},"modulus":{modulus},"#
        )?;
        out.write_all(br#""results":["#)?;
        let labelled: Vec<(String, usize)> = match self.rules {
            Some(rules) => labels(rules)
                .filter(|&(_, index)| !functions.is_zero(index))
                .collect(),
            None => (0..functions.count())
                .map(|index| (String::new(), index))
                .collect(),
        };
        pieces::write_all(out, labelled.len(), &|out, place| {
            let (label, index) = &labelled[place];
            out.write_all(if place == 0 { b"" } else { b",\n" })?;
            write!(out, "{{{label}")?;
            self.write_result(out, functions, *index)?;
            out.write_all(b"}")
        })?;
        out.write_all(b"],\n")?;
        if let Some(rules) = self.rules {
            let is_zero = |place: &usize| {
                let mut terms = rules.list()[*place].terms.iter();
                terms.all(|&(_, index)| functions.is_zero(index))
            };
            let zero: Vec<String> = (0..rules.list().len())
                .filter(is_zero)
                .map(|place| left_side(rules, place))
                .collect();
            write!(out, r#""zero":{},"#, json!(zero))?;
            if let Some(rank) = rules.rank() {
                let free = rules.free();
                write!(out, r#""free":{},"rank":{rank},"#, json!(free))?;
            }
            out.write_all(b"\n")?;
        }
        if let Some(shape) = self.shape {
            writeln!(out, r#""shape":{},"#, json!(shape))?;
        }
        let report = self.report;
        let stats = json!({
            "probes": report.probes,
            "primes": report.primes.iter().map(u64::to_string).collect::<Vec<_>>(),
            "seed": report.seed.to_string(),
            "method": report.method.to_string(),
            "error_bound": report.error_bound,
            "seconds": report.elapsed.as_secs_f64(),
            "black_box_seconds": report.black_box_time.as_secs_f64(),
            "retries": report.retries.len(),
            "checkpoint_hits": report.checkpoint_hits,
            "direct": report.is_direct,
        });
        writeln!(out, "\"stats\":{stats}}}")
    }

    fn write_result<C: Display>(
        &self,
        out: &mut dyn Write,
        functions: &Functions<C>,
        index: usize,
    ) -> io::Result<()> {
        if let Some(product) = functions.irreducible().get(index) {
            write!(out, r#""unit":"{}","irreducible":"#, product.unit())?;
            return self.write_powers(out, product.factors());
        }
        let result = &functions.expanded()[index];
        out.write_all(br#""numerator":"#)?;
        self.write_terms(out, result.numerator())?;
        out.write_all(br#","denominator":"#)?;
        self.write_terms(out, result.denominator())?;
        if let Some(factored) = functions.factored().get(index) {
            // The denominator is their product over its leading coefficient, so a constant is left out.
            let factors = factored.factors();
            out.write_all(br#","factors":"#)?;
            self.write_powers(
                out,
                factors.filter(|power| !power.0.monomials().are_constant()),
            )?;
        }
        Ok(())
    }

    fn write_powers<'a, C: Display + 'a>(
        &self,
        out: &mut dyn Write,
        powers: impl Iterator<Item = (&'a Polynomial<C>, impl Display)>,
    ) -> io::Result<()> {
        out.write_all(b"[")?;
        for (index, (factor, exponent)) in powers.enumerate() {
            out.write_all(if index == 0 { b"" } else { b"," })?;
            out.write_all(br#"{"terms":"#)?;
            self.write_terms(out, factor)?;
            let quote = if self.quotes_exponents { "\"" } else { "" };
            write!(out, r#","exponent":{quote}{exponent}{quote}}}"#)?;
        }
        out.write_all(b"]")
    }

    fn write_terms<C: Display>(
        &self,
        out: &mut dyn Write,
        polynomial: &Polynomial<C>,
    ) -> io::Result<()> {
        let quote: &[u8] = if self.quotes_exponents { b"\"" } else { b"" };
        let zero = [quote, b"0", quote, b","].concat();
        let zeros = zero.repeat(polynomial.variables());
        // A term has many short parts, which go faster to memory than through a trait object.
        let mut text = Vec::new();
        out.write_all(b"[")?;
        for (index, term) in polynomial.terms().enumerate() {
            text.clear();
            text.extend_from_slice(if index == 0 { b"[\"" } else { b",[\"" });
            write!(text, "{}", term.coefficient())?;
            text.extend_from_slice(b"\",[");
            let mut next = 0;
            for (variable, exponent) in term.powers() {
                text.extend_from_slice(&zeros[..zero.len() * (variable - next)]);
                text.extend(quote);
                text.extend_from_slice(itoa::Buffer::new().format(exponent).as_bytes());
                text.extend(quote);
                text.push(b',');
                next = variable + 1;
            }
            text.extend_from_slice(&zeros[zero.len() * next..]);
            text.pop_if(|last| *last == b',');
            text.extend_from_slice(b"]]");
            out.write_all(&text)?;
        }
        out.write_all(b"]")
    }
}

/// The left side of a rule, or else its position.
fn left_side(rules: &Rules, place: usize) -> String {
    let name = rules.list()[place].left_side.clone();
    name.unwrap_or_else(|| place.to_string())
}

/// For each term of the rules, the keys that say which it is, and the result that is its coefficient.
fn labels(rules: &Rules) -> impl Iterator<Item = (String, usize)> {
    rules
        .list()
        .iter()
        .enumerate()
        .flat_map(move |(place, rule)| {
            let unknown = json!(left_side(rules, place));
            rule.terms.iter().map(move |(of, index)| {
                let of = json!(of.as_deref().unwrap_or("1"));
                let order = rules
                    .order(*index)
                    .map(|(_, order)| format!(r#""order":{order},"#));
                (
                    format!(
                        r#""unknown":{unknown},"of":{of},{}"#,
                        order.unwrap_or_default()
                    ),
                    *index,
                )
            })
        })
}
