//! Reads and pushes a few cells between the steps of their grids.
//!
//! These point into the grids, so that a step pays for no index and no check. They are good until
//! a grid is next used in any other way. Each takes the `side` of the step: 0 before the first of
//! those that are being taken, 1 after it, and so on by turns.

use super::lanes::{Lanes, Task};
use super::{LANES, Row};

/// A cell of a grid, and how something that lies on it reads and pushes it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Weighted {
    /// Its index in the body, and its place in the grid.
    pub(crate) cell: u32,
    pub(crate) offset: u32,
    pub(crate) share: f32,
    /// The velocity that it gains from one newton.
    pub(crate) give: f32,
}

/// A cell and the next, which is what a point on a string touches.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(super) velocity: *mut [f32; 2],
    pub(super) w: [*mut [f32; 2]; 2],
    /// b, and 1 + b, for each.
    pub(super) inner: [f32; 2],
    pub(super) lead: [f32; 2],
    pub(super) shares: [f32; 2],
    pub(super) gives: [f32; 2],
}

/// Puts cells that follow each other into pairs: their offset, their shares and their gives.
#[inline]
pub(super) fn paired(mut cells: &[Weighted]) -> impl Iterator<Item = (usize, [f32; 2], [f32; 2])> {
    std::iter::from_fn(move || {
        let first = cells.split_off_first()?;
        let next = match cells {
            [next, ..] if next.offset == first.offset + 1 => cells.split_off_first(),
            _ => None,
        };
        let (share, give) = next.map_or((0.0, 0.0), |next| (next.share, next.give));
        Some((
            first.offset as usize,
            [first.share, share],
            [first.give, give],
        ))
    })
}

/// The cells under one part, in one grid or two.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    first: Pair,
    rest: *mut [Pair],
}

impl Spot {
    /// The pairs from `start` to the end of a store, which must not move while the spot is used.
    ///
    /// # Panics
    /// If there is none.
    #[inline]
    pub(crate) fn new(store: &mut Vec<Pair>, start: usize) -> Self {
        let rest = store.as_mut_ptr().wrapping_add(start + 1);
        Self {
            first: store[start],
            rest: std::ptr::slice_from_raw_parts_mut(rest, store.len() - start - 1),
        }
    }

    /// Gives the cells that it was made of new weights.
    ///
    /// # Safety
    /// Its store is as it was.
    pub(crate) unsafe fn reweigh(&mut self, cells: &[Weighted]) {
        // SAFETY: the caller vouches for the store.
        let pairs = [&mut self.first]
            .into_iter()
            .chain(unsafe { &mut *self.rest });
        for (pair, (_, shares, gives)) in pairs.zip(paired(cells)) {
            (pair.shares, pair.gives) = (shares, gives);
        }
    }

    #[inline(always)]
    unsafe fn sum(&self, values: impl Fn(&Pair) -> [f32; 2]) -> f32 {
        let weighed = |pair: &Pair| {
            let values = values(pair);
            pair.shares[0] * values[0] + pair.shares[1] * values[1]
        };
        let mut sum = weighed(&self.first);
        // SAFETY: the caller vouches for the store.
        for pair in unsafe { self.rest() } {
            sum += weighed(pair);
        }
        sum
    }

    /// Seldom any, so the loop is kept short and out of the way.
    #[inline(always)]
    unsafe fn rest(&self) -> impl Iterator<Item = &Pair> {
        // SAFETY: the caller vouches for the store.
        let pairs = unsafe { &*self.rest }.iter();
        // SAFETY: the pointer is the same. It keeps the compiler from unrolling the loop.
        pairs.map(|pair| unsafe { &*super::lanes::pinned(pair) })
    }

    /// Metres a step.
    ///
    /// # Safety
    /// Its grids and its store are as they were, but for being stepped and pushed.
    #[inline(always)]
    pub(crate) unsafe fn velocity(&self) -> f32 {
        // SAFETY: a grid makes pairs only within its memory.
        unsafe { self.sum(|pair| *pair.velocity) }
    }

