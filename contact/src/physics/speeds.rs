//! How fast a point of contact travels over each of two bodies.
//!
//! The normal n must turn at the same rate on both surfaces. With curvatures κ and spins ω, and the
//! second surface slipping at s over the first, that gives the velocities over each:
//!
//! ```text
//! u₁ = ((ω₂ - ω₁) × n + κ₂ s) / (κ₁ + κ₂),   u₂ = u₁ - s
//! ```

use glam::Vec3;

/// 1/m: a corner is as sharp as this, and two surfaces that fit closer than the other are flat.
const SHARPEST: f32 = 1e5;
const FLAT: f32 = 1e-2;

/// How one rigid body moves, and its shape where it is touched.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    /// Its centre of mass, in metres.
    pub centre: [f32; 3],
    /// m/s, of that centre.
    pub velocity: [f32; 3],
    /// Radians a second, about each axis.
    pub spin: [f32; 3],
    /// 1 / radius at the contact: 0 for a face, infinite for a corner, negative inside a bowl.
    pub curvature: f32,
}

/// The velocities at a point of contact, in m/s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Speeds {
    /// How fast the bodies close; negative as they part.
    pub normal: f32,
    /// How fast the surfaces slide past each other.
    pub slip: f32,
    /// The velocity of the point of contact over each surface.
    pub over: [[f32; 3]; 2],
}

impl Speeds {
    /// The speeds where two bodies touch at `point`. `normal` points from the first to the second.
    /// For an impact, pass the motions from before the engine resolved it.
    pub fn between(bodies: [Motion; 2], point: [f32; 3], normal: [f32; 3]) -> Self {
        let normal = Vec3::from(normal).normalize_or_zero();
        let [first, second] = bodies.map(|body| {
            Vec3::from(body.velocity)
                + Vec3::from(body.spin).cross(Vec3::from(point) - Vec3::from(body.centre))
        });
        let closing = (first - second).dot(normal);
        let slip = second - first + closing * normal;
        let curvatures = bodies.map(|body| body.curvature.clamp(-SHARPEST, SHARPEST));
        let together = curvatures[0] + curvatures[1];
        let over = if together.abs() < FLAT {
            // Two faces have no single point of contact: each sweeps the whole of the other.
            [slip, -slip]
        } else {
            let turning = (Vec3::from(bodies[1].spin) - Vec3::from(bodies[0].spin)).cross(normal);
            let over_first = (turning + curvatures[1] * slip) / together;
            [over_first, over_first - slip]
        };
        Self {
            normal: closing,
            slip: slip.length(),
            over: over.map(Vec3::into),
        }
    }
}
