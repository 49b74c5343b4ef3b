//! The force with which every voice drives a shared body through one join.

use crate::exciters::{Drive, Pusher, Setting, Signals};

pub(super) struct Feed {
    /// Carries the sum of the voices' displacements at the join.
    bus: usize,
    tension: f32,
}

impl Feed {
    pub(super) fn new(bus: usize) -> Self {
        Self { bus, tension: 0.0 }
    }
}

impl Pusher for Feed {
    fn update(&mut self, setting: &Setting) {
        self.tension = setting.values[0] as f32;
    }
}

impl Drive for Feed {
    fn fill(&mut self, forces: &mut [f32], signals: &Signals) -> bool {
        let stretches = forces.iter_mut().zip(&signals.buses[self.bus]);
        stretches.for_each(|(force, stretch)| *force = self.tension * stretch);
        true
    }
}
