//! The motion of one body.
//!
//! Each cell keeps its velocity v, in metres a step, and w = x + b v, which is what its springs
//! feel. A step writes the new w over the old, shifted just far enough to spare the neighbours that
//! are still to be read. The next step runs the other way and shifts back. So one array does the
//! work of two, and each step begins where the last one left the cache warm.

use super::sweep::Sweep;
use super::{LANES, Layout, RUN, Row, Run, Simd};
use crate::tuning::{Material, TIE};

pub(crate) struct Grid {
    /// The velocities, then a margin, w with room to shift, and another margin.
    memory: Vec<Row>,
    /// The layout's materials as they are now: pairs of push and -loss.
    cooked: Vec<Row>,
    /// One for each row.
    coefficients: Vec<Coefficients>,
    /// Whether steps write to a second array, so that several threads can share one.
    shareable: bool,
    /// The rows where w begins now, and after the next step.
    origins: [usize; 2],
    now: Stepping,
}

/// A row's cooked material and its shape. The kernels would pay for adding a slot to a palette.
pub(super) struct Coefficients {
    pub(super) material: *const Row,
    pub(super) shape: *const Row,
}

// SAFETY: they point into their own grid, which moves with them, and into a layout, which never changes.
unsafe impl Send for Coefficients {}
// SAFETY: as above.
unsafe impl Sync for Coefficients {}

/// A material in units of one step.
#[derive(Clone, Copy, Default, PartialEq)]
struct Stepping {
    /// Tension × dt² / mass.
    spring: f32,
    /// Drag × dt / 2 mass.
    drag: f32,
    /// b, in steps.
    inner: f32,
    tie: f32,
}

fn margin(layout: &Layout) -> usize {
    layout.reach.max(1)
}

/// The lower of the two rows at which w begins.
///
/// A load waits for any recent store whose address differs by a multiple of 4 kB, or 64 rows. So
/// each cell's w is kept about half of that away from its velocity.
fn low_origin(layout: &Layout) -> usize {
    let least = layout.rows + margin(layout);
    if layout.rows < 24 {
        least
    } else {
        least + (96 - (least + layout.reach / 2) % 64) % 64
    }
}

fn shift(layout: &Layout, shareable: bool) -> usize {
    if shareable {
        layout.rows + margin(layout)
    } else {
        layout.reach
    }
}

