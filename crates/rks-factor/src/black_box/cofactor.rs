//! A black box divided by factors that are known.

use rks_field::{Extension, Field, WordField, slices};
use rks_lift::engine::reduced;
use rks_lift::{Kind, ModularBox, Rational};
use rks_poly::wrapping::from_batch_fn;
use rks_poly::{BlackBox, Degrees, Expanded, Hints, Polynomial, Revision, Span};

use crate::factorization::Product;

/// One output of a box over a product.
#[derive(Clone)]
pub(crate) struct Cofactor<C> {
    pub output: usize,
    pub known: Product<C>,
    /// Whether its reciprocal is meant.
    pub is_inverted: bool,
}

impl<C: Clone> Cofactor<C> {
    pub fn of(output: usize, known: &Product<C>) -> Self {
        Self {
            output,
            known: known.clone(),
            is_inverted: false,
        }
    }

    /// The bounds of a polynomial over this product.
    fn within(&self, degrees: &Degrees) -> Degrees {
        let spans = degrees.spans().iter();
        let ranges = spans.map(|span| [span.low(), span.high()].map(i128::from));
        let total = [degrees.total().start(), degrees.total().end()].map(|&end| end as i128);
        let mut ranges: Vec<_> = ranges.chain([total]).collect();
        for (factor, exponent) in &self.known {
            let own = factor.degrees();
            let spans = own.spans().iter();
            let spans = spans.map(|span| [span.low(), span.high()].map(i128::from));
            let total = [own.total().start(), own.total().end()].map(|&end| end as i128);
            let ends = ranges.iter_mut().flatten();
            for (end, own) in ends.zip(spans.chain([total]).flatten()) {
                *end = end.saturating_sub(own.saturating_mul((*exponent).into()));
            }
        }
        let clamped = |end: i128| end.clamp(0, u64::MAX.into()) as u64;
        let range = |[low, high]: [i128; 2]| clamped(low.min(high))..=clamped(high);
        let total = range(ranges.pop().unwrap_or_default());
        let spans = ranges.into_iter().map(|ends| Span::new(range(ends), 1));
        Degrees::new(spans.collect()).with_total((*total.start()).into()..=(*total.end()).into())
    }
}

/// What is known of all `cofactors` of a box of this `kind`.
fn kind_of<C: Clone>(kind: Kind, cofactors: &[Cofactor<C>]) -> Kind {
    let is_whole = |cofactor: &Cofactor<C>| cofactor.known.is_empty();
    match kind {
        _ if cofactors.iter().any(|cofactor| cofactor.is_inverted) => Kind::Unknown,
        _ if cofactors.iter().all(is_whole) => kind,
        Kind::Polynomial(degrees) => {
            let each = cofactors.iter().map(|cofactor| cofactor.within(&degrees));
            Kind::Polynomial(each.reduce(|a, b| a.union(&b)).unwrap_or(degrees))
        }
        // A true factor only lowers the degree.
        kind => kind,
    }
}

/// The box with these `cofactors` as its outputs. It declines the zeros of the known factors.
pub(crate) fn divided<'a, F: Field>(
    inner: impl std::ops::Deref<Target = dyn BlackBox<F> + 'a> + Sync + 'a,
    cofactors: Vec<Cofactor<F::Elem>>,
) -> Box<dyn BlackBox<F> + 'a> {
    let field = inner.field();
    let hints = hints(&inner.hints(), &cofactors);
    let outputs = cofactors.into_iter().map(|cofactor| {
        let (factors, exponents): (_, Vec<_>) = cofactor.known.into_iter().unzip();
        let factors = Expanded::new(&field, factors);
        (cofactor.output, factors, exponents, cofactor.is_inverted)
    });
    let outputs: Vec<_> = outputs.collect();
    from_batch_fn(
        field,
        inner.variables(),
        outputs.len(),
        hints,
        move |batch, answers| {
            let (columns, mut declined) =
                batch.collect(&*inner, answers.hit_counter(), &mut |_, _| Ok(()))?;
            for (place, (output, factors, exponents, is_inverted)) in outputs.iter().enumerate() {
                let mut sides = [columns[*output].clone(), vec![field.one(); batch.count()]];
                for (index, exponent) in exponents.iter().enumerate() {
                    let mut values = factors.values(index, batch);
                    slices::pow(&field, &mut values, exponent.unsigned_abs().into());
                    slices::mul(&field, &mut sides[usize::from(*exponent > 0)], &values);
                }
                sides.rotate_left(usize::from(*is_inverted));
                let [above, below] = &mut sides;
                if !slices::invert(&field, below) {
                    declined.extend((0..below.len()).filter(|&point| field.is_zero(below[point])));
                }
                slices::set_product(&field, answers.column(place), None, above, below);
            }
            declined.sort_unstable();
            declined.dedup();
            declined
                .into_iter()
                .for_each(|point| answers.decline(point));
            Ok(())
        },
    )
}

