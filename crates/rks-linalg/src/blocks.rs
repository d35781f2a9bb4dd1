//! Linear systems whose unknowns are the coefficients of a few polynomials.

use rks_field::{Field, slices};

use crate::SolveError;

/// An unknown polynomial of `len` coefficients, and what its value is multiplied by in each equation.
#[derive(Clone, Debug)]
pub struct Block<E> {
    len: usize,
    multipliers: Vec<E>,
}

impl<E> Block<E> {
    /// The block of `len` unknowns with these `multipliers`.
    pub fn new(len: usize, multipliers: Vec<E>) -> Self {
        Self { len, multipliers }
    }
}

/// One polynomial for each block, which satisfies the equations so far with right sides of zero.
struct Direction<E> {
    /// It can be multiplied by a polynomial with this many coefficients and stay within the lengths.
    room: usize,
    coefficients: Vec<E>,
    /// The left side of each equation.
    values: Vec<E>,
}

/// The coefficients of the polynomials Pᵦ, block after block and lowest first, for which
/// Σᵦ multipliersᵦ\[j\]·Pᵦ(`nodes[j]`) = `right[j]` for all j. Nodes may repeat.
///
/// This is rational interpolation with some coefficients known, by Beckermann and Labahn's order
/// basis. It meets one equation at a time, and keeps a basis of the changes that leave the earlier ones
/// true. With r blocks and n unknowns it takes about r·n² products, where elimination takes n³/3.
///
/// # Errors
/// If the equations are not as many as the unknowns, or do not determine them.
#[inline(never)]
pub fn solve_blocks<F: Field>(
    field: &F,
    nodes: &[F::Elem],
    blocks: &[Block<F::Elem>],
    right: &[F::Elem],
) -> Result<Vec<F::Elem>, SolveError> {
    let size = nodes.len();
    let unknowns: usize = blocks.iter().map(|block| block.len).sum();
    if unknowns != size
        || right.len() != size
        || blocks.iter().any(|block| block.multipliers.len() != size)
    {
        return Err(SolveError::Shape);
    }
    let mut basis = Vec::new();
    let mut offset = 0;
    for block in blocks.iter().filter(|block| block.len > 0) {
        let mut coefficients = vec![field.zero(); size];
        coefficients[offset] = field.one();
        offset += block.len;
        basis.push(Direction {
            room: block.len,
            coefficients,
            values: block.multipliers.clone(),
        });
    }
    let mut solution = vec![field.zero(); size];
    let mut missing = right.to_vec();
    for (row, &node) in nodes.iter().enumerate() {
        // Adding the direction with the most room to the others takes none of theirs away.
        let place = (0..basis.len())
            .filter(|&place| !field.is_zero(basis[place].values[row]))
            .max_by_key(|&place| basis[place].room)
            .ok_or(SolveError::Singular)?;
        let mut pivot = basis.swap_remove(place);
        let inverse = field.inv(pivot.values[row]).ok_or(SolveError::Singular)?;
        let step = field.mul(missing[row], inverse);
        let rest = &pivot.values[row..];
        slices::add_scaled(field, &mut solution, step, &pivot.coefficients);
        slices::add_scaled(field, &mut missing[row..], field.neg(step), rest);
        for other in &mut basis {
            let factor = field.neg(field.mul(other.values[row], inverse));
            slices::add_scaled(field, &mut other.coefficients, factor, &pivot.coefficients);
            slices::add_scaled(field, &mut other.values[row..], factor, rest);
        }
        if pivot.room > 1 {
            pivot.vanish_at(field, node, &nodes[row..]);
            basis.push(pivot);
        }
    }
    Ok(solution)
}

impl<E: Copy> Direction<E> {
    /// Multiplies it by t − `node`. Only the values at the last nodes, `rest`, are still needed.
    fn vanish_at<F: Field<Elem = E>>(&mut self, field: &F, node: E, rest: &[E]) {
        self.room -= 1;
        // The top coefficient of each block is zero, so all blocks can be shifted together.
        let old = self.coefficients.clone();
        self.coefficients.rotate_right(1);
        slices::add_scaled(field, &mut self.coefficients, field.neg(node), &old);
        let first = self.values.len() - rest.len();
        let differences: Vec<E> = rest.iter().map(|&t| field.sub(t, node)).collect();
        slices::mul(field, &mut self.values[first..], &differences);
    }
}
