//! The motion of one body.
//!
//! Each cell keeps its velocity v, in metres a step, and w = x + b v, which is what its springs
//! feel. A step writes the new w over the old, shifted just far enough to spare the neighbours that
//! are still to be read. The next step runs the other way and shifts back. So one array does the
//! work of two, and each step begins where the last one left the cache warm. A small body has two
//! arrays, as it is all in the cache, and turning round would wait for the last rows to be stored.

use super::layout::Form;
use super::spot::paired;
use super::{LANES, Layout, Pair, Row, Surface, Survey, Sweep, Weighted};
use crate::tuning::{Material, TIE};

/// The most rows of a small body.
const SMALL: usize = 128;

pub(crate) struct Grid {
    /// The velocities, then a margin, w with room to shift, and another margin.
    memory: Vec<Row>,
    /// The layout's materials as they are now: pairs of push and -loss.
    cooked: Vec<Row>,
    /// One for each row.
    coefficients: Vec<Coefficients>,
    /// Whether several threads may share a step, which then writes to a second array.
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
    layout.reach + 1
}

fn overlaps(layout: &Layout, shareable: bool) -> bool {
    layout.reach == 0 || !(shareable || layout.rows <= SMALL)
}

/// The two rows at which w begins, the higher first.
///
/// A load waits for any recent store whose address differs by a multiple of 4 kB, or 64 rows. So
/// each cell's velocity and w are kept about as far from that as they can be.
fn origins(layout: &Layout, shareable: bool) -> [usize; 2] {
    let length = layout.rows + margin(layout);
    let first_from = |least: usize, place: usize| match layout.rows {
        ..20 => least,
        _ => least + (64 + place - least % 64) % 64,
    };
    if overlaps(layout, shareable) {
        let low = first_from(length + layout.reach / 2, 32) - layout.reach / 2;
        [low + layout.reach, low]
    } else {
        let low = first_from(length, 21);
        [first_from(low + length, 43), low]
    }
}

impl Grid {
    /// A grid with room for any of these layouts.
    pub(crate) fn new<'a>(
        layouts: impl Iterator<Item = &'a Layout> + Clone,
        shareable: bool,
    ) -> Self {
        let most = |count: &dyn Fn(&Layout) -> usize| layouts.clone().map(count).max().unwrap_or(0);
        let length = most(&|layout| origins(layout, shareable)[0] + layout.rows + margin(layout));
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
        let [high, low] = origins(layout, self.shareable);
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

    /// The next steps, which must be run over every row before the grid is used again. Any
    /// [`pairs`](Self::pairs) for them must be made first.
    ///
    /// `layout` must be the one that it was last [`reset`](Self::reset) to.
    pub(crate) fn advance(&mut self, layout: &Layout, steps: usize) -> Sweep {
        let shapes = self.coefficients.first().map(|first| first.shape);
        assert!(
            layout.rows == self.coefficients.len()
                && shapes.is_none_or(|shapes| shapes == layout.shapes.as_ptr())
        );
        let memory = self.memory.as_mut_ptr();
        let w = self.origins.map(|origin| memory.wrapping_add(origin));
        if steps % 2 == 1 {
            self.origins.reverse();
        }
        let is_string =
            layout.strides.is_empty() && layout.form != Form::General && layout.runs.len() == 1;
        Sweep {
            layout,
            velocity: memory,
            w,
            coefficients: self.coefficients.as_ptr(),
            overlaps: overlaps(layout, self.shareable),
            string: is_string.then_some((layout.form, layout.tied, layout.rows)),
            loss: -2.0 * self.now.drag / (1.0 + self.now.drag),
            lag: -self.now.inner,
            lead: 1.0 + self.now.inner,
            tie: -self.now.tie,
            weights: layout.weights,
        }
    }

    /// Adds some of its cells to the store of a [`Spot`](super::Spot), with their shares and their
    /// gives multiplied. With none, it adds a pair that has no weight.
    ///
    /// # Panics
    /// If the store has no room.
    #[inline]
    pub(crate) fn pairs(&mut self, cells: &[Weighted], times: [f32; 2], store: &mut Vec<Pair>) {
        let (memory, inner) = (self.memory.as_mut_ptr(), self.now.inner);
        let cells = if cells.is_empty() {
            &[Weighted::default()]
        } else {
            cells
        };
        for (offset, shares, gives) in paired(cells) {
            // The cell after the last lies in a margin.
            assert!(
                offset < (self.coefficients.len() * LANES).max(1) && store.len() < store.capacity()
            );
            let cell = |row| {
                memory
                    .wrapping_add(row)
                    .cast::<f32>()
                    .wrapping_add(offset)
                    .cast()
            };
            store.push(Pair {
                velocity: cell(0),
                w: [cell(self.origins[0]), cell(self.origins[1])],
                inner: [inner; 2],
                lead: [1.0 + inner; 2],
                shares: [shares[0] * times[0], shares[1] * times[0]],
                gives: [gives[0] * times[1], gives[1] * times[1]],
            });
        }
    }

    pub(crate) fn survey(&mut self, surface: &Surface, readings: *mut f32) -> Survey {
        assert!(surface.lies_within(self.coefficients.len()));
        Survey {
            velocity: self.memory.as_mut_ptr(),
            surface,
            readings,
        }
    }

    pub(crate) fn is_shareable(&self) -> bool {
        self.shareable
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
    pub(crate) fn velocity(&self, offset: usize) -> f32 {
        self.flat()[offset]
    }

    /// Metres.
    pub(crate) fn displacement(&self, offset: usize) -> f32 {
        self.flat()[self.origins[0] * LANES + offset] - self.now.inner * self.flat()[offset]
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
