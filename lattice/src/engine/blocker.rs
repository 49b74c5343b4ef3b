//! Takes the DC out of a mic's reading.

use std::f64::consts::{SQRT_2, TAU};

use super::prepared::Prepared;

/// Removes DC: one or two second-order Butterworth high-passes.
#[derive(Clone)]
pub(super) struct Blocker {
    gain: f64,
    feedback: [f64; 2],
    /// For each section, its last two inputs and outputs.
    memory: [[f64; 4]; 2],
    sections: usize,
}

impl Blocker {
    /// A floating body swings slowly and far, so its mics are cut more steeply and closer to its pitch.
    pub(super) fn new(prepared: &Prepared, bus: usize) -> Self {
        let Prepared {
            instrument,
            plan,
            controls,
            ..
        } = prepared;
        let body = plan.mic_bodies.get(bus).map(|&body| &plan.bodies[body]);
        let floats = body.filter(|body| body.floating.contains(&true));
        let hz = floats
            .map_or(0.0, |body| 0.25 * body.values(controls).ideal_pitch())
            .clamp(
                8.0,
                if instrument.keyboard.is_some() {
                    20.0
                } else {
                    40.0
                },
            );
        let k = (TAU / 2.0 * hz / plan.rate).tan();
        let gain = 1.0 / (1.0 + SQRT_2 * k + k * k);
        let feedback = [
            2.0 * (1.0 - k * k) * gain,
            -(1.0 - SQRT_2 * k + k * k) * gain,
        ];
        Self {
            gain,
            feedback,
            memory: [[0.0; 4]; 2],
            sections: 1 + usize::from(floats.is_some()),
        }
    }

    /// Carries on from the same mic before an edit.
    pub(super) fn adopt(&mut self, old: &Self) {
        self.memory = old.memory;
    }

    /// At the start of a tick, ends a tail that is far too small to hear.
    pub(super) fn settle(&mut self) {
        if self
            .memory
            .as_flattened()
            .iter()
            .all(|value| value.abs() < 1e-20)
        {
            self.memory = Default::default();
        }
    }

    /// Returns false if there is only silence, which costs next to nothing.
    pub(super) fn filter(&mut self, signal: &mut [f32]) -> bool {
        if self.memory == [[0.0; 4]; 2]
            && signal
                .iter()
                .fold(true, |is_silent, &it| is_silent & (it == 0.0))
        {
            return false;
        }
        for memory in &mut self.memory[..self.sections] {
            let [mut x1, mut x2, mut y1, mut y2] = *memory;
            for sample in signal.iter_mut() {
                let x = f64::from(*sample);
                let y =
                    self.gain * (x - 2.0 * x1 + x2) + self.feedback[1] * y2 + self.feedback[0] * y1;
                (x2, x1, y2, y1, *sample) = (x1, x, y1, y, y as f32);
            }
            *memory = [x1, x2, y1, y2];
        }
        true
    }
}
