//! A sparse matrix, stored row by row.

#[derive(Clone)]
pub(crate) struct Sparse {
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Default for Sparse {
    fn default() -> Self {
        Self {
            starts: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
        }
    }
}

impl Sparse {
    /// Entries in the same column add up.
    pub(crate) fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (column, value) in entries {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.starts.push(self.columns.len() as u32);
    }

    pub(crate) fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn entries(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let span = self.starts[row] as usize..self.starts[row + 1] as usize;
        self.columns[span.clone()]
            .iter()
            .zip(&self.values[span])
            .map(|(&column, &value)| (column as usize, value))
    }

    pub(crate) fn row_times(&self, row: usize, x: &[f64]) -> f64 {
        self.row(row).map(|(column, value)| value * x[column]).sum()
    }

    pub(crate) fn times(&self, x: &[f64]) -> Vec<f64> {
        (0..self.rows()).map(|row| self.row_times(row, x)).collect()
    }

    pub(crate) fn diagonal(&self) -> Vec<f64> {
        (0..self.rows())
            .map(|row| {
                self.row(row)
                    .filter(|entry| entry.0 == row)
                    .map(|entry| entry.1)
                    .sum()
            })
            .collect()
    }

    /// This matrix with `amount(row)` added along its diagonal.
    pub(crate) fn shifted(&self, amount: impl Fn(usize) -> f64) -> Self {
        let mut shifted = self.clone();
        for row in 0..self.rows() {
            let mut span = self.starts[row] as usize..self.starts[row + 1] as usize;
            if let Some(entry) = span.find(|&entry| self.columns[entry] as usize == row) {
                shifted.values[entry] += amount(row);
            }
        }
        shifted
    }

    pub(crate) fn transposed(&self, columns: usize) -> Self {
        let mut starts = vec![0; columns + 1];
        self.columns
            .iter()
            .for_each(|&column| starts[column as usize + 1] += 1);
        (0..columns).for_each(|column| starts[column + 1] += starts[column]);
        let mut next = starts.clone();
        let mut result = Self {
            starts,
            columns: vec![0; self.entries()],
            values: vec![0.0; self.entries()],
        };
        for row in 0..self.rows() {
            for (column, value) in self.row(row) {
                let entry = next[column] as usize;
                (result.columns[entry], result.values[entry]) = (row as u32, value);
                next[column] += 1;
            }
        }
        result
    }

    /// A matrix whose rows are made by `fill`, which may name a column many times.
    pub(crate) fn gathered(rows: usize, columns: usize, fill: impl Fn(usize, &mut Gather)) -> Self {
        let mut gather = Gather {
            places: vec![0; columns],
            entries: Vec::new(),
        };
        let mut result = Self::default();
        for row in 0..rows {
            fill(row, &mut gather);
            result.push_row(gather.entries.drain(..));
        }
        result
    }

    /// The product with a matrix that has this many columns.
    pub(crate) fn product(&self, other: &Self, columns: usize) -> Self {
        Self::gathered(self.rows(), columns, |row, gather| {
            for (middle, a) in self.row(row) {
                other
                    .row(middle)
                    .for_each(|(column, b)| gather.add(column, a * b));
            }
        })
    }
}

/// One row in the making.
pub(crate) struct Gather {
    places: Vec<u32>,
    entries: Vec<(usize, f64)>,
}

impl Gather {
    pub(crate) fn add(&mut self, column: usize, value: f64) {
        match self.entries.get_mut(self.places[column] as usize) {
            Some(entry) if entry.0 == column => entry.1 += value,
            _ => {
                self.places[column] = self.entries.len() as u32;
                self.entries.push((column, value));
            }
        }
    }
}

/// Several running sums, so that the compiler can use vectors.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let halves: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (halves[0] + halves[2]) + (halves[1] + halves[3]) + rest
}

#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f64], scale: f64, x: &[f64]) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += scale * x);
}
