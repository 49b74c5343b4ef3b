//! Each model against its stated behaviour, through the public API.

mod analysis;
mod impacts;
mod lattice;
mod materials;
mod measure;
mod physics;
mod resonators;
mod rig;
mod scene;
mod surfaces;
mod tables;

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
