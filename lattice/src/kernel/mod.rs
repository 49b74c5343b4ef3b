//! The vector code that steps one body.

mod grid;
mod handover;
mod lanes;
mod layout;
mod palette;
mod pass;
mod stencil;
mod sweep;

pub(crate) use grid::Grid;
pub(crate) use handover::Handover;
pub use lanes::Simd;
pub(crate) use lanes::{LANES, Row};
pub(crate) use layout::Layout;
pub(crate) use sweep::{Kick, RUN, Record, Run};
