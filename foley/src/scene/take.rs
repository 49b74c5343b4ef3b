//! Gestures, and recordings of them.

use serde::{Deserialize, Serialize};

/// Something that a hand does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Gesture {
    /// Ties an elastic from the hand to an object, letting go of any other.
    Grab {
        /// The object's name.
        object: String,
        /// The point on it, in its own frame.
        at: [f32; 3],
    },
    /// Moves the hand in a straight line.
    Move {
        /// Where to.
        to: [f32; 3],
        /// Seconds that it takes.
        over: f32,
    },
    /// Grips what the hand holds, so that it no longer swings, and turns it.
    Turn {
        /// Radians a second about each axis; zero holds it still.
        spin: [f32; 3],
    },
    /// Lets go. The object keeps its speed.
    Release,
    /// Sets an object flying.
    Throw {
        /// The object's name.
        object: String,
        /// m/s.
        velocity: [f32; 3],
        /// Radians a second about each axis.
        spin: [f32; 3],
    },
}

impl Gesture {
    /// Flips an object into the air, with this velocity added.
    pub fn toss(object: &str, [x, y, z]: [f32; 3]) -> Self {
        Self::Throw {
            object: object.into(),
            velocity: [x, y + 2.5, z],
            spin: [5.0, 2.0, 3.0],
        }
    }

    /// The object that it names.
    pub(crate) fn object(&self) -> Option<&str> {
        match self {
            Self::Grab { object, .. } | Self::Throw { object, .. } => Some(object),
            _ => None,
        }
    }

    pub(crate) fn object_mut(&mut self) -> Option<&mut String> {
        match self {
            Self::Grab { object, .. } | Self::Throw { object, .. } => Some(object),
            _ => None,
        }
    }
}

/// A gesture in a take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    /// Seconds from the scene's start.
    pub time: f64,
    /// Which hand makes it. Each hand holds one thing.
    pub hand: u8,
    /// What the hand does.
    pub gesture: Gesture,
}

/// A performance. Played on the same scene, it always gives the same samples.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Take {
    /// What it is called.
    pub name: String,
    /// Seconds trimmed from its start. They are still played, unheard, so nothing else changes.
    pub start: f64,
    /// The time at which it stops. With none, it goes on until all is quiet.
    pub end: Option<f64>,
    /// In order of time.
    pub events: Vec<Event>,
}

impl Take {
    /// An untrimmed take.
    pub fn new(name: &str, mut events: Vec<Event>) -> Self {
        events.sort_by(|a, b| a.time.total_cmp(&b.time));
        Self {
            name: name.into(),
            events,
            ..Self::default()
        }
    }

    /// The time at which it stops, or else that of its last gesture.
    pub(crate) fn last_time(&self) -> f64 {
        let last = self.events.last().map_or(0.0, |event| event.time);
        self.end.unwrap_or(last).max(self.start)
    }
}
