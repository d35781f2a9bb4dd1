//! The coefficients of known monomials, for one probe each.
//!
//! Values along a progression form a transposed Vandermonde system in the coefficients. Hashing the
//! monomials into buckets splits that into many small systems, which is several times faster. Round
//! j then probes the image at the scaling α·βʲ, and gives each bucket one more equation.

use rks_diversify::Scaling;
use rks_field::parallel::{self, Tasks};
use rks_field::{Dft, Field, PolyRing, Rng, Subgroup};
use rks_linalg::engine::solve_one;
use rks_linalg::{SplitVandermonde, solve_vandermonde};
use rks_poly::{Columns, Monomials, Prober, Progression};
use rks_subst::{Cyclic, CyclicFamily, Evenness};

use super::imager::{ImageValues, Imager};
use crate::engine::Schedule;
use crate::residual::Outputs;
use crate::{Error, Optimize, Setback};

/// The system for these monomials in the buckets of `cyclic`, unless one bucket is far too full.
fn split<F: Field>(
    schedule: &Schedule,
    cyclic: &Cyclic<F>,
    monomials: &Monomials,
) -> Option<SplitVandermonde> {
    let buckets = cyclic
        .hash(monomials.layout(), monomials.len())
        .buckets(monomials);
    let system = SplitVandermonde::new(&buckets, cyclic.buckets()).ok()?;
    (system.rounds().len() <= schedule.known_support.most_rounds).then_some(system)
}

/// Gives each output's first values of the image at a scaling.
type ProbeImage<'a, F> =
    dyn Fn(&Scaling<F>, usize) -> Result<Columns<<F as Field>::Elem>, Error> + 'a;

/// The values by output and then by round, given the `first` rounds, which start at `alpha`.
fn probe_rounds<F: Field>(
    [alpha, beta]: [&Scaling<F>; 2],
    rounds: &[usize],
    first: Vec<Columns<F::Elem>>,
    probe: &ProbeImage<'_, F>,
) -> Result<Vec<Columns<F::Elem>>, Error> {
    let mut outputs: Vec<Columns<_>> = vec![Vec::new(); first[0].len()];
    let mut known = first.into_iter();
    let mut scaling = alpha.clone();
    for &len in rounds {
        let columns = match known.next() {
            Some(columns) => columns,
            None => probe(&scaling, len)?,
        };
        for (rounds, column) in outputs.iter_mut().zip(columns) {
            rounds.push(column);
        }
        scaling = scaling.then(beta.factors());
    }
    Ok(outputs)
}

/// Solves for all `candidates`, with the survey's image as the first rounds. Its scalings are α·βʲ.
pub(super) fn dense<F: Field>(
    imager: &Imager<'_, F>,
    candidates: &Monomials,
    image: ImageValues<F>,
    beta: &Scaling<F>,
) -> Result<Outputs<F>, Error> {
    let residual = imager.residual;
    let alpha = &imager.alpha;
    let field = residual.field();
    let ring = residual.context.ring();
    let cyclic = &image.cyclic;
    let (nodes, system) = parallel::join(
        true,
        || candidates.values(field, imager.space.reduce(beta).factors()),
        || split(residual.schedule, cyclic, candidates),
    );
    let probes = candidates
        .len()
        .saturating_sub(cyclic.buckets() * image.values.len());
    residual
        .prober
        .meter()
        .announce("solving for all monomials", probes as u64);

    let weights = match system {
        Some(system) => {
            let dft = imager.dft(cyclic.buckets());
            let probe = |scaling: &Scaling<F>, len| imager.values(scaling, cyclic.ratio(), len);
            let values = probe_rounds([alpha, beta], system.rounds(), image.values, &probe)?;
            values
                .iter()
                .par_map(|values| system.solve(ring, &dft, &nodes, values))
                .collect()
        }
        None => {
            let values = imager.values(alpha, beta.factors(), nodes.len())?;
            solve_vandermonde(ring, &nodes, &values)
        }
    };
    let weights = weights.map_err(|_| Setback::Coincidence)?;
    let polynomial = |weights| imager.polynomial(candidates.clone(), weights);
    Ok(weights.into_iter().map(polynomial).collect())
}

