//! What listens to an instrument.

use super::Point;
use super::numbers::{Field, field, numbers};
use crate::declaration::{GAIN, PAN, declare};

declare! {
    LOW_CUT = "low_cut", "Hz", [0.0, 20_000.0], [20.0, 4000.0], LOG, SMOOTH, "Below this, it falls 12 dB an octave. 0 is off.";
    HIGH_CUT = "high_cut", "Hz", [0.0, 192_000.0], [200.0, 20_000.0], LOG, SMOOTH, "Above this, it falls 12 dB an octave. 0 is off.";
    WIDTH = "width", "m", [1e-3, 100.0], [0.02, 3.0], LOG, SMOOTH, "How wide the body is. A smaller one radiates less bass.";
    DISTANCE = "distance", "m", [1e-3, 1000.0], [0.02, 5.0], LOG, SMOOTH, "Height of the mic above its point. Nearer favours that point.";
    GAP = "gap", "m", [1e-9, 1.0], [1e-5, 0.01], LOG, SMOOTH, "Distance to the magnet. A swing near this barks.";
}

/// A virtual microphone on one point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mic {
    /// Unique in the instrument.
    pub name: String,
    /// Where it listens.
    pub point: Point,
    /// What it measures.
    pub senses: Senses,
    /// Where it is heard. Default: the centre of the stereo pair.
    pub route: Route,
    /// dB, added to the level that a trial run finds. Default 0.
    pub gain: f64,
    /// Hz below which it fades. Default 0, for none.
    pub low_cut: f64,
    /// Hz above which it fades. Default 0, for none.
    pub high_cut: f64,
    /// For a mic in the air: metres across the body. Default 0.4.
    pub width: f64,
    /// For a mic in the air: metres above its point. Default 0.5.
    pub distance: f64,
    /// For a magnet: metres to its pole. Default 0.001.
    pub gap: f64,
}

impl Mic {
    /// A displacement mic in the centre.
    pub fn new(name: &str, point: Point) -> Self {
        Self {
            name: name.into(),
            point,
            senses: Senses::Displacement,
            route: Route::Pan(0.0),
            gain: 0.0,
            low_cut: 0.0,
            high_cut: 0.0,
            width: 0.4,
            distance: 0.5,
            gap: 0.001,
        }
    }

    fn is_in_air(&self) -> bool {
        self.senses == Senses::Air
    }
}

numbers! { Mic:
    field!(GAIN, gain = 0.0),
    field!(PAN, route as Route::Pan, = 0.0),
    field!(LOW_CUT, low_cut = 0.0),
    field!(HIGH_CUT, high_cut = 0.0),
    field!(WIDTH, width, if Self::is_in_air),
    field!(DISTANCE, distance = 0.5, if Self::is_in_air),
    field!(GAP, gap, if |mic: &Mic| mic.senses == Senses::Magnet),
}

/// What a mic measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Senses {
    /// Metres.
    #[default]
    Displacement,
    /// Metres a second, which is brighter.
    Velocity,
    /// The sound that the whole body radiates, or that leaves a bore by its open end.
    Air,
    /// A magnetic pickup, which distorts as the swing nears its gap.
    Magnet,
}

/// Where a mic is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Route {
    /// From -1 to 1 across the stereo pair.
    Pan(f64),
    /// One output channel, counted from 1.
    Channel(usize),
}

impl Route {
    /// The channels that a mic is heard on, from 0, and its share of each. Panning keeps its power.
    pub(crate) fn shares(self) -> [(usize, f64); 2] {
        use std::f64::consts::TAU;
        match self {
            Self::Pan(pan) => [
                (0, ((1.0 - pan) * TAU / 8.0).sin()),
                (1, ((1.0 + pan) * TAU / 8.0).sin()),
            ],
            Self::Channel(channel) => [(channel - 1, 1.0), (channel - 1, 0.0)],
        }
    }
}
