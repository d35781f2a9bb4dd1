//! Fields whose p − 1 is rough: Prony's method in the coefficients of one image of low degree.
//!
//! There the roots of a large polynomial cost a modular product for each bit of p. But after a random
//! substitution the exponents are small. So the roots are among a known list of powers, and one chirp
//! transform finds them. Each power is a bucket, and most hold one term. A *round* then takes the image at
//! the next point of a progression, with one probe for each open bucket. A bucket of m terms closes after 2m.
//!
//! It takes at most one probe a term more than Prony's method on the black box, and its time is quasi-linear
//! until the buckets are crowded, at some millions of terms.

mod bucket;
mod image;

use rks_diversify::Scaling;
use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, slices};
use rks_linalg::engine::solve_one;
use rks_poly::{Columns, Monomials, Polynomial, ProbeError};
use rks_univariate::engine::Quadratics;
use rks_univariate::settle;

use crate::encoding::{Decoder, Space};
use crate::engine::Reader;
use crate::engine::schedule::Rough;
use crate::residual::{FoundTerms, Residual};
use crate::{Error, Setback};
use bucket::Bucket;
use image::Image;

/// `None` if the revision, the field or the exponents rule it out.
pub(super) fn interpolate<F: Field>(
    residual: Residual<'_, F>,
    space: &Space,
    candidates: usize,
    rng: &mut Rng,
) -> Result<Option<FoundTerms<F>>, Error> {
    let context = residual.context;
    let field = residual.field();
    let is_rough = context.group().cofactor().bits() > 1;
    let schedule = residual.schedule.rough.as_ref();
    let Some(schedule) =
        schedule.filter(|schedule| is_rough && candidates >= schedule.least_candidates)
    else {
        return Ok(None);
    };
    let start = Scaling::random(field, residual.variables(), rng);
    let reader = Reader::new(context, residual.schedule, residual.degrees, start, rng)?;
    let degree = schedule
        .degree
        .min((candidates / schedule.candidate_load) as u64);
    let image = Image::draw(context, space, degree, schedule, rng);
    let Some(image) = image.filter(|_| reader.encoding().log_fill() <= -schedule.sure_bits) else {
        return Ok(None);
    };
    let rounds = Rounds {
        residual,
        space,
        schedule,
        reader,
        image,
    };
    let open = rounds.first(rng)?;
    let occupied = open.iter().map(Vec::len).max().unwrap_or(0);
    // Beyond this load all buckets are occupied, whatever the density.
    let may_be_dense = candidates / occupied.max(1) <= 16 * schedule.candidate_load;
    if may_be_dense
        && occupied as f64 >= rounds.image.expected_at(field, space, schedule.dense_share)
    {
        return rounds.dense(candidates).map(Some);
    }
    rounds.further(open, rng).map(Some)
}

struct Rounds<'a, F: Field> {
    residual: Residual<'a, F>,
    space: &'a Space,
    schedule: &'a Rough,
    reader: Reader<'a, F>,
    image: Image<F>,
}

/// For each output, the buckets whose terms are not known yet.
type Open<E> = Vec<Vec<Bucket<E>>>;

