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
use super::stencil::{Around, Stencil};
use super::sweep::Sweep;
use super::{Kick, LANES, RUN, Row, Run};

/// One stencil's work. Each is compiled as a function of its own.
pub(super) struct Pass<'a, 'b, S, const N: usize> {
    pub(super) sweep: &'a Sweep<'a>,
    pub(super) stencil: S,
    pub(super) rows: &'a [Range<usize>],
    pub(super) run: Run<'b>,
}

impl<S: Stencil<N>, const N: usize> Task for Pass<'_, '_, S, N> {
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
            coefficients: sweep.coefficients.as_ptr(),
            velocity: sweep.velocity,
            from: sweep.from,
            to: if S::IN_PLACE { sweep.from } else { sweep.to },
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
                let up = kernel.to <= kernel.from;
                if up {
                    for rows in rows {
                        kernel.rows::<1>(rows.start, rows.end - rows.start);
                    }
                } else {
                    for rows in rows.iter().rev() {
                        kernel.rows::<-1>(rows.end - 1, rows.end - rows.start);
                    }
                }
                if !S::IN_PLACE && sweep.overlaps {
                    kernel.clear(&layout.stale[usize::from(!up)]);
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
}

impl<L: Lanes, const N: usize> Cursor<L, N> {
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
            };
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
            let (low, high) = if WAY > 0 {
                (behind, next)
            } else {
                (next, behind)
            };
            let mut across = cursor.across;
            for place in across.as_flattened_mut() {
                *place = place.offset(ahead * LANES as isize);
            }
            let around = Around {
                l,
                low,
                here,
                high,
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
