//! The variables of a text: their order, and the names that may have been meant otherwise.

use rks_slp::{Parsed, fault, limit};
use rustc_hash::{FxHashMap, FxHashSet};

use smallvec::SmallVec;

use crate::lookalikes;
use crate::notes::Topic;
use crate::options::{Options, head};
use crate::token::Lexed;
use crate::vocabulary::{CONSTANTS, MODULAR_OPERATORS, lists};

/// The planner's work grows with the square of this.
const MOST_VARIABLES: usize = 100_000;

/// The distinct names in the default order of variables: runs of digits compare as numbers, so that
/// x2 comes before x10.
pub fn natural_order<'a>(
    names: impl IntoIterator<Item = &'a (impl AsRef<str> + ?Sized + 'a)>,
) -> Vec<String> {
    let mut names: Vec<&str> = names.into_iter().map(AsRef::as_ref).collect();
    names.sort_by_cached_key(|name| (natural_key(name), *name));
    names.dedup();
    names.into_iter().map(String::from).collect()
}

/// Numbers sort before letters, and by their length before their digits.
fn natural_key(name: &str) -> Vec<(bool, usize, SmallVec<[u8; 16]>)> {
    let mut key = Vec::new();
    // A blank does not count, so that a name has the same place with and without it.
    let bytes: Vec<u8> = name.bytes().filter(|&byte| byte != b' ').collect();
    for run in bytes.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let zeros = run.iter().take_while(|&&byte| byte == b'0').count();
            key.push((false, run.len() - zeros, run[zeros..].into()));
        } else {
            key.push((true, 0, run.into()));
        }
    }
    key
}

/// The variables in order, and for each name its place among them. `first_uses` has the offset of
/// each name that is used as a variable or an unknown, and `families` tells which are unknowns.
pub(crate) fn order(
    lexed: &Lexed,
    first_uses: &[Option<u32>],
    families: &[Option<usize>],
    options: &Options,
) -> Parsed<(Vec<String>, Vec<u32>)> {
    let notes = &lexed.notes;
    let declared = options.variables.as_deref();
    let all = || {
        let names = lexed.names.iter().zip(first_uses).enumerate();
        names.filter_map(|(id, (name, offset))| Some((id, name.as_str(), (*offset)?)))
    };
    let used = || all().filter(|&(id, ..)| families[id].is_none());
    let names: FxHashSet<&str> = all().map(|(_, name, _)| name).collect();
    let unknowns: FxHashSet<&str> = options.unknowns.iter().map(String::as_str).collect();
    let is_unknown = |name: &str| unknowns.contains(name) || unknowns.contains(head(name));
    let undeclared = all().filter(|&(id, ..)| declared.is_none() || families[id].is_some());
    let undeclared = undeclared.map(|(_, name, offset)| (name, offset));
    lookalikes::question_indices(undeclared, &names, notes);
    for (_, name, offset) in
        all().filter(|&(id, name, _)| families[id].is_some() && !unknowns.contains(name))
    {
        if name.ends_with(')') && names.contains(head(name)) {
            let message = format!(
                "`{name}` is read as an unknown of its own, not as a product with `{}`",
                head(name)
            );
            notes.add(Topic::Lookalike, offset, message);
        }
    }
    if let Some((_, _, offset)) = used().nth(MOST_VARIABLES) {
        return limit(
            offset,
            format!("the text exceeds the limit of {MOST_VARIABLES} variables"),
        );
    }
    let variables: Vec<String> = match declared {
        Some(declared) => {
            let is_missing = |name: &&String| {
                !declared.contains(name) && used().any(|(_, used, _)| used == *name)
            };
            let unit = options.imaginary.as_ref().filter(is_missing);
            let atoms = used().filter(|&(id, name, _)| {
                lexed.atoms.contains(&(id as u32)) && !declared.iter().any(|own| own == name)
            });
            let atoms = natural_order(atoms.map(|(_, name, _)| name));
            declared.iter().chain(unit).cloned().chain(atoms).collect()
        }
        None => {
            let mut noted_heads = FxHashSet::default();
            for (id, name, offset) in used() {
                if lexed.declared_calls.contains(&(id as u32))
                    || lexed.atoms.contains(&(id as u32))
                    || options.imaginary.as_deref() == Some(name)
                {
                    continue;
                }
                question_word(name, offset, &names, lexed)?;
                if let Some(unknown) = lookalikes::glued_unknown(name, is_unknown, &names) {
                    let message = format!(
                        "`{name}` is read as one parameter, not as a product with the unknown `{unknown}`"
                    );
                    notes.add(Topic::Lookalike, offset, message);
                }
                if looks_like_call(name, offset, &names)? && noted_heads.insert(head(name)) {
                    let message = format!("`{name}` is read as an indexed name, not as a call");
                    notes.add(Topic::Call, offset, message);
                }
            }
            natural_order(used().map(|(_, name, _)| name))
        }
    };
    let symbols = [&variables[..], &options.unknowns].concat();
    question_powers_of_ten(lexed, &symbols, declared.is_some())?;

    let mut places = FxHashMap::default();
    for (place, name) in variables.iter().enumerate() {
        if name.is_empty() || places.insert(name.as_str(), place as u32).is_some() {
            return fault(
                0,
                format!("the declared variable `{name}` is empty or repeated"),
            );
        }
    }
    let mut order = vec![0; lexed.names.len()];
    for (id, name, offset) in used() {
        let Some(&place) = places.get(name) else {
            return fault(
                offset,
                format!("`{name}` is not among the declared variables"),
            );
        };
        order[id] = place;
    }
    Ok((variables, order))
}

