//! Builds a voice's surface and resonator.

use std::collections::HashMap;
use std::sync::Arc;

use cymatic_contact::{Gains, Profile, Resonator, Surface, Timbre};

use super::Folder;
use super::face::Face;
use super::outline::{Outline, Solved};
use crate::clock::RATE;
use crate::scene::Substance;
use crate::{Error, Material, Setting, Shape};

/// Metres that a joint slips at a time, under a load of 1 N.
pub(super) const JOINT_STRETCH: f32 = 2e-3;

/// All that a voice's parts depend on.
#[derive(PartialEq)]
pub(super) struct Makeup {
    /// That of its surface. A joint has none, and sticks and slips.
    pub(super) material: Option<Arc<Material>>,
    pub(super) ring: Ring,
    pub(super) mass: f32,
    /// Whether links drive it.
    pub(super) is_linked: bool,
}

/// What a voice rings as. Each that rings has a material, and the metres that it is across.
#[derive(PartialEq)]
pub(super) enum Ring {
    Not,
    Material(Arc<Material>, f32),
    /// With the semitones by which it may rise, and its name.
    Instrument(Arc<Material>, f32, u8, String),
    Shape(Arc<Material>, f32, Shape),
}

pub(super) struct Parts {
    pub(super) surface: Surface,
    pub(super) resonator: Resonator,
    pub(super) face: Face,
}

/// Keeps what is slow to read or to work out.
pub(super) struct Workshop {
    pub(super) folder: Folder,
    solved: Solved,
}

impl Workshop {
    pub(super) fn new(folder: Folder) -> Self {
        Self {
            folder,
            solved: Solved::default(),
        }
    }

    /// What cannot be had is added to `faults` and left out, and the material rings in its place.
    /// `refusals` are the instruments that may not be used.
    pub(super) fn build(
        &mut self,
        makeup: &Makeup,
        refusals: &HashMap<String, Error>,
        faults: &mut Vec<String>,
    ) -> Parts {
        let surface = match &makeup.material {
            Some(material) => self.surface(material, faults),
            None => joint_surface(),
        };
        let built = self
            .resonator(&makeup.ring, refusals)
            .map_err(|cause| faults.push(cause));
        let (mut resonator, face) = built.ok().flatten().unwrap_or_else(|| {
            let timbre = match &makeup.ring {
                Ring::Not => Timbre::default(),
                Ring::Material(material, size)
                | Ring::Instrument(material, size, ..)
                | Ring::Shape(material, size, _) => Substance::of(material).timbre(*size),
            };
            (
                Resonator::new(&timbre, RATE).expect("a checked material is in range"),
                Face::default(),
            )
        });
        if makeup.is_linked
            && let Err(error) = resonator.prepare_for_links()
        {
            faults.push(error.to_string());
        }
        Parts {
            surface,
            resonator,
            face,
        }
    }

    fn surface(&mut self, material: &Material, faults: &mut Vec<String>) -> Surface {
        let mut clips = HashMap::new();
        for name in material.files() {
            match self.folder.clip(name) {
                Ok(clip) => drop(clips.insert(name.as_str(), clip)),
                Err(error) => faults.push(format!("material `{}`: {error}", material.name)),
            }
        }
        Substance::of(material).surface(|name| clips.get(name).cloned())
    }

    /// Its resonator, if that is anything but its material's.
    fn resonator(
        &mut self,
        ring: &Ring,
        refusals: &HashMap<String, Error>,
    ) -> Result<Option<(Resonator, Face)>, String> {
        match ring {
            Ring::Not | Ring::Material(..) => Ok(None),
            Ring::Instrument(.., headroom, name) => match refusals.get(name) {
                Some(cause) => Err(cause.to_string()),
                None => self
                    .folder
                    .resonator(name, *headroom)
                    .map(Some)
                    .map_err(|it| it.to_string()),
            },
            Ring::Shape(material, size, shape) => {
                let substance = Substance::of(material);
                let outline = Outline::of(shape, substance.get(Setting::SoundSpeed));
                let built = self.solved.modes(&outline).and_then(|modes| {
                    Resonator::new(&substance.timbre(*size).shaped(&modes, outline.pitch), RATE)
                });
                let resonator = built.map_err(|error| format!("its shape cannot ring: {error}"))?;
                Ok(Some((resonator, Face::Along(outline.axes))))
            }
        }
    }
}

/// A pin or a runner, which drives what it holds and does not damp it.
fn joint_surface() -> Surface {
    let mut surface = Surface::default();
    surface.profile = Profile::StickSlip {
        stretch: JOINT_STRETCH,
        jitter: 0.08,
    };
    (surface.rolling_cutoff, surface.sliding_cutoff) = (4000.0, 6000.0);
    (surface.hardness, surface.roughness, surface.damping) = (1e8, 250.0, 0.0);
    surface.gains = Gains {
        own: 0.0,
        other: 1.0,
        direct: 8.0,
    };
    surface
}
