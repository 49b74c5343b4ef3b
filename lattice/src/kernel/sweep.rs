//! One leapfrog step of one body:
//!
//! v' = v - loss v + push Σ k (w_neighbour - w)
//!
//! w' = w - b v + (1 + b) v'
//!
//! Keeping the velocity, where a two-step form would keep the last position, is what makes `f32`
//! accurate for low notes. For the same reason the stencils use only exact coefficients or differences.

use std::ops::Range;

use super::lanes::{Lanes, Task};
use super::layout::Form;
use super::stencil::{Around, Cross, General, Line, Plate, Stencil};
use super::{Layout, Row, Simd};

/// The most steps in one [`Run`].
pub(crate) const RUN: usize = 64;

/// Steps that a body takes by itself, which spares setting the kernel up for each.
pub(crate) struct Run<'a> {
    pub(crate) steps: usize,
    pub(crate) kicks: &'a [Kick],
    pub(crate) records: &'a mut [Record],
}

/// What is added to one cell's velocity in each step of a run.
#[derive(Clone)]
pub(crate) struct Kick {
    pub(crate) offset: usize,
    pub(crate) changes: [f32; RUN],
}

/// One cell's state after each step of a run.
#[derive(Clone)]
pub(crate) struct Record {
    pub(crate) offset: usize,
    pub(crate) velocity: [f32; RUN],
    pub(crate) w: [f32; RUN],
}

/// A step that is ready to run. Made by [`Grid::advance`](super::Grid::advance).
pub(crate) struct Sweep<'a> {
    pub(super) layout: &'a Layout,
    pub(super) velocity: *mut Row,
    pub(super) from: *mut Row,
    pub(super) to: *mut Row,
    pub(super) cooked: *const Row,
    /// Whether `to` lies over `from`, so that walls must be cleared again.
    pub(super) overlaps: bool,
    /// Negative, like the cooked ones.
    pub(super) loss: f32,
    pub(super) inner: f32,
    pub(super) tie: f32,
}

// SAFETY: `run_rows` is the only way to use a shared sweep, and it makes its caller keep threads apart.
unsafe impl Sync for Sweep<'_> {}

impl Sweep<'_> {
    #[inline(always)]
    pub(crate) fn run(self, simd: Simd) {
        // SAFETY: the sweep is used up, so this is its only run.
        unsafe { self.run_rows(simd, 0..self.layout.rows) }
    }

    /// Steps some of the rows.
    ///
    /// # Safety
    /// Unless `rows` is all of them, the grid is shareable. No row is stepped twice.
    #[inline(always)]
    pub(crate) unsafe fn run_rows(&self, simd: Simd, rows: Range<usize>) {
        // SAFETY: the caller's promises are passed on, and no cell is named.
        unsafe {
            self.dispatch(
                simd,
                rows,
                Run {
                    steps: 1,
                    kicks: &[],
                    records: &mut [],
                },
            )
        }
    }

    /// # Safety
    /// As for `run_rows`. A run of several steps takes every row, and its cells lie within them.
    #[inline(always)]
    pub(super) unsafe fn dispatch(&self, simd: Simd, rows: Range<usize>, run: Run) {
        let layout = self.layout;
        macro_rules! pass {
            ($stencil:expr) => {
                simd.run(Pass {
                    sweep: self,
                    stencil: $stencil,
                    rows,
                    run,
                })
            };
        }
        match (layout.form, &layout.strides[..]) {
            (Form::Even, &[]) => pass!(Cross::<0, true>([])),
            (Form::Even, &[a]) => pass!(Cross::<1, true>([a])),
            (Form::Even, &[a, b]) => pass!(Cross::<2, true>([a, b])),
            (Form::Even, &[a, b, c]) => pass!(Cross::<3, true>([a, b, c])),
            (Form::Even, &[a, b, c, d, ..]) => pass!(Cross::<4, true>([a, b, c, d])),
            (Form::Varied, &[]) => pass!(Cross::<0, false>([])),
            (Form::Varied, &[a]) => pass!(Cross::<1, false>([a])),
            (Form::Varied, &[a, b]) => pass!(Cross::<2, false>([a, b])),
            (Form::Varied, &[a, b, c]) => pass!(Cross::<3, false>([a, b, c])),
            (Form::Varied, &[a, b, c, d, ..]) => pass!(Cross::<4, false>([a, b, c, d])),
            (Form::Plate, strides) => pass!(Plate(strides[0] as isize, layout.weights)),
            (Form::Line, _) => pass!(Line),
            (Form::General, _) => pass!(General(&layout.offsets)),
        }
    }
}

/// One stencil's work. Each is compiled as a function of its own.
struct Pass<'a, 'b, S> {
    sweep: &'a Sweep<'a>,
    stencil: S,
    rows: Range<usize>,
    run: Run<'b>,
}

