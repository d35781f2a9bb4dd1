//! The entries of a defined list or matrix, such as `m[1,2]` and `m[[1,2]]`.

use std::rc::Rc;

use rks_slp::{Parsed, fault};

use crate::lists::{Counting, Item, List};

/// The indices in `[1,2]`, `[[1,2]]`, `[1][2]` or `(1,2)`, if they are all plain numbers.
pub(crate) fn indices(index: &str) -> Option<Vec<usize>> {
    let numbers = index
        .split(['[', ']', '(', ')', ','])
        .filter(|part| !part.is_empty());
    numbers.map(|number| number.parse().ok()).collect()
}

/// The way of counting that these indices prove: a zero, or the last place counted from one.
pub(crate) fn proven_counting(list: &List, indices: &[usize]) -> Option<Counting> {
    let (height, width) = list.shape();
    if indices.contains(&0) {
        return Some(Counting::FromZero);
    }
    let reaches_end = indices
        .iter()
        .zip([height, width])
        .any(|(&index, len)| index == len);
    reaches_end.then_some(Counting::FromOne)
}

/// The part of `list` at `indices`, where `first` is the index of its first item.
pub(crate) fn select(
    list: &Rc<List>,
    indices: &[usize],
    first: usize,
    name: &str,
    offset: u32,
) -> Parsed<Item> {
    let mut item = Item::List(Rc::clone(list));
    for &index in indices {
        let Item::List(list) = item else {
            return fault(
                offset,
                format!("`{name}` has more indices than the list has levels"),
            );
        };
        item = match index
            .checked_sub(first)
            .and_then(|place| list.items().get(place))
        {
            Some(inner) => inner.clone(),
            None => {
                return fault(
                    offset,
                    format!("`{name}` is out of range, counted from {first}"),
                );
            }
        };
    }
    Ok(item)
}
