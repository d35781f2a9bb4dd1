use rks_field::Rng;

/// Weights that are ever more likely to single out a monomial, and make ever longer curves.
///
/// First all are 1. Then 1, 2, 4, … variables get distinct weights and the others none, and once
/// all have one, the range of the weights doubles.
pub(super) fn for_attempt(attempt: usize, variables: usize, rng: &mut Rng) -> Vec<u64> {
    if attempt == 0 || variables == 1 {
        return vec![1; variables];
    }
    let range = 1usize << (attempt - 1).min(20);
    // A range that only just exceeds the variables would add length and no variety.
    let range = if range < 2 * variables { range.min(variables) } else { range };
    let mut weights: Vec<u64> =
        (1..=range as u64).chain(std::iter::repeat(0)).take(range.max(variables)).collect();
    for i in 0..variables {
        let other = i + rng.below((weights.len() - i) as u64) as usize;
        weights.swap(i, other);
    }
    weights.truncate(variables);
    weights
}