    /// Metres.
    ///
    /// # Safety
    /// As for `velocity`.
    #[inline(always)]
    pub(crate) unsafe fn displacement(&self, side: bool) -> f32 {
        // SAFETY: as above.
        unsafe {
            self.sum(|pair| {
                let (w, v) = (*pair.w[usize::from(side)], *pair.velocity);
                [w[0] - pair.inner[0] * v[0], w[1] - pair.inner[1] * v[1]]
            })
        }
    }

    /// Applies a force, in newtons, as part of the step just taken.
    ///
    /// # Safety
    /// As for `velocity`.
    #[inline(always)]
    pub(crate) unsafe fn push(&self, side: bool, force: f32) {
        let push = |pair: &Pair| {
            let (changes, lead) = (pair.gives.map(|give| give * force), pair.lead);
            // SAFETY: as above.
            unsafe {
                let (w, v) = (*pair.w[usize::from(side)], *pair.velocity);
                *pair.velocity = [v[0] + changes[0], v[1] + changes[1]];
                *pair.w[usize::from(side)] =
                    [w[0] + lead[0] * changes[0], w[1] + lead[1] * changes[1]];
            }
        };
        push(&self.first);
        // SAFETY: the caller vouches for the store.
        unsafe { self.rest() }.for_each(push);
    }
}

/// Pushes a spot with forces that are known ahead of time.
pub(crate) struct Kick {
    pub(crate) spot: Spot,
    /// One for each frame.
    pub(crate) forces: *const f32,
}

/// Reads a spot after each step.
pub(crate) struct Record {
    pub(crate) spot: Spot,
    pub(crate) reads_velocity: bool,
    /// Room for one at each step of a run.
    pub(crate) readings: *mut f32,
}

impl Record {
    /// # Safety
    /// As for the spot, and the step is within the run.
    #[inline(always)]
    pub(crate) unsafe fn take(&self, side: bool, step: usize) {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            *self.readings.add(step) = match self.reads_velocity {
                true => self.spot.velocity(),
                false => self.spot.displacement(side),
            };
        }
    }
}

/// The shares of many cells of one grid, as whole rows.
pub(crate) struct Surface {
    rows: Vec<usize>,
    shares: Vec<Row>,
}

impl Surface {
    pub(crate) fn with_room_for(cells: usize) -> Self {
        Self {
            rows: Vec::with_capacity(cells),
            shares: Vec::with_capacity(cells),
        }
    }

    /// The cells come in the order of their offsets.
    pub(crate) fn cover(&mut self, cells: &[Weighted]) {
        self.rows.clear();
        self.shares.clear();
        for &Weighted { offset, share, .. } in cells {
            let offset = offset as usize;
            if self.rows.last() != Some(&(offset / LANES)) {
                self.rows.push(offset / LANES);
                self.shares.push(Row::default());
            }
            self.shares[self.rows.len() - 1].0[offset % LANES] += share;
        }
    }

    pub(super) fn lies_within(&self, rows: usize) -> bool {
        self.rows.iter().all(|&row| row < rows)
    }
}

/// Reads the velocity of a surface after each step.
pub(crate) struct Survey {
    pub(super) velocity: *const Row,
    pub(super) surface: *const Surface,
    /// Room for one at each step of a run.
    pub(super) readings: *mut f32,
}

/// One step's readings of some surveys. Whoever makes it vouches for them, and for the step.
pub(super) struct Surveying<'a>(pub(super) &'a [Survey], pub(super) usize);

impl Task for Surveying<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        for survey in self.0 {
            // SAFETY: the surface is as it was when its grid checked it.
            let Surface { rows, shares } = unsafe { &*survey.surface };
            // Two sums, so that each addition need not wait for the last.
            let mut sums = [l.splat(0.0); 2];
            for (&row, shares) in rows.iter().zip(shares) {
                // SAFETY: as above.
                let velocity = l.load(unsafe { &(*survey.velocity.add(row)).0 });
                sums = [sums[1], l.mul_add(velocity, l.load(&shares.0), sums[0])];
            }
            // SAFETY: the step is within the run.
            unsafe { *survey.readings.add(self.1) = l.total(l.add(sums[0], sums[1])) };
        }
    }
}
