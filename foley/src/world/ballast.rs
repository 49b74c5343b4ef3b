//! Keeps light things from being crushed under heavy ones.
//!
//! The engine's contacts are as stiff as the lighter body is heavy, so a crate would sink through a
//! coaster and hit the floor. A body that is pinned under a load hardly moves by its own inertia, so
//! for as long as it is, it is given more of that, and the same weight.

use rapier3d::prelude::PhysicsWorld;

use super::{Body, Touch};
use crate::Object;

/// A body is given ballast once it carries more than its own mass for each so many metres of its
/// thickness, within these bounds.
const THICKNESS: f32 = 0.001;
const BEARABLE: [f32; 2] = [2.0, 8.0];
/// What a step leaves of ballast that is no longer needed, so that a rattle does not shake it off.
const KEPT: f32 = 0.8;

pub(super) fn adjust(
    touches: &[Touch],
    objects: &[Object],
    bodies: &mut [Body],
    physics: &mut PhysicsWorld,
) {
    let up = -physics.gravity.normalize_or_zero();
    // Each lower body with one that rests on it, from the top of the scene down.
    let mut rests = Vec::from_iter(touches.iter().filter_map(|touch| {
        let ([first, second], slope) = (touch.objects, touch.normal.dot(up));
        let (lower, upper) = if slope > 0.0 {
            (first, second)
        } else {
            (second, first)
        };
        (slope.abs() > 0.5 && !objects[upper].fixed).then_some((touch.point.dot(up), lower, upper))
    }));
    rests.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut supports, mut carried) = (vec![0.0; bodies.len()], vec![0.0; bodies.len()]);
    rests.iter().for_each(|&(.., upper)| supports[upper] += 1.0);
    for &(_, lower, upper) in &rests {
        carried[lower] += (objects[upper].mass + carried[upper]) / supports[upper];
    }
    for (index, body) in bodies.iter_mut().enumerate() {
        let (object, is_pinned) = (&objects[index], supports[index] > 0.0);
        let ratio = carried[index] / object.mass;
        let bearable = (body.extent().min_element() / THICKNESS).clamp(BEARABLE[0], BEARABLE[1]);
        let wanted = if is_pinned && ratio > bearable {
            ratio
        } else {
            1.0
        };
        // Small changes are not worth disturbing the engine for.
        if !object.fixed && !(body.ballast * KEPT..=body.ballast / KEPT).contains(&wanted) {
            body.set_ballast(wanted.max(body.ballast * KEPT), physics);
        } else if wanted == 1.0 {
            body.set_ballast(1.0, physics);
        }
    }
}
