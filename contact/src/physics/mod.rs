//! Helpers that turn what a physics engine knows into impacts and contacts.
//!
//! Vectors are plain arrays in world space, so that any engine's types convert.

mod facet;
mod speeds;
mod tracker;

pub use facet::Facet;
pub use speeds::{Motion, Speeds};
pub use tracker::{Touch, Tracker};
