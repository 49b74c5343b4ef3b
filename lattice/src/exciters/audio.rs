//! The engine's input or a sound file, as a force.

use std::sync::Arc;

use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::{Drive, ExciterKind, Force, Pusher, Setting, Signals, Sound, tame};
use crate::declaration::FORCE;
use crate::tick::Line;

pub(super) static KIND: Kind = Kind {
    word: "audio",
    about: "Live input or a sound file, as a force.",
    parameters: &[(&FORCE, 1.0)],
    playing: Playing::Listening,
    effort: Effort::of(&FORCE, 1.0),
    trial: Trial {
        seconds: |_| 0.25,
        needs: &[Need::of(&FORCE, 0.5)],
        swells: true,
    },
    make: |kind, sounds| {
        let mut audio = Audio::default();
        if let ExciterKind::Audio { channel, file, .. } = kind {
            audio.channel = channel.map(|channel| channel - 1);
            audio.sound = file.as_ref().map(|file| sounds.file(file));
        }
        Force::Drive(Box::new(audio))
    },
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Audio {
    force: KIND.default(0),
    channel: None,
    file: None,
};

#[derive(Default)]
struct Audio {
    force: Line,
    /// Counted from 0.
    channel: Option<usize>,
    sound: Option<Arc<Sound>>,
}

impl Pusher for Audio {
    fn update(&mut self, setting: &Setting) {
        self.force
            .head_for(setting.values[0] * setting.level, setting.at_once);
    }
}

impl Drive for Audio {
    fn fill(&mut self, forces: &mut [f32], signals: &Signals) -> bool {
        let (samples, channels) = match &self.sound {
            Some(sound) => {
                let rest = sound.samples.get(signals.age as usize * sound.channels..);
                (rest.unwrap_or_default(), sound.channels)
            }
            None => (signals.input, signals.inputs),
        };
        if self.force.is_zero() || samples.is_empty() || channels == 0 {
            return false;
        }
        forces.fill(0.0);
        let frames = samples.chunks_exact(channels).zip(signals.phase..);
        for (force, (frame, phase)) in forces.iter_mut().zip(frames) {
            let sample = match self.channel {
                // A mono source stands for every channel, so that a stereo effect takes it too.
                Some(channel) if channels > 1 => frame.get(channel).copied().unwrap_or(0.0),
                _ => frame.iter().sum::<f32>() / channels as f32,
            };
            *force = self.force.at(phase) * tame(sample);
        }
        true
    }

    fn is_pending(&self, age: u64) -> bool {
        self.sound
            .as_ref()
            .is_some_and(|sound| age < sound.frames() as u64)
    }
}
