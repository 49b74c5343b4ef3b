//! Hinges and sliders.

use rapier3d::math::{Pose, Rotation, Vector};
use serde::{Deserialize, Serialize};

use super::Object;

/// Holds its object to another, as they stand at the start, but for one way of moving.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Joint {
    /// How it lets the object move.
    pub kind: JointKind,
    /// The name of the other object.
    pub to: String,
    /// Where it is, in its object's own frame.
    pub at: [f32; 3],
    /// What a hinge turns about or a slider runs along, in that frame. Default y.
    pub axis: [f32; 3],
    /// Its stops: degrees or metres from where it starts.
    pub limits: Option<[f32; 2]>,
    /// N·m or N with which it resists moving. It takes more to get it started. With none, it
    /// does not creak.
    pub friction: f32,
    /// Times that it sticks and slips in a degree or a millimetre. Default 2; 0 is silent.
    pub creak: f32,
    /// dB, of the creak.
    pub gain: f32,
}

/// The one way in which a [`Joint`] moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum JointKind {
    /// It turns about its axis, anticlockwise as seen from the axis's tip.
    Hinge,
    /// It runs along its axis.
    Slider,
}

impl JointKind {
    /// Each, with its name in files.
    pub const ALL: &[(&str, Self)] = &[("hinge", Self::Hinge), ("slider", Self::Slider)];
}

impl Joint {
    /// A free joint at its object's centre.
    pub fn new(kind: JointKind, to: &str) -> Self {
        Self {
            kind,
            to: to.into(),
            at: [0.0; 3],
            axis: [0.0, 1.0, 0.0],
            limits: None,
            friction: 0.0,
            creak: 2.0,
            gain: 0.0,
        }
    }

    /// The furthest that a stop can be from the start.
    pub fn reach(&self) -> f32 {
        match self.kind {
            JointKind::Hinge => 180.0,
            JointKind::Slider => crate::limits::DISTANCE,
        }
    }

    /// Radians or metres, for one unit of its limits.
    pub(crate) fn unit(&self) -> f32 {
        match self.kind {
            JointKind::Hinge => 1f32.to_radians(),
            JointKind::Slider => 1.0,
        }
    }

    /// Times that it sticks and slips in a radian or a metre.
    pub(crate) fn slips(&self) -> f32 {
        match self.kind {
            JointKind::Hinge => self.creak / self.unit(),
            JointKind::Slider => self.creak * 1e3,
        }
    }

    /// The level of its creak, from 0 to 1, when it carries this object. It is full once the
    /// friction is a fiftieth of the object's weight, taken for a hinge at half its size.
    pub(crate) fn grip(&self, carried: &Object) -> f32 {
        let lever = match self.kind {
            JointKind::Hinge => carried.shape.size() / 2.0,
            JointKind::Slider => 1.0,
        };
        let full = 0.02 * 9.81 * carried.mass * lever;
        (self.friction / full).min(1.0).sqrt()
    }

    /// Its frame in the other object's and in its own object's. It moves about or along x.
    pub(crate) fn frames(&self, [other, own]: [&Object; 2]) -> [Pose; 2] {
        let turn = Rotation::from_rotation_arc(Vector::X, Vector::from(self.axis).normalize());
        let frame = Pose::from_parts(self.at.into(), turn);
        [other.start().inverse() * own.start() * frame, frame]
    }

    /// Radians or metres that it has moved, when those frames are here in the scene.
    pub(crate) fn travel(&self, [other, own]: [Pose; 2]) -> f32 {
        let apart = other.inverse() * own;
        match self.kind {
            JointKind::Hinge => 2.0 * (apart.rotation.x / apart.rotation.w).atan(),
            JointKind::Slider => apart.translation.x,
        }
    }
}

impl Default for Joint {
    fn default() -> Self {
        Self::new(JointKind::Hinge, "")
    }
}
