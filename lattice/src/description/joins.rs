//! Parts that tie cells together or get in their way.

use super::Point;
use super::numbers::{Field, field, numbers};
use crate::declaration::{CONTACT_HARDNESS, GAP, PRESS, STIFFEN, TENSION};

/// A spring between any two points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Join {
    /// May be empty; only a named join can be moved while playing.
    pub name: String,
    /// One end.
    pub from: Point,
    /// The other end.
    pub to: Point,
    /// N/m.
    pub tension: f64,
    /// 1/m. Tension is multiplied by 1 + (stiffen × stretch)², which spreads a loud sound into
    /// higher modes, as in a gong. Default 0.
    pub stiffen: f64,
    /// `to` is driven by `from`, which feels nothing and so stays in tune, as a bar over its tube.
    pub one_way: bool,
}

impl Join {
    /// A plain spring with no name.
    pub fn new(from: Point, to: Point, tension: f64) -> Self {
        Self {
            name: String::new(),
            from,
            to,
            tension,
            stiffen: 0.0,
            one_way: false,
        }
    }
}

/// A barrier that pushes only while it is touched: a fret, a snare or a rattle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// May be empty; only a named contact can be changed while playing.
    pub name: String,
    /// The point that meets the barrier on its way down.
    pub from: Point,
    /// The point that carries the barrier; with none, the barrier is fixed.
    pub to: Option<Point>,
    /// Metres between them at rest. Default 0.
    pub gap: f64,
    /// N/m while they touch. Default 1e5.
    pub hardness: f64,
}

impl Contact {
    /// A fixed barrier with no name, just touching a point.
    pub fn new(from: Point) -> Self {
        Self {
            name: String::new(),
            from,
            to: None,
            gap: 0.0,
            hardness: 1e5,
        }
    }
}

/// A finger that can slide along a body.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finger {
    /// Unique in the instrument.
    pub name: String,
    /// Where it rests.
    pub point: Point,
    /// 0 is lifted, a light touch damps or picks out a harmonic, and 1 (the default) stops the string.
    pub press: f64,
}

impl Finger {
    /// A finger that stops the body at a point.
    pub fn new(name: &str, point: Point) -> Self {
        Self {
            name: name.into(),
            point,
            press: 1.0,
        }
    }
}

numbers! { Join: field!(TENSION, tension), field!(STIFFEN, stiffen = 0.0) }
numbers! { Contact: field!(GAP, gap), field!(CONTACT_HARDNESS, hardness) }
numbers! { Finger: field!(PRESS, press) }
