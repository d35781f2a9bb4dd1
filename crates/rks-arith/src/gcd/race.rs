//! Interpolates whichever of the GCD and the two cofactors needs the fewest images.

use rks_diversify::Scaling;
use rks_field::parallel::{self, Tasks};
use rks_field::{Field, slices};
use rks_interp::Setback;
use rks_interp::engine::{Reader, Sequence};
use rks_poly::{Columns, Degrees, Layout, Meter, Monomials, Polynomial, Progression, Span};
use rks_univariate::{Context, gcd_while};

use super::grading::Grading;
use super::images::Images;
use super::pattern::{Factors, Pattern, first_factors, support};
use crate::Error;
use crate::bounds::Operands;
use crate::work::Work;

/// The values that the race may hold for each term of the limit, since most coefficients in t are
/// much shorter than the longest.
const VALUES_PER_TERM: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Candidate {
    Gcd,
    Cofactor(usize),
}

/// The candidate that was determined first, and the length of the GCD's images.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Winner {
    pub candidate: Candidate,
    pub length: usize,
}

/// The winner and its polynomial, which is monic and not checked. `None` after an unlucky point.
type Finish<C> = Option<(Winner, Polynomial<C>)>;

/// One candidate in the race. Each of its coefficients in t has one value for each image.
struct CandidateImages<F: Field> {
    candidate: Candidate,
    /// The powers of t that its first image has. The other coefficients are taken to be zero throughout.
    powers: Vec<usize>,
    values: Columns<F::Elem>,
    /// Of the first coefficients, in order. Only the last can be open, so a loser costs almost nothing.
    sequences: Vec<Sequence<F>>,
}

impl<F: Field> CandidateImages<F> {
    /// Without `powers`, the first image gives them.
    fn new(candidate: Candidate, powers: Vec<usize>) -> Self {
        Self {
            candidate,
            powers,
            values: Vec::new(),
            sequences: Vec::new(),
        }
    }

    /// False if `image` has a further power, which was zero in the first by chance.
    fn take(&mut self, field: &F, mut image: Vec<F::Elem>) -> bool {
        if self.powers.is_empty() {
            self.powers = support(field, &image);
        }
        self.values.resize(self.powers.len(), Vec::new());
        let needed = self.powers.last().map_or(0, |top| top + 1);
        image.resize(image.len().max(needed), field.zero());
        for (values, &power) in self.values.iter_mut().zip(&self.powers) {
            values.push(std::mem::replace(&mut image[power], field.zero()));
        }
        !self.powers.is_empty() && image.iter().all(|&rest| field.is_zero(rest))
    }

    fn is_determined(&mut self, reader: &Reader<'_, F>) -> bool {
        loop {
            let count = self.sequences.len();
            if let Some(last) = self.sequences.last_mut() {
                last.catch_up(reader, &self.values[count - 1]);
                if last.wanted(reader) > 0 {
                    return false;
                }
            }
            if count == self.values.len() {
                return true;
            }
            self.sequences.push(Sequence::new(reader.context().field()));
        }
    }
}

/// The races for one pair of operands, modulo one prime after another.
pub(super) struct Race<'a> {
    pub grading: &'a Grading,
    /// If there is one, that candidate runs alone.
    pub only: Option<Candidate>,
    /// That of the GCD of this race's first pair of images.
    length: Option<usize>,
    /// It also serves later primes.
    pattern: Option<Pattern>,
}

/// The GCD's images along one progression, scaled by the pivot monomial.
struct GcdImages<'a, F: Field> {
    context: &'a Context<F>,
    meter: &'a Meter,
    operands: [Images<F>; 2],
    scale: F::Elem,
    scale_ratio: F::Elem,
}

