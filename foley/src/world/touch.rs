//! What touched what in a step, and how fast.

use cymatic_contact::{Motion, Speeds};
use rapier3d::prelude::{ContactPair, PhysicsWorld, Vector};

use super::Body;
use crate::{Object, Shape, limits};

/// m/s of closing from which a touch is a hit.
pub(super) const HIT: f32 = 0.05;
/// m/s below which motion at a contact is the solver's own noise.
const STILL: f32 = 0.003;

/// The most touches between two pieces, and the cosine within which points belong to one of them.
const WALLS: u32 = 4;
const SAME_WALL: f32 = 0.8;

/// One place at which two objects press together in one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    /// Their indices.
    pub(crate) objects: [usize; 2],
    /// Tells it from others between the same two.
    pub(crate) feature: u32,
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

    /// What an object touches here, if it does, and the normal from the object to that.
    pub(super) fn with(&self, object: usize) -> Option<(usize, Vector)> {
        match self.objects {
            [first, second] if first == object => Some((second, self.normal)),
            [first, second] if second == object => Some((first, -self.normal)),
            _ => None,
        }
    }
}

/// One of the points at which the solver held two colliders apart, or was ready to.
#[derive(Clone, Copy)]
struct Point {
    place: Vector,
    gap: f32,
    normal: Vector,
    impulse: f32,
    bounce: f32,
}

fn points<'a>(
    physics: &PhysicsWorld,
    bodies: &[Body],
    pair: &'a ContactPair,
) -> impl Iterator<Item = Point> + use<'a> {
    let first = physics
        .colliders
        .get(pair.collider1)
        .and_then(|it| physics.bodies.get(it.parent()?));
    let origin = first
        .filter(|rigid| rigid.is_dynamic())
        .map_or(Vector::ZERO, |rigid| {
            bodies[rigid.user_data as usize].motion.centre.into()
        });
    pair.solver_manifolds().iter().flat_map(move |manifold| {
        manifold.data.solver_contacts.iter().map(move |contact| {
            let solved = &manifold.points[contact.contact_indices()[0] as usize].data;
            Point {
                place: origin + solved.solver_dp1,
                gap: contact.dist,
                normal: manifold.data.normal,
                impulse: solved.impulse,
                bounce: manifold.data.restitution,
            }
        })
    })
}

/// Lists every pair that pressed together, sleeping ones included, since those damp each other.
/// Each part of a compound, and each wall of a mesh, makes a touch of its own.
pub(super) fn gather(
    physics: &PhysicsWorld,
    objects: &[Object],
    bodies: &[Body],
    touches: &mut Vec<Touch>,
) {
    touches.clear();
    let (mut left, mut wall) = (Vec::new(), Vec::new());
    for pair in physics
        .contact_pairs()
        .filter(|pair| pair.has_any_active_contact())
    {
        left.clear();
        left.extend(points(physics, bodies, pair).filter(|point| point.impulse > 0.0));
        for number in 0..WALLS {
            let Some(&Point { normal, .. }) = left.first() else {
                break;
            };
            wall.clear();
            wall.extend(left.extract_if(.., |it| {
                number + 1 == WALLS || it.normal.dot(normal) > SAME_WALL
            }));
            touches.extend(touch(physics, objects, bodies, pair, &wall, number));
        }
    }
}

fn touch(
    physics: &PhysicsWorld,
    objects: &[Object],
    bodies: &[Body],
    pair: &ContactPair,
    points: &[Point],
    wall: u32,
) -> Option<Touch> {
    let colliders = [
        physics.colliders.get(pair.collider1)?,
        physics.colliders.get(pair.collider2)?,
    ];
    let index =
        |side: usize| Some(physics.bodies.get(colliders[side].parent()?)?.user_data as usize);
    let indices = [index(0)?, index(1)?];
    let [first, second] = indices.map(|index| &bodies[index]);

    // A hit is heard where the bodies close fastest, and a lasting contact at its centre of pressure.
    let closing =
        |it: &Point| (first.velocity_at(it.place) - second.velocity_at(it.place)).dot(it.normal);
    let closings = points.iter().map(|point| (closing(point), point));
    let (closing, fastest) =
        closings.reduce(|most, next| if next.0 > most.0 { next } else { most })?;
    let impulse: f32 = points.iter().map(|point| point.impulse).sum();
    let point = if closing > HIT {
        fastest.place
    } else {
        points
            .iter()
            .map(|it| it.impulse * it.place)
            .sum::<Vector>()
            / impulse
    };

    let pieces = colliders.map(|collider| collider.user_data as usize);
    let motions = [0, 1].map(|side| {
        let (object, body) = (&objects[indices[side]], &bodies[indices[side]]);
        let outwards = if side == 0 {
            fastest.normal
        } else {
            -fastest.normal
        };
        let frame = colliders[side]
            .position_wrt_parent()
            .map_or(body.frame, |it| body.frame * it);
        let place = [
            frame.inverse_transform_point(point),
            frame.rotation.inverse() * outwards,
        ];
        let is_curved = !object.fixed && (object.smooth || points.len() <= 2);
        Motion {
            curvature: curvature(object.shape.piece(pieces[side]), place, is_curved),
            ..body.motion
        }
    });
    let mut speeds = Speeds::between(motions, point.into(), fastest.normal.into());
    let travel = speeds.over.map(|over| Vector::from(over).length());
    if speeds.slip < STILL && travel[0].max(travel[1]) < STILL {
        (speeds.slip, speeds.over) = (0.0, Default::default());
    }
    let delay = if closing > HIT {
        (fastest.gap / closing).clamp(0.0, physics.integration_parameters.dt)
    } else {
        0.0
    };
    Some(Touch {
        objects: indices,
        feature: (pieces[0] * limits::PARTS + pieces[1]) as u32 * WALLS + wall,
        point,
        normal: fastest.normal,
        impulse,
        speeds,
        delay,
        gap: fastest.gap,
        bounce: fastest.bounce,
    })
}

/// 1 / radius at a point with this outward normal, both in the shape's frame.
/// A mesh is flat unless it `is_curved`.
fn curvature(shape: &Shape, [point, normal]: [Vector; 2], is_curved: bool) -> f32 {
    const FACE: f32 = 0.999;
    match *shape {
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
        Shape::Mesh(_) if is_curved => 1.0 / point.length().max(1e-3),
        Shape::Mesh(_) | Shape::Compound(_) => 0.0,
    }
}
