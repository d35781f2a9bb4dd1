//! Interpolates whichever of the GCD and the two cofactors needs the fewest images.

use rks_diversify::Scaling;
use rks_field::parallel::{self, Tasks};
use rks_field::{Field, slices};
use rks_interp::Setback;
use rks_interp::engine::{Reader, Sequence};
use rks_poly::{Columns, Degrees, Layout, Meter, Monomials, Polynomial, Progression, Span};
use rks_univariate::{Context, gcd_while};

use super::grading::Grading;
use super::images::{self, Images};
use super::outcome::Operands;
use super::pattern::{Factors, Pattern, first_factors, support};
use crate::Error;
use crate::work::Work;

/// The values that the race may hold for each term of the limit, since most coefficients in t are
/// much shorter than the longest.
const VALUES_PER_TERM: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Candidate {
    Gcd,
    Cofactor(usize),
}

/// A candidate with the leading coefficient 1, and the length of the GCD's images. It is not checked.
pub(super) struct Winner<C> {
    pub candidate: Candidate,
    pub polynomial: Polynomial<C>,
    pub length: usize,
}

/// One candidate in the race. Each of its coefficients in t has one value for each image.
struct Runner<F: Field> {
    candidate: Candidate,
    /// The powers of t that its first image has. The other coefficients are taken to be zero throughout.
    powers: Vec<usize>,
    values: Columns<F::Elem>,
    /// Of the first coefficients, in order. Only the last can be open, so a loser costs almost nothing.
    sequences: Vec<Sequence<F>>,
}

impl<F: Field> Runner<F> {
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
        image.resize(
            image.len().max(self.powers.last().map_or(0, |top| top + 1)),
            field.zero(),
        );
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

/// What the first pair of images has shown about the others.
struct Lessons<'a> {
    /// That of their GCD.
    length: Option<usize>,
    pattern: &'a mut Option<Pattern>,
}

/// The GCD's images along one progression, scaled by the pivot monomial.
struct Track<'a, F: Field> {
    context: &'a Context<F>,
    meter: &'a Meter,
    operands: [Images<F>; 2],
    scale: F::Elem,
    scale_ratio: F::Elem,
}

impl<F: Field> Track<'_, F> {
    /// Appends `count` images to each runner. False if one is unlucky: its GCD has another length or other powers.
    fn extend(
        &mut self,
        runners: &mut [Runner<F>],
        lessons: &mut Lessons<'_>,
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
        let first = match lessons.length {
            None => first_factors(self.context, lessons.pattern, [&a[0], &b[0]], self.meter),
            Some(_) => None,
        };
        let known = std::iter::once(first).chain(std::iter::repeat(None));
        let solve = |(((a, b), &scale), known): (((Vec<_>, Vec<_>), &_), Option<Factors<_>>)| {
            let known = known.or_else(|| lessons.pattern.as_ref()?.factors(self.context, [&a, &b]));
            let goes_on = || self.meter.poll().is_ok();
            let divisor = match &known {
                _ if !goes_on() => return None,
                Some(factors) => factors[0].clone(),
                None => gcd_while(ring, &a, &b, &goes_on)?,
            };
            let image = |runner: &Runner<F>| match (runner.candidate, &known) {
                (Candidate::Gcd, _) => {
                    let mut image = divisor.clone();
                    slices::scale(field, &mut image, scale);
                    Some(image)
                }
                (Candidate::Cofactor(side), Some(factors)) => Some(factors[1 + side].clone()),
                (Candidate::Cofactor(side), None) => cofactor([&a, &b][side], &divisor),
            };
            Some((
                divisor.len(),
                runners.iter().map(image).collect::<Option<Vec<_>>>()?,
            ))
        };
        let solved: Option<Vec<_>> = a
            .into_iter()
            .zip(b)
            .zip(&scales[..count])
            .zip(known)
            .par_map(solve)
            .collect();
        let Some(solved) = solved else { return false };
        for (found, images) in solved {
            if *lessons.length.get_or_insert(found) != found {
                return false;
            }
            for (runner, image) in runners.iter_mut().zip(images) {
                if !runner.take(field, image) {
                    return false;
                }
            }
        }
        true
    }
}

/// `None` after an unlucky point. With `only`, that candidate runs alone. `pattern` serves later primes.
pub(super) fn run<F: Field>(
    field: &F,
    work: &mut Work,
    operands: Operands<'_, F::Elem>,
    grading: &Grading,
    only: Option<Candidate>,
    pattern: &mut Option<Pattern>,
) -> Result<Option<Winner<F::Elem>>, Error> {
    let winner = attempt(field, work, operands, grading, only, pattern);
    // An attempt that is cancelled ends as an unlucky one does.
    work.session.meter().poll()?;
    winner
}

