//! Keeps a pitch that is shaken to and fro from pumping a body up.
//!
//! Tension moves in a step at each tick, and steps that keep time with a mode feed it, as a child
//! does a swing. The swing can grow at about the rate at which the logarithm of the pitch moves. So
//! a body is made to lose at least that much. A bend in one direction, and any vibrato that the
//! body's own damping outweighs, are left alone.

use super::Network;
use crate::plan::Plan;
use crate::tick::TICK;

/// The time constant, in seconds, over which the pitch's movement is averaged.
pub(super) const MEMORY: f64 = 0.5;
/// A mode near the top of the spectrum gains this much more than a low one.
const MARGIN: f64 = 1.25;

#[derive(Clone, Copy, Default)]
pub(super) struct Wobble {
    /// Hz at the last tick, or 0.
    pitch: f64,
    /// How far its logarithm has lately moved in a tick: up, and down.
    rise: f64,
    fall: f64,
}

impl Wobble {
    /// The nepers that the body might gain in this tick.
    fn follow(&mut self, pitch: f64, pace: f64) -> f64 {
        let was = std::mem::replace(&mut self.pitch, pitch);
        let has_moved = was != pitch && was * pitch > 0.0;
        let step = if has_moved { (pitch / was).ln() } else { 0.0 };
        self.rise += (step.max(0.0) - self.rise) * pace;
        self.fall += ((-step).max(0.0) - self.fall) * pace;
        MARGIN * 2.0 * self.rise.min(self.fall)
    }
}

impl Network {
    /// Bodies that are joined lose alike. Shrinking one alone would stretch the join between them.
    pub(super) fn damp_wobble(&mut self, plan: &Plan) {
        self.groups.iter_mut().for_each(|group| group.surplus = 0.0);
        for (state, body) in self.bodies.iter_mut().zip(&plan.bodies) {
            let lost = state.material.drag / (2.0 * state.material.mass) * TICK as f64 / plan.rate;
            let surplus = &mut self.groups[body.group].surplus;
            *surplus = surplus.max(state.wobble.follow(state.pitch, self.wobble_pace) - lost);
        }
        for (grid, body) in self.grids.iter_mut().zip(&plan.bodies) {
            let surplus = self.groups[body.group].surplus;
            if surplus > 1e-7 {
                grid.scale([(-surplus).exp() as f32; 2]);
            }
        }
    }
}
