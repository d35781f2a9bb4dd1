//! Writes the terms of a long polynomial on two threads.
//!
//! Coefficients need not be `Sync`, so the calling thread spells them and writes, while another adds the powers.

use std::fmt::{self, Display, Write};

use rks_field::parallel;

/// The terms that are handed over at once.
const LOT: usize = 2048;

/// Writes the term with this index, given the text of its coefficient, which it may change.
pub(crate) type Finish<'a> = dyn Fn(usize, &mut String, &mut dyn Write) -> fmt::Result + Sync + 'a;

pub(crate) fn write_terms<C: Display>(
    out: &mut dyn Write,
    coefficients: &[C],
    finish: &Finish<'_>,
) -> fmt::Result {
    let spell = |text: &mut String, coefficient: &C| {
        text.clear();
        write!(text, "{coefficient}")
    };
    if coefficients.len() < 4 * LOT || parallel::threads() == 1 {
        let mut text = String::new();
        return coefficients
            .iter()
            .enumerate()
            .try_for_each(|(index, coefficient)| {
                spell(&mut text, coefficient)?;
                finish(index, &mut text, out)
            });
    }
    // While one lot gets its powers, the one before is written and the next is spelled.
    let [mut spelled, mut next] = [Vec::new(), Vec::new()];
    let [mut finished, mut ready] = [String::new(), String::new()];
    for (number, lot) in coefficients.chunks(LOT).chain([&[][..]; 2]).enumerate() {
        let mut add_powers = || {
            finished.clear();
            for (index, text) in (number.saturating_sub(1) * LOT..).zip(&mut spelled) {
                finish(index, text, &mut finished).expect("memory takes any text");
            }
        };
        parallel::beside(&mut add_powers, || {
            out.write_str(&ready)?;
            next.resize(lot.len(), String::new());
            next.iter_mut()
                .zip(lot)
                .try_for_each(|(text, coefficient)| spell(text, coefficient))
        })?;
        std::mem::swap(&mut spelled, &mut next);
        std::mem::swap(&mut finished, &mut ready);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lots_are_written_in_order() {
        for len in [3, 4 * LOT, 5 * LOT + 1] {
            let coefficients: Vec<usize> = (7..7 + len).collect();
            let mut text = String::new();
            write_terms(&mut text, &coefficients, &|index, own, out| {
                write!(out, "{own}*x^{index};")
            })
            .unwrap();
            assert!(
                text == (0..len)
                    .map(|index| format!("{}*x^{index};", index + 7))
                    .collect::<String>()
            );
        }
    }
}
