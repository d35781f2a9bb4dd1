//! The command line.

use std::ffi::OsString;
use std::num::{NonZeroU16, NonZeroUsize};
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use rks_field::WordField;
use rks_interp::Interpolator;
use rks_lift::Lifter;

pub use crate::values::Names;
use crate::values::{functions, name, names, outputs, prime, seconds, series, size, value};

/// The hidden subcommand that ends a program's processes.
pub const GUARD: &str = "guard-process-group";

/// Recovers sparse polynomials and rational functions from their values
#[derive(Parser)]
#[command(
    name = "rks",
    version,
    after_help = "\
Examples:
  rks det -e '{{a, b}, {c, d}}'
  rks interpolate -e '(x + y)^3 / (x^2 - y^2)'
  rks interpolate --vars x,y -- python3 box.py
  rks factor -e 'x^3 + y^3 + z^3 - 3*x*y*z'
  rks solve --for x,y -e 'a*x + y == 1; x - y == b'
  rks gcd -e 'x^2 - y^2; x^3 - y^3'

Exit status: 0 for a checked result, 1 if a limit was reached or the black box failed, 2 for bad input."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Expand each expression, or find the function that another program computes
    #[command(after_help = "\
Examples:
  rks interpolate -e '(1 + x + y)^20' --format json -o result.json
  rks interpolate amplitude.m --modulus 2147483647
  rks interpolate --vars x,y,z --jobs 8 --checkpoint run.rks -- ./solver --quiet

A program reads lines `P X1 ... Xn` and answers each with a line of integers modulo P, one for each
output, or with `?` where it is undefined. It must flush after every answer.")]
    Interpolate(Interpolate),
    /// Find the irreducible factors of each expression, or of a program's function, without expanding it
    #[command(after_help = "\
Examples:
  rks factor -e '(x^4 - y^4)/(2*a^2 - 2)'
  rks factor -e 'det({{a, b, c}, {c, a, b}, {b, c, a}})' --modulus 7
  rks factor --vars x,y,z -- ./solver

This is `rks interpolate --factored=all`. The other commands take that option too.")]
    Factor(Interpolate),
    /// Expand the determinant of each matrix
    #[command(after_help = "\
Examples:
  rks det -e '{{1, x, x^2}, {1, y, y^2}, {1, z, z^2}}'
  rks det matrix.csv --modulus 1000000007 --format json")]
    Det(Det),
    /// Find the rank of each matrix, for general values of the variables
    #[command(after_help = "Example:\n  rks rank -e 'jacobian([a*b, a*b + c, c^2], [a, b, c])'")]
    Rank(Matrix),
    /// Give the reduced row echelon form of a matrix
    #[command(after_help = "Example:\n  rks rref -e '{{a, b, 1}, {c, d, 0}}'")]
    Rref(Matrix),
    /// Give a basis of a matrix's null space, with one vector for each free column
    #[command(
        after_help = "Example:\n  rks nullspace -e '{{1 - cos(q), sin(q)}, {sin(q), 1 + cos(q)}}'"
    )]
    Nullspace(Matrix),
    /// Invert each matrix, and give its entries in row order
    #[command(after_help = "Example:\n  rks inverse -e '{{a, b}, {c, d}}' --factored")]
    Inverse(Matrix),
    /// Solve a linear system whose coefficients are rational functions
    #[command(after_help = "\
Examples:
  rks solve --for x,y -e 'a*x + y == 1; x - y == b'
  rks solve equations.m --for G --targets targets.m --format mathematica -o rules.m
  rks solve system.kira.gz --targets integrals.txt --factored --format form

Each unknown that can be eliminated is given in terms of those that stay free.")]
    Solve(Solve),
    /// Multiply all the expressions
    #[command(
        after_help = "Examples:\n  rks mul f.txt g.txt\n  rks mul -e '(1 + x + y)^9; (1 - x*y)^7' --modulus 101"
    )]
    Mul(Common),
    /// Find the greatest common divisor of all the expressions
    #[command(after_help = "Examples:\n  rks gcd f.txt g.txt\n  rks gcd -e 'x^2 - y^2; x^3 - y^3'")]
    Gcd(Common),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  rks completions bash > ~/.local/share/bash-completion/completions/rks"
    )]
    Completions { shell: clap_complete::Shell },
    /// Ends a program's processes once standard input closes. The command starts this itself.
    #[command(hide = true, name = GUARD)]
    Guard,
}

