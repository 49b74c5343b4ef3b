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
use super::{LANES, Layout, Row, Simd};

/// A step that is ready to run. Made by [`Grid::advance`](super::Grid::advance).
pub(crate) struct Sweep<'a> {
    pub(super) layout: &'a Layout,
    pub(super) velocity: *mut Row,
    pub(super) from: *const Row,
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

/// One stencil's pass over some rows. Each is compiled as a function of its own.
struct Pass<'a, S>(&'a Sweep<'a>, S, Range<usize>);

impl<S: Stencil> Task for Pass<'_, S> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self(sweep, stencil, rows) = self;
        // SAFETY: only `run_rows` makes a pass, with the stencil that the layout was made for.
        unsafe {
            if sweep.to.cast_const() <= sweep.from {
                sweep.pass::<L, S, true>(lanes, stencil, rows);
            } else {
                sweep.pass::<L, S, false>(lanes, stencil, rows);
            }
        }
    }
}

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
        let layout = self.layout;
        macro_rules! pass {
            ($stencil:expr) => {
                simd.run(Pass(self, $stencil, rows))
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

    /// # Safety
    /// As for `run_rows`. The grid's margins cover the layout's reach, and so every read.
    #[inline(always)]
    unsafe fn pass<L: Lanes, S: Stencil, const UP: bool>(
        &self,
        l: L,
        stencil: S,
        rows: Range<usize>,
    ) {
        let Self {
            layout,
            velocity,
            from,
            to,
            cooked,
            ..
        } = *self;
        let (slots, shapes, tied) = (layout.slots.as_ptr(), layout.shapes.as_ptr(), layout.tied);
        let (even_loss, tie) = (l.splat(self.loss), l.splat(-self.tie));
        let (lag, lead) = (l.splat(-self.inner), l.splat(1.0 + self.inner));
        let ahead: isize = if UP { 1 } else { -1 };
        let margin = layout.reach as isize;
        // SAFETY: every row, slot and palette index comes from the layout that sized these arrays.
        unsafe {
            let clear = |a: isize, b: isize| {
                if self.overlaps && margin > 0 {
                    (a.min(b)..a.max(b))
                        .for_each(|row| to.offset(row).write_volatile(Row::default()));
                }
            };
            let mut reached = if UP { 0 } else { layout.rows as isize };
            for index in 0..layout.runs.len() {
                let run = layout.runs.get_unchecked(if UP {
                    index
                } else {
                    layout.runs.len() - 1 - index
                });
                let (start, end) = (
                    run.start.max(rows.start) as isize,
                    run.end.min(rows.end) as isize,
                );
                if start >= end {
                    continue;
                }
                clear(reached, if UP { start } else { end });
                reached = if UP { end } else { start };

                let mut row = if UP { start } else { end - 1 };
                let (mut behind, mut here) = (
                    l.load(&(*from.offset(row - ahead)).0),
                    l.load(&(*from.offset(row)).0),
                );
                for _ in start..end {
                    let next = l.load(&(*from.offset(row + ahead)).0);
                    let [material, shape] = (*slots.offset(row)).map(|slot| slot as usize);
                    let (low, high) = if UP { (behind, next) } else { (next, behind) };
                    let around = Around {
                        l,
                        low,
                        here,
                        high,
                        at: from.offset(row).cast(),
                        shapes,
                        shape,
                    };
                    let pull = stencil.pull(&around);

                    let v = l.load(&(*velocity.offset(row)).0);
                    let loss = if S::EVEN {
                        even_loss
                    } else {
                        l.load(&(*cooked.add(material + 1)).0)
                    };
                    let mut new_v = l.mul_add(loss, v, v);
                    if !S::EVEN && tied {
                        new_v = l.mul_add(l.mul(around.shape(0), tie), here, new_v);
                    }
                    new_v = l.mul_add(l.load(&(*cooked.add(material)).0), pull, new_v);
                    (*velocity.offset(row)).0 = l.store(new_v);
                    (*to.offset(row)).0 = l.store(l.mul_add(lead, new_v, l.mul_add(lag, v, here)));
                    (behind, here, row) = (here, next, row + ahead);
                }
            }
            clear(
                reached,
                if UP {
                    layout.rows as isize + margin
                } else {
                    -margin
                },
            );
        }
    }
}

/// One row of w and what lies around it.
struct Around<L: Lanes> {
    l: L,
    low: L::Vector,
    here: L::Vector,
    high: L::Vector,
    at: *const f32,
    shapes: *const Row,
    shape: usize,
}

impl<L: Lanes> Around<L> {
    /// The cells this far along the array, which must be within the layout's reach.
    #[inline(always)]
    fn away(&self, offset: isize) -> L::Vector {
        // SAFETY: the margins cover the reach, and stencils take their offsets from the layout.
        self.l
            .load(unsafe { &*self.at.offset(offset).cast::<[f32; LANES]>() })
    }

    #[inline(always)]
    fn either_side(&self, offset: isize) -> L::Vector {
        self.l.add(self.away(-offset), self.away(offset))
    }

    /// The cells before and after, from registers.
    #[inline(always)]
    fn nearest(&self) -> [L::Vector; 2] {
        [
            self.l.slide::<15>(self.low, self.here),
            self.l.slide::<1>(self.here, self.high),
        ]
    }

    #[inline(always)]
    fn next_nearest(&self) -> [L::Vector; 2] {
        [
            self.l.slide::<14>(self.low, self.here),
            self.l.slide::<2>(self.here, self.high),
        ]
    }

    #[inline(always)]
    fn shape(&self, row: usize) -> L::Vector {
        // SAFETY: each form's stencil reads only the rows that the layout stores for that form.
        self.l
            .load(unsafe { &(*self.shapes.add(self.shape + row)).0 })
    }

    /// Adds the pull of one shape row's springs.
    #[inline(always)]
    fn spring(&self, row: usize, other: L::Vector, sum: L::Vector) -> L::Vector {
        self.l
            .mul_add(self.shape(row), self.l.sub(other, self.here), sum)
    }
}

trait Stencil: Copy {
    /// Whether every cell has the same loss and none is tied.
    const EVEN: bool = false;

    /// Σ k (w_neighbour - w), for a tension of 1.
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector;
}

/// Equal springs along the first axis and `N` more, at these strides.
#[derive(Clone, Copy)]
struct Cross<const N: usize, const EVEN: bool>([usize; N]);

impl<const N: usize, const EVEN: bool> Stencil for Cross<N, EVEN> {
    const EVEN: bool = EVEN;

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector {
        let (l, [before, after]) = (around.l, around.nearest());
        let mut sum = l.add(before, after);
        for stride in self.0 {
            sum = l.add(sum, around.either_side(stride as isize));
        }
        let neighbours = if EVEN {
            l.splat(-2.0 * (N + 1) as f32)
        } else {
            around.shape(1)
        };
        l.mul_add(neighbours, around.here, sum)
    }
}

/// The thirteen-point stencil of a plate, with its stride and the weights of tension and bending.
#[derive(Clone, Copy)]
struct Plate(isize, [f32; 2]);

impl Stencil for Plate {
    const EVEN: bool = true;

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector {
        let (l, Self(stride, [tension, bending])) = (around.l, self);
        let ([before, after], [far_before, far_after]) = (around.nearest(), around.next_nearest());
        let near = l.add(l.add(before, after), around.either_side(stride));
        let diagonal = l.add(
            around.either_side(stride - 1),
            around.either_side(stride + 1),
        );
        let far = l.add(l.add(far_before, far_after), around.either_side(2 * stride));
        let centre = l.mul_add(
            around.shape(1),
            around.here,
            l.mul_add(l.splat(-2.0), diagonal, l.mul(l.splat(8.0), near)),
        );
        let stretch = l.mul_add(l.splat(-4.0), around.here, near);
        l.mul_add(
            l.splat(bending),
            l.sub(centre, far),
            l.mul(l.splat(tension), stretch),
        )
    }
}

#[derive(Clone, Copy)]
struct Line;

impl Stencil for Line {
    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector {
        let (l, [before, after], [far_before, far_after]) =
            (around.l, around.nearest(), around.next_nearest());
        let far = around.spring(
            2,
            far_before,
            around.spring(5, far_after, l.mul(around.shape(1), around.here)),
        );
        around.spring(3, before, around.spring(4, after, far))
    }
}

/// Springs at any offsets.
#[derive(Clone, Copy)]
struct General<'a>(&'a [i32]);

impl Stencil for General<'_> {
    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector {
        let offsets = &self.0[around.shape + 2..][..self.0[around.shape] as usize];
        // Two sums, so that each addition need not wait for the last.
        let mut sums = [
            around.l.mul(around.shape(1), around.here),
            around.l.splat(0.0),
        ];
        for (term, &offset) in offsets.iter().enumerate() {
            sums = [
                sums[1],
                around.spring(term + 2, around.away(offset as isize), sums[0]),
            ];
        }
        around.l.add(sums[0], sums[1])
    }
}
