//! Musser's test: a factor's degree is a sum of degrees of irreducible factors in every image.

/// The degrees that a factor may have.
pub(crate) struct Pattern(Vec<bool>);

impl Pattern {
    /// Any, for a polynomial of this `degree`.
    pub fn new(degree: usize) -> Self {
        Self(vec![true; degree + 1])
    }

    /// Takes in the `degrees` of the irreducible factors of an image that has kept the degree.
    pub fn narrow(&mut self, degrees: impl IntoIterator<Item = usize>) {
        let mut sums = vec![false; self.0.len()];
        sums[0] = true;
        for degree in degrees {
            for sum in (degree..sums.len()).rev() {
                sums[sum] |= sums[sum - degree];
            }
        }
        for (is_possible, is_sum) in self.0.iter_mut().zip(sums) {
            *is_possible &= is_sum;
        }
    }

    pub fn is_irreducible(&self) -> bool {
        self.0.iter().filter(|&&is_possible| is_possible).count() <= 2
    }
}
