//! Sound in and out: devices, sound files, resampling, limiter and recorder.
//!
//! Anything that makes sound in blocks is a [`Renderer`]. [`render_to_file`] writes one to a WAV or
//! FLAC file and `Stream` plays one live. Both pass it through the same resampler and limiter, so
//! they give the same samples. All sound is interleaved `f32`, with full scale at ±1.
//!
//! ```
//! use cymatic_audio::{Format, Length, RenderOptions, Renderer, Sound, render_to_file};
//!
//! struct Tone(f32);
//!
//! impl Renderer for Tone {
//!     fn format(&self) -> Format {
//!         Format { rate: 48_000, inputs: 0, outputs: 1, latency: 0 }
//!     }
//!
//!     fn render(&mut self, _input: &[f32], output: &mut [f32]) {
//!         output.fill_with(|| {
//!             self.0 = (self.0 + 440.0 / 48_000.0).fract();
//!             0.5 * (std::f32::consts::TAU * self.0).sin()
//!         });
//!     }
//! }
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! let path = folder.join("tone.flac");
//! render_to_file(Tone(0.0), RenderOptions::new(Length::Seconds(0.5)), &path, |_| true)?;
//! assert_eq!(Sound::load(&path)?.frames(), 24_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Live sound is the default feature `devices`. With `default-features = false` the crate builds
//! and runs without ALSA, JACK or any other library of the system's.

// The signal chain and the files have parts that only live sound uses.
#![cfg_attr(not(feature = "devices"), allow(dead_code))]

mod error;
mod file;
mod offline;
mod plot;
mod renderer;
mod signal;
#[cfg(feature = "devices")]
mod stream;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use error::Error;
pub use file::{Bits, Sound, SoundReader, check_output, is_pipe};
pub use offline::{
    Length, RenderOptions, Summary, render, render_to_file, render_with_stems, stem_paths,
};
pub use plot::{Picture, plot};
pub use renderer::{Format, Renderer};
pub use signal::{CEILING, Processor};
#[cfg(feature = "devices")]
pub use stream::Load;
#[cfg(feature = "devices")]
pub use stream::{
    Connected, DeviceInfo, HostInfo, Input, Meter, Notice, Reading, Recording, Stream,
    StreamOptions, Tape, claim_process, hosts,
};

/// The rates, in samples a second, that sound is rendered at.
pub const RATES: std::ops::RangeInclusive<u32> = 8_000..=384_000;

/// An amplitude in dB below full scale.
pub fn decibels(amplitude: f32) -> f32 {
    20.0 * amplitude.log10()
}

/// Locks what stays usable after a panic elsewhere.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
