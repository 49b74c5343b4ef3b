//! From motion to sound. The [`Conductor`] watches the world and writes cues; the [`Mixer`] reads
//! them, and may do so on the audio thread.

mod cast;
mod conductor;
mod face;
mod folder;
mod mixer;
mod outline;
mod output;
mod parts;
mod routing;
mod spot;

pub(crate) use conductor::Conductor;
use cymatic_contact::{Gains, Link, Resonator, Retired, Scales, Speeds, Surface};
pub(crate) use folder::Folder;
use mixer::Mixer;
pub(crate) use output::Output;

use crate::limits;

/// The voices of a wide, fixed object, and how many objects have so many.
const SPOTS: usize = 8;
const SPREAD: usize = 24;
/// Each object has a voice, and so has each mic and joint. With mics, each object also has a silent
/// double. The rest is room for removed voices to ring out.
const VOICES: usize = 2 * limits::OBJECTS + limits::MICS + limits::JOINTS + SPOTS * SPREAD + 256;

/// A voice's gain in each output channel.
type Route = [f32; limits::CHANNELS];

/// The cues for one tick. It carries what the mixer is done with back, to be freed.
pub(crate) struct TickCues {
    cues: Vec<Cue>,
    retired: Vec<Retired>,
}

impl TickCues {
    pub(crate) fn new() -> Self {
        Self {
            cues: Vec::new(),
            retired: Vec::with_capacity(64),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.cues.clear();
        self.retired.clear();
    }
}

/// Voices are named by their slots.
enum Cue {
    /// Swaps in a new mixer, so that what follows sounds as it did the first time.
    Restart(Box<Mixer>),
    /// Starts a voice, or gives it other parts while it sounds.
    Voice {
        slot: usize,
        mass: f32,
        parts: Box<Option<(Surface, Resonator)>>,
    },
    Remove {
        slot: usize,
    },
    Route {
        slot: usize,
        route: Route,
        /// The further set of channels that it also goes to.
        stem: Option<usize>,
    },
    Scales {
        slot: usize,
        scales: Scales,
        /// Whether they are its resonator's, and not its surface's alone.
        rings: bool,
    },
    /// Lets a voice ring another's resonator.
    Share {
        slot: usize,
        owner: usize,
    },
    /// Makes or breaks the link from one voice to another.
    Link {
        slots: [usize; 2],
        link: Option<Link>,
    },
    Touch(Touch),
    /// Ends the list of touches for a tick.
    Step,
    /// What the performer holds, and how hard it drags sideways, from -1 to 1.
    Feel {
        slot: usize,
        gain: f32,
        push: f32,
    },
}

#[derive(Clone, Copy, Default)]
struct Touch {
    slots: [usize; 2],
    feature: u32,
    smallness: [f32; 2],
    speeds: Speeds,
    impulse: f32,
    delay: f32,
    at: [[f32; 3]; 2],
    gains: [Option<Gains>; 2],
}

fn amplitude(decibels: f32) -> f32 {
    10f32.powf(decibels / 20.0)
}
