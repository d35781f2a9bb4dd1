//! How each format writes names.

use std::collections::HashMap;

use rks_interp::Notation;
use rks_job::expr::has_known_relations;

use crate::arguments::Format;
use crate::failure::Failure;

impl Format {
    pub fn notation(self) -> Notation {
        match self {
            Self::List => Notation::Shallow,
            Self::Sympy => Notation::SymPy,
            Self::Julia => Notation::Julia,
            Self::Wolfram => Notation::Wolfram,
            Self::Form => Notation::Form,
            Self::FormRat => Notation::PolyRatFun,
            _ => Notation::Plain,
        }
    }

    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::JsonStrings)
    }

    /// Whether it can hold nothing but rules.
    pub fn needs_rules(self) -> bool {
        matches!(self, Self::Kira | Self::Form | Self::FormRat)
    }

    /// The name of an unknown. Outside Kira's format, `17` would be a number and `f@17` a product.
    pub fn unknown(self, name: &str) -> String {
        let (family, number) = match name.split_once('@') {
            _ if self == Self::Kira || self.is_json() => return name.into(),
            Some(parts) => parts,
            None if name.starts_with(|c: char| c.is_ascii_digit()) => ("unknown", name),
            None => return self.notation().spell(name),
        };
        self.notation().spell(&format!("{family}[{number}]"))
    }

    /// A square root, a sine, a cosine or an exponential as the system's own, if it is not so already.
    fn call(self, name: &str) -> Option<String> {
        let (function, argument) = name
            .strip_suffix(')')
            .filter(|_| has_known_relations(name))?
            .split_once('(')?;
        let argument = match function {
            "sqrt" if self == Self::Julia && argument.starts_with('-') => {
                format!("complex({argument})")
            }
            "sqrt" => argument.into(),
            _ => self.notation().spell(argument),
        };
        Some(Notation::verbatim(&match self {
            Self::Mathematica | Self::Wolfram => format!(
                "{}{}[{argument}]",
                function[..1].to_uppercase(),
                &function[1..]
            ),
            Self::Sympy | Self::Julia => format!("{function}({argument})"),
            Self::Form => format!("{function}_({argument})"),
            _ => return None,
        }))
    }

    /// The variables' names as the notation takes them. The `unit` becomes the system's own if it has one, and so
    /// does a call that is not one that `is_declared`.
    pub fn variables(
        self,
        names: &[String],
        unit: Option<usize>,
        is_declared: &dyn Fn(&str) -> bool,
    ) -> Vec<String> {
        let notation = self.notation();
        let own = notation.spell(Notation::IMAGINARY_UNIT);
        let call = |name: &String| self.call(name).filter(|_| !is_declared(name));
        let mut names: Vec<_> = names
            .iter()
            .map(|name| call(name).unwrap_or(name.clone()))
            .collect();
        if let Some(unit) = unit
            && own != Notation::IMAGINARY_UNIT
            && (0..names.len()).all(|other| other == unit || notation.spell(&names[other]) != own)
        {
            names[unit] = Notation::IMAGINARY_UNIT.into();
        }
        names
    }

    /// Refuses names that it would write alike.
    pub fn keep_apart<'a>(
        self,
        variables: &'a [String],
        unknowns: impl Iterator<Item = &'a str>,
    ) -> Result<(), Failure> {
        let spelled = variables
            .iter()
            .map(|name| (self.notation().spell(name), name.as_str()));
        let mut spellings = HashMap::new();
        for (spelling, name) in spelled.chain(unknowns.map(|name| (self.unknown(name), name))) {
            let other = *spellings.entry(spelling).or_insert(name);
            if other != name {
                let message = format!("`{other}` and `{name}` would be one name in this format");
                return Err(Failure::Input(message));
            }
        }
        Ok(())
    }
}
