//! A body under test, and a silent one to hit and rub it with.

use cymatic_contact::{
    BodyId, Contact, ContactId, Gains, Impact, Material, ModalTable, Mode, ResonatorId, Scene,
    Settings, Surface, Timbre,
};

use crate::measure::frames;

pub(crate) const DIRECT: Gains = Gains {
    own: 0.0,
    other: 0.0,
    direct: 1.0,
};

/// The default, changed.
pub(crate) fn with<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut value = T::default();
    change(&mut value);
    value
}

/// From each mode's frequency, damping and amplitude.
pub(crate) fn table(modes: &[[f32; 3]]) -> ModalTable {
    modes
        .iter()
        .map(|&[frequency, damping, amplitude]| Mode {
            frequency,
            damping,
            amplitude,
        })
        .collect()
}

/// So hard that a hit is one sample long.
pub(crate) fn rigid() -> Surface {
    with(|surface: &mut Surface| surface.hardness = 1e12)
}

pub(crate) fn bell(modes: &[[f32; 3]]) -> Material {
    Material::new(rigid(), table(modes).into())
}

pub(crate) struct Rig {
    pub(crate) scene: Scene,
    /// The body under test, of 1 kg, and an immovable one.
    pub(crate) pair: [BodyId; 2],
}

impl Rig {
    pub(crate) fn new(material: &Material) -> Self {
        Self::against(material, rigid(), Settings::default())
    }

    pub(crate) fn against(material: &Material, other: Surface, settings: Settings) -> Self {
        let mut scene = Scene::new(settings).unwrap();
        let body = scene.add_object(material, 1.0).unwrap();
        let other = scene
            .add_object(&Material::new(other, Timbre::default()), f32::INFINITY)
            .unwrap();
        Self {
            scene,
            pair: [body, other],
        }
    }

    /// A rig whose output is a surface's force.
    pub(crate) fn force_of(change: impl FnOnce(&mut Surface)) -> Self {
        let mut surface = with(|surface: &mut Surface| surface.gains = DIRECT);
        change(&mut surface);
        Self::new(&Material::new(surface, Timbre::default()))
    }

    pub(crate) fn add(&mut self, material: &Material) -> BodyId {
        self.scene.add_object(material, 1.0).unwrap()
    }

    pub(crate) fn resonator(&self, body: BodyId) -> ResonatorId {
        self.scene.body(body).unwrap().resonator.unwrap()
    }

    pub(crate) fn hit(&mut self, speed: f32) -> &mut Self {
        self.strike(Impact::new(speed, 0.0, 0.0))
    }

    pub(crate) fn strike(&mut self, impact: Impact) -> &mut Self {
        self.scene.impact(self.pair, impact);
        self
    }

    pub(crate) fn touch(&mut self, speed: f32, slip: f32, force: f32) -> ContactId {
        self.scene
            .begin_contact(self.pair, Contact::new([speed; 2], slip, force))
            .unwrap()
    }

    /// The sound of a steady contact, once it has begun.
    pub(crate) fn rub(&mut self, speed: f32, slip: f32, force: f32, seconds: f32) -> Vec<f32> {
        self.touch(speed, slip, force);
        self.listen(0.08);
        self.listen(seconds)
    }

    pub(crate) fn listen(&mut self, seconds: f32) -> Vec<f32> {
        let [sound] = self.stems([self.pair[0]], seconds);
        sound
    }

    pub(crate) fn stems<const N: usize>(
        &mut self,
        bodies: [BodyId; N],
        seconds: f32,
    ) -> [Vec<f32>; N] {
        let mut stems = bodies.map(|_| vec![0.0; frames(seconds)]);
        self.scene
            .render_bodies(&mut vec![0.0; 2 * frames(seconds)], |body, start, piece| {
                if let Some(index) = bodies.iter().position(|&wanted| wanted == body) {
                    stems[index][start..][..piece.len()].copy_from_slice(piece);
                }
            });
        stems
    }

    /// Left and right.
    pub(crate) fn mix(&mut self, seconds: f32) -> [Vec<f32>; 2] {
        let mut stereo = vec![0.0; 2 * frames(seconds)];
        self.scene.render(&mut stereo);
        [0, 1].map(|side| stereo.iter().skip(side).step_by(2).copied().collect())
    }
}
