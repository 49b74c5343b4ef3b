//! Exact bounces for a ball on something fixed.
//!
//! The solver stops a ball at the surface and sends it back at the end of the step, with the speed
//! that it had at the start. That is up to a step late and a little slow, and the errors add up to
//! a rhythm that is audibly wrong. So the ball is put where its parabola says it should be.

use rapier3d::prelude::{PhysicsWorld, Vector};

use super::{Body, SUBSTEPS, Touch};
use crate::{Object, Shape};

/// Corrects the ball, and the time of its hit, if this touch is such a bounce.
pub(super) fn finish(
    touch: &mut Touch,
    objects: &[Object],
    bodies: &[Body],
    physics: &mut PhysicsWorld,
) {
    let [first, second] = touch.objects;
    let (ball, up) = match (objects[first].fixed, objects[second].fixed) {
        (true, false) => (second, touch.normal),
        (false, true) => (first, -touch.normal),
        _ => return,
    };
    let body = &bodies[ball];
    let is_ball = matches!(objects[ball].shape, Shape::Sphere { .. });
    if !(is_ball && touch.is_hit() && touch.gap >= 0.0 && body.touches == 1) {
        return;
    }
    let seconds = physics.integration_parameters.dt;
    let gravity = -physics.gravity.dot(up);
    // The engine's velocities are those of half a substep ago.
    let lag = gravity * seconds / (2 * SUBSTEPS) as f32;
    let closing = touch.speeds.normal + lag;
    let arrival = (closing * closing + 2.0 * gravity * touch.gap)
        .max(0.0)
        .sqrt();
    let delay = 2.0 * touch.gap / (closing + arrival);
    let (rebound, rest) = (touch.bounce * arrival, seconds - delay);

    let rigid = &mut physics.bodies[body.handle];
    let rising = rigid.linvel().dot(up);
    // A slow ball is coming to rest, and one that the solver did not send back is rolling.
    if rebound < 2.0 * gravity.abs() * seconds || rising < 0.5 * rebound || delay > 2.0 * seconds {
        return;
    }
    let height = rest * (rebound - gravity * rest / 2.0);
    let risen = (rigid.translation() - Vector::from(body.motion.centre)).dot(up);
    rigid.set_translation(
        rigid.translation() + up * (height - touch.gap - risen),
        true,
    );
    rigid.set_linvel(
        rigid.linvel() + up * (rebound - gravity * rest + lag - rising),
        true,
    );
    touch.delay = delay;
}
