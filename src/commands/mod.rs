//! One file for each subcommand, holding its `Args` and its `run`.

pub(crate) mod devices;
pub(crate) mod info;
pub(crate) mod list;
pub(crate) mod play;
pub(crate) mod render;
