//! Finds degree bounds by early termination: one line for each variable, and one for the total degree.
//!
//! On each line a dense fit races Berlekamp–Massey, so the cost is the lesser of the degree and twice
//! the number of distinct exponents.

use std::cell::LazyCell;

use rks_diversify::Scaling;
use rks_field::{DiscreteLog, Field, LogBase, Rng, slices};
use rks_poly::{Degrees, Prober, Span};
use rks_univariate::engine::span_of;
use rks_univariate::{Context, FractionFit};
use rustc_hash::FxHashMap;

use crate::engine::schedule::Discovery;
use crate::engine::{Line, Lines, Session};
use crate::residual::TermCap;
use crate::{Error, Setback};

/// Most exponents are below this, and spare the tables for logarithms.
const SMALL_EXPONENTS: u64 = 1 << 10;

pub(crate) struct Discovered {
    pub degrees: Degrees,
    /// Whether some degrees are only what a bundle has room for.
    pub is_guess: bool,
}

/// One line in the race.
struct DegreeSearch<'a, F: Field> {
    line: Line<'a, F>,
    /// Whether the line scales all variables, and so shows the total degree.
    is_total: bool,
    fit: FractionFit<F>,
    outcome: Option<Outcome<F>>,
}

enum Outcome<F: Field> {
    /// The dense fit has won.
    Span(Span),
    /// The recurrence has won. The logarithms of these are the exponents.
    Nodes(Vec<F::Elem>),
}

/// With a `cap` every variable's line is followed to its end. Without one, long lines are guessed.
pub(crate) fn discover<F: Field>(
    session: &mut Session,
    context: &Context<F>,
    prober: Prober<'_, F>,
    cap: Option<TermCap>,
) -> Result<Discovered, Error> {
    let schedule = &session.schedule().discovery;
    let length = schedule.race_length.max(session.line_length);
    let rng = session.rng();
    let field = context.field();
    let variables = prober.black_box().variables();
    let limit = LogBase::limit(context.group());
    let base = LogBase::new(context.group(), limit).expect("the limit is within reach");
    let anchor = &Scaling::random(field, variables, rng);
    let lines = Lines::new(context, prober, field.one(), base.element(), rng);
    let search = |moving: std::ops::Range<usize>| DegreeSearch {
        is_total: moving.len() > 1,
        line: lines.line(move |factor| {
            let mut point = anchor.factors().to_vec();
            slices::scale(field, &mut point[moving.clone()], factor);
            point
        }),
        fit: FractionFit::new(context),
        outcome: None,
    };
    let mut searches: Vec<_> = (0..variables)
        .map(|variable| search(variable..variable + 1))
        .collect();
    if variables > 1 {
        searches.push(search(0..variables));
    }

    prober.meter().announce("finding degrees", 0);
    let race = Race {
        context,
        schedule,
        length,
        lines: &lines,
        variables,
        outputs: prober.black_box().outputs(),
        cap,
    };
    // The first line goes alone, so that a denominator usually shows before the others cost anything.
    let (first, others) = searches.split_at_mut(variables.min(1));
    race.run(first, rng)?;
    for batch in others.chunks_mut(schedule.batch_coordinates / variables.max(1) + 1) {
        race.run(batch, rng)?;
    }

    let mut spans = spans(field, &base, limit, &searches).into_iter();
    let partial: Vec<Option<Span>> = spans.by_ref().take(variables).collect::<Result<_, _>>()?;
    let reach = LogBase::reach(context.group(), schedule.guessed_search);
    let guess = Span::up_to(guessed_degree(&partial, reach, schedule.guessed_bits));
    let mut degrees = Degrees::new(partial.iter().map(|span| span.unwrap_or(guess)).collect());
    // Larger total degrees may have wrapped around.
    if *degrees.total().end() <= u128::from(limit / 2)
        && let Some(Ok(Some(total))) = spans.next()
    {
        degrees = degrees.with_total(total.low().into()..=total.high().into());
    }
    Ok(Discovered {
        degrees,
        is_guess: partial.contains(&None),
    })
}