/// One hash for all outputs, and each output's system under it.
struct Split<F: Field> {
    dft: Dft<F>,
    cyclic: Cyclic<F>,
    systems: Vec<SplitVandermonde>,
}

impl<F: Field> Split<F> {
    fn new(
        field: &F,
        schedule: &Schedule,
        supports: &[&Monomials],
        largest: &Monomials,
        rng: &mut Rng,
    ) -> Option<Self> {
        let group = Subgroup::two_adic(field);
        let family = CyclicFamily::new(&group, vec![1; largest.layout().variables()]);
        let len = (largest.len() / schedule.known_support.load).next_power_of_two() / 2;
        let sample =
            largest.select((0..largest.len()).step_by(largest.len() / family.sample_size(len) + 1));
        let substitution = family.choose(len, &sample, schedule.images.draws, Evenness::Best, rng);
        let cyclic = family.reduce(&substitution, len)?;
        let systems = supports
            .iter()
            .map(|support| split(schedule, &cyclic, support))
            .collect::<Option<_>>()?;
        Some(Self {
            dft: group.dft(len)?,
            cyclic,
            systems,
        })
    }

    /// The values that each round needs to serve every output.
    fn rounds(&self) -> Vec<usize> {
        let longest = |round| {
            self.systems
                .iter()
                .filter_map(|system| system.rounds().get(round).copied())
                .max()
        };
        (0..).map_while(longest).collect()
    }
}

/// The coefficients of each output's own support.
pub(crate) fn refit<F: Field>(
    prober: Prober<'_, F>,
    schedule: &Schedule,
    supports: &[&Monomials],
    goal: Optimize,
    rng: &mut Rng,
) -> Result<Vec<Vec<F::Elem>>, Error> {
    let field = &prober.black_box().field();
    let variables = prober.black_box().variables();
    let alpha = Scaling::random(field, variables, rng);
    let beta = Scaling::random(field, variables, rng);
    let ring = PolyRing::new(field);
    let Some(largest) = supports.iter().max_by_key(|support| support.len()) else {
        return Ok(Vec::new());
    };
    // What the layouts have room for bounds the total degree, and costs no pass over the terms.
    let room = |support: &&Monomials| {
        (0..variables)
            .map(|i| u128::from(support.layout().capacity(i)))
            .sum()
    };
    let prober = prober.bridging(supports.iter().map(room).max().unwrap_or(0));
    prober
        .meter()
        .announce("fitting known monomials", largest.len() as u64);

    // Outputs fill their buckets differently, which costs a few per cent more probes.
    let is_worth_splitting = largest.len() >= schedule.known_support.least_split_terms
        && (goal == Optimize::Time || supports.len() == 1);
    let split = is_worth_splitting
        .then(|| Split::new(field, schedule, supports, largest, rng))
        .flatten();
    let (ratio, rounds) = match &split {
        Some(split) => (split.cyclic.ratio(), split.rounds()),
        None => (beta.factors(), vec![largest.len()]),
    };
    let lengths: Vec<usize> = supports.iter().map(|support| support.len()).collect();
    let probe = |start: &Scaling<F>, len| {
        let progression = Progression::new(start.factors(), ratio, len);
        Ok(match split {
            Some(_) => prober.progression(progression)?,
            None => prober.staggered(progression, &lengths)?,
        })
    };
    let first = vec![probe(&alpha, rounds[0])?];
    let values = probe_rounds([&alpha, &beta], &rounds, first, &probe)?;
    let solve = |(output, values): (usize, Columns<F::Elem>)| {
        let nodes = supports[output].values(field, beta.factors());
        let mut weights = match &split {
            Some(split) => split.systems[output]
                .solve(&ring, &split.dft, &nodes, &values)
                .ok()?,
            None => solve_one(&ring, &nodes, &values[0])?,
        };
        alpha.undo(supports[output], &mut weights);
        Some(weights)
    };
    let coefficients: Option<Vec<_>> = values.into_iter().enumerate().par_map(solve).collect();
    Ok(coefficients.ok_or(Setback::Coincidence)?)
}
