//! Shells and bowls, which must be perfectly smooth for a ball to roll in them without rattling.
//!
//! Each has two colliders. Against anything round it uses a solid ball, whose contact is replaced
//! here by the exact one. Against anything else it uses triangles.

use rapier3d::pipeline::ModifiableManifold;
use rapier3d::prelude::{ActiveHooks, Pose, Vector};

use crate::Shape;

/// What both colliders of a hollow shape have, and no others.
pub(super) const HOOKS: ActiveHooks =
    ActiveHooks::FILTER_CONTACT_PAIRS.union(ActiveHooks::MODIFY_SOLVER_CONTACTS);

/// One of two colliders that meet.
pub(super) struct Side<'a> {
    pub(super) shape: &'a Shape,
    pub(super) frame: Pose,
    pub(super) is_ball: bool,
}

impl Side<'_> {
    /// Its radius, if it is a sphere from outside.
    fn round(&self) -> Option<f32> {
        match *self.shape {
            Shape::Sphere { radius } | Shape::Shell { radius, .. } => Some(radius),
            _ => None,
        }
    }

    /// Whether `other` can meet its inside.
    fn can_hold(&self, other: &Side) -> bool {
        match *self.shape {
            Shape::Bowl { .. } => true,
            Shape::Shell { radius, wall } => {
                let apart = self.frame.translation.distance(other.frame.translation);
                apart < radius - wall / 2.0 && other.shape.size() < 2.0 * radius
            }
            _ => false,
        }
    }

    /// Whether this is the collider that its object uses against `other`.
    pub(super) fn suits(&self, other: &Side) -> bool {
        !self.shape.is_hollow()
            || self.is_ball == (other.round().is_some() || !self.can_hold(other))
    }

    /// The point of its wall that is nearest to `centre`, and the way out of the wall there.
    fn nearest(&self, centre: Vector) -> Option<(Vector, Vector)> {
        let (Shape::Shell { radius, wall } | Shape::Bowl { radius, wall }) = *self.shape else {
            return None;
        };
        let local = self.frame.inverse_transform_point(centre);
        let over_rim = matches!(self.shape, Shape::Bowl { .. }) && local.y > 0.0;
        let outwards = if over_rim {
            local.with_y(0.0).normalize_or(Vector::X)
        } else {
            local.normalize_or(Vector::NEG_Y)
        };
        let middle = outwards * (radius - wall / 2.0);
        let normal = (local - middle).normalize_or(-outwards);
        Some((
            self.frame * (middle + normal * wall / 2.0),
            self.frame.rotation * normal,
        ))
    }
}

/// Makes a ball's contact with a wall exact, and keeps anything else from being pulled through it.
pub(super) fn correct(sides: &[Side; 2], manifold: &mut ModifiableManifold) {
    for (holder, held, sign) in [(&sides[0], &sides[1], 1.0), (&sides[1], &sides[0], -1.0)] {
        let centre = held.frame.translation;
        let Some((on_wall, normal)) = holder.nearest(centre).filter(|_| holder.can_hold(held))
        else {
            continue;
        };
        let Some(radius) = held.round() else {
            // Something thin that has sunk into the wall meets the far side of it too.
            let is_solid = matches!(
                held.shape,
                Shape::Box { .. } | Shape::Cylinder { .. } | Shape::Capsule { .. }
            );
            if is_solid && (sign * *manifold.normal).dot(normal) < -0.5 {
                manifold.solver_contacts.clear();
            }
            continue;
        };
        return replace([on_wall, centre - normal * radius], normal, sign, manifold);
    }
}

/// Puts a contact at these points on a wall and on a ball, with this normal out of the wall.
/// `sign` is 1 if the wall is the first of the two.
pub(super) fn replace(
    [on_wall, on_ball]: [Vector; 2],
    normal: Vector,
    sign: f32,
    manifold: &mut ModifiableManifold,
) {
    *manifold.normal = sign * normal;
    for contact in manifold.solver_contacts.iter_mut() {
        contact.dist = (on_ball - on_wall).dot(normal);
        (contact.anchor1, contact.anchor2) = if sign > 0.0 {
            (on_wall, on_ball)
        } else {
            (on_ball, on_wall)
        };
    }
}