impl<F: Field> GcdImages<'_, F> {
    /// Appends `count` images to each candidate. False if one is unlucky: its GCD has another length or other powers.
    fn extend(
        &mut self,
        candidates: &mut [CandidateImages<F>],
        race: &mut Race<'_>,
        count: usize,
    ) -> bool {
        let field = self.context.field();
        let ring = self.context.ring();
        let [a, b] = &mut self.operands;
        let (a, b) = parallel::join(true, || a.next(ring, count), || b.next(ring, count));
        let scales = slices::powers(field, self.scale, self.scale_ratio, count + 1);
        self.scale = scales[count];
        let cofactor =
            |image: &[F::Elem], divisor: &[F::Elem]| Some(ring.div_rem(image, divisor)?.0);
        // The first pair of all is solved here, so that the others can follow its pattern.
        let first = match race.length {
            None => first_factors(self.context, &mut race.pattern, [&a[0], &b[0]], self.meter),
            Some(_) => None,
        };
        let known = std::iter::once(first).chain(std::iter::repeat(None));
        let solve = |(((a, b), &scale), known): (((Vec<_>, Vec<_>), &_), Option<Factors<_>>)| {
            let known = known.or_else(|| race.pattern.as_ref()?.factors(self.context, [&a, &b]));
            let goes_on = || self.meter.poll().is_ok();
            let divisor = match &known {
                _ if !goes_on() => return None,
                Some(factors) => factors[0].clone(),
                None => gcd_while(ring, &a, &b, &goes_on)?,
            };
            let image = |own: &CandidateImages<F>| match (own.candidate, &known) {
                (Candidate::Gcd, _) => {
                    let mut image = divisor.clone();
                    slices::scale(field, &mut image, scale);
                    Some(image)
                }
                (Candidate::Cofactor(side), Some(factors)) => Some(factors[1 + side].clone()),
                (Candidate::Cofactor(side), None) => cofactor([&a, &b][side], &divisor),
            };
            let images: Option<Vec<_>> = candidates.iter().map(image).collect();
            Some((divisor.len(), images?))
        };
        let pairs = a.into_iter().zip(b).zip(&scales[..count]).zip(known);
        let solved: Option<Vec<_>> = pairs.par_map(solve).collect();
        let Some(solved) = solved else { return false };
        for (found, images) in solved {
            if *race.length.get_or_insert(found) != found {
                return false;
            }
            for (own, image) in candidates.iter_mut().zip(images) {
                if !own.take(field, image) {
                    return false;
                }
            }
        }
        true
    }
}

impl<'a> Race<'a> {
    pub fn new(grading: &'a Grading) -> Self {
        Self {
            grading,
            only: None,
            length: None,
            pattern: None,
        }
    }

    pub fn run<F: Field>(
        &mut self,
        field: &F,
        work: &mut Work,
        operands: Operands<'_, F::Elem>,
    ) -> Result<Finish<F::Elem>, Error> {
        self.length = None;
        let context = Context::new(field);
        let finish = match self.grading.only_variable() {
            Some(variable) => Ok(self.in_one_variable(&context, work, operands, variable)),
            None => self.attempt(&context, work, operands),
        };
        // An attempt that is cancelled ends as an unlucky one does.
        work.session.meter().poll()?;
        finish
    }

    fn finish<C>(&self, candidate: Candidate, polynomial: Option<Polynomial<C>>) -> Finish<C> {
        let length = self.length?;
        Some((Winner { candidate, length }, polynomial?))
    }

    #[inline(never)]
    fn attempt<F: Field>(
        &mut self,
        context: &Context<F>,
        work: &mut Work,
        operands: Operands<'_, F::Elem>,
    ) -> Result<Finish<F::Elem>, Error> {
        let field = context.field();
        let grading = self.grading;
        let variables = operands[0].variables();
        // Each candidate is scaled by a monomial of its complement, so it stays within the operands' degrees.
        let bounds = Degrees::new(grading.highest.iter().copied().map(Span::up_to).collect());
        let start = Scaling::random(field, variables, work.rng());
        let reader = Reader::new(context, work.session.schedule(), &bounds, start, work.rng())?;
        let (side, term) = grading.pivot;
        let pivot = operands[side].monomials().select([term]);
        let meter = work.session.meter();
        let images_along = |along: Progression<'_, F::Elem>| GcdImages {
            context,
            meter: &meter,
            operands: [0, 1].map(|i| Images::new(field, operands[i], &grading.levels[i], along)),
            scale: pivot.values(field, along.start())[0],
            scale_ratio: pivot.values(field, along.ratio())[0],
        };

