//! Chooses between direct arithmetic and interpolation.
//!
//! The cost of direct arithmetic follows from the text. That of interpolation follows the size of the
//! result, which has only an upper bound. If terms cancel it can be far less. So where direct arithmetic
//! seems cheaper but is not quick, interpolation is tried first, up to the size at which the two are level.

use rks_field::WordField;
use rks_lift::interp::engine::Reader;
use rks_poly::{Degrees, Layout};
use rks_slp::{Graph, Node};

use crate::base::BaseField;
use crate::estimate::{Estimator, Shape};
use crate::normal_form::NormalForm;
use crate::walk::{Fraction, walk};

/// Nanoseconds, as in `estimate.rs`: the set-up of an interpolation, and that of each further prime.
const SET_UP: f64 = 400_000.0;
const PRIME: f64 = 40_000.0;
/// One interpolated term of a polynomial and of a quotient, without its probes.
const TERM: f64 = 300.0;
const QUOTIENT_TERM: f64 = 2500.0;
const PROBES_PER_TERM: f64 = 2.6;
/// One product within a probe.
const PROBE_PRODUCT: f64 = 0.4;
/// Fitting a quotient on a line, for each unit of its squared degree.
const LINE_FIT: f64 = 8.0;
/// An inversion at a point of a line, which shares it with no other.
const LONE_INVERSION: f64 = 300.0;
/// The extension that a small prime needs slows a line down so many times.
const EXTENSION: f64 = 30.0;
/// Cancelling a quotient, for each of its terms.
const GCD_TERM: f64 = 800.0;
/// Direct arithmetic that takes less is not worth a try of anything else.
const QUICK: f64 = 8_000_000.0;
/// Where relations reduce direct arithmetic, it is taken if interpolation needs longer than this, after a try of so
/// many terms.
const SLOW: f64 = 2e9;
const LONGEST_RELATED_TRIAL: f64 = 20_000.0;
/// A try at a quotient may take this share of that time.
const TRIAL_SHARE: f64 = 0.25;
/// With more quotients, probes that they share cost less than a GCD for each, unless they solve a system.
const MOST_QUOTIENTS: usize = 16;
/// Each sum of two fractions multiplies their denominators, whatever those share. Beyond this many for each
/// output, interpolation is the safer choice, unless its line alone would take longer.
const MOST_FRACTION_SUMS: usize = 3;
/// The exponents that an estimate may look at for each node and each possible term, and the most for the terms.
const STEPS_PER_ITEM: usize = 256;
const MOST_STEPS: usize = 1 << 21;

/// When interpolation is to give up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trial {
    Terms(usize),
    Probes(u64),
}

/// Direct arithmetic, after a try of interpolation if there is one.
#[derive(Debug)]
pub(crate) struct Direct {
    /// It has room for every intermediate result.
    pub layout: Layout,
    pub trial: Option<Trial>,
    /// The greatest degree of a quotient on a generic line.
    pub line_degree: f64,
}

