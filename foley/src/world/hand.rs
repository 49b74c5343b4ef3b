//! A hand that holds an object on an elastic.
//!
//! The elastic's stiffness follows the object's mass, so that a marble and a crate handle alike.

use std::f32::consts::TAU;

use rapier3d::prelude::{RigidBody, Vector};
use serde::{Deserialize, Serialize};

use super::Body;
use crate::clock::TICK_SECONDS;

/// Radians a second at which an object bobs on the elastic, and the damping ratio of that.
const OMEGA: f32 = TAU * 4.0;
const DAMPING: f32 = 0.7;
/// m/s²: the hardest pull.
const STRONGEST: f32 = 200.0;
/// 1/s: how quickly a hanging object stops swinging, and a gripped one takes up its spin.
const SWING: f32 = 4.0;
const GRIP: f32 = 80.0;

/// Names a hand among all performers'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct HandId {
    pub(crate) player: u8,
    pub(crate) hand: u8,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Hand {
    pub(crate) id: HandId,
    /// The index of what it holds, and the point on that.
    pub(crate) object: usize,
    pub(crate) at: [f32; 3],
    pub(crate) position: [f32; 3],
    /// Where it is going, and the ticks left to get there.
    target: [f32; 3],
    ticks: u32,
    spin: Option<[f32; 3]>,
    /// m/s²: what the elastic pulled with in the last tick.
    pub(crate) pull: [f32; 3],
}

impl Hand {
    pub(super) fn new(id: HandId, object: usize, body: &Body, at: Vector) -> Self {
        let at = at.clamp(body.bounds[0], body.bounds[1]);
        let position = (body.frame * at).into();
        Self {
            id,
            object,
            at: at.into(),
            position,
            target: position,
            ticks: 0,
            spin: None,
            pull: [0.0; 3],
        }
    }

    pub(super) fn is_sane(&self, objects: usize) -> bool {
        let values = [
            self.at,
            self.position,
            self.target,
            self.spin.unwrap_or_default(),
        ];
        self.object < objects && values.as_flattened().iter().all(|value| value.abs() < 1e6)
    }

    pub(super) fn aim(&mut self, target: Vector, seconds: f32) {
        self.target = target.into();
        self.ticks = ((seconds / TICK_SECONDS as f32).round() as u32).max(1);
    }

    pub(super) fn turn(&mut self, spin: [f32; 3]) {
        self.spin = Some(spin);
    }

    /// Moves on by a tick, and pulls.
    pub(super) fn pull(&mut self, body: &mut Body, rigid: &mut RigidBody, seconds: f32) {
        let mut position = Vector::from(self.position);
        if self.ticks > 0 {
            position += (Vector::from(self.target) - position) / self.ticks as f32;
            self.ticks -= 1;
            self.position = position.into();
        }
        let point = body.frame * Vector::from(self.at);
        // A grip carries the torque, so its force acts through the centre of mass.
        let through = if self.spin.is_some() {
            rigid.center_of_mass()
        } else {
            point
        };
        let velocity = rigid.velocity_at_point(through);
        let pull = OMEGA * (OMEGA * (position - point) - 2.0 * DAMPING * velocity);
        let pull = pull.clamp_length_max(STRONGEST);
        // A force, unlike an impulse at the start of the step, is one that friction can hold still.
        let force = pull * (rigid.mass() / body.ballast);
        rigid.add_force_at_point(force, through, true);
        body.is_held = true;
        body.flex.press(
            self.at.into(),
            body.frame.rotation.inverse() * force * seconds,
            false,
        );
        self.pull = pull.into();

        let (spin, rate) = self
            .spin
            .map_or((Vector::ZERO, SWING), |spin| (spin.into(), GRIP));
        rigid.set_angvel(rigid.angvel().lerp(spin, rate * seconds), true);
    }
}