/// Those of the `inner` box, but for its bounds on terms, which a factor may exceed.
fn hints<C: Clone>(inner: &Hints, cofactors: &[Cofactor<C>]) -> Hints {
    if cofactors
        .iter()
        .all(|one| one.known.is_empty() && !one.is_inverted)
    {
        return inner.clone();
    }
    let mut hints = Hints::new()
        .with_batching(inner.batching())
        .with_workers(inner.workers());
    if let Some(cost) = inner.cost() {
        hints = hints.with_cost(cost);
    }
    if let Some(revision) = inner.revision() {
        hints = hints.with_revision(revision);
    }
    let kind = match inner.degrees() {
        Some(degrees) => Kind::Polynomial(degrees.clone()),
        None => Kind::Quotient(inner.quotient_degree()),
    };
    match kind_of(kind, cofactors) {
        Kind::Polynomial(degrees) => hints.with_degrees(degrees),
        Kind::Quotient(Some(degree)) => hints.with_quotient_degree(degree),
        _ => hints,
    }
}

/// [`divided`] for all primes. The known factors have integer coefficients.
pub(crate) struct Cofactors<'a> {
    pub inner: &'a dyn ModularBox,
    pub list: Vec<Cofactor<Rational>>,
}

impl Cofactors<'_> {
    fn over<'a, F: Field>(
        &self,
        inner: Box<dyn BlackBox<F> + 'a>,
    ) -> Option<Box<dyn BlackBox<F> + 'a>> {
        let field = inner.field();
        let variables = inner.variables();
        let reduce = |cofactor: &Cofactor<Rational>| {
            let known = cofactor.known.iter();
            let mut fits = known
                .clone()
                .map(|(factor, _)| factor.variables() == variables);
            (cofactor.output < inner.outputs() && fits.all(|fits| fits)).then(|| Cofactor {
                output: cofactor.output,
                known: known
                    .map(|(factor, e)| (reduced(&field, factor), *e))
                    .collect(),
                is_inverted: cofactor.is_inverted,
            })
        };
        let cofactors = self.list.iter().map(reduce).collect::<Option<_>>()?;
        Some(divided(inner, cofactors))
    }
}

impl ModularBox for Cofactors<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        self.over(self.inner.modulo(field)?)
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        self.over(self.inner.over_extension(field)?)
    }

    fn kind(&self) -> Kind {
        kind_of(self.inner.kind(), &self.list)
    }

    fn coefficient_bits(&self) -> Option<u64> {
        let is_whole = self.list.iter().all(|cofactor| cofactor.known.is_empty());
        self.inner.coefficient_bits().filter(|_| is_whole)
    }

    /// By Gauss's lemma, since the factors are primitive.
    fn is_integral(&self) -> bool {
        self.inner.is_integral()
    }

    fn divisors(&self) -> Vec<Polynomial<Rational>> {
        self.inner.divisors()
    }

    fn revision(&self) -> Option<Revision> {
        self.inner.revision()
    }
}