/// `None` for interpolation. `degrees` are those of a graph of polynomials, which has `least_terms`.
pub(crate) fn plan<R: BaseField>(
    graph: &Graph,
    degrees: Option<&Degrees>,
    base: R,
    least_terms: f64,
    form: Option<&NormalForm<R>>,
) -> Option<Direct> {
    let is_modular = base.prime_field().is_some();
    let outputs = graph.outputs.len();
    let is_solution = |node: &Node| matches!(node, Node::Solve(..));
    let has_solution = graph.nodes.iter().any(is_solution);
    if degrees.is_none() && outputs > MOST_QUOTIENTS && !has_solution {
        return None;
    }
    let candidates = degrees.map_or(usize::MAX, Reader::<WordField>::candidates);
    let steps = candidates.saturating_mul(STEPS_PER_ITEM).min(MOST_STEPS)
        + STEPS_PER_ITEM * (graph.nodes.len() + 64);
    let mut estimator = Estimator::new(graph.variables, is_modular, steps);
    let (results, fraction_sums) = walk(graph, &mut estimator)?;
    let sides = |result: &Fraction<Shape>| {
        std::iter::once(result.numerator.clone()).chain(result.denominator.clone())
    };
    let size = |result: &Fraction<Shape>| sides(result).map(|side| side.terms).sum::<f64>();
    let sizes = results.iter().map(size);
    let terms = sizes.clone().fold(0.0, f64::max).min(candidates as f64);
    let all_terms = sizes.sum::<f64>().min(terms * outputs as f64);
    let bits = results.iter().flat_map(sides).map(|side| side.bits);
    let bits = bits.fold(0.0, f64::max);
    let (term, cancelling) = match degrees {
        Some(_) => (TERM, 0.0),
        None => (QUOTIENT_TERM, GCD_TERM * all_terms),
    };
    let probe = PROBE_PRODUCT * products_in_a_probe(graph);
    let primes = (bits / 61.0).floor() + 1.0;
    let own = all_terms / terms.max(1.0) * term;
    let per_term = (own + PROBES_PER_TERM * probe) * (1.0 + (primes - 1.0) / 2.0);
    let set_up = SET_UP + PRIME * (primes - 1.0);
    let longest = |degree: fn(&Shape) -> f64| {
        let of = |result: &Fraction<Shape>| match &result.denominator {
            Some(below) if below.terms > 1.0 => degree(&result.numerator) + degree(below),
            _ => 0.0,
        };
        results.iter().map(of).fold(0.0, f64::max)
    };
    let line_degree = longest(|side| side.total[1]);
    let slowness = if base.needs_extension() {
        EXTENSION
    } else {
        1.0
    };
    let line = slowness * LINE_FIT * longest(Shape::degree).powi(2);
    let interpolation = set_up + terms * per_term + line;
    let share = form.map_or(1.0, |form| form.share(&estimator.highest));
    estimator.cost *= share;
    let direct = estimator.cost + cancelling * share;
    if fraction_sums > MOST_FRACTION_SUMS * outputs && (line < QUICK || direct > line) {
        return None;
    }
    tracing::info!(
        direct_ms = (direct / 1e3).round() / 1e3,
        interpolation_ms = (interpolation / 1e3).round() / 1e3,
        "the planner's estimates"
    );
    // No estimate knows what relations cancel, and interpolation gains nothing from that.
    let may_cancel = share < 1.0;
    let level = (estimator.cost - set_up) / per_term;
    let level = if may_cancel {
        level.min(LONGEST_RELATED_TRIAL)
    } else {
        level
    };
    // Where the line is what interpolation would cost, a try must not take long over it either.
    let longest_line = if line > direct {
        let time = TRIAL_SHARE * estimator.cost / slowness;
        let inversions = graph
            .nodes
            .iter()
            .filter(|node| matches!(node, Node::Inv(_)))
            .count();
        (time / LINE_FIT)
            .sqrt()
            .min(time / (LONE_INVERSION * inversions as f64))
    } else {
        f64::MAX
    };
    let trial = match degrees {
        _ if estimator.cost < QUICK || least_terms.max(1.0) > level => None,
        Some(_) => Some(Trial::Terms(level as usize)),
        None => Some(Trial::Probes(
            (TRIAL_SHARE * PROBES_PER_TERM * level).min(longest_line) as u64,
        )),
    };
    let layout = match form {
        Some(form) => form.layout(&estimator.highest)?,
        None => Layout::new(&estimator.highest),
    };
    (direct < interpolation || may_cancel && interpolation > SLOW).then_some(Direct {
        layout,
        trial,
        line_degree,
    })
}

fn products_in_a_probe(graph: &Graph) -> f64 {
    let products = |node: &Node| match node {
        // A long sum is evaluated in quasi-linear time.
        Node::Terms(terms) => terms.len().min(2048) as f64,
        Node::Pow(_, exponent) => 1.5 * f64::from(exponent.ilog2()),
        Node::Det(matrix) | Node::Solve(matrix, _) => {
            (matrix.entries.len() as f64).powi(2) / f64::from(3 * matrix.size.max(1))
                + 8.0 * f64::from(matrix.size)
        }
        Node::Resultant(sides) => (sides[0].len() * sides[1].len()) as f64,
        Node::Inv(_) => 4.0,
        _ => 1.0,
    };
    graph.nodes.iter().map(products).sum()
}
