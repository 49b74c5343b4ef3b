//! Scenes against physics, takes against themselves, files, and stages on loopback.

mod files;
mod gltf;
mod live;
mod motion;
mod network;
mod sound;
mod support;
mod takes;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
