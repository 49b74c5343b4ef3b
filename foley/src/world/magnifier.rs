//! Finds the contacts of small things on magnified copies of them.
//!
//! The engine's search between two convex shapes has tolerances that suit things a metre across. For
//! a coin it gives up early, with a normal that can point anywhere.

use rapier3d::geometry::{ContactData, ContactManifold, ContactManifoldData, NarrowPhase};
use rapier3d::parry::query::details::{NormalConstraints, contact_manifolds_trimesh_shape_shapes};
use rapier3d::parry::query::{
    ClosestPoints, Contact, ContactManifoldsWorkspace, NonlinearRigidMotion,
    PersistentQueryDispatcher, QueryDispatcher, ShapeCastHit, ShapeCastOptions, ShapeDistance,
    ShapeIntersection, Unsupported,
};
use rapier3d::prelude::{Pose, Shape, ShapeType, Vector};

use super::caps;

/// Metres from its centre within which a shape is small. The ends of a cylinder are hardest to find.
const SMALL: f32 = 0.03;
const SMALL_CYLINDER: f32 = 0.25;
/// A power of two, so that nothing is rounded.
const POWER: f32 = 64.0;

/// Metres by which a search may be out, and by which shapes are parted for another.
const ASTRAY: f32 = 5e-4;
const PARTING: f32 = 2e-6;

/// Holds the engine's usual narrow phase, whose methods do the work.
#[derive(Default)]
pub(super) struct Magnifier(NarrowPhase);

/// Whether two shapes meet by that search, and one of them is small.
fn is_needed(shapes: [&dyn Shape; 2]) -> bool {
    use ShapeType::{Capsule, ConvexPolyhedron, Cuboid, Cylinder, TriMesh, Triangle};
    let kinds = shapes.map(Shape::shape_type);
    let is_small = |shape: &&dyn Shape| {
        let small = if shape.shape_type() == Cylinder {
            SMALL_CYLINDER
        } else {
            SMALL
        };
        shape.is_convex() && shape.compute_local_aabb().half_extents().max_element() < small
    };
    kinds
        .iter()
        .any(|kind| matches!(kind, Cylinder | ConvexPolyhedron | Capsule))
        && kinds.iter().all(|kind| {
            matches!(
                kind,
                Cylinder | ConvexPolyhedron | Capsule | Cuboid | Triangle | TriMesh
            )
        })
        && shapes.iter().any(is_small)
}

/// Whether the shapes overlap far more along a manifold's normal than its points say.
fn is_astray(manifold: &ContactManifold, apart: &Pose, a: &dyn Shape, b: &dyn Shape) -> bool {
    let (Some(a), Some(b), Some(deepest)) = (
        a.as_support_map(),
        b.as_support_map(),
        manifold.find_deepest_contact(),
    ) else {
        return false;
    };
    let normal = manifold.local_n1;
    let gap = normal.dot(b.support_point(apart, -normal) - a.local_support_point(normal));
    gap < deepest.dist - ASTRAY * POWER
}

fn scale(manifold: &mut ContactManifold, by: f32) {
    for point in &mut manifold.points {
        (point.local_p1, point.local_p2, point.dist) =
            (point.local_p1 * by, point.local_p2 * by, point.dist * by);
    }
}

impl PersistentQueryDispatcher<ContactManifoldData, ContactData> for Magnifier {
    fn contact_manifolds(
        &self,
        apart: &Pose,
        a: &dyn Shape,
        b: &dyn Shape,
        prediction: f32,
        manifolds: &mut Vec<ContactManifold>,
        workspace: &mut Option<ContactManifoldsWorkspace>,
    ) -> Result<(), Unsupported> {
        if let Some((a, b)) = a.as_cylinder().zip(b.as_cylinder()) {
            manifolds.resize_with(1, ContactManifold::new);
            if caps::meet(a, b, apart, prediction, &mut manifolds[0]).is_some() {
                return Ok(());
            }
        }
        if !is_needed([a, b]) {
            return self
                .0
                .query_dispatcher()
                .contact_manifolds(apart, a, b, prediction, manifolds, workspace);
        }
        if !(a.is_convex() && b.is_convex()) {
            contact_manifolds_trimesh_shape_shapes(
                self, apart, a, b, prediction, manifolds, workspace,
            );
            return Ok(());
        }
        manifolds.resize_with(1, ContactManifold::new);
        self.contact_manifold_convex_convex(apart, a, b, None, None, prediction, &mut manifolds[0])
    }

    fn contact_manifold_convex_convex(
        &self,
        apart: &Pose,
        a: &dyn Shape,
        b: &dyn Shape,
        a_normals: Option<&dyn NormalConstraints>,
        b_normals: Option<&dyn NormalConstraints>,
        prediction: f32,
        manifold: &mut ContactManifold,
    ) -> Result<(), Unsupported> {
        let magnified =
            |shape: &dyn Shape| shape.scale_dyn(Vector::splat(POWER), 1).ok_or(Unsupported);
        let (a, b) = (magnified(a)?, magnified(b)?);
        let search = |nudge: Vector, manifold: &mut ContactManifold| {
            let apart = Pose::from_parts((apart.translation + nudge) * POWER, apart.rotation);
            let usual = self.0.query_dispatcher();
            usual.contact_manifold_convex_convex(
                &apart,
                &*a,
                &*b,
                a_normals,
                b_normals,
                prediction * POWER,
                manifold,
            )?;
            Ok(is_astray(manifold, &apart, &*a, &*b))
        };
        scale(manifold, POWER);
        if search(Vector::ZERO, manifold)? && a_normals.or(b_normals).is_none() {
            // Faces that touch exactly give the search no direction, so they are parted a little.
            manifold.clear();
            search(apart.translation.signum() * PARTING, manifold)?;
        }
        scale(manifold, 1.0 / POWER);
        Ok(())
    }
}

macro_rules! as_usual {
    ($($method:ident($($name:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        fn $method(&self, $($name: $kind),*) -> Result<$result, Unsupported> {
            self.0.query_dispatcher().$method($($name),*)
        }
    )*};
}

impl QueryDispatcher for Magnifier {
    as_usual! {
        intersection_test(apart: &Pose, a: &dyn Shape, b: &dyn Shape) -> ShapeIntersection;
        distance(apart: &Pose, a: &dyn Shape, b: &dyn Shape) -> ShapeDistance;
        contact(apart: &Pose, a: &dyn Shape, b: &dyn Shape, most: f32) -> Option<Contact>;
        closest_points(apart: &Pose, a: &dyn Shape, b: &dyn Shape, most: f32) -> ClosestPoints;
        cast_shapes(
            apart: &Pose, velocity: Vector, a: &dyn Shape, b: &dyn Shape, options: ShapeCastOptions
        ) -> Option<ShapeCastHit>;
        cast_shapes_nonlinear(
            of_a: &NonlinearRigidMotion, a: &dyn Shape, of_b: &NonlinearRigidMotion, b: &dyn Shape,
            start: f32, end: f32, stops: bool
        ) -> Option<ShapeCastHit>;
    }
}
