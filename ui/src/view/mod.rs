//! The 3D view: a camera, a scene that is described afresh each frame, and its renderer.
//!
//! Y is up. Colours are those of the panels, so the two match.

mod camera;
mod gpu;
mod mesh;
mod net;
mod scene;

pub(crate) use camera::corners;
pub(crate) use camera::{Camera, Lens, Ray};
pub(crate) use gpu::install;
pub(crate) use mesh::Mesh;
pub(crate) use net::{Net, Node, Patch, Spring};
pub(crate) use scene::Scene;
