//! A barrier that pushes back only while it is pressed.
//!
//! Its force over a step is the change in the energy that it stores, divided by the change in
//! depth. So it returns exactly what it took (Bilbao, Torin and Chatziioannou, 2015).

use super::{Motion, Setting};
use crate::network::Knob;

/// The push of something whose force is `hardness × depth^exponent`, where `power` gives
/// depth^(exponent - 1). `before` is the depth a step ago, and `free` the next one with no push.
#[inline(always)]
pub(super) fn push(
    hardness: f64,
    exponent: f64,
    power: impl Fn(f64) -> f64,
    [before, free]: [f64; 2],
    compliance: f64,
) -> f64 {
    if before <= 0.0 && free <= 0.0 {
        return 0.0;
    }
    let force = |depth: f64| hardness * power(depth.max(0.0)) * depth.max(0.0);
    let energy = |depth: f64| force(depth) * depth / (exponent + 1.0);
    let (stored, mut depth) = (energy(before), free);
    // The equation is convex in the depth, so Newton's method closes in from above.
    for _ in 0..60 {
        let change = depth - before;
        let (mean, slope) = if change.abs() > 1e-5 * before.abs() {
            let mean = (energy(depth) - stored) / change;
            (mean, (force(depth) - mean) / change)
        } else {
            (
                force(before + change / 2.0),
                hardness * exponent * power(before.max(0.0)) / 2.0,
            )
        };
        let correction = (depth - free + compliance * mean) / (1.0 + compliance * slope);
        depth -= correction;
        if correction.abs() <= 1e-9 * (depth.abs() + before.abs()) {
            break;
        }
    }
    (free - depth) / compliance
}

pub(crate) struct Barrier {
    /// Gap and hardness.
    knobs: [Knob; 2],
    gap: f64,
    hardness: f64,
}

impl Barrier {
    pub(crate) fn new(knobs: [Knob; 2]) -> Self {
        Self {
            knobs,
            gap: 0.0,
            hardness: 0.0,
        }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        // A higher voice swings less, so its barrier comes closer.
        let [gap, hardness] = self.knobs.map(|knob| setting.controls[knob]);
        (self.gap, self.hardness) = (gap / setting.ratio, hardness * setting.ratio);
    }

    #[inline(always)]
    pub(super) fn force(&self, motion: &Motion) -> f64 {
        let depth = -motion.position - self.gap;
        push(
            self.hardness,
            1.0,
            |_| 1.0,
            [depth + motion.before, depth - motion.after],
            motion.compliance,
        )
    }
}
