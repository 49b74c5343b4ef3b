//! What touched what in a step, and how fast.

use cymatic_contact::{Motion, Speeds};
use rapier3d::prelude::{ContactPair, PhysicsWorld, Vector};

use super::Body;
use crate::{Object, Shape};

/// m/s of closing from which a touch is a hit.
const HIT: f32 = 0.05;
/// m/s below which motion at a contact is the solver's own noise.
const STILL: f32 = 0.003;

/// All the contact between two objects in one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    /// Their indices.
    pub(crate) objects: [usize; 2],
    pub(crate) point: Vector,
    /// From the first to the second.
    pub(crate) normal: Vector,
    /// N·s.
    pub(crate) impulse: f32,
    /// At the start of the step.
    pub(crate) speeds: Speeds,
    /// Seconds into the step at which they met.
    pub(crate) delay: f32,
    /// Metres between them at the start of the step, and their bounce together.
    pub(super) gap: f32,
    pub(super) bounce: f32,
}

impl Touch {
    pub(crate) fn is_hit(&self) -> bool {
        self.speeds.normal > HIT
    }
}

/// Lists every pair that pressed together, sleeping ones included, since those damp each other.
pub(super) fn gather(
    physics: &PhysicsWorld,
    objects: &[Object],
    bodies: &[Body],
    touches: &mut Vec<Touch>,
) {
    touches.clear();
    touches.extend(
        physics
            .contact_pairs()
            .filter_map(|pair| touch(physics, objects, bodies, pair)),
    );
}

fn touch(
    physics: &PhysicsWorld,
    objects: &[Object],
    bodies: &[Body],
    pair: &ContactPair,
) -> Option<Touch> {
    if !pair.has_any_active_contact() {
        return None;
    }
    let rigid = |collider| {
        physics
            .bodies
            .get(physics.colliders.get(collider)?.parent()?)
    };
    let rigid = [rigid(pair.collider1)?, rigid(pair.collider2)?];
    let indices = rigid.map(|rigid| rigid.user_data as usize);
    let motions = indices.map(|index| bodies[index].motion);
    let velocity = |side: usize, point: Vector| {
        let Motion {
            centre,
            velocity,
            spin,
            ..
        } = motions[side];
        Vector::from(velocity) + Vector::from(spin).cross(point - Vector::from(centre))
    };

    // A hit is heard where the bodies close fastest, and a lasting contact at its centre of pressure.
    let (mut impulse, mut centre, mut points) = (0.0, Vector::ZERO, 0);
    let mut fastest = None::<(f32, Vector, Vector, f32, f32)>;
    for manifold in pair.solver_manifolds() {
        let data = &manifold.data;
        for contact in &data.solver_contacts {
            let solved = &manifold.points[contact.contact_indices()[0] as usize].data;
            if solved.impulse <= 0.0 {
                continue;
            }
            let origin = if rigid[0].is_dynamic() {
                motions[0].centre.into()
            } else {
                Vector::ZERO
            };
            let point = origin + solved.solver_dp1;
            let closing = (velocity(0, point) - velocity(1, point)).dot(data.normal);
            if fastest.is_none_or(|(most, ..)| closing > most) {
                fastest = Some((closing, point, data.normal, contact.dist, data.restitution));
            }
            impulse += solved.impulse;
            centre += solved.impulse * point;
            points += 1;
        }
    }
    let (closing, point, normal, gap, bounce) = fastest?;
    let point = if closing > HIT {
        point
    } else {
        centre / impulse
    };

    let motions = [0, 1].map(|side| {
        let (index, outwards) = (indices[side], if side == 0 { normal } else { -normal });
        let frame = bodies[index].frame;
        let place = [
            frame.inverse_transform_point(point),
            frame.rotation.inverse() * outwards,
        ];
        Motion {
            curvature: curvature(&objects[index], place, points),
            ..motions[side]
        }
    });
    let mut speeds = Speeds::between(motions, point.into(), normal.into());
    let travel = speeds.over.map(|over| Vector::from(over).length());
    if speeds.slip < STILL && travel[0].max(travel[1]) < STILL {
        (speeds.slip, speeds.over) = (0.0, Default::default());
    }
    let delay = if closing > HIT {
        (gap / closing).clamp(0.0, physics.integration_parameters.dt)
    } else {
        0.0
    };
    Some(Touch {
        objects: indices,
        point,
        normal,
        impulse,
        speeds,
        delay,
        gap,
        bounce,
    })
}

/// 1 / radius at a point with this outward normal, both in the object's frame.
fn curvature(object: &Object, [point, normal]: [Vector; 2], points: usize) -> f32 {
    const FACE: f32 = 0.999;
    match object.shape {
        Shape::Box { .. } if normal.abs().max_element() > FACE => 0.0,
        Shape::Box { .. } => f32::INFINITY,
        Shape::Cylinder { .. } if normal.y.abs() > FACE => 0.0,
        Shape::Shell { radius, wall } | Shape::Bowl { radius, wall } if point.dot(normal) < 0.0 => {
            -1.0 / (radius - wall)
        }
        Shape::Sphere { radius }
        | Shape::Cylinder { radius, .. }
        | Shape::Capsule { radius, .. }
        | Shape::Shell { radius, .. }
        | Shape::Bowl { radius, .. } => 1.0 / radius,
        Shape::Mesh(_) if object.fixed || points > 2 => 0.0,
        Shape::Mesh(_) => 1.0 / point.length().max(1e-3),
    }
}
