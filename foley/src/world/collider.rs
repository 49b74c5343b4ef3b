//! An object's shape and mass, as the physics engine needs them.

use rapier3d::prelude::{
    ActiveHooks, CoefficientCombineRule, ColliderBuilder, MassProperties, SharedShape,
    TriMeshFlags, Vector,
};

use super::{hollow, smooth};
use crate::{Blend, Mesh, Object, Shape};

/// Its colliders, each of which keeps the index of its piece of the shape as its user data.
pub(super) fn of(object: &Object) -> Vec<ColliderBuilder> {
    let mut colliders = Vec::new();
    for (index, (shape, frame)) in object.shape.pieces().enumerate() {
        let is_smooth = object.smooth && matches!(shape, Shape::Mesh(_));
        let hooks = match (shape.is_hollow(), is_smooth) {
            (true, _) => hollow::HOOKS,
            (_, true) => smooth::HOOKS,
            _ => ActiveHooks::empty(),
        };
        let inner = match *shape {
            Shape::Shell { radius, .. } | Shape::Bowl { radius, .. } => {
                Some(SharedShape::ball(radius))
            }
            _ => None,
        };
        let rounded = match shape {
            Shape::Mesh(mesh) if is_smooth && mesh.convex => smooth::rounded_hull(mesh),
            _ => None,
        };
        let solids = inner.into_iter().chain(rounded.or_else(|| solid(shape)));
        colliders.extend(solids.map(|solid| {
            ColliderBuilder::new(solid)
                .position(frame)
                .user_data(index as u128)
                .active_hooks(hooks)
                .density(0.0)
                .friction(object.friction)
                .friction_combine_rule(rule(object.friction_blend))
                .restitution(object.bounce)
                .restitution_combine_rule(rule(object.bounce_blend))
        }));
    }
    colliders
}

/// The space that one piece of a shape takes up.
pub(crate) fn solid(shape: &Shape) -> Option<SharedShape> {
    let triangles = |mesh: &Mesh| {
        let vertices = mesh.vertices.iter().copied().map(Vector::from).collect();
        let flags = TriMeshFlags::FIX_INTERNAL_EDGES | TriMeshFlags::DELETE_DEGENERATE_TRIANGLES;
        SharedShape::trimesh_with_flags(vertices, mesh.triangles.clone(), flags).ok()
    };
    match *shape {
        Shape::Box { size: [x, y, z] } => Some(SharedShape::cuboid(x / 2.0, y / 2.0, z / 2.0)),
        Shape::Sphere { radius } => Some(SharedShape::ball(radius)),
        Shape::Cylinder { radius, height } => Some(SharedShape::cylinder(height / 2.0, radius)),
        Shape::Capsule { radius, height } => Some(SharedShape::capsule_y(height / 2.0, radius)),
        Shape::Mesh(ref mesh) if mesh.convex => mesh.hull(),
        Shape::Mesh(ref mesh) => triangles(mesh),
        Shape::Shell { .. } | Shape::Bowl { .. } | Shape::Compound(_) => triangles(&shape.mesh()),
    }
}

pub(super) fn mass_properties(shape: &Shape, mass: f32) -> MassProperties {
    let solid = match *shape {
        Shape::Shell { radius, .. } => {
            let inertia = Vector::splat(mass * radius * radius * 2.0 / 3.0);
            return MassProperties::new(Vector::ZERO, mass, inertia);
        }
        Shape::Bowl { radius, .. } => {
            let inertia = Vector::new(5.0, 8.0, 5.0) / 12.0 * mass * radius * radius;
            return MassProperties::new(Vector::Y * radius / -2.0, mass, inertia);
        }
        Shape::Compound(_) => {
            // A flat mesh has no volume, but must have some of the mass.
            let bulk = |piece: &Shape| piece.volume().max(1e-9);
            let all: f32 = shape.pieces().map(|(piece, _)| bulk(piece)).sum();
            let pieces = shape.pieces().map(|(piece, frame)| {
                mass_properties(piece, mass * bulk(piece) / all).transform_by(&frame)
            });
            return pieces.sum();
        }
        Shape::Mesh(ref mesh) => mesh.hull(),
        _ => solid(shape),
    };
    let solid = solid.unwrap_or_else(|| SharedShape::ball(shape.size() / 2.0));
    let mut properties = solid.mass_properties(1.0);
    properties.set_mass(mass, true);
    properties
}

fn rule(blend: Blend) -> CoefficientCombineRule {
    match blend {
        Blend::Average => CoefficientCombineRule::Average,
        Blend::Minimum => CoefficientCombineRule::Min,
        Blend::Multiply => CoefficientCombineRule::Multiply,
        Blend::Maximum => CoefficientCombineRule::Max,
    }
}
