use rks_field::{Field, Residue, WordField};
use rks_interp::engine::{Finality, Session};
use rks_interp::{Interpolation, Interpolator, Report};
use rks_poly::{BlackBox, Polynomial};
use rks_quotient::engine::{Denominators, Table, without_monomial};

use crate::conjugates::Conjugates;
use crate::content::{clear_fractions, primitive};
use crate::request::Request;
use crate::{Error, Factored, Kind, ModularBox, Rational, RationalFunction, exact, working_field};

/// Recovers polynomials and rational functions over ℚ, or modulo any prime of one word.
#[derive(Clone, Debug)]
pub struct Lifter {
    interpolator: Interpolator,
    max_coefficient_bits: u64,
    factors: Vec<Polynomial<Rational>>,
}

impl Default for Lifter {
    fn default() -> Self {
        Self::new(Interpolator::new())
    }
}

impl Lifter {
    /// The default of [`Lifter::max_coefficient_bits`]: about 1.26 million digits.
    pub const DEFAULT_MAX_COEFFICIENT_BITS: u64 = 1 << 22;

    /// Works with the seed, method, bounds and limits of `interpolator`.
    pub fn new(interpolator: Interpolator) -> Self {
        Self {
            interpolator,
            max_coefficient_bits: Self::DEFAULT_MAX_COEFFICIENT_BITS,
            factors: Vec::new(),
        }
    }

    /// Gives up once the primes together have more bits than this.
    #[must_use]
    pub fn max_coefficient_bits(mut self, bits: u64) -> Self {
        self.max_coefficient_bits = bits;
        self
    }

    /// States polynomials that may divide denominators, beside those of [`ModularBox::divisors`]. They
    /// must have the box's variables.
    #[must_use]
    pub fn factors(mut self, factors: impl IntoIterator<Item = Polynomial<Rational>>) -> Self {
        self.factors = factors.into_iter().collect();
        self
    }

    /// What [`Lifter::factors`] has stated.
    pub fn stated_factors(&self) -> &[Polynomial<Rational>] {
        &self.factors
    }

    /// The exact polynomial of each output. A quotient is an error.
    ///
    /// # Errors
    /// As for [`Interpolator::run`]; also if the coefficients exceed their limit, or the box does not
    /// compute one function modulo all primes.
    pub fn polynomials(
        &self,
        black_box: &dyn ModularBox,
    ) -> Result<Interpolation<Polynomial<Rational>>, Error> {
        self.exact(black_box, None, numerators)
    }

    /// The exact rational function of each output. A polynomial comes out as one, at almost no extra cost.
    ///
    /// # Errors
    /// As for [`Lifter::polynomials`], and if the degree of a quotient is out of reach.
    pub fn functions(
        &self,
        black_box: &dyn ModularBox,
    ) -> Result<Interpolation<RationalFunction<Rational>>, Error> {
        self.exact(black_box, Some(Denominators::Expanded), |table| {
            table.into_functions(&Rational::ONE)
        })
    }

    /// [`Lifter::functions`], with each denominator left as a product of the factors that were found.
    ///
    /// All coefficients are integers. A factor is a positive constant, or else its coefficients have no
    /// common divisor and the leading one is positive.
    ///
    /// ```
    /// use rks_lift::{Field, Lifter, from_modular_fn};
    ///
    /// let black_box = from_modular_fn(2, 1, |f, x, values| {
    ///     let sum = f.add(f.add(x[0], x[0]), x[1]);
    ///     values[0] = f.inv(f.mul(f.mul(sum, sum), f.mul(f.embed(3), x[1])))?;
    ///     Some(())
    /// });
    /// let found = Lifter::default().factored(&black_box)?;
    /// assert_eq!(found.results()[0].display(&["s", "t"]).to_string(), "(1)/(3*t*(2*s + t)^2)");
    /// # Ok::<(), rks_lift::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Lifter::functions`].
    pub fn factored(
        &self,
        black_box: &dyn ModularBox,
    ) -> Result<Interpolation<Factored<Rational>>, Error> {
        self.exact(black_box, Some(Denominators::Factored), |mut table| {
            clear_fractions(&mut table);
            table.into_factored(&Rational::ONE)
        })
    }

    /// [`Lifter::functions`] over ℚ(i), where the box's `variable` is a square root of −1.
    ///
    /// In the results that variable has the exponent 0 or 1. They are in lowest terms over ℚ(i), and the
    /// leading monomial of a denominator in the other variables has the coefficient 1. Each point is
    /// probed at both roots.
    ///
    /// ```
    /// use rks_lift::{Field, Lifter, from_modular_fn};
    ///
    /// // (w² + 1)/(w + i)
    /// let black_box = from_modular_fn(2, 1, |f, x, values| {
    ///     values[0] = f.mul(f.add(f.mul(x[0], x[0]), f.one()), f.inv(f.add(x[0], x[1]))?);
    ///     Some(())
    /// });
    /// let found = Lifter::default().functions_with_imaginary(&black_box, 1)?;
    /// assert_eq!(found.results()[0].display(&["w", "i"]).to_string(), "w - i");
    /// # Ok::<(), rks_lift::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Lifter::functions`], and if the box has no such variable.
    pub fn functions_with_imaginary(
        &self,
        black_box: &dyn ModularBox,
        variable: usize,
    ) -> Result<Interpolation<RationalFunction<Rational>>, Error> {
        let conjugates = Conjugates {
            inner: black_box,
            variable,
        };
        let (mut session, request) = self.begin(&conjugates, Some(Denominators::Expanded));
        let max_bits = self.max_coefficient_bits;
        let (results, primes) =
            exact::lift_gaussian(&mut session, &conjugates, &request, variable, max_bits)?;
        let mut report = report(&session, primes);
        report.probes *= 2;
        Ok(Interpolation::new(results, report))
    }

