//! One leapfrog step of one body:
//!
//! v' = v - loss v + push Σ k (w_neighbour - w)
//!
//! w' = w - b v + (1 + b) v'
//!
//! Keeping the velocity, where a two-step form would keep the last position, is what makes `f32`
//! accurate for low notes. For the same reason the stencils use only exact coefficients or differences.

use std::ops::Range;

use super::grid::Coefficients;
use super::lanes::{Lanes, Task, pinned};
use super::spot::Surveying;
use super::stencil::{Around, Stencil};
use super::sweep::Sweep;
use super::{LANES, Row, Run};

/// One stencil's work. Each is compiled as a function of its own.
pub(super) struct Pass<'a, S, const N: usize> {
    pub(super) sweep: &'a Sweep,
    pub(super) stencil: S,
    pub(super) rows: &'a [Range<usize>],
    pub(super) run: &'a Run<'a>,
}

impl<S: Stencil<N>, const N: usize> Task for Pass<'_, S, N> {
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let (sweep, run) = (self.sweep, self.run.clone());
        let mut kernel = Kernel::new(l, sweep, self.stencil, run.side);
        let (mut side, mut frame, mut substep) = (run.side, run.frames.start, 0);
        for step in 0..run.frames.len() * run.substeps {
            side = !side;
            // SAFETY: only `Sweep::run` makes a pass, with the stencil that the layout was made for,
            // and its caller vouches for the rows and the run.
            unsafe {
                let shifts = !S::IN_PLACE && sweep.overlaps;
                let down = shifts && kernel.to > kernel.from;
                if down {
                    for rows in self.rows.iter().rev() {
                        kernel.rows::<-1>(rows.end - 1, rows.end - rows.start);
                    }
                } else {
                    for rows in self.rows {
                        kernel.rows::<1>(rows.start, rows.end - rows.start);
                    }
                }
                if shifts {
                    kernel.clear(&(*sweep.layout).stale[usize::from(down)]);
                }
                let side = side && !S::IN_PLACE;
                for kick in run.kicks {
                    kick.spot.push(side, *kick.forces.add(frame));
                }
                for record in run.records {
                    record.take(side, step);
                }
                Surveying(run.surveys, step).run(l);
            }
            (kernel.from, kernel.to) = (kernel.to, kernel.from);
            (frame, substep) = match substep + 1 {
                next if next == run.substeps => (frame + 1, 0),
                next => (frame, next),
            };
        }
    }
}

/// # Safety
/// The sweep is still good, and is of a string in one piece with this stencil and these rows.
#[inline(always)]
pub(super) unsafe fn step_string(
    l: impl Lanes,
    sweep: &Sweep,
    stencil: impl Stencil<0>,
    rows: usize,
) {
    // SAFETY: the caller's promises are passed on.
    unsafe { Kernel::new(l, sweep, stencil, false).rows::<1>(0, rows) }
}

/// Everything that the inner loop reads, copied out so that it can stay in registers.
struct Kernel<L: Lanes, S, const N: usize> {
    l: L,
    stencil: S,
    coefficients: *const Coefficients,
    velocity: *mut Row,
    from: *mut Row,
    to: *mut Row,
    tie: L::Vector,
    loss: L::Vector,
    lag: L::Vector,
    lead: L::Vector,
}

/// Where the loop has got to.
struct Cursor<L: Lanes, const N: usize> {
    at: *const Row,
    across: [[*const f32; 2]; N],
    coefficients: *const Coefficients,
    /// The old w of the row just stepped, and of the next to be. Where stores are late, the first is the new w.
    held: [L::Vector; 2],
    /// Likewise for the rows one stride back and on, where the stencil slides those too.
    sides: [[L::Vector; 3]; 2],
}

impl<L: Lanes, const N: usize> Cursor<L, N> {
    #[inline(always)]
    unsafe fn load_sides(&self, l: L, ahead: isize) -> [L::Vector; 2] {
        let Some([back, on]) = self.across.first() else {
            return [l.splat(0.0); 2];
        };
        let by = ahead * LANES as isize;
        // SAFETY: the caller keeps within a row of the run, and the margins cover that.
        unsafe {
            [
                l.load(&*back.offset(by).cast()),
                l.load(&*on.offset(by).cast()),
            ]
        }
    }

    #[inline(always)]
    fn advance(&mut self, rows: isize) {
        self.at = pinned(self.at.wrapping_offset(rows));
        self.coefficients = self.coefficients.wrapping_offset(rows);
        for place in self.across.as_flattened_mut() {
            *place = pinned(place.wrapping_offset(rows * LANES as isize));
        }
    }
}

impl<L: Lanes, S: Stencil<N>, const N: usize> Kernel<L, S, N> {
    /// Whether neighbours along the first axis come from registers, or from memory.
    const SLIDES: bool = L::REGISTERS == 1;
    /// Whether a row's new w waits to be stored until the next row has loaded the old.
    const STORES_LATE: bool = S::IN_PLACE && !Self::SLIDES;

