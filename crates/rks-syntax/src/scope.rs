//! What each name stands for at a point in the text: a definition, an entry of one, or a variable.

use std::rc::Rc;

use rks_slp::{Algebra, Parsed, Scalar, fault};
use rustc_hash::FxHashMap;

use crate::entries;
use crate::identifier::names_within;
use crate::lists::{Counting, Item, List, Value};
use crate::notes::Topic;
use crate::options::{Options, head, index_part};
use crate::token::{Lexed, Sign};
use crate::variables::{arguments, words};
use crate::vocabulary::CONSTANTS;

pub(crate) struct Statement {
    /// The name that it defines, and how.
    pub target: Option<(u32, Sign)>,
    pub value: Value,
    pub offset: u32,
    pub is_used: bool,
}

impl Statement {
    pub fn new(target: Option<(u32, Sign)>, value: Value, offset: u32) -> Self {
        Self {
            target,
            value,
            offset,
            is_used: false,
        }
    }
}

/// The other names of the text that occur inside a name such as `m[i,2]` or `p.q`.
#[derive(Default)]
struct Parts {
    head: Option<usize>,
    others: Vec<usize>,
}

pub(crate) struct Scope<'a> {
    pub lexed: &'a Lexed,
    pub statements: Vec<Statement>,
    /// For each name, where it is first used as a variable.
    pub first_uses: Vec<Option<u32>>,
    /// The names that the user has given values.
    pub values: FxHashMap<u32, Scalar>,
    /// The sign of the definition that is being read.
    pub sign: Option<Sign>,
    /// For each name, the statement that defines it at present.
    definitions: Vec<Option<usize>>,
    is_used_with_colon_equals: Vec<bool>,
    parts: FxHashMap<usize, Parts>,
    /// For each name, the indexed names that have it as their head.
    indexed: FxHashMap<usize, Vec<usize>>,
    /// For each statement whose entries were taken, how they are counted.
    countings: FxHashMap<usize, Counting>,
}

impl<'a> Scope<'a> {
    pub fn new(lexed: &'a Lexed) -> Self {
        let find = |name: &str| lexed.names.get_index_of(name);
        let mut parts = FxHashMap::default();
        let mut indexed = FxHashMap::<_, Vec<_>>::default();
        for (id, name) in lexed.names.iter().enumerate() {
            let (word, index) = name.split_at(head(name).len());
            let mut found = Parts::default();
            if !index.is_empty() {
                // Macaulay2 writes an entry as `m_(0,1)`.
                found.head = find(word).or_else(|| find(word.strip_suffix('_')?));
                found.others = words(index).filter_map(find).collect();
            } else if word.contains('.') {
                found.others = word.split('.').filter_map(find).collect();
            } else {
                continue;
            }
            if let Some(head) = found.head {
                indexed.entry(head).or_default().push(id);
            }
            parts.insert(id, found);
        }
        Self {
            lexed,
            statements: Vec::new(),
            first_uses: vec![None; lexed.names.len()],
            values: FxHashMap::default(),
            sign: None,
            definitions: vec![None; lexed.names.len()],
            is_used_with_colon_equals: vec![false; lexed.names.len()],
            parts,
            indexed,
            countings: FxHashMap::default(),
        }
    }

    /// An empty graph for these names.
    pub fn algebra(&self, options: &Options) -> Algebra {
        let names = &self.lexed.names;
        let find = |name: &str| names.get_index_of(name).map(|id| id as u32);
        let mut algebra = Algebra::default();
        algebra.imaginary = options.imaginary.as_deref().and_then(find);
        algebra.zero_tests = options.zero_tests;
        algebra.atoms.names = names.len() as u32;
        algebra.atoms.constants = CONSTANTS
            .split_whitespace()
            .chain(["%e", "Degree"])
            .filter_map(find)
            .collect();
        let has_value = |name: &&str| {
            self.lexed.is_assigned(name) || options.values.iter().any(|value| value.0 == *name)
        };
        for &call in self.parts.keys() {
            let within = names_within(&names[call]);
            let known = within.iter().copied().filter_map(find).collect();
            let arguments = (!within.iter().any(has_value)).then_some(known);
            algebra.atoms.arguments.insert(call as u32, arguments);
        }
        algebra
    }

    pub fn is_defined(&self, id: u32) -> bool {
        self.definitions[id as usize].is_some()
            || !self.values.is_empty() && self.values.contains_key(&id)
    }

    /// Whether this name without indices is a variable. If so, that counts as a use.
    pub fn use_as_variable(&mut self, id: u32, offset: u32) -> bool {
        let is_variable = !self.is_defined(id);
        if is_variable {
            self.first_uses[id as usize].get_or_insert(offset);
        }
        is_variable
    }

