//! Foresees how much of its time a block will take, so that voices can be shed before it is late.
//!
//! Work is counted in rows of a sheet. The time of a row is measured once, and then corrected by
//! how long the engine's own blocks turn out to take.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::kernel::{Grid, Layout, Run, Simd};
use crate::mesh::Mesh;
use crate::voices::Allowance;
use crate::{Body, Tension};

/// The shares of the time above which released notes are shed, and held ones; and the most that is
/// ever planned. The rest is for all that cannot be foreseen.
const RELEASED: f64 = 0.45;
const HELD: f64 = 0.55;
const MOST: f64 = 0.65;
/// The share that one key may take by itself, or two versions for the moment of an edit.
const AT_A_PINCH: f64 = 0.85;
/// Voices may always cost this share of the rest of their instrument, as shedding them would not help.
const SLIGHT: f64 = 0.15;
/// Blocks that take less of their time than this say little about the cost of work.
const TELLING: f64 = 0.03;
/// The time constants, in seconds, with which the correction rises, falls, and falls in silence.
const RISE: f64 = 0.02;
const FALL: f64 = 0.1;
const FORGETTING: f64 = 10.0;
const CORRECTIONS: [f64; 2] = [0.1, 4.0];
const FIRST_CORRECTION: f64 = 1.3;

/// The seconds of one row, at the quickest of a few tries.
static ROW: LazyLock<f64> = LazyLock::new(|| {
    let sheet = Mesh::new(&Body::new("", &[42, 42], Tension::Spring(1.0)), 48_000);
    let (layout, simd, steps) = (Layout::new(&sheet, &[false]), Simd::default(), 64);
    let mut grid = Grid::new([&layout].into_iter(), false);
    grid.reset(&layout);
    let time = |_| {
        let (sweep, start) = (grid.advance(&layout, steps), Instant::now());
        // SAFETY: the sweep has just been made, and takes every row.
        unsafe { sweep.run(simd, sweep.rows(), &Run::bare(steps, false)) };
        start.elapsed().as_secs_f64()
    };
    (0..8).map(time).fold(f64::MAX, f64::min).max(1e-6) / (steps * layout.cost) as f64
});

pub(super) struct Deadline {
    /// The share of the time that other work takes.
    pub(super) others: f64,
    /// The share of a frame's time that a row takes, and what that turns out to need multiplying by.
    row: f64,
    correction: f64,
    rate: f64,
    /// Since the last lesson: frames, and rows in all of them.
    frames: usize,
    rows: usize,
}

impl Deadline {
    /// The first one times this processor, for a millisecond.
    pub(super) fn new(rate: f64) -> Self {
        Self {
            others: 0.0,
            row: *ROW * rate,
            correction: FIRST_CORRECTION,
            rate,
            frames: 0,
            rows: 0,
        }
    }

    /// Forgets what it has learnt, which was of another instrument.
    pub(super) fn start_afresh(&mut self) {
        self.correction = FIRST_CORRECTION;
    }

    /// The share of the time that so much work in each frame takes.
    pub(super) fn share(&self, work: usize) -> f64 {
        work as f64 * self.row * self.correction
    }

    pub(super) fn has_time_for(&self, work: usize) -> bool {
        self.others + self.share(work) <= AT_A_PINCH
    }

    /// What is left for voices, beside work that is `fixed` and work that is soon `over`.
    pub(super) fn allowance(&self, fixed: usize, over: usize) -> Allowance {
        let left = |share: f64, taken: usize| {
            let left = (share - self.others) / self.share(1) - taken as f64;
            left.max(SLIGHT * fixed as f64) as usize
        };
        Allowance {
            released: left(RELEASED, fixed),
            held: left(HELD, fixed),
            most: left(MOST, fixed + over),
            in_company: (HELD / self.share(1)) as usize,
            one_key: (AT_A_PINCH / self.share(1)) as usize,
        }
    }

    pub(super) fn count(&mut self, work: usize, frames: usize) {
        (self.frames, self.rows) = (self.frames + frames, self.rows + work * frames);
    }

    /// Learns from the time that all that has been counted took. One stalled block teaches little.
    pub(super) fn learn(&mut self, taken: Duration) {
        let seconds = std::mem::take(&mut self.frames) as f64 / self.rate;
        let rows = std::mem::take(&mut self.rows);
        let foreseen = self.share(rows) / self.rate;
        if foreseen > TELLING * seconds {
            let error = (taken.as_secs_f64() / foreseen).clamp(0.5, 2.0);
            let pace = (seconds / if error > 1.0 { RISE } else { FALL }).min(0.25);
            self.correction =
                (self.correction * error.powf(pace)).clamp(CORRECTIONS[0], CORRECTIONS[1]);
        } else if self.correction > FIRST_CORRECTION {
            // Or a key that was refused in a bad moment would never be tried again.
            self.correction *= 1.0 - (seconds / FORGETTING).min(0.25);
        }
    }
}
