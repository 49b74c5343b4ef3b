//! Tells motion from the solver's own unrest, so that whatever is still is silent.
//!
//! The velocities at a loaded contact are never quite zero. So a contact is heard only once its
//! bodies have really got somewhere, and a hit only if they were apart or are moving.

use std::collections::BTreeMap;

use rapier3d::prelude::{PhysicsWorld, Vector};

use super::{Body, Touch, smooth};
use crate::Object;

/// Metres that two surfaces must shift to be heard, within about this many seconds.
const PLAY: f32 = 3e-4;
const MEMORY: f32 = 0.1;
/// Metres under which two surfaces have not parted.
const SEATED: f32 = 2e-5;
/// m/s of closing that is a hit even so: if they bore no load in the last step, and if they did.
const SLAM: [f32; 2] = [0.15, 0.5];
/// Seconds over which the load on a smooth mesh is evened out.
const EVENING: f32 = 0.04;

/// What is remembered of a lasting contact.
#[derive(Clone, Copy, Default)]
struct Seat {
    /// Metres that it has lately slid, and rolled or twisted.
    shifts: [Vector; 2],
    load: f32,
}

/// By the objects of each of the last step's touches, and its feature.
#[derive(Default)]
pub(super) struct Seats(BTreeMap<([usize; 2], u32), Seat>);

impl Seats {
    /// Stills the touches that have gone nowhere. The bodies' frames are those before the step.
    pub(super) fn hush(
        &mut self,
        touches: &mut [Touch],
        objects: &[Object],
        bodies: &[Body],
        physics: &PhysicsWorld,
    ) {
        let (last, seconds) = (
            std::mem::take(&mut self.0),
            physics.integration_parameters.dt,
        );
        for touch in touches {
            let (key, pair) = (
                (touch.objects, touch.feature),
                touch.objects.map(|it| &bodies[it]),
            );
            if pair.iter().all(|body| body.asleep) {
                touch.speeds = Default::default();
                continue;
            }
            let [a, b] = pair.map(|body| {
                let now = physics.bodies[body.handle].position();
                let turn = now.rotation * body.frame.rotation.inverse();
                let point = now * body.frame.inverse_transform_point(touch.point);
                [point, 2.0 * turn.xyz() * turn.w.signum()]
            });
            let radius = pair[0].radius().min(pair[1].radius());
            let steps = [
                (b[0] - a[0]).reject_from_normalized(touch.normal),
                (b[1] - a[1]) * radius,
            ];
            let known = last.get(&key);
            let mut seat = known.copied().unwrap_or(Seat {
                load: touch.impulse,
                ..Seat::default()
            });
            for (shift, step) in seat.shifts.iter_mut().zip(steps) {
                *shift = (*shift * (1.0 - seconds / MEMORY) + step).clamp_length_max(2.0 * PLAY);
            }
            let is_still = seat.shifts.iter().all(|shift| shift.length() < PLAY);
            let is_seated =
                touch.gap < SEATED && touch.speeds.normal < SLAM[usize::from(known.is_some())];
            let is_smooth = touch.objects.iter().any(|&index| objects[index].smooth);
            let passing =
                Vector::from(pair[0].motion.velocity) - Vector::from(pair[1].motion.velocity);
            if (is_still && is_seated) || (is_smooth && smooth::is_grazing(passing, touch.normal)) {
                touch.speeds.normal = 0.0;
            }
            if !touch.is_hit() {
                if is_still {
                    touch.speeds = Default::default();
                }
                seat.load += (touch.impulse - seat.load) * (seconds / EVENING);
                touch.impulse = if is_smooth { seat.load } else { touch.impulse };
            } else if known.is_none() {
                seat.load = 0.0;
            }
            self.0.insert(key, seat);
        }
    }
}
