//! The panels around the view.

pub(super) mod devices;
pub(super) mod host;
pub(super) mod inspector;
pub(super) mod levels;
pub(super) mod library;
pub(super) mod mappings;
pub(super) mod modes;
pub(super) mod parameters;
pub(super) mod performance;
pub(super) mod signal;
pub(super) mod top_bar;
pub(super) mod transport;

mod body;
mod controllers;
mod ends;
mod expression;
mod rig;
mod settings;
