//! The progressions of Prony's method, and how a polynomial is read from its values along them.

use rks_diversify::Scaling;
use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, slices};
use rks_linalg::engine::solve_one;
use rks_linalg::solve_vandermonde;
use rks_poly::{Degrees, Monomials, Polynomial, Progression};
use rks_univariate::Context;

use super::schedule::Schedule;
use crate::Error;
use crate::encoding::{Decoder, Encoding, Reading, Space};

/// Terms that one task reads.
const CHUNK: usize = 4096;

/// One geometric progression of points for each bundle of exponents, all with the same ratio.
///
/// Along a progression a term c·xᵉ is a geometric sequence. Its *node* is the value of xᵉ at the
/// ratio, and its *weight* is its value at the start. The node spells the first bundle of exponents.
/// Each further progression starts at a point scaled for one more bundle, so that the quotient of a
/// term's weights spells that bundle.
#[derive(Debug)]
pub struct Reader<'a, F: Field> {
    context: &'a Context<F>,
    encoding: Encoding<F>,
    starts: Vec<Scaling<F>>,
    ratio: Scaling<F>,
    /// The random part of the ratio. It keeps terms apart that differ only in the further bundles.
    salt: Scaling<F>,
    /// For Laurent polynomials, what is added to every exponent to make it positive.
    radius: Option<u64>,
}

impl<'a, F: Field> Reader<'a, F> {
    /// Progressions for polynomials within `degrees`, the first from the random point `start`.
    ///
    /// # Errors
    /// If one variable's degree is beyond the logarithms of this field.
    #[inline(never)]
    pub fn new(
        context: &'a Context<F>,
        schedule: &Schedule,
        degrees: &Degrees,
        start: Scaling<F>,
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let encoding = Encoding::new(context, Space::new(degrees), schedule.prony.search)?;
        Ok(Self::with_encoding(context, encoding, start, rng))
    }

    pub(crate) fn with_encoding(
        context: &'a Context<F>,
        encoding: Encoding<F>,
        start: Scaling<F>,
        rng: &mut Rng,
    ) -> Self {
        let field = context.field();
        let mut salt = Scaling::identity(field, encoding.space().variables());
        let mut starts = vec![start];
        for bundle in 1..encoding.bundles() {
            let scaling = encoding.scaling(bundle);
            let members = scaling
                .factors()
                .iter()
                .map(|&factor| factor != field.one());
            salt = salt.then(Scaling::random_for(field, members, rng).factors());
            starts.push(scaling.then(starts[0].factors()));
        }
        let ratio = encoding.scaling(0).then(salt.factors());
        Self {
            context,
            encoding,
            starts,
            ratio,
            salt,
            radius: None,
        }
    }

    pub(crate) fn encoding(&self) -> &Encoding<F> {
        &self.encoding
    }

    pub(crate) fn ratio(&self) -> &Scaling<F> {
        &self.ratio
    }

    /// The point at the place `index` of the progression for `bundle`.
    pub(crate) fn scaling(&self, bundle: usize, index: usize) -> Scaling<F> {
        let leap = self.ratio.of_powers(std::iter::repeat(index as u64));
        self.starts[bundle].then(leap.factors())
    }

    /// Progressions for Laurent polynomials whose exponents lie within `radius` of zero. They are
    /// read with `radius` added to each exponent.
    ///
    /// # Errors
    /// As for [`Reader::new`].
    pub fn laurent(
        context: &'a Context<F>,
        schedule: &Schedule,
        radius: u64,
        start: Scaling<F>,
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let degrees = Degrees::uniform(start.factors().len(), 2 * radius);
        Ok(Self {
            radius: Some(radius),
            ..Self::new(context, schedule, &degrees, start, rng)?
        })
    }

    /// At least the number of monomials within `degrees`; exactly that number unless the degrees are huge.
    pub fn candidates(degrees: &Degrees) -> usize {
        Space::new(degrees).count()
    }

