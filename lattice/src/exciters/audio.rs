//! The engine's input or a sound file, as a force.

use std::sync::Arc;

use super::Setting;
use crate::network::{Chunk, Knob, Line};

/// The contents of a sound file that an exciter names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sound {
    /// How many channels it has.
    pub channels: usize,
    /// Frame by frame, with the channels interleaved.
    pub samples: Vec<f32>,
}

impl Sound {
    pub(crate) fn frames(&self) -> usize {
        self.samples.len() / self.channels.max(1)
    }
}

pub(crate) struct Audio {
    knob: Knob,
    force: Line,
    /// Counted from 0.
    channel: Option<usize>,
    pub(crate) sound: Option<Arc<Sound>>,
}

/// A sample that is safe to use, whatever a device or a file delivered.
pub(crate) fn tame(sample: f32) -> f32 {
    if sample.is_finite() {
        sample.clamp(-1e3, 1e3)
    } else {
        0.0
    }
}

impl Audio {
    pub(crate) fn new(knob: Knob, channel: Option<usize>, sound: Option<Arc<Sound>>) -> Self {
        Self {
            knob,
            force: Line::default(),
            channel: channel.map(|channel| channel - 1),
            sound,
        }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        self.force
            .head_for(setting.controls[self.knob] * setting.level, setting.at_once);
    }

    pub(super) fn fill(&mut self, forces: &mut [f32], chunk: &Chunk, age: u64) -> bool {
        let (samples, channels) = match &self.sound {
            Some(sound) => (
                sound
                    .samples
                    .get(age as usize * sound.channels..)
                    .unwrap_or_default(),
                sound.channels,
            ),
            None => (chunk.input, chunk.inputs),
        };
        if self.force.is_zero() || samples.is_empty() || channels == 0 {
            return false;
        }
        forces.fill(0.0);
        for ((force, frame), phase) in forces
            .iter_mut()
            .zip(samples.chunks_exact(channels))
            .zip(chunk.phase..)
        {
            let sample = match self.channel {
                // A mono source stands for every channel, so that a stereo effect takes it too.
                Some(channel) if channels > 1 => frame.get(channel).copied().unwrap_or(0.0),
                _ => frame.iter().sum::<f32>() / channels as f32,
            };
            *force = self.force.at(phase) * tame(sample);
        }
        true
    }
}
