//! The pull of the springs on one row of cells, for each form of body.

use super::lanes::Lanes;
use super::{LANES, Row};

/// One row of w and what lies around it.
pub(super) struct Around<L: Lanes, const N: usize> {
    pub(super) l: L,
    pub(super) low: L::Vector,
    pub(super) here: L::Vector,
    pub(super) high: L::Vector,
    /// Whether neighbours along the first axis come from those three rows, or from memory.
    pub(super) slides: bool,
    pub(super) at: *const f32,
    /// The same place, each of the stencil's strides back and on.
    pub(super) across: [[*const f32; 2]; N],
    pub(super) shape: *const Row,
}

impl<L: Lanes, const N: usize> Around<L, N> {
    /// The cells from `at` or one of `across`, `along` further on.
    #[inline(always)]
    fn cells(&self, from: *const f32, along: isize) -> L::Vector {
        // SAFETY: the margins cover the layout's reach, and stencils take their offsets from the layout.
        self.l
            .load(unsafe { &*from.offset(along).cast::<[f32; LANES]>() })
    }

    /// Adds the cells one of the strides back and on.
    #[inline(always)]
    fn add_across(&self, sum: L::Vector, stride: usize, along: isize) -> L::Vector {
        let [back, on] = self.across[stride];
        self.l.add(
            self.l.add(sum, self.cells(back, along)),
            self.cells(on, along),
        )
    }

    /// The cells before and after.
    #[inline(always)]
    fn nearest(&self) -> [L::Vector; 2] {
        if !self.slides {
            return [self.cells(self.at, -1), self.cells(self.at, 1)];
        }
        [
            self.l.slide::<15>(self.low, self.here),
            self.l.slide::<1>(self.here, self.high),
        ]
    }

    #[inline(always)]
    fn next_nearest(&self) -> [L::Vector; 2] {
        if !self.slides {
            return [self.cells(self.at, -2), self.cells(self.at, 2)];
        }
        [
            self.l.slide::<14>(self.low, self.here),
            self.l.slide::<2>(self.here, self.high),
        ]
    }

    #[inline(always)]
    pub(super) fn shape(&self, row: usize) -> L::Vector {
        // SAFETY: each form's stencil reads only the rows that the layout stores for that form.
        self.l.load(unsafe { &(*self.shape.add(row)).0 })
    }

    /// Adds the pull of one shape row's springs.
    #[inline(always)]
    fn spring(&self, row: usize, other: L::Vector, sum: L::Vector) -> L::Vector {
        self.l
            .mul_add(self.shape(row), self.l.sub(self.here, other), sum)
    }

    /// The pull of the springs to ground, and to two cells each way along the first axis.
    #[inline(always)]
    fn line(&self) -> L::Vector {
        let ([before, after], [far_before, far_after]) = (self.nearest(), self.next_nearest());
        let ground = self.l.mul(self.shape(1), self.here);
        let far = self.spring(2, far_before, self.spring(5, far_after, ground));
        self.spring(3, before, self.spring(4, after, far))
    }
}

pub(super) trait Stencil<const N: usize>: Copy {
    /// Whether every cell has the same loss.
    const EVEN: bool = false;
    /// Whether any cell may be tied to ground.
    const TIED: bool = false;
    /// Whether it reads only the rows either side, so that w needs no shift and no way back.
    const IN_PLACE: bool = false;
    /// Rows for each turn of the loop, where a vector is one register: 1, 2 or 4.
    const UNROLL: usize = 2;

    /// The distances at which it reads [`Around::across`].
    fn strides(self) -> [usize; N];

    /// Σ k (w_neighbour - w), for a tension of 1.
    fn pull<L: Lanes>(self, around: &Around<L, N>) -> L::Vector;
}

/// A stencil for a body with a piece that would drift.
#[derive(Clone, Copy)]
pub(super) struct Tied<S>(pub(super) S);

impl<S: Stencil<N>, const N: usize> Stencil<N> for Tied<S> {
    const TIED: bool = true;
    const IN_PLACE: bool = S::IN_PLACE;

    #[inline(always)]
    fn strides(self) -> [usize; N] {
        self.0.strides()
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, N>) -> L::Vector {
        self.0.pull(around)
    }
}

/// Equal springs along the first axis and `N` more, at these strides.
#[derive(Clone, Copy)]
pub(super) struct Cross<const N: usize, const EVEN: bool>(pub(super) [usize; N]);