    /// The field's tables.
    pub fn context(&self) -> &'a Context<F> {
        self.context
    }

    /// The number of bundles of exponents, and so of progressions.
    pub fn bundles(&self) -> usize {
        self.starts.len()
    }

    /// The first `len` points of the progression for `bundle`.
    pub fn progression(&self, bundle: usize, len: usize) -> Progression<'_, F::Elem> {
        Progression::new(self.starts[bundle].factors(), self.ratio.factors(), len)
    }

    /// The value at `point` of the monomial that makes all exponents positive.
    fn raising_factor(&self, point: &Scaling<F>) -> F::Elem {
        let field = self.context.field();
        let product = point
            .factors()
            .iter()
            .fold(field.one(), |a, &b| field.mul(a, b));
        field.pow(product, self.radius.unwrap_or(0).into())
    }

    /// Values along the first progression, times that monomial.
    pub(super) fn raised(&self, values: &[F::Elem]) -> Vec<F::Elem> {
        let mut values = values.to_vec();
        if self.radius.is_some() {
            let start = self.raising_factor(&self.starts[0]);
            let ratio = self.raising_factor(&self.ratio);
            slices::twist(self.context.field(), &mut values, start, ratio);
        }
        values
    }

    /// The nodes of a polynomial that this reader has read.
    pub(super) fn nodes_of(&self, polynomial: &Polynomial<F::Elem>) -> Vec<F::Elem> {
        let field = self.context.field();
        let lowering = field
            .inv(self.raising_factor(&self.ratio))
            .expect("the ratio has units");
        let mut nodes = polynomial.monomials().values(field, self.ratio.factors());
        slices::scale(field, &mut nodes, lowering);
        nodes
    }

    /// The polynomial with these `nodes` and, for each progression, at least as many `values`.
    ///
    /// In a small field two terms can share a node, which then stands for no monomial. It is dropped,
    /// for a later attempt to mend. In a Laurent polynomial it shows a radius that is too small.
    #[inline(never)]
    pub(super) fn read(
        &self,
        nodes: &[F::Elem],
        values: &[&[F::Elem]],
    ) -> Option<Polynomial<F::Elem>> {
        let field = self.context.field();
        let space = self.encoding.space();
        let mut weights =
            solve_vandermonde(self.context.ring(), nodes, values.get(..self.bundles())?).ok()?;
        // Both are made those of the reduced monomials, which is what the encoding knows.
        let reduction = |point: &Scaling<F>| {
            let lowering = space.lowest_inverse(field, point.factors());
            field.mul(self.raising_factor(point), lowering)
        };
        for (weights, start) in weights.iter_mut().zip(&self.starts) {
            slices::scale(field, weights, reduction(start));
        }
        let mut nodes = nodes.to_vec();
        slices::scale(field, &mut nodes, reduction(&self.ratio));

        let decoder = self.encoding.decoder(nodes.len());
        let read_chunk = |first: usize| {
            let terms = first..nodes.len().min(first + CHUNK);
            let weights: Vec<_> = weights
                .iter()
                .map(|weights| &weights[terms.clone()])
                .collect();
            let reading = self.decode(&decoder, &nodes[terms], &weights);
            let values: Vec<_> = reading
                .survivors
                .iter()
                .map(|&term| weights[0][term])
                .collect();
            (reading.packed, values)
        };
        let (packed, values): (Vec<_>, Vec<_>) =
            (0..nodes.len()).step_by(CHUNK).par_map(read_chunk).unzip();
        let monomials = Monomials::from_packed(space.layout().clone(), packed.concat());
        let polynomial = space.polynomial(field, monomials, values.concat(), &self.starts[0]);
        (self.radius.is_none() || polynomial.len() == nodes.len()).then_some(polynomial)
    }

    /// The terms that can be read, given the nodes and each progression's weights of reduced monomials.
    #[inline(never)]
    pub(crate) fn decode(
        &self,
        decoder: &Decoder<'_, F>,
        nodes: &[F::Elem],
        weights: &[&[F::Elem]],
    ) -> Reading {
        let field = self.context.field();
        let space = self.encoding.space();
        let mut reading = decoder.begin(nodes.len());
        let mut inverses = weights[0].to_vec();
        slices::invert(field, &mut inverses);
        for (bundle, scaled) in weights.iter().enumerate().skip(1) {
            let factors: Vec<_> = reading
                .survivors
                .iter()
                .map(|&term| field.mul(scaled[term], inverses[term]))
                .collect();
            decoder.read(bundle, &factors, &mut reading);
        }
        // With the further bundles known, the salt can be taken out of the nodes.
        let mut factors: Vec<_> = reading.survivors.iter().map(|&term| nodes[term]).collect();
        if weights.len() > 1 {
            let so_far = Monomials::from_packed(space.layout().clone(), reading.packed.clone());
            space.reduce(&self.salt).undo(&so_far, &mut factors);
        }
        decoder.read(0, &factors, &mut reading);
        decoder.finish(&mut reading);
        reading
    }

    /// The polynomial within `degrees` that has these raised `values` along the first progression,
    /// which number at least [`Reader::candidates`]. Any further values are ignored.
    #[inline(never)]
    pub(crate) fn read_dense(
        &self,
        degrees: &Degrees,
        mut values: Vec<F::Elem>,
    ) -> Option<Polynomial<F::Elem>> {
        let field = self.context.field();
        let space = Space::new(degrees);
        let monomials = space.enumerate();
        let along = self.progression(0, 0);
        space.reduce_values(field, along.start(), along.ratio(), &mut values);
        let nodes = monomials.values(field, space.reduce(&self.ratio).factors());
        let weights = solve_one(self.context.ring(), &nodes, &values)?;
        Some(space.polynomial(field, monomials, weights, &self.starts[0]))
    }
}
