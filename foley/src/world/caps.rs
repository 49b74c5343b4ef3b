//! The contact of two cylinders that lie end to end, as stacked coins and plates do.
//!
//! The engine's general search often finds only one point of it, on which a stack would rock.

use rapier3d::geometry::ContactManifold;
use rapier3d::glamx::{Vec2, Vec3Swizzles};
use rapier3d::parry::query::TrackedContact;
use rapier3d::parry::shape::PackedFeatureId;
use rapier3d::prelude::{Cylinder, Pose, Vector};

/// The most that the ends lean on each other: radians, and metres from middle to rim.
const TILT: f32 = 0.05;
const LIFT: f32 = 1e-3;
/// The share of the smaller radius by which a rim may stick out, and must overlap.
const RIM: f32 = 0.05;

/// Writes four points that span the overlap of the ends, if those are what meet.
/// `apart` is the second cylinder's frame in the first's.
pub(super) fn meet(
    a: &Cylinder,
    b: &Cylinder,
    apart: &Pose,
    prediction: f32,
    manifold: &mut ContactManifold,
) -> Option<()> {
    let (up, axis) = (
        Vector::Y * apart.translation.y.signum(),
        apart.rotation * Vector::Y,
    );
    let axis = axis * axis.dot(up).signum();
    let (end, smaller) = (
        apart.translation - axis * b.half_height,
        a.radius.min(b.radius),
    );
    let (tilt, offset) = (axis.xz().length(), end.xz().length());
    let (gap, overlap) = (end.dot(up) - a.half_height, a.radius + b.radius - offset);
    let is_level = tilt < TILT.min(LIFT / smaller);
    if !is_level || overlap < RIM * smaller || -gap > overlap.min(a.half_height.min(b.half_height))
    {
        return None;
    }

    let corners = if overlap > (2.0 - RIM) * smaller {
        let middle = if b.radius < a.radius {
            end.xz()
        } else {
            Vec2::ZERO
        };
        [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].map(|way| middle + way * smaller)
    } else {
        let way = end.xz() / offset;
        let chord = (offset * offset + a.radius * a.radius - b.radius * b.radius) / (2.0 * offset);
        let across = way.perp() * (a.radius * a.radius - chord * chord).max(0.0).sqrt();
        [
            way * a.radius,
            way * chord + across,
            way * (offset - b.radius),
            way * chord - across,
        ]
    };
    let old = std::mem::take(&mut manifold.points);
    for (number, corner) in (0..).zip(corners).filter(|_| gap < prediction + LIFT) {
        let on_a = Vector::new(corner.x, up.y * a.half_height, corner.y);
        let distance = (end - on_a).dot(axis) / axis.dot(up);
        let (on_b, id) = (
            apart.inverse_transform_point(on_a + up * distance),
            PackedFeatureId::face(100 + number),
        );
        manifold
            .points
            .push(TrackedContact::new(on_a, on_b, id, id, distance));
    }
    manifold.local_n1 = if b.radius > a.radius { axis } else { up };
    manifold.local_n2 = apart.rotation.inverse() * -manifold.local_n1;
    manifold.match_contacts(&old);
    Some(())
}
