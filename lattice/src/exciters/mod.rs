//! Everything that pushes on a body.
//!
//! A [`Source`] works out its force ahead of time. A [`Law`] depends on the body's motion, and is
//! solved together with it at every step.

mod audio;
mod barrier;
mod bow;
mod finger;
mod hammer;
mod noise;
mod pluck;
mod reed;
mod stiffening;
mod wave;

pub use audio::Sound;
pub(crate) use audio::{Audio, tame};
pub(crate) use barrier::Barrier;
pub(crate) use bow::Bow;
pub(crate) use finger::Finger;
pub(crate) use hammer::Hammer;
pub(crate) use noise::Noise;
pub(crate) use pluck::Pluck;
pub(crate) use reed::Reed;
pub(crate) use stiffening::Stiffening;
pub(crate) use wave::{Cycle, Wave};

use crate::network::{Chunk, Controls, Knob};

/// What a part needs to know at the start of a tick.
pub(crate) struct Setting<'a> {
    pub(crate) controls: &'a Controls,
    /// Frames a second.
    pub(crate) rate: f64,
    /// Seconds a step.
    pub(crate) dt: f64,
    /// How far the voice is transposed.
    pub(crate) ratio: f64,
    /// Of the body that the part is on, in N·s/m.
    pub(crate) impedance: f64,
    /// How hard the part is played: 0 is stopped, and 1 as written.
    pub(crate) level: f64,
    /// Whether that level is on its way to 0.
    pub(crate) stopping: bool,
    /// Values jump, where they would otherwise run smoothly through the tick.
    pub(crate) at_once: bool,
}

pub(crate) enum Source {
    Pluck(Pluck),
    Wave(Wave),
    Noise(Noise),
    Audio(Audio),
    /// A join from every voice to a shared body: a bus, and the join's tension.
    Feed(usize, Knob),
}

impl Source {
    pub(crate) fn update(&mut self, setting: &Setting) {
        match self {
            Self::Wave(wave) => wave.update(setting),
            Self::Noise(noise) => noise.update(setting),
            Self::Audio(audio) => audio.update(setting),
            Self::Pluck(_) | Self::Feed(..) => {}
        }
    }

    /// Writes the force for each frame of a chunk, or returns false if it has none.
    pub(crate) fn fill(&mut self, forces: &mut [f32], chunk: &Chunk, age: u64) -> bool {
        let filled = match self {
            Self::Pluck(pluck) => pluck.fill(forces),
            Self::Wave(wave) => wave.fill(forces, chunk.phase),
            Self::Noise(noise) => noise.fill(forces, chunk.phase),
            Self::Audio(audio) => audio.fill(forces, chunk, age),
            Self::Feed(bus, tension) => {
                let tension = chunk.controls[*tension] as f32;
                forces
                    .iter_mut()
                    .zip(&chunk.buses[*bus])
                    .for_each(|(force, stretch)| *force = tension * stretch);
                true
            }
        };
        filled && forces.iter().any(|&force| force != 0.0)
    }

    /// Starts afresh, for a new note.
    pub(crate) fn reset(&mut self, seed: u64) {
        match self {
            Self::Pluck(pluck) => pluck.start(0.0, 0),
            Self::Wave(wave) => wave.phase = 0.0,
            Self::Noise(noise) => noise.random.seed(seed),
            Self::Audio(_) | Self::Feed(..) => {}
        }
    }

    /// Carries on from the same part before an edit.
    pub(crate) fn adopt(&mut self, old: &Self) {
        match (self, old) {
            (Self::Pluck(new), Self::Pluck(old)) => new.rise = old.rise,
            (Self::Wave(new), Self::Wave(old)) => new.phase = old.phase,
            (Self::Noise(new), Self::Noise(old)) => new.random.seed(old.random.get_seed()),
            _ => {}
        }
    }
}

/// One step of a point, in metres, as it would go with no force on it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Motion {
    pub(crate) position: f64,
    /// How far it moved in the last step.
    pub(crate) before: f64,
    /// How far it is about to move.
    pub(crate) after: f64,
    /// How much further one newton would move it.
    pub(crate) compliance: f64,
}

impl Motion {
    /// The velocity at this step, in m/s, and how much one newton adds to it. It lies `lean` of the
    /// way from the last velocity to the next.
    #[inline(always)]
    fn velocity(&self, lean: f64, steps_a_second: f64) -> (f64, f64) {
        (
            (self.before + lean * (self.after - self.before)) * steps_a_second,
            self.compliance * lean * steps_a_second,
        )
    }
}

pub(crate) enum Law {
    Bow(Bow),
    Reed(Reed),
    Hammer(Hammer),
    Finger(Finger),
    Barrier(Barrier),
    Stiffening(Stiffening),
}

impl Law {
    pub(crate) fn update(&mut self, setting: &Setting) {
        match self {
            Self::Bow(bow) => bow.update(setting),
            Self::Reed(reed) => reed.update(setting),
            Self::Hammer(hammer) => hammer.dt = setting.dt,
            Self::Finger(finger) => finger.update(setting),
            Self::Barrier(barrier) => barrier.update(setting),
            Self::Stiffening(spring) => spring.update(setting),
        }
    }

    /// Whether it can push at all just now.
    pub(crate) fn is_active(&self) -> bool {
        match self {
            Self::Bow(bow) => bow.is_down(),
            Self::Reed(reed) => reed.is_blown(),
            Self::Hammer(hammer) => hammer.flight.is_some(),
            Self::Finger(finger) => finger.is_down(),
            Self::Barrier(_) => true,
            Self::Stiffening(spring) => spring.is_active(),
        }
    }

    /// Whether it can set a still body moving.
    pub(crate) fn excites(&self) -> bool {
        matches!(self, Self::Bow(_) | Self::Reed(_) | Self::Hammer(_)) && self.is_active()
    }

    /// Newtons, at this frame of the tick. It may be asked again before the step is finished.
    #[inline(always)]
    pub(crate) fn force(&mut self, motion: &Motion, frame: usize, steps_a_second: f64) -> f64 {
        match self {
            Self::Bow(bow) => bow.force(motion.velocity(bow::LEAN, steps_a_second), frame),
            Self::Reed(reed) => reed.force(motion.velocity(0.5, steps_a_second), frame),
            Self::Hammer(hammer) => hammer.force(motion),
            Self::Finger(finger) => finger.force(motion.velocity(0.5, steps_a_second), frame),
            Self::Barrier(barrier) => barrier.force(motion),
            Self::Stiffening(spring) => spring.force(motion),
        }
    }

    #[inline(always)]
    pub(crate) fn finish_step(&mut self, motion: &Motion, force: f64) {
        if let Self::Hammer(hammer) = self {
            hammer.recoil(motion, force);
        }
    }

    pub(crate) fn reset(&mut self) {
        match self {
            Self::Bow(bow) => bow.slip = 0.0,
            Self::Hammer(hammer) => hammer.flight = None,
            _ => {}
        }
    }

    /// Carries on from the same part before an edit.
    pub(crate) fn adopt(&mut self, old: &Self) {
        match (self, old) {
            (Self::Bow(new), Self::Bow(old)) => (new.slip, new.held) = (old.slip, old.held),
            (Self::Hammer(new), Self::Hammer(old)) => new.flight = old.flight,
            _ => {}
        }
    }
}
