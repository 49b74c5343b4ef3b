//! Rows of cells with equal coefficients share one copy of them. A large body usually has only a
//! few dozen, which stay in the cache and are quick to retune.

use std::collections::HashMap;

use super::Row;

/// Past this many entries there is little sharing left to find, and the keys would cost more than they save.
const MOST_KNOWN: usize = 4096;

/// Where a row's coefficients begin in their palettes.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) material: u32,
    pub(super) shape: u32,
}

/// Entries of several rows, each row with an offset beside it.
#[derive(Default)]
pub(super) struct Palette {
    known: HashMap<Vec<u32>, u32>,
    terms: Vec<(i32, Row)>,
}

impl Palette {
    /// Where an entry's rows begin, adding it unless it is there already.
    pub(super) fn place(&mut self, entry: &[(i32, Row)]) -> u32 {
        let key = entry
            .iter()
            .flat_map(|(offset, row)| row.0.map(f32::to_bits).into_iter().chain([*offset as u32]))
            .collect();
        if let Some(&start) = self.known.get(&key) {
            return start;
        }
        let start = self.terms.len() as u32;
        self.terms.extend(entry);
        if self.known.len() < MOST_KNOWN {
            self.known.insert(key, start);
        }
        start
    }

    /// Every offset, and every row.
    pub(super) fn finish(self) -> (Vec<i32>, Vec<Row>) {
        self.terms.into_iter().unzip()
    }
}
