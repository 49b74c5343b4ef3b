//! Whether a body lands squarely, so that it should bounce straight back without turning.
//!
//! This is judged from the shapes, since the solver may catch a flat face by any one corner.

use rapier3d::prelude::{Collider, PhysicsWorld, Pose, Ray, Vector};

use super::{Body, hollow};

/// The share of its speed with which a square landing may graze or turn.
const ASKEW: f32 = 0.02;
/// Radians within which a face is level, and metres within which points land together.
const LEVEL: f32 = 0.002;
const TOGETHER: f32 = 1e-4;

/// How a body came at a surface, at the start of a step.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    /// The surface's normal.
    pub(super) up: Vector,
    /// Metres, and m/s.
    pub(super) gap: f32,
    pub(super) closing: f32,
}

/// A body's colliders, each with its frame at the start of the step.
fn colliders<'a>(
    body: &'a Body,
    physics: &'a PhysicsWorld,
) -> impl Iterator<Item = (&'a Collider, Pose)> {
    let all = physics.bodies[body.handle]
        .colliders()
        .iter()
        .map(|&it| &physics.colliders[it]);
    all.map(|it| {
        (
            it,
            it.position_wrt_parent()
                .map_or(body.frame, |offset| body.frame * offset),
        )
    })
}

/// Its landing, if it comes straight down with its centre of mass over the points that land first.
pub(super) fn square(mover: &Body, base: &Body, physics: &PhysicsWorld) -> Option<Landing> {
    let centre = Vector::from(mover.motion.centre);
    let (down, closing) =
        (mover.velocity_at(centre) - base.velocity_at(centre)).normalize_and_length();
    let tumbling = Vector::from(mover.motion.spin)
        .reject_from_normalized(down)
        .length();
    if tumbling * mover.radius() >= ASKEW * closing {
        return None;
    }
    let ray = Ray::new(centre, down);
    let hits = colliders(base, physics).filter_map(|(it, frame)| {
        it.shape()
            .cast_ray_and_get_normal(&frame, &ray, f32::MAX, true)
    });
    let hit = hits
        .filter(|hit| hit.time_of_impact > 0.0)
        .min_by(|a, b| a.time_of_impact.total_cmp(&b.time_of_impact))?;
    let up = hit.normal * -hit.normal.dot(down).signum();
    if up.cross(down).length() > ASKEW {
        return None;
    }

    let arms = Vec::from_iter(
        undersides(mover, up, physics)
            .into_iter()
            .map(|point| point - centre),
    );
    let depth = arms.iter().map(|arm| -arm.dot(up)).fold(0.0, f32::max);
    let first = arms.iter().filter(|arm| -arm.dot(up) > depth - TOGETHER);
    let first = Vec::from_iter(first.map(|arm| arm.reject_from_normalized(up)));
    let is_balanced = distance_from_hull(&first) < ASKEW * mover.extent().min_element() / 2.0;
    let along = -down.dot(up);
    is_balanced.then_some(Landing {
        up,
        gap: hit.time_of_impact * along - depth,
        closing: closing * along,
    })
}

/// Points of a body, among which are the corners of whatever is lowest.
fn undersides(body: &Body, up: Vector, physics: &PhysicsWorld) -> Vec<Vector> {
    let (a, b) = up.any_orthonormal_pair();
    let leans = [a + 0.4 * b, b - 0.4 * a, -a - 0.4 * b, 0.4 * a - b];
    let mut points = Vec::new();
    for (collider, frame) in colliders(body, physics) {
        if let Some(mesh) = collider.shape().as_trimesh() {
            points.extend(mesh.vertices().iter().map(|&vertex| frame * vertex));
        } else if let Some(convex) = collider.shape().as_support_map()
            && collider.active_hooks() != hollow::HOOKS
        {
            points.extend(leans.map(|lean| convex.support_point(&frame, LEVEL * lean - up)));
        }
    }
    points
}

/// From the origin to the convex hull of some points, by Gilbert's search.
fn distance_from_hull(points: &[Vector]) -> f32 {
    let mut closest = points.iter().sum::<Vector>() / points.len() as f32;
    for _ in 0..16 {
        let opposite = points
            .iter()
            .min_by(|a, b| a.dot(closest).total_cmp(&b.dot(closest)));
        let towards = opposite.map_or(Vector::ZERO, |&point| point - closest);
        closest +=
            towards * (-closest.dot(towards) / towards.length_squared().max(1e-18)).clamp(0.0, 1.0);
    }
    closest.length()
}
