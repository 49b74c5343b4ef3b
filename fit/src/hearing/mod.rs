//! The partials of a sound, as a listener tells them apart.

mod partial;
mod recording;

pub(crate) use partial::Partial;
pub use recording::Recording;
