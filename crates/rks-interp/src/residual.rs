//! What every method works on: the black box less the terms that are known already.

use rks_diversify::Scaling;
use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, slices};
use rks_poly::{Columns, Degrees, Polynomial, ProbeError, Prober, Progression};
use rks_subst::Substitution;
use rks_univariate::{Bounds, Context, Terms, Univariate};

use crate::Error;
use crate::engine::Schedule;

/// One polynomial for each output.
pub(crate) type Outputs<F> = Vec<Polynomial<<F as Field>::Elem>>;

/// Gives the values along some parallel progressions, from their starts, their ratio and their length.
type Rows<'a, F> =
    dyn Fn(&[Scaling<F>], &[<F as Field>::Elem], usize) -> Result<Grid<F>, ProbeError> + 'a;

/// Values by progression, by output and by point.
pub(crate) type Grid<F> = Vec<Columns<<F as Field>::Elem>>;

/// The values at `start`·`step`ⁱ·`ratio`ʲ, for `rows` values of i and `len` of j. The grid is walked along
/// its longer side, since long progressions are cheaper.
pub(crate) fn walk_grid<F: Field>(
    start: Scaling<F>,
    [step, ratio]: [&[F::Elem]; 2],
    [rows, len]: [usize; 2],
    probe: &Rows<'_, F>,
) -> Result<Grid<F>, ProbeError> {
    let starts = |by| std::iter::successors(Some(start.clone()), move |last| Some(last.then(by)));
    if rows <= len {
        return probe(&starts(step).take(rows).collect::<Vec<_>>(), ratio, len);
    }
    let mut grid = vec![Vec::new(); rows];
    for start in starts(ratio).take(len) {
        let columns = probe(&[start], step, rows)?.remove(0);
        for (index, row) in grid.iter_mut().enumerate() {
            row.resize(columns.len(), Vec::new());
            for (values, column) in row.iter_mut().zip(&columns) {
                values.push(column[index]);
            }
        }
    }
    Ok(grid)
}

/// The terms that an engine has found.
pub(crate) struct FoundTerms<F: Field> {
    pub terms: Outputs<F>,
    /// False if it gave up, so that some are missing.
    pub is_complete: bool,
}

/// A bound on the terms of each output, and what to say if there are more.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TermCap {
    Stated(usize),
    Limit(usize),
}

impl TermCap {
    pub fn get(self) -> usize {
        let (Self::Stated(terms) | Self::Limit(terms)) = self;
        terms
    }

    pub fn exceeded(self) -> Error {
        match self {
            Self::Stated(terms) => Error::TermBound(terms),
            Self::Limit(terms) => Error::TermLimit(terms),
        }
    }
}

/// The black box less the `known` terms, with its bounds.
#[derive(Clone, Copy)]
pub(crate) struct Residual<'a, F: Field> {
    pub context: &'a Context<F>,
    pub schedule: &'static Schedule,
    pub prober: Prober<'a, F>,
    pub degrees: &'a Degrees,
    pub terms: TermCap,
    /// Empty, or one polynomial for each output.
    pub known: &'a [Polynomial<F::Elem>],
    /// A variable that always has this value. Its bounds are then those of a constant.
    pub pinned: Option<(usize, F::Elem)>,
    /// What interpolates the images of the methods other than the default.
    pub univariate: &'a dyn Univariate<F>,
}

impl<F: Field> Residual<'_, F> {
    pub fn field(&self) -> &F {
        self.context.field()
    }

    pub fn variables(&self) -> usize {
        self.degrees.spans().len()
    }

    pub fn outputs(&self) -> usize {
        self.prober.black_box().outputs()
    }

    /// The black box's own values along progressions from these `starts`.
    pub fn probe(
        &self,
        starts: &[&[F::Elem]],
        ratio: &[F::Elem],
        len: usize,
    ) -> Result<Grid<F>, ProbeError> {
        let mut starts: Vec<_> = starts.iter().map(|start| start.to_vec()).collect();
        let mut ratio = ratio.to_vec();
        if let Some((variable, value)) = self.pinned {
            starts.iter_mut().for_each(|start| start[variable] = value);
            ratio[variable] = self.field().one();
        }
        let progressions: Vec<_> = starts
            .iter()
            .map(|start| Progression::new(start, &ratio, len))
            .collect();
        self.prober.progressions(&progressions)
    }

    /// Each output's values along a progression.
    pub fn progression(
        &self,
        start: &[F::Elem],
        ratio: &[F::Elem],
        len: usize,
    ) -> Result<Columns<F::Elem>, ProbeError> {
        let progression = Progression::new(start, ratio, len);
        let mut columns = self.probe(&[start], ratio, len)?.remove(0);
        let pairs = columns.iter_mut().zip(self.known);
        pairs.par_each(|(column, known)| {
            let known = known.along(self.context.ring(), progression);
            slices::sub(self.field(), column, &known);
        });
        Ok(columns)
    }

    /// Each output's image f(α₁z^s₁, …, αₙz^sₙ), which has at most `terms` terms.
    pub fn image(
        &self,
        alpha: &Scaling<F>,
        substitution: &Substitution,
        terms: usize,
        rng: &mut Rng,
    ) -> Result<Vec<Terms<F::Elem>>, Error> {
        let sampler = |start, ratio, len| {
            let start = alpha.point(&substitution.point(self.field(), start));
            self.progression(&start, &substitution.point(self.field(), ratio), len)
        };
        let bounds = Bounds::new(substitution.exponent(self.degrees.highest())?).with_terms(terms);
        let images = self
            .univariate
            .interpolate(self.context, &sampler, bounds, rng)?;
        if images.len() == self.outputs() {
            Ok(images)
        } else {
            Err(Error::InvalidInput(
                "the univariate algorithm lost an output",
            ))
        }
    }

    /// Whether `images` from [`Residual::image`] are right at one further point.
    pub fn confirms(
        &self,
        images: &[Terms<F::Elem>],
        alpha: &Scaling<F>,
        substitution: &Substitution,
        rng: &mut Rng,
    ) -> Result<bool, Error> {
        let field = self.field();
        let z = self.field().random_unit(rng);
        let point = alpha.point(&substitution.point(field, z));
        let value = |image: &Terms<F::Elem>| {
            image.iter().fold(field.zero(), |sum, &(exponent, c)| {
                field.add(sum, field.mul(c, field.pow(z, exponent.into())))
            })
        };
        Ok(self
            .progression(&point, alpha.factors(), 1)?
            .iter()
            .zip(images)
            .all(|(column, image)| column[0] == value(image)))
    }

    /// The known terms plus `found`.
    pub fn with_known(&self, found: Outputs<F>) -> Outputs<F> {
        if self.known.is_empty() {
            return found;
        }
        found
            .into_iter()
            .zip(self.known)
            .map(|(found, known)| found.add(self.field(), known))
            .collect()
    }
}
