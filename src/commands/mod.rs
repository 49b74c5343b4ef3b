//! One file for each subcommand, holding its `Args` and its `run`.

mod controllers;
pub(crate) mod devices;
#[cfg(feature = "window")]
pub(crate) mod edit;
pub(crate) mod info;
pub(crate) mod list;
pub(crate) mod play;
pub(crate) mod render;