/// Singular and Mathematica read `2e+1` as 2·e + 1.
fn question_powers_of_ten(lexed: &Lexed, variables: &[String], are_declared: bool) -> Parsed<()> {
    for number in &lexed.scientific {
        let shares_letter = |name: &&String| {
            let digits = name.strip_prefix(|c: char| c.eq_ignore_ascii_case(&number.letter));
            digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let rival = variables.iter().find(shares_letter);
        if let Some(name) = rival.filter(|_| !number.has_point) {
            return fault(
                number.offset,
                format!(
                    "this could be a power of ten, or a product with a variable such as `{name}`; \
                     write `*` or a decimal point"
                ),
            );
        }
        let is_usual = number.has_point && number.letter.eq_ignore_ascii_case(&'e');
        if rival.is_some() || !is_usual && !are_declared {
            let letter = number.letter;
            let message = format!(
                "the `{letter}` in this number is read as a power of ten, not as a variable"
            );
            lexed.notes.add(Topic::Number, number.offset, message);
        }
    }
    Ok(())
}

fn question_word(
    name: &str,
    offset: u32,
    variables: &FxHashSet<&str>,
    lexed: &Lexed,
) -> Parsed<()> {
    // Sage's imaginary unit is `i`, unless it is one of a run of letters.
    let is_lone_i = name == "i" && !variables.contains("h") && !variables.contains("j");
    if is_lone_i || lists(CONSTANTS, name) {
        let advice = if matches!(name, "I" | "i" | "im" | "ii" | "i_" | "ⅈ") {
            format!("; for a square root of -1, declare the imaginary unit `{name}`")
        } else {
            String::new()
        };
        lexed.notes.add(
            Topic::Constant,
            offset,
            format!("`{name}` is read as a variable, not as a constant{advice}"),
        );
    }
    if lists(MODULAR_OPERATORS, name) {
        return fault(
            offset,
            format!(
                "`{name}` is an operator of another system; for a prime field give the modulus as an option"
            ),
        );
    }
    if !head(name).contains('.') {
        return Ok(());
    }
    if let Some(part) = name.split('.').find(|part| variables.contains(part)) {
        return fault(
            offset,
            format!(
                "`{name}` could be one name or a product, as `{part}` is a variable; \
                 write `*`, or declare the variables"
            ),
        );
    }
    if !lexed.evidence.form {
        lexed.notes.add(
            Topic::Dot,
            offset,
            format!("`{name}` is read as one name, as in FORM, not as a product"),
        );
    }
    Ok(())
}

/// Whether an indexed name may well be a call. It is an error if it very likely is one.
fn looks_like_call(name: &str, offset: u32, variables: &FxHashSet<&str>) -> Parsed<bool> {
    let head = head(name);
    let index = &name[head.len()..];
    if index.is_empty() || head == "Subscript" {
        return Ok(false);
    }
    if index.starts_with('(') {
        if variables.contains(head) {
            return fault(
                offset,
                format!(
                    "`{name}` could be an indexed name or a product, as `{head}` is a variable; \
                     write `*` or square brackets"
                ),
            );
        }
        // Singular numbers its variables as `x(1)`. SymPy's `S(1)` is a number.
        return Ok(head.chars().count() > 1 || head == "S" || index.starts_with("(-"));
    }
    if let Some(argument) = arguments(index).find(|argument| variables.contains(argument)) {
        return fault(
            offset,
            format!(
                "`{name}` looks like a function of the variable `{argument}`; \
                 declare the function `{head}` to read each call as a variable"
            ),
        );
    }
    let is_capitalized = head.len() > 2
        && head.starts_with(|c: char| c.is_ascii_uppercase())
        && head.contains(|c: char| c.is_ascii_lowercase());
    let has_number = arguments(index)
        .any(|argument| argument.starts_with(|c: char| c.is_ascii_digit() || c == '"'));
    Ok(is_capitalized || head == "Tr" || !has_number)
}

/// The numbers and words in an index.
pub(crate) fn arguments(index: &str) -> impl Iterator<Item = &str> {
    index
        .split(['(', ')', '[', ']', '{', '}', ',', '-'])
        .filter(|argument| !argument.is_empty())
}

/// The names in any arguments, such as `k` and `x` in `[2k + x^2]`.
pub(crate) fn words(index: &str) -> impl Iterator<Item = &str> {
    arguments(index)
        .flat_map(|argument| argument.split(['+', '*', '/', '^', ' ']))
        .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()))
}