    /// The options, and the limit on coefficients.
    pub fn settings(&self) -> (&Interpolator, u64) {
        (&self.interpolator, self.max_coefficient_bits)
    }

    /// The same with other options.
    #[must_use]
    pub fn with_options(&self, interpolator: Interpolator) -> Self {
        Self {
            interpolator,
            ..self.clone()
        }
    }

    /// No results, and a report of no work.
    pub fn nothing<T>(&self) -> Interpolation<T> {
        Interpolation::new(Vec::new(), self.interpolator.session().report())
    }

    /// The formal polynomial of each output modulo a prime, found in an extension if the field is too small.
    ///
    /// # Errors
    /// As for [`Interpolator::run`], and if the prime divides a denominator.
    pub fn polynomials_modulo(
        &self,
        black_box: &dyn ModularBox,
        field: WordField,
    ) -> Result<Interpolation<Polynomial<Residue>>, Error> {
        self.modular(black_box, field, None, numerators)
    }

    /// The rational function of each output modulo a prime, found in an extension if the field is too small.
    ///
    /// # Errors
    /// As for [`Lifter::polynomials_modulo`], and if the degree of a quotient is out of reach.
    pub fn functions_modulo(
        &self,
        black_box: &dyn ModularBox,
        field: WordField,
    ) -> Result<Interpolation<RationalFunction<Residue>>, Error> {
        self.modular(black_box, field, Some(Denominators::Expanded), |table| {
            table.into_functions(&field.one())
        })
    }

    /// [`Lifter::functions_modulo`], with each denominator left as a product of the factors that were found.
    ///
    /// # Errors
    /// As for [`Lifter::functions_modulo`].
    pub fn factored_modulo(
        &self,
        black_box: &dyn ModularBox,
        field: WordField,
    ) -> Result<Interpolation<Factored<Residue>>, Error> {
        self.modular(black_box, field, Some(Denominators::Factored), |table| {
            table.into_factored(&field.one())
        })
    }

    /// The rational function of each output of a box over any one field, such as an arkworks field.
    ///
    /// # Errors
    /// As for [`rks_quotient::reconstruct_factored`].
    pub fn functions_over<F: Field>(
        &self,
        black_box: &impl BlackBox<F>,
    ) -> Result<Interpolation<RationalFunction<F::Elem>>, Error> {
        let mut session = self.interpolator.session();
        let request = Request {
            kind: Kind::Unknown,
            denominators: Some(Denominators::Expanded),
            stated: self.stated(Vec::new()),
        };
        let table = request.recover(&mut session, black_box, Finality::Final)?;
        let results = table.into_functions(&black_box.field().one());
        Ok(Interpolation::new(results, session.report()))
    }

    /// The caller's factors and then these `divisors`, in the form of a [`Request`].
    fn stated(&self, divisors: Vec<Polynomial<Rational>>) -> Vec<Polynomial<Rational>> {
        let all = self.factors.iter().cloned().chain(divisors);
        all.map(|divisor| primitive(without_monomial(divisor)))
            .collect()
    }

    fn begin(
        &self,
        black_box: &dyn ModularBox,
        denominators: Option<Denominators>,
    ) -> (Session, Request) {
        let mut session = self.interpolator.session();
        session.follow(black_box.revision());
        let stated = match denominators {
            Some(_) => self.stated(black_box.divisors()),
            None => Vec::new(),
        };
        let request = Request {
            kind: black_box.kind(),
            denominators,
            stated,
        };
        (session, request)
    }

    fn exact<R>(
        &self,
        black_box: &dyn ModularBox,
        denominators: Option<Denominators>,
        results: impl FnOnce(Table<Rational>) -> Vec<R>,
    ) -> Result<Interpolation<R>, Error> {
        let (mut session, request) = self.begin(black_box, denominators);
        let (table, primes) =
            exact::lift(&mut session, black_box, &request, self.max_coefficient_bits)?;
        Ok(Interpolation::new(results(table), report(&session, primes)))
    }

    fn modular<R>(
        &self,
        black_box: &dyn ModularBox,
        field: WordField,
        denominators: Option<Denominators>,
        results: impl FnOnce(Table<Residue>) -> Vec<R>,
    ) -> Result<Interpolation<R>, Error> {
        let (mut session, request) = self.begin(black_box, denominators);
        let table = working_field::recover(&mut session, black_box, &request, field)?;
        let report = report(&session, vec![field.modulus()]);
        Ok(Interpolation::new(results(table), report))
    }
}

fn report(session: &Session, primes: Vec<u64>) -> Report {
    let mut report = session.report();
    report.primes = primes;
    report
}

fn numerators<C>(table: Table<C>) -> Vec<Polynomial<C>> {
    table.rows.into_iter().map(|row| row.numerator).collect()
}
