//! The pull of the springs on one row of cells, for each form of body.

use super::lanes::Lanes;
use super::{LANES, Row};

/// One row of w and what lies around it.
pub(super) struct Around<L: Lanes> {
    pub(super) l: L,
    pub(super) low: L::Vector,
    pub(super) here: L::Vector,
    pub(super) high: L::Vector,
    /// Whether neighbours along the first axis come from those three rows, or from memory.
    pub(super) slides: bool,
    pub(super) at: *const f32,
    pub(super) shapes: *const Row,
    /// In bytes.
    pub(super) shape: usize,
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

    /// The cells before and after.
    #[inline(always)]
    fn nearest(&self) -> [L::Vector; 2] {
        if !self.slides {
            return [self.away(-1), self.away(1)];
        }
        [
            self.l.slide::<15>(self.low, self.here),
            self.l.slide::<1>(self.here, self.high),
        ]
    }

    #[inline(always)]
    fn next_nearest(&self) -> [L::Vector; 2] {
        if !self.slides {
            return [self.away(-2), self.away(2)];
        }
        [
            self.l.slide::<14>(self.low, self.here),
            self.l.slide::<2>(self.here, self.high),
        ]
    }

    #[inline(always)]
    pub(super) fn shape(&self, row: usize) -> L::Vector {
        // SAFETY: each form's stencil reads only the rows that the layout stores for that form.
        self.l
            .load(unsafe { &(*self.shapes.byte_add(self.shape).add(row)).0 })
    }

    /// Adds the pull of one shape row's springs.
    #[inline(always)]
    fn spring(&self, row: usize, other: L::Vector, sum: L::Vector) -> L::Vector {
        self.l
            .mul_add(self.shape(row), self.l.sub(other, self.here), sum)
    }
}

pub(super) trait Stencil: Copy {
    /// Whether every cell has the same loss and none is tied.
    const EVEN: bool = false;
    /// Whether it reads only the rows held in registers, so that w needs no shift and no way back.
    const IN_PLACE: bool = false;

    /// Σ k (w_neighbour - w), for a tension of 1.
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector;
}

/// Equal springs along the first axis and `N` more, at these strides.
#[derive(Clone, Copy)]
pub(super) struct Cross<const N: usize, const EVEN: bool>(pub(super) [usize; N]);

impl<const N: usize, const EVEN: bool> Stencil for Cross<N, EVEN> {
    const EVEN: bool = EVEN;
    const IN_PLACE: bool = N == 0;

    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector {
        let (l, [before, after]) = (around.l, around.nearest());
        let mut sum = l.add(before, after);
        for stride in self.0 {
            sum = l.add(
                l.add(sum, around.away(-(stride as isize))),
                around.away(stride as isize),
            );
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
pub(super) struct Plate(pub(super) isize, pub(super) [f32; 2]);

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
pub(super) struct Line;

impl Stencil for Line {
    const IN_PLACE: bool = true;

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

/// Springs at any offsets, of which each shape has an even number.
#[derive(Clone, Copy)]
pub(super) struct General<'a>(pub(super) &'a [i32]);

impl Stencil for General<'_> {
    #[inline(always)]
    fn pull<L: Lanes>(self, around: &Around<L>) -> L::Vector {
        let first = around.shape / size_of::<Row>();
        let offsets = &self.0[first + 2..][..self.0[first] as usize];
        // Two sums, so that each addition need not wait for the last.
        let mut sums = [
            around.l.mul(around.shape(1), around.here),
            around.l.splat(0.0),
        ];
        for (pair, &[a, b]) in offsets.as_chunks().0.iter().enumerate() {
            sums = [
                around.spring(2 * pair + 2, around.away(a as isize), sums[0]),
                around.spring(2 * pair + 3, around.away(b as isize), sums[1]),
            ];
        }
        around.l.add(sums[0], sums[1])
    }
}
