//! One thing on the stage: how it moves and how it sounds.

use rapier3d::glamx::EulerRot;
use rapier3d::math::{Pose, Rotation};
use serde::{Deserialize, Serialize};

use super::{Joint, Material, Setting, Shape, Sound};

/// kg/m³, for an object that is given no mass.
const DENSITY: f32 = 800.0;

/// A rigid body with a sound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Object {
    /// What takes and mics call it.
    pub name: String,
    /// Its shape, about its position.
    pub shape: Shape,
    /// Where it starts.
    pub position: [f32; 3],
    /// Degrees that it is turned at the start: about x, then y, then z.
    pub rotation: [f32; 3],
    /// m/s at the start.
    pub velocity: [f32; 3],
    /// Radians a second at the start.
    pub spin: [f32; 3],
    /// Whether it never moves, like a floor.
    pub fixed: bool,
    /// kg.
    pub mass: f32,
    /// The coefficient of sliding friction. Default 0.5.
    pub friction: f32,
    /// How its friction combines with another's.
    pub friction_blend: Blend,
    /// The share of its speed that a hit gives back. Default 0.3.
    pub bounce: f32,
    /// How its bounce combines with another's.
    pub bounce_blend: Blend,
    /// The coefficient of rolling resistance, for a round shape. Default 0.02.
    pub rolling: f32,
    /// Hz at which it wobbles when squashed; lower is softer. Default 0, for rigid.
    pub wobble: f32,
    /// How it sounds. This never changes how it moves.
    pub sound: Sound,
    /// Whether its meshes stand for smooth shapes, so that their facets are not felt or heard.
    pub smooth: bool,
    /// What holds it to another object.
    pub joint: Option<Joint>,
}

impl Object {
    /// A wooden object at the origin.
    pub fn new(name: &str, shape: Shape) -> Self {
        Self {
            name: name.into(),
            mass: mass_of(&shape, DENSITY),
            shape,
            position: [0.0; 3],
            rotation: [0.0; 3],
            velocity: [0.0; 3],
            spin: [0.0; 3],
            fixed: false,
            friction: 0.5,
            friction_blend: Blend::Average,
            bounce: 0.3,
            bounce_blend: Blend::Average,
            rolling: 0.02,
            wobble: 0.0,
            sound: Sound::default(),
            smooth: false,
            joint: None,
        }
    }

    /// An object at the origin, with a material's sound, density, friction and bounce.
    pub fn made_of(name: &str, shape: Shape, material: &Material) -> Self {
        let mut object = Self::new(name, shape);
        object.mass = mass_of(&object.shape, material.get(Setting::Density));
        object.friction = material.get(Setting::Friction);
        object.bounce = material.get(Setting::Bounce);
        object.sound.material.clone_from(&material.name);
        object
    }

    pub(crate) fn orientation(&self) -> Rotation {
        self.start().rotation
    }

    /// From its own frame to the scene's, at the start.
    pub(crate) fn start(&self) -> Pose {
        placed(self.position, self.rotation)
    }

    /// The names of the other objects that it depends on.
    pub(crate) fn names_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let links = self.sound.links.iter_mut().map(|link| &mut link.to);
        let joint = self.joint.iter_mut().map(|joint| &mut joint.to);
        links.chain(&mut self.sound.shares).chain(joint)
    }

    /// Whether it names any other object.
    pub(crate) fn is_tied(&self) -> bool {
        self.joint.is_some() || self.sound.shares.is_some() || !self.sound.links.is_empty()
    }

    /// Drops whatever ties it to the object of this name.
    pub(crate) fn untie(&mut self, name: &str) {
        self.sound.links.retain(|link| link.to != name);
        self.sound.shares.take_if(|owner| owner == name);
        self.joint.take_if(|joint| joint.to == name);
    }

    /// Sets [`rotation`](Self::rotation) from a quaternion: x, y, z, w.
    pub fn set_orientation(&mut self, quaternion: [f32; 4]) {
        let (z, y, x) = Rotation::from_array(quaternion)
            .normalize()
            .to_euler(EulerRot::ZYX);
        // Adding zero turns -0 into 0.
        self.rotation = [x, y, z].map(|angle| angle.to_degrees() + 0.0);
    }

    /// Whether the two differ in nothing but name and sound.
    pub(crate) fn moves_like(&self, other: &Self) -> bool {
        let mut same = self.clone();
        (same.name, same.sound) = (other.name.clone(), other.sound.clone());
        if let Some((joint, theirs)) = same.joint.as_mut().zip(other.joint.as_ref()) {
            (joint.creak, joint.gain) = (theirs.creak, theirs.gain);
        }
        same == *other
    }
}

fn mass_of(shape: &Shape, density: f32) -> f32 {
    (density * shape.volume()).clamp(1e-4, 1e6)
}

/// A frame at a position, turned by degrees about x, then y, then z.
pub(super) fn placed(position: [f32; 3], rotation: [f32; 3]) -> Pose {
    let [x, y, z] = rotation.map(f32::to_radians);
    Pose::from_parts(
        position.into(),
        Rotation::from_euler(EulerRot::ZYX, z, y, x),
    )
}

impl Default for Object {
    fn default() -> Self {
        Self::new("object", Shape::Box { size: [0.1; 3] })
    }
}

/// How two objects' coefficients make one. If they disagree, the later of these wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Blend {
    /// Their mean.
    #[default]
    Average,
    /// The smaller.
    Minimum,
    /// Their product.
    Multiply,
    /// The larger.
    Maximum,
}

impl Blend {
    /// Each, with its name in files.
    pub(crate) const ALL: [(&str, Self); 4] = [
        ("average", Self::Average),
        ("minimum", Self::Minimum),
        ("multiply", Self::Multiply),
        ("maximum", Self::Maximum),
    ];
}
