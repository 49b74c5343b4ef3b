//! glTF 2.0 with the draft extensions `KHR_physics_rigid_bodies` and `KHR_implicit_shapes`.
//!
//! What those cannot say travels in `extras.cymatic`, on each node and on the scene.

mod dropped;
mod export;
mod geometry;
mod import;
mod json;

use std::path::Path;

pub(super) use export::export;
pub(super) use import::import;

const BODIES: &str = "KHR_physics_rigid_bodies";
const SHAPES: &str = "KHR_implicit_shapes";
/// The largest file, and the most in all of its buffers.
const MEGABYTES: u64 = 256;

/// What a node, or the whole file, says of rigid bodies.
fn physics(node: &serde_json::Value) -> &serde_json::Value {
    &node["extensions"][BODIES]
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|given| given.eq_ignore_ascii_case(extension))
}

pub(super) fn is_gltf(path: &Path) -> bool {
    has_extension(path, "gltf") || has_extension(path, "glb")
}