/// The exponents on each line: `None` if it is still open, and an error if one is negative.
fn spans<F: Field>(
    field: &F,
    base: &LogBase<F>,
    limit: u64,
    searches: &[DegreeSearch<'_, F>],
) -> Vec<Result<Option<Span>, Error>> {
    let logs = LazyCell::new(|| DiscreteLog::new(base, 16));
    let small = LazyCell::new(|| {
        let count = SMALL_EXPONENTS.min(limit) as usize;
        let powers = slices::powers(field, field.one(), base.element(), count);
        powers.into_iter().zip(0..).collect::<FxHashMap<_, u64>>()
    });
    // A negative exponent has no logarithm in range, or one just below the group's order.
    let is_plausible = |&log: &u64| {
        base.order()
            .is_none_or(|order| u128::from(log) < order - order / 4)
    };
    let span = |search: &DegreeSearch<'_, F>| match &search.outcome {
        None => Ok(None),
        Some(Outcome::Span(span)) => Ok(Some(*span)),
        Some(Outcome::Nodes(nodes)) => {
            let mut exponents: Option<Vec<u64>> =
                nodes.iter().map(|node| small.get(node).copied()).collect();
            if exponents.is_none() {
                exponents = logs
                    .logs(nodes)
                    .into_iter()
                    .map(|log| log.filter(is_plausible))
                    .collect();
            }
            let spans = exponents
                .ok_or(Error::NotPolynomial)?
                .into_iter()
                .map(Span::exactly);
            Ok(Some(spans.reduce(Span::union).unwrap_or_default()))
        }
    };
    searches.iter().map(span).collect()
}

/// An equal share, for each unknown degree, of the bits that the known ones leave of the fewest
/// bundles. A bundle holds numbers up to `reach`.
fn guessed_degree(spans: &[Option<Span>], reach: u64, least_bits: f64) -> u64 {
    let unknown = spans.iter().filter(|span| span.is_none()).count() as f64;
    let bundle_bits = (reach as f64).log2().clamp(1.0, 62.0);
    let known_bits: f64 = spans
        .iter()
        .flatten()
        .map(|span| (span.steps() as f64 + 1.0).log2())
        .sum();
    let bundles = ((known_bits + least_bits * unknown) / bundle_bits).ceil();
    let share = ((bundles * bundle_bits - known_bits) / unknown)
        .min(bundle_bits / (unknown / bundles).ceil());
    ((share.exp2() * 0.99) as u64).min(reach / 2)
}

struct Race<'a, F: Field> {
    context: &'a Context<F>,
    schedule: &'a Discovery,
    /// The points for which the dense fit takes part.
    length: usize,
    lines: &'a Lines<'a, F>,
    variables: usize,
    outputs: usize,
    cap: Option<TermCap>,
}

impl<F: Field> Race<'_, F> {
    /// Follows the lines side by side: point by point during the race, and then in longer strides
    /// with the recurrence alone.
    fn run(&self, searches: &mut [DegreeSearch<'_, F>], rng: &mut Rng) -> Result<(), Error> {
        let race_length = self.length;
        let mut done = 0;
        loop {
            let is_racing = done < race_length;
            let is_open = |search: &&mut DegreeSearch<'_, F>| {
                search.outcome.is_none() && (is_racing || self.cap.is_some() && !search.is_total)
            };
            let mut open: Vec<_> = searches.iter_mut().filter(is_open).collect();
            if open.is_empty() {
                return Ok(());
            }
            if let Some(cap) = self.cap
                && !is_racing
                && done / 2 > cap.get().saturating_mul(self.outputs)
            {
                return Err(cap.exceeded());
            }
            let room = self.schedule.batch_coordinates / (open.len() * self.variables) + 1;
            let (len, most) = if is_racing {
                (1, room.min(race_length - done))
            } else {
                let len = room.min(done / self.schedule.growth);
                (len, len)
            };
            let mut lines: Vec<_> = open.iter_mut().map(|search| &mut search.line).collect();
            self.lines.probe_ahead(&mut lines, len, most)?;
            for search in open {
                self.advance(search, len, rng)?;
            }
            done += len;
        }
    }

    fn advance(
        &self,
        search: &mut DegreeSearch<'_, F>,
        len: usize,
        rng: &mut Rng,
    ) -> Result<(), Error> {
        let field = self.context.field();
        let stretch = self.lines.take(&mut search.line, len)?;
        let done = search.line.taken();
        let is_racing = done <= self.length;
        if is_racing && let [parameter] = stretch.parameters[..] {
            search.fit.push(parameter, stretch.mixed[0]);
        }
        // Looking for a fraction takes quadratic time, so it is done twice in each doubling.
        let looks_for_fraction =
            done.is_multiple_of(done.next_power_of_two().div_ceil(4)) || done == self.length;
        let recurrence = search.line.recurrence();
        if let Some(polynomial) = search.fit.polynomial() {
            let span = span_of(field, polynomial).unwrap_or_default();
            search.outcome = Some(Outcome::Span(span));
        } else if recurrence.wanted(self.context) == 0 {
            let nodes = recurrence
                .nodes(self.context, rng)
                .ok_or(Setback::NoPolynomialFits)?;
            search.outcome = Some(Outcome::Nodes(nodes));
        } else if is_racing && looks_for_fraction && search.fit.fraction().is_some() {
            return Err(Error::NotPolynomial);
        }
        Ok(())
    }
}