impl Grid {
    /// A grid with room for any of these layouts.
    pub(crate) fn new<'a>(
        layouts: impl Iterator<Item = &'a Layout> + Clone,
        shareable: bool,
    ) -> Self {
        let most = |count: &dyn Fn(&Layout) -> usize| layouts.clone().map(count).max().unwrap_or(0);
        let length = most(&|layout| {
            low_origin(layout) + shift(layout, shareable) + layout.rows + margin(layout)
        });
        Self {
            memory: vec![Row::default(); length],
            cooked: vec![Row::default(); most(&|layout| layout.materials.len())],
            coefficients: Vec::with_capacity(most(&|layout| layout.rows)),
            shareable,
            origins: [0; 2],
            now: Stepping::default(),
        }
    }

    /// Brings it to rest in a layout. [`tune`](Self::tune) must follow.
    ///
    /// # Panics
    /// If the grid was not made with room for the layout.
    pub(crate) fn reset(&mut self, layout: &Layout) {
        let low = low_origin(layout);
        let high = low + shift(layout, self.shareable);
        let length = high + layout.rows + margin(layout);
        assert!(
            length <= self.memory.len()
                && layout.materials.len() <= self.cooked.len()
                && layout.rows <= self.coefficients.capacity(),
            "the grid has no room for this layout"
        );
        self.memory[..length].fill(Row::default());
        (self.origins, self.now.spring) = ([high, low], f32::NAN);
        self.coefficients.clear();
        self.coefficients
            .extend(layout.slots.iter().map(|slot| Coefficients {
                material: self.cooked.as_ptr().wrapping_add(slot.material as usize),
                shape: layout.shapes.as_ptr().wrapping_add(slot.shape as usize),
            }));
    }

    pub(crate) fn tune(&mut self, layout: &Layout, material: &Material, dt: f64) {
        let next = Stepping {
            spring: (material.tension * dt * dt / material.mass) as f32,
            drag: (material.drag * dt / (2.0 * material.mass)) as f32,
            inner: (material.inner / dt) as f32,
            tie: if layout.tied {
                (TIE * dt * dt) as f32
            } else {
                0.0
            },
        };
        if std::mem::replace(&mut self.now, next) == next {
            return;
        }
        for ([push, loss], [lightness, drag]) in self
            .cooked
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(layout.materials.as_chunks().0)
        {
            for lane in 0..LANES {
                let g = next.drag * drag.0[lane];
                let slowed = 1.0 / (1.0 + g);
                (push.0[lane], loss.0[lane]) =
                    (next.spring * lightness.0[lane] * slowed, -2.0 * g * slowed);
            }
        }
    }

    /// The next step, which must be run over every row before the grid is used again.
    ///
    /// `layout` must be the one that it was last [`reset`](Self::reset) to.
    #[inline(always)]
    pub(crate) fn advance<'a>(&'a mut self, layout: &'a Layout) -> Sweep<'a> {
        let shapes = self.coefficients.first().map(|first| first.shape);
        assert!(
            layout.rows == self.coefficients.len()
                && shapes.is_none_or(|shapes| shapes == layout.shapes.as_ptr())
        );
        let [from, to] = self.origins;
        self.origins = [to, from];
        let memory = self.memory.as_mut_ptr();
        Sweep {
            layout,
            velocity: memory,
            from: memory.wrapping_add(from),
            to: memory.wrapping_add(to),
            coefficients: &self.coefficients,
            overlaps: !self.shareable,
            loss: -2.0 * self.now.drag / (1.0 + self.now.drag),
            inner: self.now.inner,
            tie: self.now.tie,
        }
    }

    /// Takes several steps in one go.
    pub(crate) fn run(&mut self, layout: &Layout, simd: Simd, run: Run) {
        let mut offsets = run
            .kicks
            .iter()
            .map(|kick| kick.offset)
            .chain(run.records.iter().map(|record| record.offset));
        assert!(
            (1..=RUN).contains(&run.steps) && offsets.all(|offset| offset < layout.rows * LANES)
        );
        let ends_where_it_began = run.steps.is_multiple_of(2);
        // SAFETY: it takes every row, and its cells lie within them.
        unsafe { self.advance(layout).dispatch(simd, &layout.runs, run) };
        if ends_where_it_began {
            self.origins.reverse();
        }
    }

    pub(crate) fn is_shareable(&self) -> bool {
        self.shareable
    }

    /// b, in steps.
    pub(crate) fn inner(&self) -> f32 {
        self.now.inner
    }

    fn flat(&self) -> &[f32] {
        // SAFETY: a `Row` is sixteen floats with no padding.
        unsafe {
            std::slice::from_raw_parts(self.memory.as_ptr().cast(), self.memory.len() * LANES)
        }
    }

    fn flat_mut(&mut self) -> &mut [f32] {
        // SAFETY: as in `flat`.
        unsafe {
            std::slice::from_raw_parts_mut(
                self.memory.as_mut_ptr().cast(),
                self.memory.len() * LANES,
            )
        }
    }

    /// Metres a step.
    #[inline(always)]
    pub(crate) fn velocity(&self, offset: usize) -> f32 {
        self.flat()[offset]
    }

    /// Metres.
    #[inline(always)]
    pub(crate) fn displacement(&self, offset: usize) -> f32 {
        self.flat()[self.origins[0] * LANES + offset] - self.now.inner * self.flat()[offset]
    }

    /// Changes a cell's velocity as if that had been part of the step just taken.
    #[inline(always)]
    pub(crate) fn kick(&mut self, offset: usize, change: f32) {
        let (origin, inner) = (self.origins[0] * LANES, self.now.inner);
        self.flat_mut()[offset] += change;
        self.flat_mut()[origin + offset] += (1.0 + inner) * change;
    }

    /// The velocities and w.
    pub(crate) fn state(&self) -> [&[f32]; 2] {
        [0, self.origins[0]]
            .map(|row| &self.flat()[row * LANES..][..self.coefficients.len() * LANES])
    }

    pub(crate) fn state_mut(&mut self) -> [&mut [f32]; 2] {
        let (length, origin) = (self.coefficients.len() * LANES, self.origins[0] * LANES);
        let (velocity, rest) = self.flat_mut().split_at_mut(origin);
        [&mut velocity[..length], &mut rest[..length]]
    }

    /// Multiplies the velocities and w.
    pub(crate) fn scale(&mut self, factors: [f32; 2]) {
        for (values, factor) in self.state_mut().into_iter().zip(factors) {
            values.iter_mut().for_each(|value| *value *= factor);
        }
    }

    /// Makes each step `ratio` times as long. [`tune`](Self::tune) must follow.
    pub(crate) fn change_step(&mut self, ratio: f32) {
        self.scale([ratio, 1.0]);
    }

    /// The sums of the squares of the velocities and of w.
    pub(crate) fn activity(&self) -> [f32; 2] {
        self.state().map(|values| {
            let mut sums = [0.0; LANES];
            for row in values.as_chunks::<LANES>().0 {
                (0..LANES).for_each(|lane| sums[lane] += row[lane] * row[lane]);
            }
            sums.iter().sum()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Mesh;
    use crate::{Body, Paint, Region, Tension};

    /// A string whose first `painted` cells each have a mass of their own.
    fn layout(cells: usize, painted: usize) -> Layout {
        let mut body = Body::new("", &[cells], Tension::Spring(1.0));
        body.regions.extend((1..=painted).map(|cell| Region {
            from: vec![cell],
            to: vec![cell],
            paint: Paint {
                mass_scale: Some(cell as f64 + 1.0),
                ..Paint::default()
            },
        }));
        Layout::new(&Mesh::new(&body, 48_000), &[false])
    }

    #[test]
    #[should_panic(expected = "no room")]
    fn a_grid_refuses_a_layout_with_more_cells() {
        Grid::new([&layout(100, 0)].into_iter(), false).reset(&layout(200, 0));
    }

    #[test]
    #[should_panic(expected = "no room")]
    fn a_grid_refuses_a_layout_with_more_materials() {
        Grid::new([&layout(100, 0)].into_iter(), false).reset(&layout(100, 90));
    }
}
