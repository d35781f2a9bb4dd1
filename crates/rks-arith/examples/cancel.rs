//! Cancels (6x² − 6y²) / (4x + 4y) over ℤ.

use rks_arith::{Arithmetic, Rationals};

fn main() -> Result<(), rks_arith::Error> {
    let top = Rationals::polynomial(2, [(6.into(), [2, 0]), ((-6).into(), [0, 2])]);
    let bottom = Rationals::polynomial(2, [(4.into(), [1, 0]), (4.into(), [0, 1])]);
    let found = Arithmetic::new(Rationals).gcd(&top, &bottom)?;
    println!(
        "the GCD is {:?}, which leaves {:?} over {:?}",
        found.gcd, found.cofactors[0], found.cofactors[1]
    );
    Ok(())
}
