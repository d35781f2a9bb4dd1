/// `base` to the power `exponent` under any `product`, by squaring and multiplying from the highest bit down.
///
/// # Errors
/// The first of `product`.
///
/// # Panics
/// If the exponent is 0.
pub fn binary_power<T: Clone, E>(
    base: &T,
    exponent: u64,
    mut product: impl FnMut(&T, &T) -> Result<T, E>,
) -> Result<T, E> {
    let mut power = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        power = product(&power, &power)?;
        if exponent >> bit & 1 == 1 {
            power = product(&power, base)?;
        }
    }
    Ok(power)
}
