//! The arguments of derivatives and Jacobians, in each system's form.

use rks_slp::{Algebra, NodeId, Parsed, Scalar, fault};

use crate::lists::{Item, List, Value};
use crate::matrices::check_size;

/// `diff(f, x, 2, y)`, with `{x, 2}` or `(x, 2)` for an order, `[x, y]` for Maple's mixed derivative, and `{{x, y}}`
/// for Mathematica's Jacobian.
pub(crate) fn derivative(
    algebra: &mut Algebra,
    name: &str,
    arguments: Vec<Value>,
    offset: u32,
) -> Parsed<Value> {
    if let [functions, Value::List(outer)] = &arguments[..]
        && let [Item::List(variables)] = &outer.items[..]
        && name == "D"
    {
        return jacobian(algebra, functions, variables, true, offset);
    }
    let mut arguments = arguments.into_iter();
    let function = arguments.next().expect("the caller has counted them");
    let mut flat = Vec::new();
    for argument in arguments {
        match argument {
            Value::Scalar(scalar) => flat.push(algebra.seal(scalar, offset)?),
            // In MATLAB and in Symbolics such a list could ask for a gradient.
            Value::List(list)
                if list.depth == 1
                    && list.items.len() <= 2
                    && (list.items.len() == 1
                        || algebra.scalar(list.nodes()[1]).as_constant().is_some()) =>
            {
                flat.extend(list.nodes().into_iter().map(|id| algebra.scalar(id)));
            }
            Value::List(_) => {
                return fault(
                    offset,
                    "write the variables of a derivative one after the other, or use `jacobian`",
                );
            }
        }
    }
    let mut item = function.item(algebra, offset)?;
    let mut flat = flat.into_iter().peekable();
    while let Some(variable) = flat.next() {
        let order = flat.next_if(|next| next.as_constant().is_some());
        let order = order.map_or(Some(1), |order| {
            u16::try_from(order.as_constant()?.to_i64()?).ok()
        });
        let Some(order) = order else {
            return fault(
                offset,
                "the order of a derivative must be an integer from 0 to 65535",
            );
        };
        for _ in 0..order {
            item = of_each(&item, offset, &mut |id| {
                algebra.derivative(id, &variable, offset).map(Item::Node)
            })?;
        }
    }
    Ok(item.value(algebra))
}

/// One row for each function. If it `keeps_shape`, as in Mathematica, each entry becomes its gradient instead.
pub(crate) fn jacobian(
    algebra: &mut Algebra,
    functions: &Value,
    variables: &List,
    keeps_shape: bool,
    offset: u32,
) -> Parsed<Value> {
    let style = functions
        .as_list()
        .map_or(variables.style, |list| list.style);
    let mut functions = functions.clone().item(algebra, offset)?;
    let variables: Vec<Scalar> = vector(variables, offset)?
        .into_iter()
        .map(Scalar::Node)
        .collect();
    check_size(functions.size(), variables.len(), offset)?;
    if !keeps_shape {
        let nodes = match functions {
            Item::Node(id) => vec![id],
            Item::List(list) => vector(&list, offset)?,
        };
        functions = Item::List(List::from_entries(nodes, style, offset)?);
    }
    let mut gradient = |id| {
        let entries = variables
            .iter()
            .map(|variable| algebra.derivative(id, variable, offset));
        List::from_entries(entries.collect::<Parsed<_>>()?, style, offset).map(Item::List)
    };
    Ok(of_each(&functions, offset, &mut gradient)?.value(algebra))
}

/// The entries of a list, or of a matrix with one row or one column.
fn vector(list: &List, offset: u32) -> Parsed<Vec<NodeId>> {
    if list.depth == 1 {
        return Ok(list.nodes());
    }
    match list.rows("a Jacobian")? {
        rows if rows.len() == 1 || rows[0].len() == 1 => Ok(rows.concat()),
        _ => fault(offset, "a Jacobian needs lists, and this is a matrix"),
    }
}

fn of_each(
    item: &Item,
    offset: u32,
    change: &mut dyn FnMut(NodeId) -> Parsed<Item>,
) -> Parsed<Item> {
    match item {
        Item::Node(id) => change(*id),
        Item::List(list) => {
            let items = list.items.iter().map(|item| of_each(item, offset, change));
            List::new(items.collect::<Parsed<_>>()?, list.style, offset).map(Item::List)
        }
    }
}
