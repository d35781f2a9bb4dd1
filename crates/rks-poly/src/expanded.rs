use std::sync::OnceLock;

use rks_field::{Field, PolyRing, Subgroup, slices};
use rustc_hash::FxHashMap;

use crate::wrapping::Batch;
use crate::{
    Answers, Batching, BlackBox, BoxError, Degrees, Hints, Layout, LinearHash, Monomials,
    Polynomial, Progression, Span, answer_batches,
};

/// Below this many terms or points, plain power sums are as fast as a transform.
const TRANSFORMED: usize = 64;
/// A transform may be this many times longer than the run that it serves.
const LONGEST_EXCESS: u128 = 4;

/// Known polynomials as a black box, one for each output.
///
/// Along roots of unity the image modulo zʳ − 1 is formed directly and transformed. Other
/// progressions take quasi-linear time too.
#[derive(Debug)]
pub struct Expanded<F: Field> {
    ring: PolyRing<F>,
    group: OnceLock<Subgroup<F>>,
    polynomials: Vec<Polynomial<F::Elem>>,
    /// Each polynomial's bounds, and its monomials in steps from their lowest exponents unless those are the same.
    reduced: Vec<(Degrees, Option<Monomials>)>,
}

impl<F: Field> Expanded<F> {
    /// The box for `polynomials`, which have the same variables. It states no bounds.
    #[inline(never)]
    pub fn new(field: &F, polynomials: Vec<Polynomial<F::Elem>>) -> Self {
        let reduce = |polynomial: &Polynomial<F::Elem>| {
            let degrees = polynomial.degrees();
            let monomials = polynomial.monomials();
            let spans = degrees.spans();
            let steps = |packed: &[u64], i: usize| {
                (monomials.layout().get(packed, i) - spans[i].low()) / spans[i].stride().max(1)
            };
            let is_plain = spans
                .iter()
                .all(|span| span.low() == 0 && span.stride() <= 1);
            let room: Vec<u64> = spans.iter().map(Span::steps).collect();
            let reduced = (!is_plain).then(|| monomials.repack(Layout::new(&room), steps));
            (degrees, reduced)
        };
        Self {
            ring: PolyRing::new(field),
            group: OnceLock::new(),
            reduced: polynomials.iter().map(reduce).collect(),
            polynomials,
        }
    }

    /// The polynomials.
    pub fn polynomials(&self) -> &[Polynomial<F::Elem>] {
        &self.polynomials
    }

    /// The tightest bounds on all outputs.
    pub fn degrees(&self) -> Option<Degrees> {
        self.reduced
            .iter()
            .map(|(degrees, _)| degrees.clone())
            .reduce(|a, b| a.union(&b))
    }

    /// The values of one output along a progression.
    #[inline(never)]
    pub fn along(&self, output: usize, progression: Progression<'_, F::Elem>) -> Vec<F::Elem> {
        self.by_transform(output, progression)
            .unwrap_or_else(|| self.polynomials[output].along(&self.ring, progression))
    }

    /// The values of one output at the points of `batch`.
    pub fn values(&self, output: usize, batch: Batch<'_, F::Elem>) -> Vec<F::Elem> {
        let value = |point| self.polynomials[output].evaluate(self.ring.field(), point);
        match batch {
            Batch::Points(points) => points.iter().map(value).collect(),
            Batch::Progression(progression) => self.along(output, progression),
        }
    }

    fn answer(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        for output in 0..self.outputs() {
            let values = self.values(output, batch);
            answers.column(output).copy_from_slice(&values);
        }
        Ok(())
    }

    fn by_transform(
        &self,
        output: usize,
        progression: Progression<'_, F::Elem>,
    ) -> Option<Vec<F::Elem>> {
        let field = self.ring.field();
        let polynomial = &self.polynomials[output];
        let (degrees, reduced) = &self.reduced[output];
        let len =
            Some(progression.len()).filter(|&len| len.min(polynomial.len()) >= TRANSFORMED)?;
        let powers = |exponent: fn(&Span) -> u64| {
            progression
                .ratio()
                .iter()
                .zip(degrees.spans())
                .map(move |(&x, span)| field.pow(x, exponent(span).into()))
        };
        let group = self.group.get_or_init(|| Subgroup::smooth(field));
        let roots: Vec<_> = powers(Span::stride).collect();
        let order = group.order_of(&roots)?;
        let affordable =
            order <= (LONGEST_EXCESS * len.max(polynomial.len()) as u128).min(u32::MAX.into());
        let dft = group.dft(affordable.then_some(order as usize)?)?;

        let mut logs: FxHashMap<F::Elem, u64> = roots.iter().map(|&root| (root, 0)).collect();
        for (exponent, power) in
            (0..).zip(slices::powers(field, field.one(), dft.root(), dft.size()))
        {
            logs.entry(power).and_modify(|log| *log = exponent);
        }
        let monomials = reduced.as_ref().unwrap_or(polynomial.monomials());
        let weights: Vec<u64> = roots.iter().map(|root| logs[root]).collect();
        let hash = LinearHash::new(monomials.layout(), &weights, order as u32, monomials.len());
        let mut image = vec![field.zero(); dft.size()];
        let terms = polynomial.terms_at(field, progression.start());
        for (packed, term) in monomials.iter().zip(terms) {
            let bucket = hash.bucket(packed) as usize;
            image[bucket] = field.add(image[bucket], term);
        }
        let mut values: Vec<_> = dft.evaluate(image).into_iter().cycle().take(len).collect();
        let lowest = powers(Span::low).fold(field.one(), |a, b| field.mul(a, b));
        slices::twist(field, &mut values, field.one(), lowest);
        Some(values)
    }
}

impl<F: Field> BlackBox<F> for Expanded<F> {
    fn field(&self) -> F {
        *self.ring.field()
    }

    fn variables(&self) -> usize {
        self.polynomials.first().map_or(0, Polynomial::variables)
    }

    fn outputs(&self) -> usize {
        self.polynomials.len()
    }

    fn hints(&self) -> Hints {
        Hints::new().with_batching(Batching::Serial(usize::MAX))
    }

    answer_batches!(F);
}
