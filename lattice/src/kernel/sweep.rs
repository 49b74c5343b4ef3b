//! A step of one body that is ready to run, and the choice of its kernel.

use std::ops::Range;

use super::grid::Coefficients;
use super::layout::Form;
use super::pass::Pass;
use super::stencil::{AnyPlate, Cross, General, Line, Plate, Tied};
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
    pub(super) coefficients: &'a [Coefficients],
    /// Whether `to` lies over `from`, so that walls must be cleared again.
    pub(super) overlaps: bool,
    /// Negative, like the cooked ones.
    pub(super) loss: f32,
    pub(super) inner: f32,
    pub(super) tie: f32,
}

// SAFETY: `run_part` is the only way to use a shared sweep, and it makes its caller keep threads apart.
unsafe impl Sync for Sweep<'_> {}

impl Sweep<'_> {
    #[inline(always)]
    pub(crate) fn run(self, simd: Simd) {
        // SAFETY: the sweep is used up, so this is its only run.
        unsafe { self.run_part(simd, &self.layout.runs) }
    }

    /// Steps some of the layout's runs of rows.
    ///
    /// # Safety
    /// Unless they are all of them, the grid is shareable. No row is stepped twice.
    #[inline(always)]
    pub(crate) unsafe fn run_part(&self, simd: Simd, rows: &[Range<usize>]) {
        let run = Run {
            steps: 1,
            kicks: &[],
            records: &mut [],
        };
        // SAFETY: the caller's promises are passed on, and no cell is named.
        unsafe { self.dispatch(simd, rows, run) }
    }

    /// # Safety
    /// As for `run_part`. A run of several steps takes every row, and its cells lie within them.
    #[inline(always)]
    pub(super) unsafe fn dispatch(&self, simd: Simd, rows: &[Range<usize>], run: Run) {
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
        macro_rules! tied_or_not {
            ($stencil:expr) => {
                if layout.tied {
                    pass!(Tied($stencil))
                } else {
                    pass!($stencil)
                }
            };
        }
        match (layout.form, &layout.strides[..]) {
            (Form::Even, &[]) => pass!(Cross::<0, true>([])),
            (Form::Even, &[a]) => pass!(Cross::<1, true>([a])),
            (Form::Even, &[a, b]) => pass!(Cross::<2, true>([a, b])),
            (Form::Even, &[a, b, c]) => pass!(Cross::<3, true>([a, b, c])),
            (Form::Even, &[a, b, c, d, ..]) => pass!(Cross::<4, true>([a, b, c, d])),
            (Form::Varied, &[]) => tied_or_not!(Cross::<0, false>([])),
            (Form::Varied, &[a]) => tied_or_not!(Cross::<1, false>([a])),
            (Form::Varied, &[a, b]) => tied_or_not!(Cross::<2, false>([a, b])),
            (Form::Varied, &[a, b, c]) => tied_or_not!(Cross::<3, false>([a, b, c])),
            (Form::Varied, &[a, b, c, d, ..]) => tied_or_not!(Cross::<4, false>([a, b, c, d])),
            (Form::Plate, strides) => pass!(Plate(strides[0], layout.tension)),
            (Form::AnyPlate, strides) => pass!(AnyPlate(strides[0])),
            (Form::Line, _) => tied_or_not!(Line),
            (Form::General, _) => pass!(General {
                shapes: &layout.shapes,
                offsets: &layout.offsets
            }),
        }
    }
}
