//! The smooth shape that a triangle of a mesh stands for.

use glam::Vec3;

/// A triangle, with the normal that the smooth shape has at each corner.
///
/// Using its normal and curvature in place of the flat face's keeps a rolling contact's speeds
/// steady from one triangle to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facet {
    /// In metres.
    pub corners: [[f32; 3]; 3],
    /// Of unit length, pointing out of the body.
    pub normals: [[f32; 3]; 3],
}

impl Facet {
    /// The smooth shape's normal above `point`, blended from the corners'.
    pub fn normal_at(&self, point: [f32; 3]) -> [f32; 3] {
        let arms = self
            .corners
            .map(|corner| Vec3::from(corner) - Vec3::from(point));
        let face = (arms[1] - arms[0]).cross(arms[2] - arms[0]);
        let weighted = |i: usize| {
            let weight = arms[(i + 1) % 3].cross(arms[(i + 2) % 3]).dot(face);
            weight.max(0.0) * Vec3::from(self.normals[i])
        };
        (0..3)
            .map(weighted)
            .sum::<Vec3>()
            .normalize_or(self.normals[0].into())
            .into()
    }

    /// The smooth shape's mean curvature in 1/m, for a [`Motion`](crate::Motion).
    pub fn curvature(&self) -> f32 {
        let (mut turn, mut length) = (0.0, f32::MIN_POSITIVE);
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let edge = Vec3::from(self.corners[to]) - Vec3::from(self.corners[from]);
            turn += edge.dot(Vec3::from(self.normals[to]) - Vec3::from(self.normals[from]));
            length += edge.length_squared();
        }
        turn / length
    }
}
