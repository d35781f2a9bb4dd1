//! The parameters of Arnold and Roche's procedure Interpolate.

/// The variant of the paper's procedure. The default has the proven parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Procedure {
    pub(crate) lambda_factor: f64,
    pub(crate) images: Option<usize>,
    pub(crate) weak: bool,
    pub(crate) majority: bool,
    pub(crate) measured: bool,
}

impl Default for Procedure {
    fn default() -> Self {
        Self::new()
    }
}

impl Procedure {
    /// The procedure as proven: one run succeeds with a chance of at least 2/3, and is repeated
    /// until its result passes the check.
    pub const fn new() -> Self {
        Self {
            lambda_factor: 1.0,
            images: None,
            weak: false,
            majority: false,
            measured: false,
        }
    }

    /// Multiplies the proven λ, and so the images' degree, by `factor`.
    #[must_use]
    pub fn lambda_factor(mut self, factor: f64) -> Self {
        self.lambda_factor = factor;
        self
    }

    /// Takes this many images instead of the proven ν.
    #[must_use]
    pub fn images(mut self, images: usize) -> Self {
        self.images = Some(images);
        self
    }

    /// Starts with n + 2 images, and adds more until the result agrees with the box at a random point.
    ///
    /// Measurements show that these few mostly do, which takes under 4(n + 4) probes a term. It stops at
    /// the proven ν, and the result is checked like any other.
    #[must_use]
    pub fn measured(mut self) -> Self {
        self.measured = true;
        self
    }

    /// Uses the weaker diversification of section 5.2, which suits smaller fields, and removes the
    /// garbage terms by interpolating the difference until it is zero.
    #[must_use]
    pub fn weak_diversification(self) -> Self {
        Self { weak: true, ..self }
    }

    /// Takes the majority of [`Procedure::majority_runs`] runs, for the interpolator's error bound.
    #[must_use]
    pub fn majority(mut self) -> Self {
        self.majority = true;
        self
    }

    /// The proven ν: max(4n, 8 ln 10T), rounded up (Lemma 5.1).
    pub fn proven_images(variables: usize, terms: usize) -> usize {
        (4 * variables).max((8.0 * (10.0 * terms.max(1) as f64).ln()).ceil() as usize)
    }

    /// The runs whose majority is wrong with a chance of at most `error_bound`: ⌈18 ln(1/ε)⌉.
    pub fn majority_runs(error_bound: f64) -> usize {
        (-18.0 * error_bound.ln()).ceil().max(1.0) as usize
    }
}