impl<S: Stencil> Task for Pass<'_, '_, S> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let Self {
            sweep,
            stencil,
            rows,
            run,
        } = self;
        let layout = sweep.layout;
        let mut kernel = Kernel {
            l,
            stencil,
            runs: &layout.runs,
            rows: [rows.start as isize, rows.end as isize],
            margin: if sweep.overlaps {
                layout.reach as isize
            } else {
                0
            },
            slots: layout.slots.as_ptr(),
            shapes: layout.shapes.as_ptr(),
            cooked: sweep.cooked,
            velocity: sweep.velocity,
            from: sweep.from,
            to: sweep.to,
            tied: layout.tied,
            tie: l.splat(-sweep.tie),
            loss: l.splat(sweep.loss),
            lag: l.splat(-sweep.inner),
            lead: l.splat(1.0 + sweep.inner),
        };
        let (velocity, lead) = (sweep.velocity.cast::<f32>(), 1.0 + sweep.inner);
        for step in 0..run.steps.min(RUN) {
            // SAFETY: only `dispatch` makes a pass, with the stencil that the layout was made for,
            // and its caller vouches for the rows and the cells.
            unsafe {
                if S::IN_PLACE || kernel.to <= kernel.from {
                    kernel.step::<true>()
                } else {
                    kernel.step::<false>()
                }
                let w = kernel.to.cast::<f32>();
                for Kick { offset, changes } in run.kicks {
                    *velocity.add(*offset) += changes[step];
                    *w.add(*offset) += lead * changes[step];
                }
                for record in run.records.iter_mut() {
                    (record.velocity[step], record.w[step]) =
                        (*velocity.add(record.offset), *w.add(record.offset));
                }
            }
            (kernel.from, kernel.to) = (kernel.to, kernel.from);
        }
    }
}

/// Everything that the inner loop reads, copied out so that it can stay in registers.
struct Kernel<'a, L: Lanes, S> {
    l: L,
    stencil: S,
    runs: &'a [Range<usize>],
    rows: [isize; 2],
    /// Rows beyond the end to clear after a step; 0 if walls need no clearing at all.
    margin: isize,
    slots: *const [u32; 2],
    shapes: *const Row,
    cooked: *const Row,
    velocity: *mut Row,
    from: *mut Row,
    to: *mut Row,
    tied: bool,
    tie: L::Vector,
    loss: L::Vector,
    lag: L::Vector,
    lead: L::Vector,
}

impl<L: Lanes, S: Stencil> Kernel<'_, L, S> {
    /// # Safety
    /// The pointers come from a grid that was sized for the layout, whose margins cover its reach.
    #[inline(always)]
    unsafe fn step<const UP: bool>(&self) {
        let (l, [first, last], ahead) = (self.l, self.rows, if UP { 1 } else { -1 });
        // SAFETY: every row comes from the layout's runs, or lies in a margin.
        unsafe {
            let mut reached = if UP { first } else { last };
            for index in 0..self.runs.len() {
                let run = &self.runs[if UP {
                    index
                } else {
                    self.runs.len() - 1 - index
                }];
                let (start, end) = (
                    (run.start as isize).max(first),
                    (run.end as isize).min(last),
                );
                if start >= end {
                    continue;
                }
                if UP {
                    self.clear(reached..start)
                } else {
                    self.clear(end..reached)
                }
                reached = if UP { end } else { start };

                let (mut row, stop) = if UP {
                    (start, end)
                } else {
                    (end - 1, start - 1)
                };
                let mut held = [
                    l.load(&(*self.from.offset(row - ahead)).0),
                    l.load(&(*self.from.offset(row)).0),
                ];
                // Two rows a turn spare the moves that pass them from register to register.
                while L::SLIDES_CHEAPLY && (stop - row) * ahead > 1 {
                    held = self.row::<UP>(row + ahead, self.row::<UP>(row, held));
                    row += 2 * ahead;
                }
                while row != stop {
                    held = self.row::<UP>(row, held);
                    row += ahead;
                    if L::SLIDES_CHEAPLY {
                        break;
                    }
                }
            }
            if UP {
                self.clear(reached..last + self.margin)
            } else {
                self.clear(-self.margin..reached)
            }
        }
    }

    /// Steps one row, given the old w of the row behind it and of itself. Returns those for the next.
    ///
    /// # Safety
    /// As for `step`, and the row is in one of the runs.
    #[inline(always)]
    unsafe fn row<const UP: bool>(
        &self,
        row: isize,
        [behind, here]: [L::Vector; 2],
    ) -> [L::Vector; 2] {
        let l = self.l;
        // SAFETY: the row's slots point into the palettes, and its neighbours into the margins at most.
        unsafe {
            let at = self.from.offset(row);
            let slides = L::SLIDES_CHEAPLY || S::IN_PLACE;
            let here = if slides { here } else { l.load(&(*at).0) };
            let next = l.load(&(*at.offset(if UP { 1 } else { -1 })).0);
            let [material, shape] = (*self.slots.offset(row)).map(|bytes| bytes as usize);
            let (low, high) = if UP { (behind, next) } else { (next, behind) };
            let around = Around {
                l,
                low,
                here,
                high,
                slides,
                at: at.cast(),
                shapes: self.shapes,
                shape,
            };
            let (material, v) = (
                self.cooked.byte_add(material),
                l.load(&(*self.velocity.offset(row)).0),
            );

            let mut new_v = l.mul_add(self.stencil.pull(&around), l.load(&(*material).0), v);
            new_v = l.mul_add(
                if S::EVEN {
                    self.loss
                } else {
                    l.load(&(*material.add(1)).0)
                },
                v,
                new_v,
            );
            if !S::EVEN && self.tied {
                new_v = l.mul_add(l.mul(around.shape(0), self.tie), here, new_v);
            }
            (*self.velocity.offset(row)).0 = l.store(new_v);
            (*self.to.offset(row)).0 =
                l.store(l.mul_add(self.lead, new_v, l.mul_add(self.lag, v, here)));
            [here, next]
        }
    }

    /// # Safety
    /// As for `step`.
    #[inline(always)]
    unsafe fn clear(&self, rows: Range<isize>) {
        if !S::IN_PLACE && self.margin > 0 {
            for row in rows {
                // SAFETY: a vector is a row's size. It is volatile lest the loop become a call to `memset`.
                unsafe {
                    self.to
                        .offset(row)
                        .cast::<L::Vector>()
                        .write_volatile(self.l.splat(0.0))
                }
            }
        }
    }
}
