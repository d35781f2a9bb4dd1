//! The diagonal blocks of a matrix that is block triangular after a permutation, by Dulmage and Mendelsohn.
//!
//! A perfect matching puts entries on the whole diagonal. The blocks are then the strongly connected components.

use crate::graph::Matrix;

/// The blocks, and whether the determinant is minus their product. `None` if the pattern alone makes it zero.
pub fn blocks(matrix: &Matrix) -> Option<(Vec<Matrix>, bool)> {
    let size = matrix.size as usize;
    let mut columns = vec![Vec::new(); size];
    for &(row, column, _) in &matrix.entries {
        columns[row as usize].push(column as usize);
    }
    let row_of = matching(&columns)?;
    let mut successors = columns;
    successors
        .iter_mut()
        .flatten()
        .for_each(|column| *column = row_of[*column]);
    let block_of = components(&successors);

    // Within a block, rows and columns keep their order, and with it any form such as Toeplitz's.
    let count = block_of.iter().max().map_or(0, |last| last + 1);
    let mut rows = vec![Vec::new(); count];
    let mut columns = vec![Vec::new(); count];
    for index in 0..size {
        rows[block_of[index]].push(index as u32);
        columns[block_of[row_of[index]]].push(index as u32);
    }
    let empty = |rows: &Vec<u32>| Matrix {
        size: rows.len() as u32,
        entries: Vec::new(),
    };
    let mut blocks: Vec<_> = rows.iter().map(empty).collect();
    for &(row, column, node) in &matrix.entries {
        let block = block_of[row as usize];
        if let (Ok(row), Ok(column)) = (
            rows[block].binary_search(&row),
            columns[block].binary_search(&column),
        ) {
            blocks[block]
                .entries
                .push((row as u32, column as u32, node));
        }
    }
    Some((blocks, is_odd(rows.concat()) != is_odd(columns.concat())))
}

fn is_odd(mut permutation: Vec<u32>) -> bool {
    let mut is_odd = false;
    for place in 0..permutation.len() {
        while permutation[place] as usize != place {
            let target = permutation[place] as usize;
            permutation.swap(place, target);
            is_odd = !is_odd;
        }
    }
    is_odd
}

/// For each column a row of its own that has it, by augmenting paths.
fn matching(columns: &[Vec<usize>]) -> Option<Vec<usize>> {
    let size = columns.len();
    let mut row_of = vec![None; size];
    let mut column_of = vec![None; size];
    // For each column, the last search that has reached it, and from which row.
    let mut reached = vec![(usize::MAX, 0); size];
    for start in 0..size {
        let mut queue = std::collections::VecDeque::from([start]);
        let mut free = 'search: loop {
            let row = queue.pop_front()?;
            for &column in &columns[row] {
                if reached[column].0 != start {
                    reached[column] = (start, row);
                    match row_of[column] {
                        Some(next) => queue.push_back(next),
                        None => break 'search Some(column),
                    }
                }
            }
        };
        while let Some(column) = free {
            let row = reached[column].1;
            row_of[column] = Some(row);
            free = column_of[row].replace(column);
        }
    }
    row_of.into_iter().collect()
}

/// The strongly connected component of each vertex, by Kosaraju's algorithm.
fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let size = successors.len();
    let mut predecessors = vec![Vec::new(); size];
    let mut is_seen = vec![false; size];
    let mut finished = Vec::new();
    for root in 0..size {
        let mut path = Vec::new();
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, successors[root].iter()));
        }
        while let Some((vertex, rest)) = path.last_mut() {
            let Some(&next) = rest.next() else {
                finished.push(*vertex);
                path.pop();
                continue;
            };
            predecessors[next].push(*vertex);
            if !std::mem::replace(&mut is_seen[next], true) {
                path.push((next, successors[next].iter()));
            }
        }
    }
    let mut component = vec![usize::MAX; size];
    let mut count = 0;
    for &root in finished.iter().rev() {
        let mut stack = vec![root];
        while let Some(vertex) = stack.pop() {
            if component[vertex] == usize::MAX {
                component[vertex] = count;
                stack.extend(&predecessors[vertex]);
            }
        }
        count += usize::from(component[root] == count);
    }
    component
}
