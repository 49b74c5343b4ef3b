//! A barrier that pushes back only while it is pressed.
//!
//! Its force over a step is the change in the energy that it stores, divided by the change in
//! depth. So it returns exactly what it took (Bilbao, Torin and Chatziioannou, 2015).

use super::{Law, Motion, Pusher, Setting};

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

/// Its values are its gap and its hardness.
#[derive(Default)]
pub(crate) struct Barrier {
    gap: f64,
    hardness: f64,
}

impl Pusher for Barrier {
    fn update(&mut self, setting: &Setting) {
        // A higher voice swings less, so its barrier comes closer.
        let [gap, hardness, ..] = setting.values;
        (self.gap, self.hardness) = (gap / setting.ratio, hardness * setting.ratio);
    }
}

impl Law for Barrier {
    fn is_active(&self) -> bool {
        true
    }

    fn force(&mut self, motion: &Motion, _: usize) -> f64 {
        let depth = -motion.position - self.gap;
        let depths = [depth + motion.before, depth - motion.after];
        push(self.hardness, 1.0, |_| 1.0, depths, motion.compliance)
    }
}
