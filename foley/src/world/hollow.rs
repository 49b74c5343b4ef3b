//! Shells and bowls, which must be perfectly smooth for a ball to roll in them without rattling.
//!
//! Each has two colliders. Against anything round it uses a solid ball, whose contact is replaced
//! here by the exact one. Against anything else it uses triangles.

use rapier3d::pipeline::ModifiableContacts;
use rapier3d::prelude::{
    ActiveHooks, Collider, ContactModificationContext, PairFilterContext, PhysicsHooks, Pose,
    RigidBodySet, SolverFlags, Vector,
};

use crate::{Object, Shape};

pub(super) const HOOKS: ActiveHooks =
    ActiveHooks::FILTER_CONTACT_PAIRS.union(ActiveHooks::MODIFY_SOLVER_CONTACTS);

pub(super) struct Hollows<'a> {
    pub(super) objects: &'a [Object],
}

/// One of two colliders that meet.
struct Side<'a> {
    shape: &'a Shape,
    frame: Pose,
    is_ball: bool,
}

impl Hollows<'_> {
    fn side(&self, collider: &Collider, bodies: &RigidBodySet) -> Side<'_> {
        let index = collider
            .parent()
            .map_or(0, |body| bodies[body].user_data as usize);
        Side {
            shape: &self.objects[index].shape,
            frame: *collider.position(),
            is_ball: collider.shape().as_ball().is_some(),
        }
    }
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
    fn suits(&self, other: &Side) -> bool {
        let hollow = matches!(self.shape, Shape::Shell { .. } | Shape::Bowl { .. });
        !hollow || self.is_ball == (other.round().is_some() || !self.can_hold(other))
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

impl PhysicsHooks for Hollows<'_> {
    fn filter_contact_pair(&self, context: &PairFilterContext) -> Option<SolverFlags> {
        let [a, b] = [context.collider1, context.collider2]
            .map(|handle| self.side(&context.colliders[handle], context.bodies));
        (a.suits(&b) && b.suits(&a)).then(SolverFlags::default)
    }

    fn modify_solver_contacts(&self, context: &mut ContactModificationContext) {
        let sides = [context.collider1, context.collider2]
            .map(|handle| self.side(&context.colliders[handle], context.bodies));
        let ModifiableContacts::Rigid(manifold) = &mut context.contacts else {
            return;
        };
        for (holder, held, sign) in [(&sides[0], &sides[1], 1.0), (&sides[1], &sides[0], -1.0)] {
            let centre = held.frame.translation;
            let Some(radius) = held.round().filter(|_| holder.can_hold(held)) else {
                continue;
            };
            let Some((on_wall, normal)) = holder.nearest(centre) else {
                continue;
            };
            let on_ball = centre - normal * radius;
            *manifold.normal = sign * normal;
            for contact in manifold.solver_contacts.iter_mut() {
                contact.dist = (on_ball - on_wall).dot(normal);
                (contact.anchor1, contact.anchor2) = if sign > 0.0 {
                    (on_wall, on_ball)
                } else {
                    (on_ball, on_wall)
                };
            }
            return;
        }
    }
}
