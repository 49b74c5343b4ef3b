//! The pull of the springs on one row of cells, for each form of body.

use super::lanes::Lanes;
use super::layout::INLAND;
use super::{LANES, Row};

/// One row of w and what lies around it.
pub(super) struct Around<L: Lanes, const N: usize> {
    pub(super) l: L,
    pub(super) here: L::Vector,
    /// The row before it, itself and the row after it.
    pub(super) line: [L::Vector; 3],
    /// For each of those, the stencil's [blend](Stencil::blend) of the rows one stride back and on.
    pub(super) sides: [[L::Vector; 3]; 3],
    /// Whether neighbours along the first axis come from those rows, or from memory.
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

    #[inline(always)]
    fn both(&self, [back, on]: [*const f32; 2], along: isize) -> [L::Vector; 2] {
        [self.cells(back, along), self.cells(on, along)]
    }

    /// The sum of the cells one of the strides back and on.
    #[inline(always)]
    fn sum_across(&self, stride: usize, along: isize) -> L::Vector {
        let [back, on] = self.both(self.across[stride], along);
        self.l.add(back, on)
    }

    /// The cells before and after.
    #[inline(always)]
    fn nearest(&self) -> [L::Vector; 2] {
        let [low, here, high] = self.line;
        match self.slides {
            true => [self.l.slide::<15>(low, here), self.l.slide::<1>(here, high)],
            false => [self.cells(self.at, -1), self.cells(self.at, 1)],
        }
    }

    #[inline(always)]
    fn next_nearest(&self) -> [L::Vector; 2] {
        let [low, here, high] = self.line;
        match self.slides {
            true => [self.l.slide::<14>(low, here), self.l.slide::<2>(here, high)],
            false => [self.cells(self.at, -2), self.cells(self.at, 2)],
        }
    }

    /// One part of the blend: a cell before, here and a cell after.
    #[inline(always)]
    fn slid(&self, part: usize) -> [L::Vector; 3] {
        let [low, level, high] = [
            self.sides[0][part],
            self.sides[1][part],
            self.sides[2][part],
        ];
        [
            self.l.slide::<15>(low, level),
            level,
            self.l.slide::<1>(level, high),
        ]
    }

    /// The three cells that are nearest one stride back, or one stride on.
    #[inline(always)]
    fn side(&self, side: usize) -> [L::Vector; 3] {
        let from = self.across[0][side];
        match self.slides {
            true => self.slid(side),
            false => [
                self.cells(from, -1),
                self.cells(from, 0),
                self.cells(from, 1),
            ],
        }
    }

    #[inline(always)]
    pub(super) fn shape(&self, row: usize) -> L::Vector {
        // SAFETY: each form's stencil reads only the rows that the layout stores for that form.
        self.l.load(unsafe { &(*self.shape.add(row)).0 })
    }

    /// Whether the row of a plate has the shape that [`INLAND`] marks.
    #[inline(always)]
    fn is_inland(&self) -> bool {
        // SAFETY: as in `shape`.
        unsafe { (*self.shape.add(1)).0[0].to_bits() == INLAND.to_bits() }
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

    /// What it keeps of a row and those one stride back and on, to slide them.
    #[inline(always)]
    fn blend<L: Lanes>(_: L, here: L::Vector, [back, on]: [L::Vector; 2]) -> [L::Vector; 3] {
        [back, on, here]
    }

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
    fn blend<L: Lanes>(l: L, _: L::Vector, [back, on]: [L::Vector; 2]) -> [L::Vector; 3] {
        [l.add(back, on); 3]
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, 2>) -> L::Vector {
        let (l, tension) = (around.l, self.1);
        let ([before, after], [far_before, far_after]) = (around.nearest(), around.next_nearest());
        let sums = match around.slides {
            true => around.slid(0),
            false => [
                around.sum_across(0, -1),
                around.sum_across(0, 0),
                around.sum_across(0, 1),
            ],
        };
        let (near, diagonal) = (
            l.add(l.add(before, after), sums[1]),
            l.add(sums[0], sums[2]),
        );
        let far = l.add(l.add(far_before, far_after), around.sum_across(1, 0));
        let bend = l.mul_add(
            l.splat(-8.0),
            near,
            l.mul_add(around.shape(1), around.here, far),
        );
        let stretch = l.mul_add(l.splat(-4.0), around.here, near);
        l.mul_add(
            l.splat(-tension),
            stretch,
            l.mul_add(l.splat(2.0), diagonal, bend),
        )
    }
}

/// The same for a stiff string, with five points.
#[derive(Clone, Copy)]
pub(super) struct Bar(pub(super) f32);

impl Stencil<0> for Bar {
    const EVEN: bool = true;
    const IN_PLACE: bool = true;

