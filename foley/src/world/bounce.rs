//! Exact bounces, for whatever lands squarely on something that does not give way.
//!
//! The solver stops a body at the surface and sends it back at the end of the step, with the speed
//! that it had at the start. That is up to a step late and a little slow, and the errors add up to
//! a rhythm that is audibly wrong. So the body is put where its parabola says it should be.

use rapier3d::prelude::{PhysicsWorld, Rotation, Vector};

use super::landing::{self, Landing};
use super::{Body, SUBSTEPS, Touch};
use crate::{Object, Shape};

/// Metres by which a face is left clear, or the solver would go on pushing at it.
const CLEAR: f32 = 2e-5;
/// The share of a landing's speed under which a loose base is standing still.
const STILL: f32 = 0.05;
/// How many times heavier a held body must be not to give way.
const HEAVIER: f32 = 10.0;

/// Corrects each body that has just bounced, and the time of its hit.
pub(super) fn finish(
    touches: &mut [Touch],
    objects: &[Object],
    bodies: &[Body],
    physics: &mut PhysicsWorld,
) {
    let mut done = Vec::new();
    for index in 0..touches.len() {
        for side in [0, 1] {
            let touch = touches[index];
            let (mover, base) = (touch.objects[side], touch.objects[1 - side]);
            let is_free =
                !objects[mover].fixed && !bodies[mover].is_held && objects[mover].joint.is_none();
            if !touch.is_hit() || !is_free || done.contains(&mover) {
                continue;
            }
            let up = if side == 0 {
                -touch.normal
            } else {
                touch.normal
            };
            let is_alone = touches
                .iter()
                .filter_map(|it| it.with(mover))
                .all(|(other, normal)| other == base && normal.dot(up) < -0.7);
            let is_backed = || {
                touches
                    .iter()
                    .filter_map(|it| it.with(base))
                    .any(|(other, normal)| other != mover && normal.dot(up) < -0.7)
            };
            let is_heavier = objects[base].mass > HEAVIER * objects[mover].mass;
            let is_still =
                bodies[base].velocity_at(touch.point).length() < STILL * touch.speeds.normal;
            let is_firm = || (is_still && is_backed()) || (is_heavier && bodies[base].is_held);
            if !is_alone || !(objects[base].fixed || is_firm()) {
                continue;
            }
            let pair = [&bodies[mover], &bodies[base]];
            let is_round = matches!(
                objects[mover].shape,
                Shape::Sphere { .. } | Shape::Shell { .. }
            );
            let landing = match is_round {
                true => Some(Landing {
                    up,
                    gap: touch.gap,
                    closing: touch.speeds.normal,
                }),
                false => landing::square(pair[0], pair[1], physics),
            };
            if let Some(delay) = landing.and_then(|it| rebound(&touch, it, pair, is_round, physics))
            {
                done.push(mover);
                let hits = touches.iter_mut().filter(|it| it.with(mover).is_some());
                hits.for_each(|hit| hit.delay = delay);
            }
        }
    }
}

/// Sends the mover on its way, and returns the seconds into the step at which it landed.
fn rebound(
    touch: &Touch,
    landing: Landing,
    [mover, base]: [&Body; 2],
    is_round: bool,
    physics: &mut PhysicsWorld,
) -> Option<f32> {
    let seconds = physics.integration_parameters.dt;
    let Landing { up, gap, .. } = landing;
    let gravity = -physics.gravity.dot(up);
    // The engine's velocities are those of half a substep ago.
    let lag = gravity * seconds / (2 * SUBSTEPS) as f32;
    let closing = landing.closing + lag;
    let arrival = (closing * closing + 2.0 * gravity * gap).max(0.0).sqrt();
    let delay = 2.0 * gap / (closing + arrival);
    let (rebound, rest) = (touch.bounce * arrival, seconds - delay);

    let carried = base.velocity_at(touch.point).dot(up);
    let rigid = &mut physics.bodies[mover.handle];
    let rising = rigid.linvel().dot(up) - carried;
    // A slow body is coming to rest, and a ball that the solver did not send back is rolling.
    let is_rolling = is_round && rising < 0.5 * rebound;
    let is_now = (gap >= 0.0 || (!is_round && delay > -seconds)) && delay <= 2.0 * seconds;
    if rebound < 2.0 * gravity.abs() * seconds || is_rolling || !is_now {
        return None;
    }
    let mut height = rest * (rebound - gravity * rest / 2.0) + carried * seconds;
    if !is_round {
        height = height.max(CLEAR);
        // The solver takes a face's corners in turn, which would set it tumbling.
        let twist = rigid.angvel().project_onto_normalized(up)
            * f32::from(Vector::from(mover.motion.spin).length() > 0.1);
        let sideways = Vector::from(mover.motion.velocity).reject_from_normalized(up);
        rigid.set_rotation(
            Rotation::from_scaled_axis(twist * seconds) * mover.frame.rotation,
            true,
        );
        rigid.set_translation(mover.frame.translation + sideways * seconds, true);
        rigid.set_angvel(twist, true);
        rigid.set_linvel(sideways + up * (rising + carried), true);
    }
    let risen = (rigid.translation() - mover.frame.translation).dot(up);
    rigid.set_translation(rigid.translation() + up * (height - gap - risen), true);
    rigid.set_linvel(
        rigid.linvel() + up * (rebound - gravity * rest + lag - rising),
        true,
    );
    Some(delay.max(0.0))
}
