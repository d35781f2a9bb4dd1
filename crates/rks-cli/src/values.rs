//! Reads the values of options.

use std::num::NonZeroUsize;

use rks_field::WordField;

#[derive(Clone)]
pub struct Names(pub Vec<String>);

/// Splits at the commas that are not inside an index.
pub fn names(list: &str) -> Result<Names, String> {
    let mut depth = 0;
    let is_separator = |character| {
        depth += i32::from("[({".contains(character)) - i32::from("])}".contains(character));
        character == ',' && depth == 0
    };
    let mut names = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for written in list.split(is_separator) {
        let name = rks_job::expr::variable_name(written)
            .ok_or_else(|| format!("`{}` is not a variable's name", written.trim()))?;
        if !seen.insert(name.clone()) {
            return Err(format!("`{name}` is named twice"));
        }
        names.push(name);
    }
    Ok(Names(names))
}

pub fn name(text: &str) -> Result<String, String> {
    rks_job::expr::variable_name(text).ok_or_else(|| "expected one name".into())
}

pub fn functions(list: &str) -> Result<Names, String> {
    let names = names(list)?;
    match names.0.iter().find(|name| name.contains(['(', '['])) {
        Some(call) => Err(format!("`{call}` is a call; give only the function's name")),
        None => Ok(names),
    }
}

pub fn prime(text: &str) -> Result<WordField, String> {
    let modulus = text
        .parse()
        .map_err(|_| "the modulus must be a prime below 2^64, in decimal digits")?;
    WordField::new(modulus).map_err(|error| error.to_string())
}

pub fn outputs(text: &str) -> Result<NonZeroUsize, String> {
    match text.parse::<NonZeroUsize>() {
        Ok(count) if count.get() <= 1_000_000 => Ok(count),
        _ => Err("expected a number from 1 to 1000000".into()),
    }
}

pub fn size(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| *prefix == unit.trim_end_matches(['I', 'B']));
    let scale = power.map(|power| 1024f64.powi(power as i32));
    match (number.trim().parse::<f64>(), scale) {
        (Ok(number), Some(scale)) if number * scale >= 1.0 => Ok((number * scale) as u64),
        _ => Err("expected a size such as 800M or 16G".into()),
    }
}

pub fn seconds(text: &str) -> Result<std::time::Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| std::time::Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds".into())
}

pub fn value(text: &str) -> Result<(String, String), String> {
    let (before, after) = text
        .split_once('=')
        .ok_or("expected NAME=TEXT, as in d=4-2*eps")?;
    Ok((name(before)?, after.into()))
}

pub fn series(text: &str) -> Result<(String, i64), String> {
    let parts = text
        .rsplit_once(':')
        .and_then(|(variable, order)| Some((name(variable).ok()?, order.trim().parse().ok()?)));
    parts.ok_or_else(|| "expected a variable and the last order, as in eps:2".into())
}
