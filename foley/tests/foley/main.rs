//! Scenes against physics, takes against themselves, files, and stages on loopback.

mod bounces;
mod files;
mod gltf;
mod joints;
mod live;
mod materials;
mod motion;
mod network;
mod place;
mod player;
mod shapes;
mod sound;
mod stillness;
mod support;
mod takes;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
