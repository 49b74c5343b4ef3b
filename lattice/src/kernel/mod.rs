//! The vector code that steps one body.

mod grid;
mod handover;
mod lanes;
mod layout;
mod palette;
mod pass;
mod spot;
mod stencil;
mod sweep;

pub(crate) use grid::Grid;
pub(crate) use handover::Handover;
pub use lanes::Simd;
pub(crate) use lanes::{LANES, Lanes, Row, Task};
pub(crate) use layout::Layout;
pub(crate) use spot::{Kick, Pair, Record, Spot, Surface, Survey, Weighted};
pub(crate) use sweep::{RUN, Run, Sweep};
