//! Integers and exact decimals.

use num_bigint::{BigInt, BigUint};
use rks_rational::Rational;
use rks_slp::{Parsed, fault, limit};

use crate::cursor::Cursor;
use crate::notes::Topic;
use crate::scanner::Scanner;
use crate::token::Scientific;

/// Reading this many digits takes about a second.
const MOST_DIGITS: usize = 2_000_000;
/// The largest power of ten in a decimal such as `1e100`.
const LARGEST_SCALE: i64 = 10_000;

/// Pushes the number at the cursor. `digits` is scratch space.
pub(crate) fn read(scanner: &mut Scanner<'_>, digits: &mut Vec<u8>) -> Parsed<()> {
    let cursor = &mut scanner.cursor;
    let offset = cursor.offset();
    digits.clear();
    take_digits(cursor, digits);
    let whole = digits.len();
    // In `A^2.*B` the point belongs to MATLAB's operator.
    let is_operator = |signs| cursor.rest().starts_with(signs);
    let has_point = !(is_operator("...")
        || scanner.lexed.evidence.matlab_signs && [".*", "./", ".^"].into_iter().any(is_operator))
        && cursor.eat('.');
    take_digits(cursor, digits);
    if has_point && cursor.peek() == Some('.') && !cursor.rest().starts_with("...") {
        return fault(cursor.offset(), "a number has only one decimal point");
    }
    if cursor.peek() == Some('_') {
        return fault(
            cursor.offset(),
            "a number cannot have separators between its digits",
        );
    }
    // Mathematica marks a precision with a backquote.
    if cursor.eat('`') {
        let is_precision = |c: char| c.is_ascii_digit() || c == '.' || c == '`';
        while cursor.bump_if(is_precision).is_some() {}
    }
    let power = power_of_ten(scanner, has_point, offset);
    let places = (digits.len() - whole) as i64;
    check_size(digits, power, places, offset)?;
    if scanner.cursor.peek() == Some('j')
        && !scanner.cursor.second().is_some_and(char::is_alphanumeric)
    {
        let message = "`j` after a number is read as a variable, not as Python's imaginary unit";
        scanner.note(Topic::Number, offset, message);
    }
    scanner.push_number(scaled(digits, power - places), offset);
    Ok(())
}

fn check_size(digits: &[u8], power: i64, places: i64, offset: u32) -> Parsed<()> {
    if digits.len() > MOST_DIGITS || power.saturating_abs().max(places) > LARGEST_SCALE {
        return limit(
            offset,
            format!(
                "a number exceeds the limit of {MOST_DIGITS} digits, or of {LARGEST_SCALE} decimal places"
            ),
        );
    }
    Ok(())
}

/// The value of a word such as `-1.5e-3`, as C and Fortran print it.
pub(crate) fn decimal(word: &str, offset: u32) -> Parsed<Rational> {
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let (mantissa, power) = unsigned
        .split_once(['e', 'E', 'd', 'D'])
        .unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let bytes = whole.bytes().chain(fraction.bytes());
    let digits: Vec<u8> = bytes.map(|byte| byte.wrapping_sub(b'0')).collect();
    let (Ok(power), Some(..10)) = (power.parse::<i64>(), digits.iter().max()) else {
        return fault(offset, format!("`{word}` is not a number"));
    };
    check_size(&digits, power, fraction.len() as i64, offset)?;
    let value = scaled(&digits, power - fraction.len() as i64);
    let is_negative = word.starts_with('-');
    Ok(if is_negative { -&value } else { value })
}

/// Takes an exponent such as `e-3` or `*^3`, and gives 0 if there is none.
fn power_of_ten(scanner: &mut Scanner<'_>, has_point: bool, offset: u32) -> i64 {
    let mut after = scanner.cursor;
    let letter = match after.bump() {
        Some(letter @ ('e' | 'E')) => Some(letter),
        // These are Fortran's, Maxima's and Julia's. PARI prints a blank before its letter.
        Some(letter @ ('d' | 'D' | 'b' | 'f')) if has_point => Some(letter),
        Some(' ') if has_point && after.eat('E') => Some('E'),
        Some('*') if after.eat('^') => None,
        _ => return 0,
    };
    let is_negative = after.bump_if(|sign| sign == '+' || sign == '-') == Some('-');
    let mut digits = Vec::new();
    take_digits(&mut after, &mut digits);
    if digits.is_empty() {
        return 0;
    }
    if matches!(letter, Some('b' | 'f')) {
        let message = "the letter after this number is read as a variable, not as a power of ten";
        scanner.note(Topic::Number, offset, message);
        return 0;
    }
    if scanner.cursor.peek() == Some(' ') {
        let message = "the `E` after this number is read as a power of ten, as PARI prints it";
        scanner.note(Topic::Number, offset, message);
    }
    scanner.cursor = after;
    let known = &mut scanner.lexed.scientific;
    if let Some(letter) = letter
        && !known
            .iter()
            .any(|form| (form.letter, form.has_point) == (letter, has_point))
    {
        known.push(Scientific {
            letter,
            has_point,
            offset,
        });
    }
    let power = digits.iter().fold(0i64, |value, &digit| {
        value.saturating_mul(10).saturating_add(digit.into())
    });
    if is_negative { -power } else { power }
}

/// The integer with these digits, times 10^`scale`.
pub(crate) fn scaled(digits: &[u8], scale: i64) -> Rational {
    if scale == 0 && digits.len() <= 18 {
        let shift_in = |value: i64, &digit: &u8| 10 * value + i64::from(digit);
        return digits.iter().fold(0, shift_in).into();
    }
    let mantissa = BigInt::from(integer(digits));
    let ten = BigInt::from(10).pow(scale.unsigned_abs() as u32);
    if scale >= 0 {
        (mantissa * ten).into()
    } else {
        Rational::new(mantissa, ten).expect("a power of ten is not zero")
    }
}

fn take_digits(cursor: &mut Cursor<'_>, digits: &mut Vec<u8>) {
    while let Some(digit) = cursor.bump_if(|c| c.is_ascii_digit()) {
        digits.push(digit as u8 - b'0');
    }
}

/// Joins pieces pairwise, since digit by digit takes quadratic time.
fn integer(digits: &[u8]) -> BigUint {
    const PIECE: usize = 2048;
    let mut pieces: Vec<BigUint> = digits
        .rchunks(PIECE)
        .filter_map(|piece| BigUint::from_radix_be(piece, 10))
        .collect();
    let mut scale = None;
    while pieces.len() > 1 {
        let next: BigUint = match scale.take() {
            Some(scale) => BigUint::pow(&scale, 2),
            None => BigUint::from(10u32).pow(PIECE as u32),
        };
        let scale = scale.insert(next);
        let join = |pair: &[BigUint]| match pair {
            [low, high] => high * &*scale + low,
            _ => pair[0].clone(),
        };
        pieces = pieces.chunks(2).map(join).collect();
    }
    pieces.pop().unwrap_or_default()
}
