//! One file for each subcommand, holding its `Args` and its `run`.

pub(crate) mod analyse;
pub(crate) mod completions;
mod controllers;
pub(crate) mod devices;
#[cfg(feature = "window")]
pub(crate) mod edit;
pub(crate) mod fit;
#[cfg(feature = "foley")]
pub(crate) mod foley;
pub(crate) mod info;
pub(crate) mod list;
pub(crate) mod man;
pub(crate) mod play;
pub(crate) mod render;
mod setlist_info;