#[derive(Args)]
pub struct Interpolate {
    #[command(flatten)]
    pub text: Common,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub program: Program,
    /// The expressions, or rules, are linear in these; give each one's coefficient by itself
    #[arg(long, value_name = "NAMES", value_parser = names, conflicts_with = "command", help_heading = "Unknowns")]
    pub collect: Option<Names>,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub text: Common,
    #[command(flatten)]
    pub unknowns: Unknowns,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
#[command(next_help_heading = "Unknowns")]
pub struct Unknowns {
    /// The unknowns, the first to be eliminated first. `G` stands for `G[1,-2]` too. Kira's format needs none
    #[arg(long = "for", value_name = "NAMES", value_parser = names)]
    pub names: Option<Names>,
    /// Solve only for the unknowns in this file, and for its sums `name = c1*G[1] + c2*G[2];`
    #[arg(long, value_name = "FILE")]
    pub targets: Option<PathBuf>,
    /// Eliminate the unknowns in the order of this file, after any that it lacks
    #[arg(long, value_name = "FILE")]
    pub order: Option<PathBuf>,
    /// Eliminate the unknowns in this file last, so that they stay free. `auto` chooses ones that make the rules small
    #[arg(long, value_name = "FILE|auto")]
    pub masters: Option<PathBuf>,
}

#[derive(Args)]
pub struct Det {
    #[command(flatten)]
    pub matrix: Matrix,
    /// Take the first independent rows and columns of a matrix of any shape
    #[arg(long, help_heading = "Matrix")]
    pub maximal_minor: bool,
}

#[derive(Args)]
pub struct Matrix {
    #[command(flatten)]
    pub text: Common,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Common {
    /// A file, which may be gzipped, or - for standard input
    #[arg(value_name = "INPUT")]
    pub files: Vec<PathBuf>,
    /// Text to read instead of a file
    #[arg(
        short,
        long = "expression",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    pub expressions: Vec<String>,
    /// Work modulo this prime below 2^64 [default: exact, over the rationals]
    #[arg(long, value_name = "P", value_parser = prime, allow_hyphen_values = true)]
    pub modulus: Option<WordField>,
    /// The variables in order, separated by commas [default: natural order, x2 before x10]
    #[arg(long, value_name = "NAMES", value_parser = names)]
    pub vars: Option<Names>,
    /// Read each call of these functions as a variable, whatever its arguments
    #[arg(long, value_name = "NAMES", value_parser = functions)]
    pub functions: Option<Names>,
    /// This name is a square root of -1
    #[arg(long, value_name = "NAME", value_parser = name)]
    pub imaginary: Option<String>,
    /// Replace a name before anything else, as in d=4-2*eps. It may be repeated
    #[arg(long = "set", value_name = "NAME=TEXT", value_parser = value)]
    pub values: Vec<(String, String)>,
    /// An equation for the first name in it, as in 'r^2 = x^2 - 4*y'. It may be repeated
    #[arg(long = "where", value_name = "EQUATION", allow_hyphen_values = true)]
    pub relations: Vec<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// Write to this file, replacing it atomically
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Fixes every probe, on any number of threads [default: a fresh one, which is reported]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Threads to compute on [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// Print no progress, notes or summary
    #[arg(short, long)]
    pub quiet: bool,
    /// Print each stage's probes and time, and why an attempt failed
    #[arg(short, long)]
    pub verbose: bool,
    /// Work alone even if an MPI launcher started this process, as in a task farm
    #[arg(long)]
    pub no_mpi: bool,
    /// Give up on a result with more terms
    #[arg(long, value_name = "T", default_value_t = Interpolator::DEFAULT_MAX_TERMS, help_heading = "Limits")]
    pub max_terms: usize,
    /// Give up rather than evaluate more points
    #[arg(long, value_name = "N", default_value_t = Interpolator::DEFAULT_MAX_PROBES, help_heading = "Limits")]
    pub max_probes: u64,
    /// Give up on a result that needs more memory, such as 800M or 16G [default: what the system allows]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    pub max_memory: Option<u64>,
    /// Give up on coefficients with more bits
    #[arg(long, value_name = "BITS", default_value_t = Lifter::DEFAULT_MAX_COEFFICIENT_BITS, help_heading = "Limits")]
    pub max_coefficient_bits: u64,
}

impl Common {
    /// Whether this call is a plain variable by the user's word.
    pub fn is_declared(&self, call: &str) -> bool {
        let mut declared = self
            .vars
            .iter()
            .chain(&self.functions)
            .flat_map(|names| &names.0);
        declared.any(|name| name == call || call.split(['(', '[']).next() == Some(name))
    }

    /// The place of the imaginary unit, if it is one of these.
    pub fn imaginary_among(&self, variables: &[String]) -> Option<usize> {
        let unit = self.imaginary.as_ref()?;
        variables.iter().position(|name| name == unit)
    }
}

impl Unknowns {
    pub fn lists(&self) -> [Option<&PathBuf>; 3] {
        [&self.targets, &self.order, &self.masters].map(Option::as_ref)
    }

    /// Whether `--masters auto` is given, and no file has that name.
    pub fn chooses_masters(&self) -> bool {
        self.masters
            .as_ref()
            .is_some_and(|list| list.as_os_str() == "auto" && !list.is_file())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub struct Search {
    /// What the default method minimizes [default: time for text and small systems, otherwise probes]
    #[arg(long, value_enum)]
    pub optimize: Option<Optimize>,
    /// Use only the text's values, as if it were a program. Implies --optimize probes
    #[arg(long)]
    pub opaque: bool,
    /// Print each denominator as a product of the factors that were found, or with `=all` factor everything
    #[arg(long, value_enum, value_name = "WHAT", num_args = 0..=1, require_equals = true, default_missing_value = "denominators")]
    pub factored: Option<Factored>,
    /// Give the Laurent series in NAME through this order, as in eps:2
    #[arg(long, value_name = "NAME:ORDER", value_parser = series)]
    pub series: Option<(String, i64)>,
    /// Polynomials that may divide denominators, separated by `;` or as a list
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub factors: Option<String>,
    /// Always interpolate, by this algorithm [default: auto, or direct arithmetic where that is cheaper]
    #[arg(long, value_enum)]
    pub method: Option<Method>,
    /// The univariate algorithm of the other methods [default: dense for zippel, otherwise sparse]
    #[arg(long, value_enum)]
    pub univariate: Option<Univariate>,
    /// With --method paper: start with few images, and add more until the result fits
    #[arg(long)]
    pub measured: bool,
    /// With --method paper: use the weaker diversification, and iterate
    #[arg(long)]
    pub weak_diversification: bool,
    /// With --method paper: take the majority of many runs before the check
    #[arg(long)]
    pub majority: bool,
    /// A bound: at most this many terms
    #[arg(long, value_name = "T")]
    pub terms: Option<usize>,
    /// A bound: partial degrees of at most this
    #[arg(long, value_name = "D")]
    pub degree: Option<u64>,
    /// The result is wrong with a chance of at most 2^-BITS
    #[arg(long, value_name = "BITS", default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..=512))]
    pub error_bits: u16,
    /// Record each answered probe in this file, and resume from it
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "A program as the black box")]
pub struct Program {
    /// The program and its arguments. It is started without a shell
    #[arg(last = true, value_name = "PROGRAM", requires = "vars", conflicts_with_all = ["files", "expressions"])]
    pub command: Vec<OsString>,
    /// The number of values in each answer [default: 1]
    #[arg(long, value_name = "N", requires = "command", value_parser = outputs)]
    pub outputs: Option<NonZeroUsize>,
    /// End each probe with `:` and the outputs that are still wanted, counted from 0. It answers with only those
    #[arg(long, requires = "command", conflicts_with_all = ["files", "expressions"])]
    pub wanted: bool,
    /// How many copies of it run [default: 1]
    #[arg(long, value_name = "N", requires = "command")]
    pub jobs: Option<NonZeroU16>,
    /// The longest wait for one answer; 0 waits for ever [default: 30 s, or 100 times the slowest so far]
    #[arg(long, value_name = "SECONDS", requires = "command", value_parser = seconds)]
    pub timeout: Option<std::time::Duration>,
    /// Keep looking for a denominator beyond degree 2,000
    #[arg(long, requires = "command")]
    pub rational: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Expressions, each ended by `;` if there are several
    Text,
    /// Terms as coefficients and exponents, with statistics
    Json,
    /// The same with exponents as strings, for readers that round numbers above 2^53
    JsonStrings,
    /// One list in square brackets, for Maple, Maxima, PARI and Sage
    List,
    /// One list in braces, with names as they are
    Mathematica,
    /// One list in braces, with names that Mathematica takes for symbols: `x[1]` for `x(1)`
    Wolfram,
    /// One list that SymPy's sympify reads at any size
    Sympy,
    /// One list with Julia's exact fractions
    Julia,
    /// For solve and --collect: equations in Kira's format
    Kira,
    /// For solve and --collect: FORM's id statements
    Form,
    /// The same with each coefficient as rat(numerator,denominator), for a PolyRatFun
    FormRat,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Factored {
    /// Denominators, as far as their factors were found
    Denominators,
    /// Numerators and denominators, into irreducible polynomials
    All,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Optimize {
    Time,
    Probes,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Method {
    Auto,
    Paper,
    Kronecker,
    Zippel,
    KlivansSpielman,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Univariate {
    Dense,
    Sparse,
}
