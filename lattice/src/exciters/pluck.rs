//! A pluck: for M frames the force at frame n is force × (n + 1) / M, and then it lets go.

use crate::network::{Controls, Knob};

pub(crate) struct Pluck {
    /// Force and duration; the player's hand has none.
    knobs: Option<[Knob; 2]>,
    pub(super) rise: Rise,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Rise {
    force: f32,
    frames: u32,
    done: u32,
}

impl Pluck {
    pub(crate) fn new(knobs: Option<[Knob; 2]>) -> Self {
        Self {
            knobs,
            rise: Rise::default(),
        }
    }

    pub(crate) fn fire(&mut self, controls: &Controls, rate: f64, strength: f64) {
        if let Some([force, duration]) = self
            .knobs
            .map(|knobs| knobs.map(|knob| controls.target(knob)))
        {
            self.start(force * strength, ((duration * rate).round() as u32).max(1));
        }
    }

    pub(crate) fn start(&mut self, force: f64, frames: u32) {
        self.rise = Rise {
            force: force as f32,
            frames,
            done: 0,
        };
    }

    pub(crate) fn is_pulling(&self) -> bool {
        self.rise.done < self.rise.frames
    }

    pub(super) fn fill(&mut self, forces: &mut [f32]) -> bool {
        if !self.is_pulling() {
            return false;
        }
        let Rise {
            force: peak,
            frames,
            done,
        } = self.rise;
        for (force, frame) in forces.iter_mut().zip(done + 1..) {
            *force = if frame <= frames {
                peak * frame as f32 / frames as f32
            } else {
                0.0
            };
        }
        self.rise.done += forces.len() as u32;
        true
    }
}
