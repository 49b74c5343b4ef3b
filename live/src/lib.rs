//! A sounding instrument, wired to sound devices and controllers.
//!
//! [`Live`] is the one place where an engine meets a sound stream: `play` and the window both use
//! it. An offline render shares its [`Player`] and its [`Sounds`].

mod builder;
mod error;
mod live;
mod performance;
mod player;
mod sounds;
mod watcher;

pub use error::Error;
pub use live::{Live, Sender, Settings};
pub use player::{Player, cells, input_channels, threads_for};
pub use sounds::Sounds;
pub use watcher::Notice;

/// Locks what stays usable after a panic elsewhere.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}
