//! The entries of a defined list or matrix, such as `m[1,2]` and `m[[1,2]]`.

use std::rc::Rc;

use rks_slp::{Parsed, fault};

use crate::lists::{Counting, Item, List};

/// The indices in `[1,2]`, `[[1,2]]`, `[1][2]` or `(1,2)`, if they are all plain numbers.
pub(crate) fn indices(index: &str) -> Option<Vec<usize>> {
    parts(index).map(|number| number.parse().ok()).collect()
}

/// What stands between the brackets and the commas of an index.
pub(crate) fn parts(index: &str) -> impl Iterator<Item = &str> {
    let parts = index.split(['[', ']', '(', ')', ',']);
    parts.filter(|part| !part.is_empty())
}

/// The way of counting that these indices prove: a zero, or the last place counted from one.
pub(crate) fn proven_counting(list: &List, indices: &[usize]) -> Option<Counting> {
    let (height, width) = list.shape();
    if indices.contains(&0) {
        return Some(Counting::FromZero);
    }
    let reaches_end = indices.first() == Some(&height) || indices.get(1) == Some(&width);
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
        let place = index.checked_sub(first);
        let Some(inner) = place.and_then(|place| list.items.get(place)) else {
            let message = format!("`{name}` is out of range, counted from {first}");
            return fault(offset, message);
        };
        item = inner.clone();
    }
    Ok(item)
}
