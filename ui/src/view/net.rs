//! Cells, springs and skin at rest. They are uploaded once for each edit; a frame sends only one
//! height for each cell, and the graphics card does the rest.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

/// Everything about a lattice's picture that does not move.
#[derive(Debug, Default)]
pub(crate) struct Net {
    pub(crate) nodes: Vec<Node>,
    pub(crate) springs: Vec<Spring>,
    pub(crate) patches: Vec<Patch>,
}

/// One cell.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Node {
    pub(crate) position: Vec3,
    /// How far a height of 1 raises it.
    pub(crate) lift: f32,
    /// Which height moves it.
    pub(crate) height: u32,
    pub(crate) colour: [u8; 4],
    /// A negative radius draws a square, which is a locked cell.
    pub(crate) radius: f32,
}

/// A line between two cells.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Spring {
    pub(crate) ends: [Vec3; 2],
    pub(crate) lift: f32,
    pub(crate) heights: [u32; 2],
}

/// A level unit square of skin between four cells.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Patch {
    /// The corner with the least X and Z.
    pub(crate) corner: Vec3,
    pub(crate) lift: f32,
    /// That corner, the next along X, the next along Z, and the far one.
    pub(crate) heights: [u32; 4],
}
