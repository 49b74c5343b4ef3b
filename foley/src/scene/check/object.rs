//! The range of each value in an object, and the objects that it may name.

use rapier3d::geometry::SharedShape;
use rapier3d::math::Vector;

use super::{
    Checked, GAIN, LENGTH, PLACE, SPIN, VELOCITY, all_within, at_most, check_name, require, within,
};
use crate::{Joint, Mesh, Object, Scene, Shape, Sound, Source, limits};

impl Object {
    pub(crate) fn check(&self) -> Checked {
        check_name(&self.name)?;
        self.shape.check()?;
        all_within("position", &self.position, PLACE)?;
        all_within("rotation", &self.rotation, -360.0..=360.0)?;
        all_within("velocity", &self.velocity, VELOCITY)?;
        all_within("spin", &self.spin, SPIN)?;
        within("mass", self.mass, 1e-4..=1e6)?;
        within("friction", self.friction, 0.0..=10.0)?;
        within("bounce", self.bounce, 0.0..=1.0)?;
        within("rolling", self.rolling, 0.0..=1.0)?;
        if self.wobble != 0.0 {
            within("wobble", self.wobble, 1.0..=30.0)?;
        }
        let follows_shape = self
            .sound
            .bends
            .iter()
            .any(|bend| bend.source == Source::Deformation);
        require(self.wobble > 0.0 || !follows_shape, "bend", || {
            "a rigid object has no deformation to follow; give it a `wobble`, such as 5".into()
        })?;
        self.joint.iter().try_for_each(Joint::check)?;
        self.sound.check()
    }

    /// Checks its material, and the other objects that it names.
    pub(crate) fn check_names(&self, scene: &Scene) -> Checked {
        let name = self.sound.material.as_str();
        let is_known = crate::MATERIALS.contains(&name) || scene.own_material(name).is_some();
        require(is_known, "material", || {
            let names = scene.material_names().join(", ");
            format!("there is no material `{name}`; choose from {names}")
        })?;
        for link in &self.sound.links {
            scene.check_has("link", &link.to)?;
        }
        if let Some(owner) = &self.sound.shares {
            scene.check_has("shares", owner)?;
            let has_own = |it: &Object| it.name == *owner && it.sound.shares.is_none();
            require(scene.objects.iter().any(has_own), "shares", || {
                format!("`{owner}` has no resonator of its own to share")
            })?;
        }
        self.joint.iter().try_for_each(|joint| {
            scene.check_has("joint", &joint.to)?;
            require(joint.to != self.name, "joint", || {
                "an object cannot be jointed to itself".into()
            })
        })
    }
}

impl Joint {
    pub(crate) fn check(&self) -> Checked {
        all_within("at", &self.at, PLACE)?;
        all_within("axis", &self.axis, PLACE)?;
        require(Vector::from(self.axis).length() > 1e-3, "axis", || {
            "`axis` must point somewhere, as [0, 1, 0] does".into()
        })?;
        if let Some([low, high]) = self.limits {
            all_within("limits", &[low, high], -self.reach()..=self.reach())?;
            require(low <= high, "limits", || {
                "the lower of the `limits` comes first".into()
            })?;
        }
        within("friction", self.friction, 0.0..=1e6)?;
        within("creak", self.creak, 0.0..=100.0)?;
        within("gain", self.gain, GAIN)
    }
}

impl Shape {
    pub(crate) fn check(&self) -> Checked {
        match *self {
            Self::Box { size } => all_within("size", &size, LENGTH),
            Self::Sphere { radius } => within("radius", radius, LENGTH),
            Self::Cylinder { radius, height } | Self::Capsule { radius, height } => {
                within("radius", radius, LENGTH)?;
                within("height", height, LENGTH)
            }
            Self::Shell { radius, wall } | Self::Bowl { radius, wall } => {
                within("radius", radius, 0.002..=limits::DISTANCE)?;
                within("wall", wall, 0.001..=radius / 2.0)
            }
            Self::Mesh(ref mesh) => {
                mesh.check()?;
                require(self.size() >= 0.001, "vertices", || {
                    "the mesh is under 1 mm across".into()
                })
            }
            Self::Compound(ref parts) => {
                require(!parts.is_empty(), "shape", || {
                    "a compound needs a `part`".into()
                })?;
                parts.iter().try_for_each(|part| {
                    let is_simple = !matches!(part.shape, Self::Compound(_));
                    require(is_simple, "part", || "a part cannot be a compound".into())?;
                    all_within("position", &part.position, PLACE)?;
                    all_within("rotation", &part.rotation, -360.0..=360.0)?;
                    part.shape.check()
                })
            }
        }
    }
}

impl Mesh {
    fn check(&self) -> Checked {
        let count = self.vertices.len();
        require(!self.triangles.is_empty(), "triangles", || {
            "the mesh has no triangles".into()
        })?;
        at_most("vertices", "vertices", count, limits::TRIANGLES)?;
        all_within("vertices", self.vertices.as_flattened(), PLACE)?;
        self.triangles
            .as_flattened()
            .iter()
            .try_for_each(|&corner| {
                require((corner as usize) < count, "triangles", || {
                    format!(
                        "a triangle uses vertex {corner}, but there are {count}, counting from 0"
                    )
                })
            })?;
        require(!self.convex || self.hull().is_some(), "vertices", || {
            "the mesh is flat, so it has no convex hull; set `convex = false`".into()
        })
    }

    /// Its convex hull, unless it is flat.
    pub(crate) fn hull(&self) -> Option<SharedShape> {
        let points: Vec<Vector> = self.vertices.iter().copied().map(Vector::from).collect();
        let furthest = |distance: &dyn Fn(Vector) -> f32| {
            let arms = points.iter().map(|&point| point - points[0]);
            arms.max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        };
        let along = furthest(&Vector::length)?;
        let normal = furthest(&|arm| arm.cross(along).length())?
            .cross(along)
            .try_normalize()?;
        let thickness = furthest(&|arm| arm.dot(normal).abs())?.dot(normal).abs();
        (thickness > 1e-4 * along.length()).then(|| SharedShape::convex_hull(&points))?
    }
}

impl Sound {
    fn check(&self) -> Checked {
        require(
            !self.by_shape || self.instrument.is_none(),
            "by_shape",
            || "an object rings by its shape or as an `instrument`, not both".into(),
        )?;
        for link in &self.links {
            within("amount", link.amount, 0.0..=100.0)?;
            within("buzz", link.buzz.unwrap_or(0.0), 0.0..=1.0)?;
        }
        within("pitch", self.pitch, -48.0..=48.0)?;
        within("damping", self.damping, 0.01..=100.0)?;
        within("gain", self.gain, GAIN)?;
        at_most("bend", "bends", self.bends.len(), 8)?;
        self.bends
            .iter()
            .try_for_each(|bend| all_within("bend", &[bend.pitch, bend.damping], -200.0..=200.0))
    }
}
