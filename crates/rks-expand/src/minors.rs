//! The largest minors of a matrix, by expanding along ever more rows from the last up.

use std::collections::BTreeMap;
use std::rc::Rc;

use rks_field::sorting::inserted;
use rks_slp::Monomial;

use crate::terms::Terms;

/// A step with more products has too many minors to list.
const MOST_PRODUCTS: usize = 1 << 16;

/// A set of columns, one bit for each.
pub(crate) type Columns = u128;
/// The entries that are not zero, each with its column.
pub(crate) type SparseRow<V> = Vec<(Columns, Rc<V>)>;

/// The minors of all rows that have at most one column beyond the square. Those that are missing are zero.
pub(crate) fn minors<T: Terms>(
    terms: &mut T,
    mut rows: Vec<SparseRow<T::Value>>,
) -> Option<BTreeMap<Columns, T::Value>> {
    let square: Columns = (1 << rows.len()) - 1;
    let mut minors: BTreeMap<Columns, _> = inserted([(0, terms.leaf(&[Monomial::one()])?)]);
    while let Some(row) = rows.pop() {
        if minors.len() * row.len() > MOST_PRODUCTS {
            return None;
        }
        // A column that neither a minor nor a row above has must be made up for by one beyond the square.
        let above = rows.iter().flatten().fold(0, |all, entry| all | entry.0);
        let can_be_completed = |columns: Columns| {
            let lacking = (square & !(columns | above)).count_ones();
            (columns & !square).count_ones() <= 1
                && lacking <= u32::from((columns | above) & !square != 0)
        };
        let mut products = BTreeMap::<Columns, Vec<_>>::new();
        for (&columns, minor) in &minors {
            for (column, entry) in &row {
                if columns & column == 0 && can_be_completed(columns | column) {
                    let is_subtracted = (columns & (column - 1)).count_ones() % 2 == 1;
                    let sum = products.entry(columns | column).or_default();
                    sum.push((is_subtracted, [&**entry, minor]));
                }
            }
        }
        let larger = products
            .into_iter()
            .map(|(columns, products)| Some((columns, terms.sum_of_products(&products)?)));
        minors = inserted(larger.collect::<Option<Vec<_>>>()?);
    }
    Some(minors)
}
