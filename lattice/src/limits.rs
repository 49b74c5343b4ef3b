//! The largest instrument that is accepted.

use std::ops::RangeInclusive;

/// Cells in an instrument, counting cut and locked ones.
pub const CELLS: usize = 4_000_000;
/// Axes of one body.
pub const AXES: usize = 8;
/// Parts of each kind: bodies, joins, exciters, mics and so on.
pub(crate) const PARTS: usize = 4096;
/// Points of all the tools together.
pub(crate) const TOOL_POINTS: usize = 128;
/// Output channels, and input channels.
pub const CHANNELS: usize = 64;
/// Voices of a keyboard.
pub const VOICES: usize = 128;
/// Lattice steps for each sample.
pub const SUBSTEPS: usize = 64;
/// The lattice's rate, in samples a second.
pub const RATE: RangeInclusive<u32> = 8_000..=384_000;
