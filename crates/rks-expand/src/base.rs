//! The fields that results have their coefficients in: ℚ, and the prime fields of one word.

use rks_arith::{Rationals, Ring};
use rks_field::{Field, Residue, Rng, WordField};
use rks_lift::engine::Schedule;
use rks_lift::{Error, Factored, Interpolation, Lifter, ModularBox, Rational, RationalFunction};
use rks_poly::{Polynomial, Revision};

/// A quotient for each output, with coefficients of the type `C`.
pub type Found<C> = Result<Interpolation<RationalFunction<C>>, Error>;

/// The same with factored denominators.
pub type FoundFactored<C> = Result<Interpolation<Factored<C>>, Error>;

/// What differs between a job over ℚ and one modulo a prime.
pub trait BaseField: Ring<Coefficient: PartialEq + Send + Sync> + Copy + Sync {
    /// The prime field, if it is one.
    fn prime_field(self) -> Option<WordField>;

    /// The polynomial's image in this field, unless a denominator vanishes there.
    fn image(self, polynomial: Polynomial<Rational>) -> Option<Polynomial<Self::Coefficient>>;

    /// A `result` with the square of the variable `unit` replaced by −1, unless its sides may then cancel. Only ℚ
    /// has such a variable.
    fn reduced(
        result: RationalFunction<Self::Coefficient>,
        _unit: usize,
        _rng: &mut Rng,
    ) -> Option<RationalFunction<Self::Coefficient>> {
        Some(result)
    }

    /// Whether its prime is so small that a line runs through an extension.
    fn needs_extension(self) -> bool {
        let comfortable = Schedule::of(Revision::LATEST).comfortable_prime;
        self.prime_field()
            .is_some_and(|field| field.modulus() < comfortable)
    }

    /// The degree up to which a quotient is fitted on a line in a few seconds.
    fn longest_line(self) -> u128 {
        if self.needs_extension() { 1000 } else { 16_000 }
    }

    /// What a coefficient counts towards the limit on bits.
    fn length(coefficient: &Self::Coefficient) -> u64;

    /// A coefficient in the `field` of a check.
    fn residue(coefficient: &Self::Coefficient, field: &WordField) -> Option<Residue>;

    /// Interpolates `black_box`. Over ℚ one variable may be `imaginary`.
    ///
    /// # Errors
    /// Those of the `lifter`.
    fn functions(
        self,
        lifter: &Lifter,
        black_box: &dyn ModularBox,
        imaginary: Option<usize>,
    ) -> Found<Self::Coefficient>;

    /// The same with factored denominators.
    ///
    /// # Errors
    /// Those of the `lifter`.
    fn factored(
        self,
        lifter: &Lifter,
        black_box: &dyn ModularBox,
    ) -> FoundFactored<Self::Coefficient>;
}

impl BaseField for Rationals {
    fn prime_field(self) -> Option<WordField> {
        None
    }

    fn image(self, polynomial: Polynomial<Rational>) -> Option<Polynomial<Rational>> {
        Some(polynomial)
    }

    fn reduced(
        result: RationalFunction<Rational>,
        unit: usize,
        rng: &mut Rng,
    ) -> Option<RationalFunction<Rational>> {
        crate::gaussian::normal_form(result, unit, rng)
    }

    fn length(coefficient: &Rational) -> u64 {
        coefficient.bits()
    }

    fn residue(coefficient: &Rational, field: &WordField) -> Option<Residue> {
        coefficient.residue(field)
    }

    fn functions(
        self,
        lifter: &Lifter,
        black_box: &dyn ModularBox,
        imaginary: Option<usize>,
    ) -> Found<Rational> {
        match imaginary {
            Some(unit) => lifter.functions_with_imaginary(black_box, unit),
            None => lifter.functions(black_box),
        }
    }

    fn factored(self, lifter: &Lifter, black_box: &dyn ModularBox) -> FoundFactored<Rational> {
        lifter.factored(black_box)
    }
}

impl BaseField for WordField {
    fn prime_field(self) -> Option<WordField> {
        Some(self)
    }

    fn image(self, polynomial: Polynomial<Rational>) -> Option<Polynomial<Residue>> {
        let mut is_defined = true;
        let image = polynomial.filter_map(|number| {
            let residue = number.residue(&self);
            is_defined &= residue.is_some();
            residue.filter(|&residue| !self.is_zero(residue))
        });
        is_defined.then_some(image)
    }

    fn length(_: &Residue) -> u64 {
        0
    }

    fn residue(coefficient: &Residue, _: &WordField) -> Option<Residue> {
        Some(*coefficient)
    }

    fn functions(
        self,
        lifter: &Lifter,
        black_box: &dyn ModularBox,
        _: Option<usize>,
    ) -> Found<Residue> {
        lifter.functions_modulo(black_box, self)
    }

    fn factored(self, lifter: &Lifter, black_box: &dyn ModularBox) -> FoundFactored<Residue> {
        lifter.factored_modulo(black_box, self)
    }
}
