//! A polynomial as `{"variables": n, "terms": [[coefficient, [exponents]], …]}`.

use ark_ff::PrimeField;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Polynomial, Signed};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Polynomial")]
struct Listed<C> {
    variables: usize,
    terms: Vec<(C, Vec<u64>)>,
}

impl<C: Serialize> Serialize for Polynomial<C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let terms = self
            .terms()
            .map(|term| (term.coefficient(), term.exponents().collect()))
            .collect();
        Listed {
            variables: self.variables(),
            terms,
        }
        .serialize(serializer)
    }
}

/// The terms must descend, as they were written.
impl<'de, C: Deserialize<'de>> Deserialize<'de> for Polynomial<C> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Listed { variables, terms } = Listed::deserialize(deserializer)?;
        let (coefficients, exponents): (Vec<C>, Vec<Vec<u64>>) = terms.into_iter().unzip();
        Self::from_listed(variables, &exponents, coefficients).map_err(D::Error::custom)
    }
}

/// As a string of decimal digits.
impl<P: PrimeField> Serialize for Signed<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de, P: PrimeField> Deserialize<'de> for Signed<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let digits = text.strip_prefix('-').unwrap_or(&text);
        let size = digits.parse().ok().and_then(P::from_bigint);
        let size = size.ok_or_else(|| {
            D::Error::custom("a coefficient must be an integer whose size is below the modulus")
        })?;
        Ok(Self(if digits.len() < text.len() {
            -size
        } else {
            size
        }))
    }
}
