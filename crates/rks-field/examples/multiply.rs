//! Squares 1 + z + … + z⁹⁹⁹ modulo a prime that has no roots of unity to speak of.

use rks_field::{Field, FieldError, PolyRing, WordField};

fn main() -> Result<(), FieldError> {
    let field = WordField::new(1_000_000_007)?;
    let ones = vec![field.one(); 1000];
    let square = PolyRing::new(&field).mul(&ones, &ones);
    println!("the middle coefficient is {}", field.value(square[999]));
    Ok(())
}
