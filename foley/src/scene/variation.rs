//! The same scene and takes, as they might go another time.

use super::{Gesture, Scene};
use crate::limits;

/// The most that each thing changes: semitones, and shares of itself.
const PITCH: f32 = 0.35;
const INSTRUMENT_PITCH: f32 = 0.05;
const DAMPING: f32 = 0.15;
const CONTACT: f32 = 0.05;
const SPEED: f32 = 0.04;

impl Scene {
    /// A variation, counting from 1, which is the scene itself. Each of the others has its own
    /// noise, and slightly other pitches, decays, bounces and throws. What starts at rest still does.
    #[must_use]
    pub fn variation(&self, number: u32) -> Self {
        let mut scene = self.clone();
        if number <= 1 {
            return scene;
        }
        let mut random = fastrand::Rng::with_seed(u64::from(self.seed) << 32 | u64::from(number));
        scene.seed = random.u32(..);
        let mut within = |most: f32| most * (2.0 * random.f32() - 1.0);
        let quicken = |vector: &mut [f32; 3], by: f32, most: f32| {
            *vector = vector.map(|part| (part * (1.0 + by)).clamp(-most, most));
        };
        for object in &mut scene.objects {
            let sound = &mut object.sound;
            let pitch = sound
                .instrument
                .as_ref()
                .map_or(PITCH, |_| INSTRUMENT_PITCH);
            sound.pitch = (sound.pitch + within(pitch)).clamp(-48.0, 48.0);
            sound.damping = (sound.damping * (1.0 + within(DAMPING))).clamp(0.01, 100.0);
            object.bounce += within(CONTACT) * 2.0 * object.bounce * (1.0 - object.bounce);
            // Less friction could set something sliding that was meant to stand.
            object.friction = (object.friction * (1.0 + within(CONTACT).abs())).min(10.0);
            quicken(&mut object.velocity, within(SPEED), limits::SPEED);
            quicken(&mut object.spin, within(SPEED), limits::SPIN);
        }
        for event in scene.takes.iter_mut().flat_map(|take| &mut take.events) {
            match &mut event.gesture {
                Gesture::Throw { velocity, spin, .. } => {
                    quicken(velocity, within(SPEED), limits::SPEED);
                    quicken(spin, within(SPEED), limits::SPIN);
                }
                Gesture::Move { over, .. } => *over *= 1.0 - within(SPEED).abs(),
                _ => {}
            }
        }
        scene
    }
}
