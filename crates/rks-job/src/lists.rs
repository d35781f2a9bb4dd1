//! The lists of unknowns that go with a system.

use std::collections::HashSet;

use rks_expr::{name_list, variable_name};

use crate::error::Error;
use crate::source::Source;

pub(crate) struct List<'a> {
    pub label: &'a str,
    pub names: Vec<String>,
    /// The names that stand for sums, each with the text of its sum.
    pub amplitudes: Vec<(String, &'a str)>,
}

impl<'a> List<'a> {
    /// Only if it `has_amplitudes` may a statement be `name = sum;`.
    pub fn read(
        source: &'a Option<Source>,
        role: &'a str,
        has_amplitudes: bool,
    ) -> Result<Option<Self>, Error> {
        let Some(source) = source else {
            return Ok(None);
        };
        let label = source.label_or(role);
        let text = source.text();
        let mut amplitudes = Vec::new();
        // What is left has the same lines as the text.
        let mut plain = String::new();
        for statement in text.split_inclusive(';') {
            let Some((before, sum)) = statement.split_once('=').filter(|_| has_amplitudes) else {
                plain += statement;
                continue;
            };
            let start = before
                .trim_end()
                .rfind(['\n', '\r'])
                .map_or(0, |end| end + 1);
            let (name, sum) = match (variable_name(&before[start..]), sum.strip_suffix(';')) {
                (Some(name), Some(sum)) => (name, sum),
                _ => {
                    return Err(Error::input(format!(
                        "{label}: an amplitude is written `name = sum;` on lines of its own"
                    )));
                }
            };
            if amplitudes.iter().any(|(other, _)| *other == name) {
                return Err(Error::input(format!("{label}: `{name}` is defined twice")));
            }
            amplitudes.push((name, sum));
            plain += &before[..start];
            plain.extend(
                statement[start..]
                    .bytes()
                    .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
            );
        }
        let mut names = name_list(&plain).map_err(|error| source.error(&error))?;
        names.extend(amplitudes.iter().map(|(name, _)| name.clone()));
        if names.is_empty() {
            return Err(Error::input(format!("{label} names no unknown")));
        }
        Ok(Some(Self {
            label,
            names,
            amplitudes,
        }))
    }

    /// Those of `names` that it does not have.
    pub fn lacking<'b>(&self, names: impl Iterator<Item = &'b String>) -> Vec<&'b String> {
        let listed: HashSet<_> = self.names.iter().collect();
        names.filter(|name| !listed.contains(name)).collect()
    }
}