    #[inline(always)]
    fn strides(self) -> [usize; 0] {
        []
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, 0>) -> L::Vector {
        let (l, [before, after], [far_before, far_after]) =
            (around.l, around.nearest(), around.next_nearest());
        let (near, far) = (l.add(before, after), l.add(far_before, far_after));
        let bend = l.mul_add(
            l.splat(-4.0),
            near,
            l.mul_add(around.shape(1), around.here, far),
        );
        l.mul_add(
            l.splat(-self.0),
            l.sub(near, l.add(around.here, around.here)),
            bend,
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

/// The cells of [`Plate`], each with a spring of its own; with its stride, and the weights of its
/// stretching and its bending in the rows that are far from any edge.
#[derive(Clone, Copy)]
pub(super) struct AnyPlate(pub(super) usize, pub(super) [f32; 2]);

impl Stencil<2> for AnyPlate {
    const TIED: bool = true;

    #[inline(always)]
    fn strides(self) -> [usize; 2] {
        [self.0, 2 * self.0]
    }

    #[inline(always)]
    fn blend<L: Lanes>(l: L, here: L::Vector, [back, on]: [L::Vector; 2]) -> [L::Vector; 3] {
        [back, on, curve(l, here, [back, on])]
    }

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L, 2>) -> L::Vector {
        if around.is_inland() {
            return self.inland(around);
        }
        let (l, far) = (around.l, around.across[1]);
        // Three sums, so that each addition need not wait for the last.
        let mut sides = [around.here; 2];
        for side in 0..2 {
            sides[side] = l.mul(
                around.shape(12 + side),
                l.sub(around.here, around.cells(far[side], 0)),
            );
            for (cell, other) in around.side(side).into_iter().enumerate() {
                sides[side] = around.spring(6 + 3 * side + cell, other, sides[side]);
            }
        }
        l.add(l.add(sides[0], sides[1]), around.line())
    }
}

impl AnyPlate {
    /// It too is made of differences, or a plate that has floated off would hiss.
    #[inline(always)]
    fn inland<L: Lanes>(self, around: &Around<L, 2>) -> L::Vector {
        let (l, here, [stretching, bending]) = (around.l, around.here, self.1);
        let ([before, after], [near, far]) = (around.nearest(), around.across);
        let [across_before, across, across_after] = match around.slides {
            true => around.slid(2),
            false => [
                curve(l, before, around.both(near, -1)),
                curve(l, here, around.both(near, 0)),
                curve(l, after, around.both(near, 1)),
            ],
        };
        let along = curve(l, here, [before, after]);
        let wide = l.add(
            curve(l, here, around.next_nearest()),
            curve(l, here, around.both(far, 0)),
        );
        let bend = l.mul_add(l.splat(-4.0), along, l.mul_add(l.splat(-8.0), across, wide));
        let bend = l.mul_add(l.splat(2.0), l.add(across_before, across_after), bend);
        l.mul_add(
            l.splat(-bending),
            bend,
            l.mul(l.splat(stretching), l.add(along, across)),
        )
    }
}

/// How far two cells lie above the one between them, together.
#[inline(always)]
fn curve<L: Lanes>(l: L, middle: L::Vector, [a, b]: [L::Vector; 2]) -> L::Vector {
    l.add(l.sub(a, middle), l.sub(b, middle))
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