    pub fn resolve(&mut self, id: u32, offset: u32, algebra: &Algebra) -> Parsed<Value> {
        let place = id as usize;
        if let Some(value) = self.values.get(&id) {
            return Ok(Value::Scalar(value.clone()));
        }
        if let Some(statement) = self.definitions[place] {
            self.is_used_with_colon_equals[place] |= self.sign == Some(Sign::ColonEquals);
            self.statements[statement].is_used = true;
            return Ok(self.statements[statement].value.clone());
        }
        if let Some(parts) = self.parts.get(&place) {
            let name = &self.lexed.names[place];
            let is_declared = self.lexed.declared_calls.contains(&id);
            let is_defined = |&&part: &&usize| self.is_defined(part as u32);
            if self.first_uses[place].is_none()
                && let Some(&part) = parts.others.iter().find(is_defined)
            {
                let part = &self.lexed.names[part];
                if !is_declared {
                    let message = format!(
                        "`{name}` applies a function or an index to `{part}`, which is defined; \
                         that is not supported"
                    );
                    return fault(offset, message);
                }
                let message = format!(
                    "`{name}` is one variable, so the definition of `{part}` does not enter it"
                );
                self.lexed.notes.add(Topic::Call, offset, message);
            }
            if let Some(head) = parts.head.filter(|_| !is_declared)
                && let Some(statement) = self.definitions[head]
            {
                match self.statements[statement].value.clone() {
                    Value::List(list) => {
                        let entry = self.entry(statement, head, &list, (name, offset))?;
                        return Ok(entry.value(algebra));
                    }
                    // After `s = s[1] + s[2]`, the indexed names go on being variables.
                    Value::Scalar(_) if self.first_uses[place].is_some() => {}
                    Value::Scalar(_) => {
                        let head = &self.lexed.names[head];
                        let message = format!(
                            "`{head}` is defined as an expression, and `{name}` uses it as a function \
                             or a list; for a product write `*`"
                        );
                        return fault(offset, message);
                    }
                }
            }
        }
        self.first_uses[place].get_or_insert(offset);
        Ok(Value::Scalar(Scalar::variable(id)))
    }

    fn entry(
        &mut self,
        statement: usize,
        list_name: usize,
        list: &Rc<List>,
        (name, offset): (&str, u32),
    ) -> Parsed<Item> {
        let (word, index) = name.split_at(head(name).len());
        let is_macaulay = word != self.lexed.names[list_name];
        let is_matlab = self.lexed.evidence.matlab_signs && index.starts_with('(');
        let Some(indices) =
            entries::indices(index).filter(|_| is_macaulay || is_matlab || !index.contains('('))
        else {
            let message = format!(
                "`{name}` uses a defined list as a function; \
                 an entry takes plain numbers in square brackets"
            );
            return fault(offset, message);
        };
        let is_mathematica = index.starts_with("[[");
        if indices.len() == 1 && list.depth > 1 && !is_mathematica {
            return fault(
                offset,
                format!("`{name}` could be a row or a single entry; give two indices"),
            );
        }
        let counting = if is_mathematica || is_matlab && !is_macaulay {
            Counting::FromOne
        } else if is_macaulay {
            Counting::FromZero
        } else if let Some(&known) = self.countings.get(&statement) {
            known
        } else {
            let counting = self.counting(statement, list_name, list, (name, offset))?;
            self.countings.insert(statement, counting);
            counting
        };
        self.statements[statement].is_used = true;
        let first = usize::from(counting == Counting::FromOne);
        entries::select(list, &indices, first, name, offset)
    }

    /// The spelling of the definition tells the system, and failing that the indices in the text do.
    fn counting(
        &self,
        statement: usize,
        list_name: usize,
        list: &List,
        (name, offset): (&str, u32),
    ) -> Parsed<Counting> {
        let is_python_possible =
            matches!(self.statements[statement].target, Some((_, Sign::Equals)));
        if !is_python_possible || list.style.counting == Some(Counting::FromOne) {
            return Ok(Counting::FromOne);
        }
        let proven = self.indexed[&list_name].iter().find_map(|&id| {
            let name = &self.lexed.names[id];
            let index = Some(index_part(name)).filter(|index| !index.starts_with("[["))?;
            entries::proven_counting(list, &entries::indices(index)?)
        });
        let Some(counting) = proven.or(list.style.counting) else {
            let message = format!(
                "`{name}` could count from 0, as in Python, or from 1; \
                 write `[[...]]` to count from 1"
            );
            return fault(offset, message);
        };
        if proven != Some(Counting::FromZero) {
            let message = match counting {
                Counting::FromZero => format!("`{name}` is counted from 0, as in SymPy and Sage"),
                Counting::FromOne => {
                    format!("`{name}` is counted from 1, as the text's indices require")
                }
            };
            self.lexed.notes.add(Topic::Counting, offset, message);
        }
        Ok(counting)
    }

    /// Adds a statement that has been read, and the definition that it makes.
    pub fn push(&mut self, statement: Statement) -> Parsed<()> {
        if let Some((id, sign)) = statement.target {
            self.check_target(id, statement.offset)?;
            let place = id as usize;
            if sign == Sign::Equals && self.is_used_with_colon_equals[place] {
                let message = format!(
                    "the earlier `:=` keeps the old value of `{}`, unlike in Mathematica",
                    self.lexed.names[place]
                );
                self.lexed
                    .notes
                    .add(Topic::Delayed, statement.offset, message);
            }
            self.definitions[place] = Some(self.statements.len());
        }
        self.statements.push(statement);
        Ok(())
    }

    fn check_target(&self, id: u32, offset: u32) -> Parsed<()> {
        let name = &self.lexed.names[id as usize];
        if self.first_uses[id as usize].is_some() {
            return fault(
                offset,
                format!("`{name}` is defined after it was used as a variable"),
            );
        }
        let is_declared = self.lexed.declared_calls.contains(&id);
        let Some(parts) = self.parts.get(&(id as usize)).filter(|_| !is_declared) else {
            return Ok(());
        };
        let list = parts.head.and_then(|head| self.definitions[head]);
        if list.is_some_and(|statement| matches!(self.statements[statement].value, Value::List(_)))
        {
            return fault(
                offset,
                format!("`{name}` is an entry of a defined list, which cannot be changed"),
            );
        }
        let is_pattern = |argument: &str| argument.ends_with('_') || argument.contains("_Integer");
        let is_known =
            |&part: &usize| self.first_uses[part].is_some() || self.definitions[part].is_some();
        if arguments(index_part(name)).any(is_pattern) || parts.others.iter().any(is_known) {
            return fault(
                offset,
                format!("`{name}` defines a function, which is not supported"),
            );
        }
        Ok(())
    }
}
