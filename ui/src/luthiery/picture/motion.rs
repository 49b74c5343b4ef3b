//! Heights to draw, from displacements that are far too small to see.

use cymatic_lattice::Mode;

use crate::luthiery::bench::Bench;
use crate::luthiery::layout::Layout;

/// Seconds over which the scale forgets a loud moment.
const MEMORY: f64 = 15.0;
/// Metres that count as rest.
const STILL: f32 = 1e-10;
/// A ring falls 60 dB. This power of its level is drawn, so it can be seen while it can be heard.
const COMPRESSION: f32 = 0.3;

#[derive(Default)]
pub(super) struct Motion {
    /// From -1 to 1, for every cell of every body.
    pub(super) heights: Vec<f32>,
    pub(super) is_moving: bool,
    /// The largest recent displacement of each body.
    loudest: Vec<f32>,
    metres: Vec<f32>,
    time: f64,
}

impl Motion {
    /// Takes the engine's latest displacements.
    pub(super) fn follow(&mut self, bench: &Bench, time: f64) {
        let (bodies, elapsed) = (&bench.layout.bodies, time - self.time);
        let fade = (-elapsed / MEMORY).exp() as f32;
        // A body that barely takes part is not drawn as if it led.
        let least = 0.03 * fade * peak(&self.loudest);
        self.loudest.resize(bodies.len(), 0.0);
        self.heights.clear();
        (self.time, self.is_moving) = (time, false);
        for (body, loudest) in bodies.iter().zip(&mut self.loudest) {
            let is_known = bench.live.displacement(body.id, &mut self.metres)
                && self.metres.len() == body.cells.count();
            let now = if is_known && bench.audition.is_none() {
                peak(&self.metres)
            } else {
                0.0
            };
            *loudest = now.max(*loudest * fade);
            if now > STILL {
                let gain = (now / loudest.max(least)).powf(COMPRESSION) / now;
                self.heights
                    .extend(self.metres.iter().map(|metres| metres * gain));
                self.is_moving = true;
            }
            self.heights.resize(body.first + body.cells.count(), 0.0);
        }
    }

    /// Sways a mode's shape slowly, never so flat that its pattern is lost.
    pub(super) fn show_mode(&mut self, layout: &Layout, mode: &Mode, time: f64) {
        let largest = mode
            .shape
            .iter()
            .map(|body| peak(body))
            .fold(STILL, f32::max);
        let gain = (0.8 + 0.2 * (time * 3.0).sin() as f32) / largest;
        self.heights.clear();
        self.heights
            .extend(mode.shape.iter().flatten().map(|value| value * gain));
        self.heights.resize(layout.cell_count(), 0.0);
        self.is_moving = true;
    }
}

pub(super) fn peak(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |peak, value| peak.max(value.abs()))
}