impl<const N: usize, const EVEN: bool> Stencil<N> for Cross<N, EVEN> {
    const EVEN: bool = EVEN;
    const IN_PLACE: bool = N == 0;
    const UNROLL: usize = 4;

    #[inline(always)]
    fn strides(self) -> [usize; N] {
        self.0
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, N>) -> L::Vector {
        let (l, [before, after]) = (around.l, around.nearest());
        let neighbours = if EVEN {
            l.splat(-2.0 * (N + 1) as f32)
        } else {
            around.shape(1)
        };
        // Two sums, so that each addition need not wait for the last.
        let mut sums = [l.mul_add(neighbours, around.here, before), after];
        for [back, on] in around.across {
            sums = [
                l.add(sums[0], around.cells(back, 0)),
                l.add(sums[1], around.cells(on, 0)),
            ];
        }
        l.add(sums[0], sums[1])
    }
}

/// The thirteen-point stencil of a plate, with its stride and its tension for each unit of bending.
/// The pull is in units of minus the bending, which the layout puts in the materials.
#[derive(Clone, Copy)]
pub(super) struct Plate(pub(super) usize, pub(super) f32);

impl Stencil<2> for Plate {
    const EVEN: bool = true;

    #[inline(always)]
    fn strides(self) -> [usize; 2] {
        [self.0, 2 * self.0]
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, 2>) -> L::Vector {
        let (l, tension, [back, on]) = (around.l, self.1, around.across[0]);
        let ([before, after], [far_before, far_after]) = (around.nearest(), around.next_nearest());
        let near = around.add_across(l.add(before, after), 0, 0);
        let diagonal = around.add_across(l.add(around.cells(back, -1), around.cells(on, -1)), 0, 1);
        let far = l.mul_add(around.shape(1), around.here, l.add(far_before, far_after));
        let bend = l.mul_add(l.splat(-8.0), near, around.add_across(far, 1, 0));
        let stretch = l.mul_add(l.splat(-4.0), around.here, near);
        l.mul_add(
            l.splat(-tension),
            stretch,
            l.mul_add(l.splat(2.0), diagonal, bend),
        )
    }
}

#[derive(Clone, Copy)]
pub(super) struct Line;

impl Stencil<0> for Line {
    const IN_PLACE: bool = true;

    #[inline(always)]
    fn strides(self) -> [usize; 0] {
        []
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, 0>) -> L::Vector {
        around.line()
    }
}

/// The cells of [`Plate`], each with a spring of its own.
#[derive(Clone, Copy)]
pub(super) struct AnyPlate(pub(super) usize);

impl Stencil<2> for AnyPlate {
    const TIED: bool = true;

    #[inline(always)]
    fn strides(self) -> [usize; 2] {
        [self.0, 2 * self.0]
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, 2>) -> L::Vector {
        let (l, [near, far]) = (around.l, around.across);
        // Three sums, so that each addition need not wait for the last.
        let mut sides = [around.here; 2];
        for side in 0..2 {
            sides[side] = l.mul(
                around.shape(12 + side),
                l.sub(around.here, around.cells(far[side], 0)),
            );
            for cell in 0..3 {
                let other = around.cells(near[side], cell as isize - 1);
                sides[side] = around.spring(6 + 3 * side + cell, other, sides[side]);
            }
        }
        l.add(l.add(sides[0], sides[1]), around.line())
    }
}

/// Springs at any offsets, of which each shape has an even number.
#[derive(Clone, Copy)]
pub(super) struct General<'a> {
    pub(super) shapes: &'a [Row],
    pub(super) offsets: &'a [i32],
}

impl Stencil<0> for General<'_> {
    const TIED: bool = true;
    const UNROLL: usize = 1;

    #[inline(always)]
    fn strides(self) -> [usize; 0] {
        []
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, 0>) -> L::Vector {
        let first = (around.shape.addr() - self.shapes.as_ptr().addr()) / size_of::<Row>();
        let offsets = &self.offsets[first + 2..][..self.offsets[first] as usize];
        // Two sums, so that each addition need not wait for the last.
        let mut sums = [
            around.l.mul(around.shape(1), around.here),
            around.l.splat(0.0),
        ];
        for (pair, &[a, b]) in offsets.as_chunks().0.iter().enumerate() {
            sums = [
                around.spring(2 * pair + 2, around.cells(around.at, a as isize), sums[0]),
                around.spring(2 * pair + 3, around.cells(around.at, b as isize), sums[1]),
            ];
        }
        around.l.add(sums[0], sums[1])
    }
}
