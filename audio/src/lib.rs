//! Sound in and out: devices, sound files, resampling, limiter and recorder.
//!
//! Anything that makes sound in blocks is a [`Renderer`]. [`render_to_file`] writes one to a WAV
//! file and [`Stream`] plays one live. Both pass it through the same resampler and limiter, so
//! they give the same samples. All sound is interleaved `f32`, with full scale at ±1.

// The signal chain has parts that only live sound uses.
#![cfg_attr(not(feature = "devices"), allow(dead_code))]

mod error;
mod file;
mod offline;
mod plot;
mod renderer;
mod signal;
#[cfg(feature = "devices")]
mod stream;

pub use error::Error;
pub use file::{Sound, SoundReader};
pub use offline::{Length, RenderOptions, Summary, render, render_to_file};
pub use plot::{Picture, plot};
pub use renderer::{Format, Renderer};
pub use signal::CEILING;
#[cfg(feature = "devices")]
pub use stream::{
    Connected, DeviceInfo, HostInfo, Input, Meter, Notice, Reading, Recording, Stream,
    StreamOptions, hosts,
};

/// The rates, in samples a second, that sound is rendered at.
pub const RATES: std::ops::RangeInclusive<u32> = 8_000..=384_000;

/// An amplitude in dB below full scale.
pub fn decibels(amplitude: f32) -> f32 {
    20.0 * amplitude.log10()
}