impl<F: Field> Rounds<'_, F> {
    /// The reduced values from `start` on along the image's step, less those of the `known` terms.
    fn probe(
        &self,
        known: &[Polynomial<F::Elem>],
        start: &Scaling<F>,
        len: usize,
    ) -> Result<Columns<F::Elem>, ProbeError> {
        let step = self.image.step.factors();
        let mut columns = self.residual.progression(start.factors(), step, len)?;
        for (values, known) in columns.iter_mut().zip(known) {
            let own = self
                .image
                .values(self.residual.context.ring(), known, start.factors(), len);
            slices::sub(self.residual.field(), values, &own);
        }
        for values in &mut columns {
            self.space
                .reduce_values(self.residual.field(), start.factors(), step, values);
        }
        Ok(columns)
    }

    /// Finds the occupied buckets.
    fn first(&self, rng: &mut Rng) -> Result<Open<F::Elem>, Error> {
        let Residual { context, terms, .. } = self.residual;
        self.residual
            .prober
            .meter()
            .announce("finding an image's powers", 0);
        let start = self.reader.scaling(0, 0);
        let sample = |from: usize, len| {
            let leap = self.image.step.of_powers(std::iter::repeat(from as u64));
            self.probe(&[], &start.then(leap.factors()), len)
        };
        let by_terms = terms
            .get()
            .saturating_mul(2)
            .saturating_add(context.confirmations());
        let granule = self.residual.schedule.prony.granule;
        let mut open = Vec::new();
        for recurrence in settle(context, self.image.len.min(by_terms), granule, sample)? {
            if recurrence.wanted(context) > 0 && by_terms < self.image.len {
                return Err(terms.exceeded());
            }
            let occupied = self.image.occupied(context, &recurrence, &mut rng.fork());
            let (nodes, sums) = occupied.ok_or(Setback::NoPolynomialFits)?;
            let bucket = |(node, sum)| {
                let mut sums = vec![vec![sum]];
                sums.resize(self.reader.bundles(), Vec::new());
                Bucket { node, sums }
            };
            open.push(nodes.into_iter().zip(sums).map(bucket).collect());
        }
        Ok(open)
    }

    fn dense(&self, candidates: usize) -> Result<FoundTerms<F>, Error> {
        let residual = self.residual;
        residual
            .prober
            .meter()
            .announce("solving for all candidates", candidates as u64);
        let along = self.reader.progression(0, candidates);
        let columns = residual.progression(along.start(), along.ratio(), candidates)?;
        let read = |values| self.reader.read_dense(residual.degrees, values);
        let terms: Option<_> = columns.into_iter().map(read).collect();
        Ok(FoundTerms {
            terms: terms.ok_or(Setback::Coincidence)?,
            is_complete: true,
        })
    }

    fn further(&self, mut open: Open<F::Elem>, rng: &mut Rng) -> Result<FoundTerms<F>, Error> {
        let residual = self.residual;
        let widest = |open: &Open<_>| open.iter().map(Vec::len).max().unwrap_or(0);
        residual.prober.meter().announce(
            "reading buckets",
            (self.reader.bundles() * widest(&open)) as u64,
        );
        let decoder = self
            .reader
            .encoding()
            .decoder(open.iter().map(Vec::len).sum());
        let mut terms = vec![Polynomial::zero(residual.variables()); open.len()];
        for round in 1..self.schedule.most_rounds {
            let len = widest(&open);
            if len == 0 {
                break;
            }
            // The further bundles need one sum for each term, and the first needs two.
            let bundles = if round % 2 == 1 {
                self.reader.bundles()
            } else {
                1
            };
            for bundle in 0..bundles {
                let index = if bundle == 0 { round } else { round / 2 };
                let columns = self.probe(&terms, &self.reader.scaling(bundle, index), len)?;
                for (buckets, values) in open.iter_mut().zip(columns) {
                    let nodes: Vec<_> = buckets.iter().map(|bucket| bucket.node).collect();
                    let sums = solve_one(residual.context.ring(), &nodes, &values)
                        .ok_or(Setback::Coincidence)?;
                    buckets
                        .iter_mut()
                        .zip(sums)
                        .for_each(|(bucket, sum)| bucket.sums[bundle].push(sum));
                }
            }
            for (buckets, known) in open.iter_mut().zip(&mut terms) {
                // An even round can only confirm terms that were too many to try.
                if round % 2 == 1 || round / 2 > self.schedule.unconfirmed_terms {
                    *known =
                        known.add(residual.field(), &self.close(buckets, &decoder, rng.word()));
                }
                if known.len() + buckets.len() * (round / 2) > residual.terms.get() {
                    return Err(residual.terms.exceeded());
                }
            }
        }
        Ok(FoundTerms {
            terms,
            is_complete: widest(&open) == 0,
        })
    }

    /// Takes out the buckets whose terms all spell monomials that belong there, and gives those terms.
    fn close(
        &self,
        buckets: &mut Vec<Bucket<F::Elem>>,
        decoder: &Decoder<'_, F>,
        seed: u64,
    ) -> Polynomial<F::Elem> {
        let context = self.residual.context;
        let field = context.field();
        let quadratics = Quadratics::new(field);
        let mut inverses: Vec<_> = buckets.iter().map(|bucket| bucket.divisor(field)).collect();
        slices::invert(field, &mut inverses);
        let suggest = |(bucket, inverse): (&Bucket<_>, _)| {
            let unconfirmed = self.schedule.unconfirmed_terms;
            bucket.terms(
                (context, quadratics.as_ref()),
                inverse,
                unconfirmed,
                &mut Rng::new(seed),
            )
        };
        let mut owners = Vec::new();
        let mut nodes = Vec::new();
        let mut weights = vec![Vec::new(); self.reader.bundles()];
        let mut unread = vec![usize::MAX; buckets.len()];
        for (owner, suggested) in buckets.iter().zip(inverses).par_map(suggest).enumerate() {
            let Some((own_nodes, own_weights)) = suggested else {
                continue;
            };
            unread[owner] = own_nodes.len();
            nodes.extend(own_nodes);
            owners.resize(nodes.len(), owner);
            weights
                .iter_mut()
                .zip(own_weights)
                .for_each(|(all, own)| all.extend(own));
        }
        let by_bundle: Vec<_> = weights.iter().map(Vec::as_slice).collect();
        let reading = self.reader.decode(decoder, &nodes, &by_bundle);
        let monomials = Monomials::from_packed(self.space.layout().clone(), reading.packed);
        let homes = monomials.values(field, self.space.reduce(&self.image.step).factors());
        for (&term, home) in reading.survivors.iter().zip(homes) {
            unread[owners[term]] -= usize::from(buckets[owners[term]].node == home);
        }
        let kept =
            (0..monomials.len()).filter(|&place| unread[owners[reading.survivors[place]]] == 0);
        let values = kept
            .clone()
            .map(|place| weights[0][reading.survivors[place]])
            .collect();
        let found = self.space.polynomial(
            field,
            monomials.select(kept),
            values,
            &self.reader.scaling(0, 0),
        );
        let mut unread = unread.into_iter();
        buckets.retain(|_| unread.next() != Some(0));
        found
    }
}
