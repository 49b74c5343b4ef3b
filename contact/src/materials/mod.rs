//! Surfaces and timbres that belong together.

mod library;
mod shapes;

use crate::{Error, Surface, Timbre};

/// Metres across, of the object that a built-in material describes.
const SIZE: f32 = 0.2;

/// What a body is made of.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// How it feels.
    pub surface: Surface,
    /// How it rings.
    pub timbre: Timbre,
}

impl Material {
    /// The built-in materials.
    pub const NAMES: &[&str] = library::NAMES;

    /// A material from its parts.
    pub fn new(surface: Surface, timbre: Timbre) -> Self {
        Self { surface, timbre }
    }

    /// A built-in material, in any letter case, as an object 0.2 m across.
    pub fn named(name: &str) -> Result<Self, Error> {
        library::find(&name.trim().to_lowercase())
            .ok_or_else(|| Error::UnknownMaterial(name.into()))
    }

    /// Turns an object 0.2 m across into one of this size: larger is lower, and rings longer.
    ///
    /// Pitch goes as size^-0.7, where a scale model would give size^-1, since large things are
    /// built thicker and small ones should stay audible. The shift stops at three octaves.
    /// A band fades as it sinks under 50 Hz, where it would only be rumble.
    #[must_use]
    pub fn sized(mut self, metres: f32) -> Self {
        let pitch = crate::error::tame((SIZE / metres).powf(0.7), 0.125, 8.0);
        let damping = pitch.sqrt();
        for mode in &mut self.timbre.table.modes {
            mode.frequency *= pitch;
            mode.damping *= damping;
        }
        // Dense modes fill the top of the spectrum at any size, so the bands move less.
        for band in &mut self.timbre.bands {
            let before = audibility(band.frequency);
            band.frequency *= pitch.sqrt();
            band.amplitude *= (audibility(band.frequency) / before).min(1.0);
            band.damping *= damping;
        }
        self
    }
}

/// The share of its amplitude that a band keeps at this many Hz.
fn audibility(hz: f32) -> f32 {
    (hz / 50.0).min(1.0).powi(4)
}
