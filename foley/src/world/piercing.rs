//! Keeps small, thin things from passing through thin walls.
//!
//! The engine foresees where a body will travel, but not where it will turn. A coin that spins from
//! one hit can be half-way through a wall by the next, and is then pushed out on the wrong side.

use rapier3d::prelude::{Collider, PhysicsWorld, Ray, Vector};

use super::{Body, Touch};
use crate::{Object, Shape};

/// Puts back each solid body whose centre has just passed into another.
pub(super) fn undo(objects: &[Object], bodies: &[Body], physics: &mut PhysicsWorld) {
    let mut returns = Vec::new();
    for pair in physics.contact_pairs() {
        let colliders = [pair.collider1, pair.collider2].map(|it| physics.colliders.get(it));
        if let [Some(a), Some(b)] = colliders {
            returns.extend(crossing(a, b, objects, bodies, physics));
            returns.extend(crossing(b, a, objects, bodies, physics));
        }
    }
    for (index, centre, change) in returns {
        let rigid = &mut physics.bodies[bodies[index].handle];
        rigid.set_translation(rigid.translation() + centre - rigid.center_of_mass(), true);
        rigid.set_linvel(rigid.linvel() + change, true);
    }
}

/// Lifts each ball that has sunk past the middle of a hollow wall. The engine takes the wall as flat
/// for a step, so a ball that whirls round a tight shell would work its way out.
pub(super) fn lift(
    touches: &[Touch],
    objects: &[Object],
    bodies: &[Body],
    physics: &mut PhysicsWorld,
) {
    for touch in touches {
        for (side, inwards) in [(0, touch.normal), (1, -touch.normal)] {
            let (holder, held) = (touch.objects[side], touch.objects[1 - side]);
            let (Shape::Shell { wall, .. } | Shape::Bowl { wall, .. }) = objects[holder].shape
            else {
                continue;
            };
            let is_ball = matches!(
                objects[held].shape,
                Shape::Sphere { .. } | Shape::Shell { .. }
            );
            let is_inside = (bodies[holder].frame.translation - touch.point).dot(inwards) > 0.0;
            let excess = -touch.gap - wall / 2.0;
            if excess > 0.0 && is_ball && is_inside && !objects[held].fixed && !bodies[held].asleep
            {
                let rigid = &mut physics.bodies[bodies[held].handle];
                rigid.set_translation(rigid.translation() + inwards * excess, false);
            }
        }
    }
}

/// The mover's index, where its centre belongs, and what stops it going on into the wall.
fn crossing(
    mover: &Collider,
    wall: &Collider,
    objects: &[Object],
    bodies: &[Body],
    physics: &PhysicsWorld,
) -> Option<(usize, Vector, Vector)> {
    let (rigid, walled) = (
        &physics.bodies[mover.parent()?],
        &physics.bodies[wall.parent()?],
    );
    let (index, wall_body) = (rigid.user_data as usize, &bodies[walled.user_data as usize]);
    let (body, shape) = (&bodies[index], &objects[index].shape);
    let (from, to) = (Vector::from(body.motion.centre), rigid.center_of_mass());
    let (reach, is_skin) = (
        body.extent().min_element() / 2.0,
        wall.shape().as_trimesh().is_some(),
    );
    let is_solid =
        mover.shape().is_convex() && !shape.is_hollow() && !matches!(shape, Shape::Compound(_));
    let is_wall = is_skin || (wall.shape().as_ball().is_none() && from.distance(to) > reach / 2.0);
    if body.asleep || !is_solid || !is_wall || wall_body.radius() < body.radius() {
        return None;
    }
    let offset = *wall.position_wrt_parent()?;
    let frame = walled.position() * offset;
    let from = (wall_body.frame * offset).inverse_transform_point(from);
    let ray = Ray::new(from, frame.inverse_transform_point(to) - from);
    let hit = wall.shape().cast_local_ray_and_get_normal(&ray, 1.0, true);
    let hit = hit.filter(|hit| hit.time_of_impact > 0.0)?;
    let outwards = frame.rotation * hit.normal * -hit.normal.dot(ray.dir).signum();
    let centre = frame * ray.point_at(hit.time_of_impact) + outwards * reach;
    let sinking = (walled.velocity_at_point(centre) - rigid.linvel()).dot(outwards);
    Some((index, centre, outwards * sinking.max(0.0)))
}
