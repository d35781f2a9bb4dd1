//! Merges the products of rows and columns, both descending, in descending order.

/// A packed monomial.
pub(super) trait Key: Clone + Ord {
    fn from_words(words: &[u64]) -> Self;
    fn write(&self, words: &mut Vec<u64>);
    fn times(&self, other: &Self) -> Self;
}

impl Key for u64 {
    #[inline]
    fn from_words(words: &[u64]) -> Self {
        words[0]
    }

    #[inline]
    fn write(&self, words: &mut Vec<u64>) {
        words.push(*self);
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        self + other
    }
}

impl Key for u128 {
    #[inline]
    fn from_words(words: &[u64]) -> Self {
        u128::from(words[0]) << 64 | u128::from(words[1])
    }

    #[inline]
    fn write(&self, words: &mut Vec<u64>) {
        words.extend([(self >> 64) as u64, *self as u64]);
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        self + other
    }
}

impl Key for Vec<u64> {
    fn from_words(words: &[u64]) -> Self {
        words.to_vec()
    }

    fn write(&self, words: &mut Vec<u64>) {
        words.extend(self);
    }

    fn times(&self, other: &Self) -> Self {
        self.iter().zip(other).map(|(a, b)| a + b).collect()
    }
}

const NONE: usize = usize::MAX;

/// How far one row of products has come.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The columns that are finished.
    done: usize,
    /// While it waits, the next row in the heap with the same key.
    next: usize,
    is_waiting: bool,
}

/// A row enters the heap only when the row above has passed its column, which keeps the heap small.
pub(super) struct ProductHeap<K> {
    keys: Vec<K>,
    rows: Vec<Cursor>,
    /// A binary max-heap of keys, each with the first row of its chain.
    heap: Vec<(K, usize)>,
    taken: Vec<usize>,
}

impl<K: Key> ProductHeap<K> {
    pub fn new(keys: Vec<K>) -> Self {
        Self {
            rows: vec![Cursor::default(); keys.len()],
            keys,
            heap: Vec::new(),
            taken: Vec::new(),
        }
    }

    #[inline]
    pub fn top(&self) -> Option<&K> {
        self.heap.first().map(|entry| &entry.0)
    }

    /// Puts the next product of `row` into the heap, if it is its turn.
    #[inline(always)]
    pub fn admit(&mut self, row: usize, columns: &[K]) {
        let Some(&Cursor { done, .. }) = self.rows.get(row).filter(|own| !own.is_waiting) else {
            return;
        };
        let passed = match row {
            0 => columns.len(),
            _ => self.rows[row - 1].done,
        };
        if done >= passed {
            return;
        }
        let key = self.keys[row].times(&columns[done]);
        let mut place = self.heap.len();
        self.rows[row] = Cursor {
            done,
            next: NONE,
            is_waiting: true,
        };
        // An equal key on the way up takes the row into its chain, and nothing moves.
        while place > 0 {
            let (parent_key, chain) = &mut self.heap[(place - 1) / 2];
            if *parent_key == key {
                self.rows[row].next = std::mem::replace(chain, row);
                return;
            }
            if *parent_key > key {
                break;
            }
            place = (place - 1) / 2;
        }
        let mut hole = self.heap.len();
        self.heap.push((key, row));
        while hole > place {
            self.heap.swap(hole, (hole - 1) / 2);
            hole = (hole - 1) / 2;
        }
    }

    /// Visits the row and column of every product with this key, which no other exceeds.
    #[inline(always)]
    pub fn take(&mut self, key: &K, columns: &[K], mut visit: impl FnMut(usize, usize)) {
        while self.top() == Some(key) {
            let mut row = self.pop();
            while row != NONE {
                let Cursor { done, next, .. } = self.rows[row];
                visit(row, done);
                self.rows[row] = Cursor {
                    done: done + 1,
                    next,
                    is_waiting: false,
                };
                self.taken.push(row);
                row = next;
            }
        }
        while let Some(row) = self.taken.pop() {
            self.admit(row + 1, columns);
            self.admit(row, columns);
        }
    }

    /// The last entry sinks all the way without a branch on its key, and then rises a little.
    #[inline(always)]
    fn pop(&mut self) -> usize {
        let chain = self.heap.swap_remove(0).1;
        let heap = &mut self.heap[..];
        let mut hole = 0;
        let mut child = 1;
        while child < heap.len() {
            child += usize::from(child + 1 < heap.len() && heap[child + 1].0 > heap[child].0);
            heap.swap(hole, child);
            hole = child;
            child = 2 * child + 1;
        }
        while hole > 0 && heap[hole].0 > heap[(hole - 1) / 2].0 {
            heap.swap(hole, (hole - 1) / 2);
            hole = (hole - 1) / 2;
        }
        chain
    }
}
