//! Parts whose monomials are known: one probe for each unknown coefficient.

use std::collections::BTreeMap;

use rks_diversify::Scaling;
use rks_field::parallel::Tasks;
use rks_field::{Field, Residue, Rng, WordField, slices};
use rks_interp::Setback;
use rks_interp::engine::Session;
use rks_linalg::engine::solve_one;
use rks_poly::{Monomials, Prober, Progression};
use rks_univariate::{Context, Fraction, FractionFit};

use crate::Error;
use crate::curve::Curves;
use crate::part_solver::PartSolver;
use crate::parts::{Part, Parts};

/// Extends each open part along `progression` until it has as many values as its connection
/// polynomial in `connections` has roots, and is known.
pub(crate) fn complete<F: Field>(
    solver: &PartSolver<'_, F>,
    outputs: &mut [Parts<F::Elem>],
    connections: &[Vec<Vec<F::Elem>>],
    progression: Progression<'_, F::Elem>,
    rng: &mut Rng,
) -> Result<(), Error> {
    let mut done = 0;
    loop {
        let mut next = None;
        let all = outputs.iter_mut().flat_map(|parts| &mut parts.list);
        let pairs = all.zip(connections.iter().flatten());
        for (part, connection) in pairs.filter(|(part, _)| part.is_open()) {
            match connection.len() - 1 {
                order if order <= done => part.connection = Some(connection.clone()),
                order => next = Some(order.min(next.unwrap_or(order))),
            }
        }
        let Some(next) = next else { return Ok(()) };
        solver.run(
            &mut Vec::from_iter(&mut *outputs),
            progression,
            done..next,
            rng,
        )?;
        done = next;
    }
}

/// The terms of one output, by side and weighted degree.
type Groups = BTreeMap<(usize, u64), Vec<usize>>;

fn group(supports: &[Monomials; 2], weights: &[u64]) -> Groups {
    let mut groups = Groups::new();
    for (side, support) in supports.iter().enumerate() {
        for (term, degree) in support.weighted_degrees(weights).into_iter().enumerate() {
            groups.entry((side, degree)).or_default().push(term);
        }
    }
    groups
}

/// The coefficients of all numerators and denominators in a row, in normal form. Nothing is checked.
///
/// [`refit_table`](crate::engine::refit_table) calls this only for the factors that are not known yet. The
/// first revision has no factors, and calls it for everything.
///
/// # Errors
/// If probing fails, and after bad luck.
pub fn refit(
    session: &mut Session,
    prober: Prober<'_, WordField>,
    supports: &[[Monomials; 2]],
) -> Result<Vec<Residue>, Error> {
    let field = &prober.black_box().field();
    let variables = prober.variables();
    let context = Context::new(field);
    let curves = Curves::new(session, &context, prober);
    let rng = session.rng();
    let sizes = supports
        .iter()
        .map(|[top, bottom]| top.len() + bottom.len());
    let unknowns = sizes.max().unwrap_or(0);
    prober
        .meter()
        .announce("fitting known monomials", unknowns as u64);
    if variables == 1 && unknowns > curves.schedule.most_solved_terms {
        return refit_univariate(curves, supports, rng);
    }

    // With the supports known, any part that is a single monomial can fix the common factor.
    let grouped = (0..2 * curves.schedule.attempts).find_map(|attempt| {
        let weights = rks_subst::isolating(attempt, variables, rng);
        let group = |supports| group(supports, weights.weights());
        let groups: Vec<Groups> = supports.iter().map(group).collect();
        let pivot = |groups: &Groups| groups.values().position(|terms| terms.len() == 1);
        let pivots: Vec<usize> = groups.iter().map(pivot).collect::<Option<_>>()?;
        Some((weights, groups, pivots))
    });
    let (weights, groups, pivots) = grouped.ok_or(Setback::UnsuitedWeights)?;

    let start = Scaling::random(field, variables, rng);
    let ratio = Scaling::random(field, variables, rng);
    let prepare = |output: usize| {
        let values = supports[output]
            .each_ref()
            .map(|side| side.values(field, ratio.factors()));
        let mut list = Vec::new();
        let mut nodes = Vec::<Vec<Residue>>::new();
        for (&(side, power), terms) in &groups[output] {
            list.push(Part::open(side, power, Vec::new()));
            nodes.push(terms.iter().map(|&term| values[side][term]).collect());
        }
        let annihilator = |nodes: &Vec<_>| context.ring().annihilator(nodes);
        let connections: Vec<_> = nodes.iter().par_map(annihilator).collect();
        list[pivots[output]].values = vec![field.one()];
        list[pivots[output]].connection = Some(connections[pivots[output]].clone());
        (Parts::new(output, list), nodes, connections)
    };
    let (mut outputs, nodes, connections): (Vec<_>, Vec<_>, Vec<_>) =
        (0..supports.len()).par_map(prepare).collect();
    let solver = PartSolver::new(curves, &weights, rng);
    let progression = Progression::new(start.factors(), ratio.factors(), 0);
    complete(&solver, &mut outputs, &connections, progression, rng)?;

    let coefficients_of = |parts: &Parts<Residue>| {
        let supports = &supports[parts.output];
        let own = parts.list.iter().zip(&nodes[parts.output]);
        let solved = own.par_map(|(part, nodes)| solve_one(context.ring(), nodes, &part.values));
        let mut sides = supports
            .each_ref()
            .map(|side| vec![field.zero(); side.len()]);
        for ((&(side, _), terms), weights) in groups[parts.output].iter().zip(solved) {
            for (&term, weight) in terms.iter().zip(weights?) {
                sides[side][term] = weight;
            }
        }
        for (side, support) in sides.iter_mut().zip(supports) {
            start.undo(support, side);
        }
        let mut all = sides.concat();
        slices::scale(field, &mut all, field.inv(sides[1][0])?);
        Some(all)
    };
    let all: Option<Vec<_>> = outputs.iter().par_map(coefficients_of).collect();
    Ok(all.ok_or(Setback::Coincidence)?.concat())
}

/// In one variable every part is one term, so a dense fit gives all coefficients.
fn refit_univariate(
    curves: Curves<'_, WordField>,
    supports: &[[Monomials; 2]],
    rng: &mut Rng,
) -> Result<Vec<Residue>, Error> {
    let length =
        |[top, bottom]: &[Monomials; 2]| (top.highest()[0] + bottom.highest()[0]) as usize + 2;
    let longest = supports.iter().map(length).max().unwrap_or(0);
    let (points, columns) = curves.prober.sample(longest, || {
        let x = curves.field().random(rng);
        (x, vec![x])
    })?;
    let coefficients_of = |(sides, values): (&[Monomials; 2], Vec<Residue>)| {
        let mut fit = FractionFit::new(curves.context);
        for (&x, value) in points.iter().zip(values).take(length(sides)) {
            fit.push(x, value);
        }
        let fraction = fit.fraction();
        // What does not fit gives zeros, which the check that follows rejects.
        let dense = fraction.as_ref().map_or([&[][..]; 2], Fraction::sides);
        let mut coefficients = Vec::new();
        for (side, dense) in sides.iter().zip(dense) {
            for exponent in side.weighted_degrees(&[1]) {
                coefficients.push(dense.get(exponent as usize).copied().unwrap_or_default());
            }
        }
        coefficients
    };
    let outputs = supports.iter().zip(columns);
    Ok(outputs.par_map(coefficients_of).flatten().collect())
}