#[inline(never)]
fn attempt<F: Field>(
    field: &F,
    work: &mut Work,
    operands: Operands<'_, F::Elem>,
    grading: &Grading,
    only: Option<Candidate>,
    pattern: &mut Option<Pattern>,
) -> Result<Option<Winner<F::Elem>>, Error> {
    let context = Context::new(field);
    let variables = operands[0].variables();
    if let Some(variable) = grading.only_variable() {
        return Ok(in_one_variable(
            &context, work, operands, grading, variable, pattern,
        ));
    }
    // Each candidate is scaled by a monomial of its complement, so it stays within the operands' degrees.
    let bounds = Degrees::new(
        grading
            .highest
            .iter()
            .map(|&high| Span::new(0..=high, 1))
            .collect(),
    );
    let start = Scaling::random(field, variables, work.rng());
    let reader = Reader::new(
        &context,
        work.session.schedule(),
        &bounds,
        start,
        work.rng(),
    )?;
    let pivot = operands[grading.pivot.0]
        .monomials()
        .select([grading.pivot.1]);
    let meter = work.session.meter();
    let track = |along: Progression<'_, F::Elem>| Track {
        context: &context,
        meter: &meter,
        operands: [0, 1].map(|side| {
            Images::new(
                field,
                operands[side],
                &grading.levels[side],
                along.start(),
                along.ratio(),
            )
        }),
        scale: pivot.values(field, along.start())[0],
        scale_ratio: pivot.values(field, along.ratio())[0],
    };
    let mut runners: Vec<Runner<F>> = match only {
        Some(candidate) => vec![Runner::new(candidate, Vec::new())],
        None => [
            Candidate::Gcd,
            Candidate::Cofactor(0),
            Candidate::Cofactor(1),
        ]
        .map(|candidate| Runner::new(candidate, Vec::new()))
        .into(),
    };

    let mut first = track(reader.progression(0, 0));
    let mut lessons = Lessons {
        length: None,
        pattern,
    };
    let mut done = 0;
    let limit = work.limit::<F::Elem>(VALUES_PER_TERM).terms;
    let winner = loop {
        let count = if done == 0 { 1 } else { (done / 4).max(2) };
        work.probes += count as u64;
        if !first.extend(&mut runners, &mut lessons, count) {
            return Ok(None);
        }
        done += count;
        if lessons.length == Some(1) {
            let one = Polynomial::monomial(field.one(), &vec![0; variables]);
            return Ok(Some(Winner {
                candidate: Candidate::Gcd,
                polynomial: one,
                length: 1,
            }));
        }
        if let Some(place) = runners
            .iter_mut()
            .position(|runner| runner.is_determined(&reader))
        {
            break runners.swap_remove(place);
        }
        let held = done
            * runners
                .iter()
                .map(|runner| runner.values.len())
                .sum::<usize>();
        if held / VALUES_PER_TERM > limit {
            return Err(Error::TermLimit(limit));
        }
    };
    drop((first, runners));

    let Runner {
        candidate,
        powers,
        sequences,
        ..
    } = winner;
    let mut rng = work.rng().fork();
    let evaluate = |along: Progression<'_, F::Elem>| {
        let mut runner = [Runner::new(candidate, powers.clone())];
        work.probes += along.len() as u64;
        if !track(along).extend(&mut runner, &mut lessons, along.len()) {
            return Err(Setback::Coincidence);
        }
        let [Runner { values, .. }] = runner;
        Ok(values)
    };
    let Ok(parts) = reader.finish(sequences, evaluate, &mut rng) else {
        return Ok(None);
    };
    let polynomial = monic_sum(field, variables, &parts);
    Ok(polynomial
        .zip(lessons.length)
        .map(|(polynomial, length)| Winner {
            candidate,
            polynomial,
            length,
        }))
}

/// Operands in one `variable` are their own images, so there is no race, and no point that could be unlucky.
fn in_one_variable<F: Field>(
    context: &Context<F>,
    work: &mut Work,
    operands: Operands<'_, F::Elem>,
    grading: &Grading,
    variable: usize,
    pattern: &mut Option<Pattern>,
) -> Option<Winner<F::Elem>> {
    let field = context.field();
    let ones = vec![field.one(); grading.highest.len()];
    let [a, b] =
        [0, 1].map(|side| images::single(field, operands[side], &grading.levels[side], &ones));
    work.probes += 1;
    let [gcd, ..] = first_factors(context, pattern, [&a, &b], &work.session.meter())?;
    let mut monomials = Monomials::new(Layout::new(&grading.highest));
    let mut coefficients = Vec::new();
    let mut exponents = vec![0; ones.len()];
    for power in support(field, &gcd).into_iter().rev() {
        exponents[variable] = power as u64;
        monomials.push(&exponents);
        coefficients.push(gcd[power]);
    }
    Some(Winner {
        candidate: Candidate::Gcd,
        polynomial: Polynomial::from_sorted(monomials, coefficients),
        length: gcd.len(),
    })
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