    #[inline(always)]
    fn new(l: L, sweep: &Sweep, stencil: S, side: bool) -> Self {
        let from = sweep.w[usize::from(side)];
        Self {
            l,
            stencil,
            coefficients: sweep.coefficients,
            velocity: sweep.velocity,
            from,
            to: if S::IN_PLACE {
                from
            } else {
                sweep.w[usize::from(!side)]
            },
            tie: l.splat(sweep.tie),
            loss: l.splat(sweep.loss),
            lag: l.splat(sweep.lag),
            lead: l.splat(sweep.lead),
        }
    }

    /// Steps `left` rows from `first`, going up the array if `WAY` is 1 and down if it is -1.
    ///
    /// # Safety
    /// The pointers come from a grid that was sized for the layout, and the rows are one of its runs.
    #[inline(always)]
    unsafe fn rows<const WAY: isize>(&self, first: usize, mut left: usize) {
        let unroll = (S::UNROLL / L::REGISTERS).max(1);
        // SAFETY: the rows either side of a run lie in the margins at most.
        unsafe {
            let at = self.from.add(first).cast_const();
            let cells = at.cast::<f32>();
            let cursor = &mut Cursor {
                at,
                across: self
                    .stencil
                    .strides()
                    .map(|stride| [cells.sub(stride), cells.add(stride)]),
                coefficients: self.coefficients.add(first),
                held: [self.l.load(&(*at.offset(-WAY)).0), self.l.load(&(*at).0)],
                sides: [[self.lag; 3]; 2],
            };
            cursor.sides = [
                S::blend(self.l, cursor.held[0], cursor.load_sides(self.l, -WAY)),
                S::blend(self.l, cursor.held[1], cursor.load_sides(self.l, 0)),
            ];
            // Spelt out, since the compiler finds these loops too large to unroll.
            while left >= unroll {
                self.row::<WAY>(cursor, 0);
                if unroll > 1 {
                    self.row::<WAY>(cursor, 1);
                }
                if unroll > 2 {
                    self.row::<WAY>(cursor, 2);
                    self.row::<WAY>(cursor, 3);
                }
                cursor.advance(WAY * unroll as isize);
                left -= unroll;
            }
            if left > 0 {
                self.row::<WAY>(cursor, 0);
                if left > 1 {
                    self.row::<WAY>(cursor, 1);
                    if left > 2 {
                        self.row::<WAY>(cursor, 2);
                    }
                }
            }
            if Self::STORES_LATE {
                let last = cursor.at.offset(WAY * (left as isize - 1));
                (*last.cast_mut()).0 = self.l.store(cursor.held[0]);
            }
        }
    }

    /// Steps the row this far ahead of the cursor, which holds its old w.
    ///
    /// # Safety
    /// As for `rows`, and the row is in the run.
    #[inline(always)]
    unsafe fn row<const WAY: isize>(&self, cursor: &mut Cursor<L, N>, ahead: isize) {
        let (l, ahead, slides) = (self.l, WAY * ahead, Self::SLIDES);
        // SAFETY: the row's coefficients lie in the palettes, and its neighbours into the margins at most.
        unsafe {
            let at = cursor.at.offset(ahead);
            let Coefficients { material, shape } = *cursor.coefficients.offset(ahead);
            let [behind, here] = cursor.held;
            let here = if slides { here } else { l.load(&(*at).0) };
            let next = l.load(&(*at.offset(WAY)).0);
            cursor.held = [here, next];
            let ([passed, level], coming) = (
                cursor.sides,
                S::blend(l, next, cursor.load_sides(l, ahead + WAY)),
            );
            cursor.sides = [level, coming];
            let (line, sides) = match WAY > 0 {
                true => ([behind, here, next], [passed, level, coming]),
                false => ([next, here, behind], [coming, level, passed]),
            };
            let mut across = cursor.across;
            for place in across.as_flattened_mut() {
                *place = place.offset(ahead * LANES as isize);
            }
            let around = Around {
                l,
                here,
                line,
                sides,
                slides,
                at: at.cast(),
                across,
                shape,
            };

            let beside =
                |array: *mut Row| at.byte_offset(array.byte_offset_from(self.from)).cast_mut();
            let v = l.load(&(*beside(self.velocity)).0);
            let loss = if S::EVEN {
                self.loss
            } else {
                l.load(&(*material.add(1)).0)
            };
            let mut coasting = l.mul_add(loss, v, v);
            if S::TIED {
                coasting = l.mul_add(l.mul(around.shape(0), self.tie), here, coasting);
            }
            // The pull is the last to be ready, so as little as can be waits for it.
            let new_v = l.mul_add(self.stencil.pull(&around), l.load(&(*material).0), coasting);
            (*beside(self.velocity)).0 = l.store(new_v);
            let new_w = l.mul_add(self.lead, new_v, l.mul_add(self.lag, v, here));
            if Self::STORES_LATE {
                (*at.cast_mut().offset(-WAY)).0 = l.store(behind);
                cursor.held[0] = new_w;
            } else {
                (*beside(self.to)).0 = l.store(new_w);
            }
        }
    }

    /// # Safety
    /// The rows lie within the layout's reach of its runs.
    #[inline(always)]
    unsafe fn clear(&self, stale: &[Range<isize>]) {
        for rows in stale {
            for row in rows.clone() {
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
