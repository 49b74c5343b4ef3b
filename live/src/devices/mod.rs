//! Sound devices and controllers, as a place to be heard and felt.

mod live;
mod wiring;

pub use live::{Live, Settings};
pub use wiring::{Tactile, Wiring};
