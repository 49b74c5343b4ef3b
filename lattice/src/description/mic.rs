//! What listens to an instrument.

use super::Point;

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
        }
    }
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