        let all = [
            Candidate::Gcd,
            Candidate::Cofactor(0),
            Candidate::Cofactor(1),
        ];
        let mut candidates =
            Vec::from(all.map(|candidate| CandidateImages::new(candidate, Vec::new())));
        candidates.retain(|own| self.only.is_none_or(|only| only == own.candidate));
        let mut first = images_along(reader.progression(0, 0));
        let mut done = 0;
        let limit = work.limit::<F::Elem>(VALUES_PER_TERM).terms;
        let winner = loop {
            let count = if done == 0 { 1 } else { (done / 4).max(2) };
            work.probes += count as u64;
            if !first.extend(&mut candidates, self, count) {
                return Ok(None);
            }
            done += count;
            if self.length == Some(1) {
                let one = Polynomial::monomial(field.one(), &vec![0; variables]);
                return Ok(self.finish(Candidate::Gcd, Some(one)));
            }
            let is_determined = |own: &mut CandidateImages<F>| own.is_determined(&reader);
            if let Some(place) = candidates.iter_mut().position(is_determined) {
                break candidates.swap_remove(place);
            }
            let columns: usize = candidates.iter().map(|own| own.values.len()).sum();
            if done * columns / VALUES_PER_TERM > limit {
                return Err(Error::TermLimit(limit));
            }
        };
        drop((first, candidates, winner.values));

        let mut rng = work.rng().fork();
        let evaluate = |along: Progression<'_, F::Elem>| {
            let mut own = [CandidateImages::new(
                winner.candidate,
                winner.powers.clone(),
            )];
            work.probes += along.len() as u64;
            if !images_along(along).extend(&mut own, self, along.len()) {
                return Err(Setback::Coincidence);
            }
            let [CandidateImages { values, .. }] = own;
            Ok(values)
        };
        let parts = reader.finish(winner.sequences, evaluate, &mut rng).ok();
        let polynomial = parts.and_then(|parts| monic_sum(field, variables, &parts));
        Ok(self.finish(winner.candidate, polynomial))
    }

    /// Operands in one `variable` are their own images, so there is no race, and no point that could be unlucky.
    fn in_one_variable<F: Field>(
        &mut self,
        context: &Context<F>,
        work: &mut Work,
        operands: Operands<'_, F::Elem>,
        variable: usize,
    ) -> Finish<F::Elem> {
        let field = context.field();
        let ones = vec![field.one(); operands[0].variables()];
        let [a, b] = self.grading.images(field, operands, &ones);
        work.probes += 1;
        let meter = work.session.meter();
        let [gcd, ..] = first_factors(context, &mut self.pattern, [&a, &b], &meter)?;
        let mut monomials = Monomials::new(Layout::new(&self.grading.highest));
        let mut coefficients = Vec::new();
        let mut exponents = vec![0; ones.len()];
        for power in support(field, &gcd).into_iter().rev() {
            exponents[variable] = power as u64;
            monomials.push(&exponents);
            coefficients.push(gcd[power]);
        }
        self.length = Some(gcd.len());
        let gcd = Polynomial::from_sorted(monomials, coefficients);
        self.finish(Candidate::Gcd, Some(gcd))
    }
}

/// The sum of all `parts`, without the monomial that scaled it, and with the leading coefficient 1.
fn monic_sum<F: Field>(
    field: &F,
    variables: usize,
    parts: &[Option<Polynomial<F::Elem>>],
) -> Option<Polynomial<F::Elem>> {
    let parts: Vec<_> = parts.iter().map(Option::as_ref).collect::<Option<_>>()?;
    let (monomials, coefficients) = Polynomial::concatenate(variables, &parts);
    let sum = Polynomial::new(field, &monomials, &coefficients)
        .shifted(&vec![0; variables], &monomials.lowest());
    let scale = field.inv(*sum.coefficients().first()?)?;
    Some(sum.scaled(field, scale))
}
