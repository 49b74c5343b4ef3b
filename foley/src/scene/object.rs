//! One thing on the stage: how it moves and how it sounds.

use rapier3d::glamx::EulerRot;
use rapier3d::math::Rotation;
use serde::{Deserialize, Serialize};

use super::Shape;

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
}

impl Object {
    /// A wooden object at the origin.
    pub fn new(name: &str, shape: Shape) -> Self {
        Self {
            name: name.into(),
            mass: Self::usual_mass(&shape),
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
        }
    }

    /// The mass of this shape in wood.
    pub(crate) fn usual_mass(shape: &Shape) -> f32 {
        (DENSITY * shape.volume()).clamp(1e-4, 1e6)
    }

    pub(crate) fn orientation(&self) -> Rotation {
        let [x, y, z] = self.rotation.map(f32::to_radians);
        Rotation::from_euler(EulerRot::ZYX, z, y, x)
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
        let (name, sound) = (other.name.clone(), other.sound.clone());
        *other
            == Self {
                name,
                sound,
                ..self.clone()
            }
    }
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

/// How an object sounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sound {
    /// One of [`MATERIALS`](crate::MATERIALS): its surface, and how it rings. Default wood.
    pub material: String,
    /// What rings in the material's place: an instrument from the library, an instrument file, or a
    /// modal table (`.md`). A path starts from the scene's folder.
    pub instrument: Option<String>,
    /// Semitones above the pitch that its size gives it.
    pub pitch: f32,
    /// A multiple of its decay rates. Default 1.
    pub damping: f32,
    /// dB.
    pub gain: f32,
    /// How its motion bends its sound.
    pub bends: Vec<Bend>,
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            material: "wood".into(),
            instrument: None,
            pitch: 0.0,
            damping: 1.0,
            gain: 0.0,
            bends: Vec::new(),
        }
    }
}

/// Lets something about an object's motion bend its pitch and damping.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bend {
    /// What it follows.
    pub source: Source,
    /// Semitones for each unit of the source.
    pub pitch: f32,
    /// Doublings of the decay rates for each unit of the source.
    pub damping: f32,
}

impl Bend {
    /// So many semitones, and doublings of the decay rates, for each unit of `source`.
    pub fn new(source: Source, pitch: f32, damping: f32) -> Self {
        Self {
            source,
            pitch,
            damping,
        }
    }
}

/// What a [`Bend`] can follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Source {
    /// Its stretch as a share of its size: negative when it is squashed.
    Deformation,
    /// Metres above y = 0.
    Height,
    /// Its acceleration, in units of 9.81 m/s².
    Acceleration,
}

impl Source {
    /// Each, with its name in files.
    pub(crate) const ALL: [(&str, Self); 3] = [
        ("deformation", Self::Deformation),
        ("height", Self::Height),
        ("acceleration", Self::Acceleration),
    ];
}
