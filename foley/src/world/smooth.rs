//! Meshes that stand for smooth shapes.

use cymatic_contact::Facet;
use rapier3d::parry::query::PointQueryWithLocation;
use rapier3d::pipeline::ModifiableManifold;
use rapier3d::prelude::{ActiveHooks, Collider, SharedShape, Vector};

use super::hollow;
use crate::Mesh;

/// What a smooth mesh's collider has.
pub(super) const HOOKS: ActiveHooks = ActiveHooks::MODIFY_SOLVER_CONTACTS;
/// The share of its tightest curve that a hull is rounded by.
const ROUNDING: f32 = 0.97;

/// The cosine past which two normals belong to a crease, and not to one curve.
const CREASE: f32 = 0.85;

/// A convex mesh as a small hull with a thick, round skin, which rolls without bumping.
/// The corners stay where they are, and the faces between them bulge.
pub(super) fn rounded_hull(mesh: &Mesh) -> Option<SharedShape> {
    let (corners, triangles) = mesh.hull()?.as_convex_polyhedron()?.to_trimesh();
    // These weights give a sphere's own normals, however unevenly it is divided (Max, 1999).
    let mut normals = vec![Vector::ZERO; corners.len()];
    let turns = triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
    let turns = turns.map(|turn| turn.map(|corner| corner as usize));
    for [here, next, last] in turns.clone() {
        let [a, b] = [next, last].map(|other| corners[other] - corners[here]);
        normals[here] += a.cross(b) / (a.length_squared() * b.length_squared());
    }
    normals
        .iter_mut()
        .for_each(|normal| *normal = normal.normalize_or_zero());
    // The largest ball that touches each corner from inside and leaves its neighbours outside.
    let radii = turns.map(|[here, next, _]| {
        let edge = corners[next] - corners[here];
        edge.length_squared() / (-2.0 * edge.dot(normals[here])).max(1e-12)
    });
    let mut radii = Vec::from_iter(radii);
    radii.sort_by(f32::total_cmp);
    let [low, high] = crate::Shape::Mesh(mesh.clone()).bounds().map(Vector::from);
    // A few tight edges are slivers, and not the shape.
    let skin = ROUNDING * radii[radii.len() / 10].min((high - low).min_element() / 2.0);
    let core = corners
        .iter()
        .zip(normals)
        .map(|(&corner, normal)| corner - skin * normal);
    let core = Mesh {
        vertices: core.map(Vector::into).collect(),
        ..Mesh::default()
    };
    SharedShape::round_convex_hull(core.hull()?.as_convex_polyhedron()?.points(), skin)
}

/// Moves a ball's contact with a mesh on to the curve that its triangles stand for.
/// `sign` is 1 if the mesh is the first of the two.
pub(super) fn meet_curve(
    mesh: &Collider,
    ball: &Collider,
    sign: f32,
    manifold: &mut ModifiableManifold,
) -> Option<()> {
    let (triangles, radius) = (mesh.shape().as_trimesh()?, ball.shape().as_ball()?.radius);
    let centre = mesh.position().inverse_transform_point(ball.translation());
    let (nearest, (index, _)) = triangles.project_local_point_and_get_location(centre, false);
    let (corners, flat) = (
        triangles.indices()[index as usize],
        triangles.triangle(index).normal()?,
    );
    let all = &triangles.pseudo_normals()?.vertices_pseudo_normal;
    let normals = corners.map(|corner| all[corner as usize].normalize_or_zero());
    let corners = corners.map(|corner| triangles.vertices()[corner as usize]);
    let facet = Facet {
        corners: corners.map(Vector::into),
        normals: normals.map(Vector::into),
    };
    let normal = Vector::from(facet.normal_at(nearest.point.into()));
    let outwards = mesh.rotation() * normal;
    if normals.iter().any(|it| it.dot(flat) < CREASE)
        || sign * outwards.dot(*manifold.normal) < CREASE
    {
        return None;
    }
    // Half-way to the corners' tangent planes, blended as the normal is (Phong tessellation).
    let height = |corner: usize| {
        let arms = [1, 2].map(|step| corners[(corner + step) % 3] - nearest.point);
        let share = arms[0].cross(arms[1]).dot(flat).max(0.0);
        [
            share * (corners[corner] - nearest.point).dot(normals[corner]),
            share,
        ]
    };
    let [rise, area] = (0..3)
        .map(height)
        .fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
    let on_curve = nearest.point + normal * (0.5 * rise / area.max(f32::MIN_POSITIVE));
    let on_ball = ball.translation() - outwards * radius;
    let gap = (on_ball - mesh.position() * on_curve).dot(outwards);
    hollow::replace(
        [on_ball - outwards * gap, on_ball],
        outwards,
        sign,
        manifold,
    );
    Some(())
}

/// Whether a point that comes at this velocity is only rolling or sliding on to the next facet.
pub(super) fn is_grazing(velocity: Vector, normal: Vector) -> bool {
    const SINE: f32 = 0.3;
    velocity.dot(normal).abs() < SINE * velocity.length()
}
