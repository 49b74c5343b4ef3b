//! The ways in which a scene is heard. Channels count from 1.

use serde::{Deserialize, Serialize};

/// Hears every object through the air. Beyond a metre, level falls as 1 / distance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Listener {
    /// Where it is.
    pub position: [f32; 3],
    /// The point that it faces. Default: the origin.
    pub facing: [f32; 3],
    /// One channel, or left and right. Default 1 and 2.
    pub channels: Vec<u8>,
    /// dB.
    pub gain: f32,
}

impl Default for Listener {
    fn default() -> Self {
        Self {
            position: [0.0, 0.4, 0.8],
            facing: [0.0; 3],
            channels: vec![1, 2],
            gain: 0.0,
        }
    }
}

/// A contact mic: it hears one object, and hears best what touches that object near it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Mic {
    /// The object that it is stuck to.
    pub object: String,
    /// Where, in the object's own frame.
    pub at: [f32; 3],
    /// Metres away at which a touch is heard at half its level. Default 0.15.
    pub reach: f32,
    /// The channels that it feeds. Default 1.
    pub channels: Vec<u8>,
    /// Its share in each of those channels. Empty means 1 in each.
    pub weights: Vec<f32>,
    /// dB.
    pub gain: f32,
}

impl Default for Mic {
    fn default() -> Self {
        Self {
            object: String::new(),
            at: [0.0; 3],
            reach: 0.15,
            channels: vec![1],
            weights: Vec::new(),
            gain: 0.0,
        }
    }
}
