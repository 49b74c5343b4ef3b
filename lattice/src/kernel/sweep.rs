//! The steps of one body, ready to run, and the choice of its kernel.

use std::ops::Range;

use super::grid::Coefficients;
use super::lanes::{Lanes, Task};
use super::layout::Form;
use super::pass::{Pass, step_string};
use super::spot::Surveying;
use super::stencil::{AnyPlate, Bar, Cross, General, Line, Plate, Tied};
use super::{Kick, Layout, Record, Row, Simd, Survey};

/// The most steps in one [`Run`].
pub(crate) const RUN: usize = 256;

/// Some frames' steps, and what is done after each.
#[derive(Clone)]
pub(crate) struct Run<'a> {
    pub(crate) frames: Range<usize>,
    pub(crate) substeps: usize,
    /// The side that the grids are on before it.
    pub(crate) side: bool,
    pub(crate) kicks: &'a [Kick],
    pub(crate) records: &'a [Record],
    pub(crate) surveys: &'a [Survey],
}

impl Run<'_> {
    /// Steps with nothing done after them.
    #[inline(always)]
    pub(crate) fn bare(steps: usize, side: bool) -> Self {
        Self {
            frames: 0..steps,
            substeps: 1,
            side,
            kicks: &[],
            records: &[],
            surveys: &[],
        }
    }

    /// Takes the readings after one of its steps, which has left the grids on this side.
    ///
    /// # Safety
    /// The records and surveys are still good, and the step is within the run.
    #[inline(always)]
    pub(crate) unsafe fn listen(&self, simd: Simd, side: bool, step: usize) {
        for record in self.records {
            // SAFETY: the caller's promises are passed on.
            unsafe { record.take(side, step) };
        }
        if !self.surveys.is_empty() {
            simd.run(Surveying(self.surveys, step));
        }
    }
}

/// Made by [`Grid::advance`](super::Grid::advance), and good until that grid is next used.
pub(crate) struct Sweep {
    pub(super) layout: *const Layout,
    pub(super) velocity: *mut Row,
    /// Where w is on each side.
    pub(super) w: [*mut Row; 2],
    pub(super) coefficients: *const Coefficients,
    /// Whether one side lies over the other, so that every other step must run down the array.
    pub(super) overlaps: bool,
    /// If it is a string in one piece: its form, whether it is tied, and its rows.
    pub(super) string: Option<(Form, bool, usize)>,
    /// Negative, like the cooked ones.
    pub(super) loss: f32,
    /// -b, and 1 + b.
    pub(super) lag: f32,
    pub(super) lead: f32,
    /// Negative.
    pub(super) tie: f32,
    /// The weights of its stretching and its bending.
    pub(super) weights: [f32; 2],
}

// SAFETY: `step_part` is the only way to use a shared sweep, and it makes its caller keep threads apart.
unsafe impl Sync for Sweep {}

/// Calls `$then!` with the stencil of a string of this form, and gives `$other` for any other.
macro_rules! string_stencil {
    ($form:expr, $tied:expr, $weights:expr, $then:ident, $other:expr) => {
        match ($form, $tied) {
            (Form::Even, _) => $then!(Cross::<0, true>([])),
            (Form::Varied, false) => $then!(Cross::<0, false>([])),
            (Form::Varied, true) => $then!(Tied(Cross::<0, false>([]))),
            (Form::Bar, _) => $then!(Bar($weights[0])),
            (Form::Line, false) => $then!(Line),
            (Form::Line, true) => $then!(Tied(Line)),
            _ => $other,
        }
    };
}

impl Sweep {
    pub(crate) fn is_string(&self) -> bool {
        self.string.is_some()
    }

    /// Steps those that are strings, in one call, so that the processor can overlap them.
    ///
    /// # Safety
    /// They are all still good.
    #[inline(always)]
    pub(crate) unsafe fn step_strings(sweeps: &[Self], simd: Simd) {
        simd.run(Strings(sweeps));
    }

    /// The runs of rows that a step takes.
    ///
    /// # Safety
    /// It is still good.
    pub(crate) unsafe fn rows(&self) -> &[Range<usize>] {
        // SAFETY: the layout outlives the grid's use of it.
        unsafe { &(*self.layout).runs }
    }

    /// Steps some of its [`rows`](Self::rows) from one side to the other.
    ///
    /// # Safety
    /// It is still good. Unless they are all of them, the grid is shareable. No row is stepped twice.
    #[inline(always)]
    pub(crate) unsafe fn step_part(&self, simd: Simd, side: bool, rows: &[Range<usize>]) {
        // SAFETY: the caller's promises are passed on.
        unsafe { self.run(simd, rows, &Run::bare(1, side)) }
    }

    /// Takes a whole run by itself, which spares setting the kernel up for each step.
    ///
    /// # Safety
    /// As for `step_part`. A run of several steps takes every row, and all in it is still good.
    pub(crate) unsafe fn run(&self, simd: Simd, rows: &[Range<usize>], run: &Run) {
        // SAFETY: as in `rows`.
        let layout = unsafe { &*self.layout };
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
            (Form::General, _) => pass!(General {
                shapes: &layout.shapes,
                offsets: &layout.offsets
            }),
            (form, &[]) => string_stencil!(form, layout.tied, self.weights, pass, ()),
            (Form::Even, &[a]) => pass!(Cross::<1, true>([a])),
            (Form::Even, &[a, b]) => pass!(Cross::<2, true>([a, b])),
            (Form::Even, &[a, b, c]) => pass!(Cross::<3, true>([a, b, c])),
            (Form::Even, &[a, b, c, d, ..]) => pass!(Cross::<4, true>([a, b, c, d])),
            (Form::Varied, &[a]) => tied_or_not!(Cross::<1, false>([a])),
            (Form::Varied, &[a, b]) => tied_or_not!(Cross::<2, false>([a, b])),
            (Form::Varied, &[a, b, c]) => tied_or_not!(Cross::<3, false>([a, b, c])),
            (Form::Varied, &[a, b, c, d, ..]) => tied_or_not!(Cross::<4, false>([a, b, c, d])),
            (Form::Plate, &[stride, ..]) => pass!(Plate(stride, self.weights[0])),
            (Form::AnyPlate, &[stride, ..]) => pass!(AnyPlate(stride, self.weights)),
            (Form::Bar | Form::Line, _) => unreachable!("they have one axis"),
        }
    }
}

struct Strings<'a>(&'a [Sweep]);

impl Task for Strings<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        for sweep in self.0 {
            let Some((form, tied, rows)) = sweep.string else {
                continue;
            };
            macro_rules! step {
                ($stencil:expr) => {
                    // SAFETY: only `step_strings` makes this task, and the stencil is the layout's.
                    unsafe { step_string(l, sweep, $stencil, rows) }
                };
            }
            string_stencil!(form, tied, sweep.weights, step, ());
        }
    }
}
