//! One voice, and the note that it is playing.

use super::Keys;
use crate::Note;
use crate::network::{Chunk, Controls, Network};

/// Threads write to neighbouring voices, so no two share a cache line.
#[repr(align(128))]
pub(super) struct Voice {
    pub(super) network: Network,
    pub(super) playing: Option<Playing>,
}

#[derive(Clone, Copy)]
pub(super) struct Playing {
    pub(super) note: Note,
    /// The key whose plan it has.
    pub(super) key: u8,
    /// Semitones: where each is, and where it is heading.
    pub(super) pitch: [f64; 2],
    pub(super) bend: [f64; 2],
    /// Semitones a tick.
    pub(super) glide: f64,
    pub(super) velocity: f32,
    pub(super) released: bool,
    /// Its number among all the notes started.
    pub(super) serial: u64,
    pub(super) sounded: bool,
    /// Its plan's work for each step.
    pub(super) work: usize,
}

impl Voice {
    /// Moves its pitch and gain on by `pace`, and frees it once it is silent.
    pub(super) fn tick(&mut self, keys: &Keys, gains: &[f64; 128], pace: f64, controls: &Controls) {
        let Some(playing) = self.playing.as_mut().filter(|playing| playing.sounded) else {
            return;
        };
        let Some(key) = keys.get(playing.key) else {
            return;
        };
        let [pitch, bend] = [playing.pitch, playing.bend].map(|[now, target]| target - now);
        if pitch != 0.0 || bend != 0.0 {
            playing.pitch[0] = if pitch.abs() > playing.glide {
                playing.pitch[0] + playing.glide.copysign(pitch)
            } else {
                playing.pitch[1]
            };
            playing.bend[0] = if bend.abs() > 1e-4 {
                playing.bend[0] + bend * pace
            } else {
                playing.bend[1]
            };
            self.network
                .transpose(key.transposition(playing.pitch[0] + playing.bend[0]));
        }
        let gain = gains[((playing.pitch[0] + 0.5) as usize).min(127)];
        self.network.gain += (gain - self.network.gain) * pace;
        self.network.tick(&key.plan, controls);
        // A bow or an input that is still held may yet wake a silent voice.
        self.playing
            .take_if(|_| self.network.is_silent() && !self.network.is_sustained());
    }

    pub(super) fn render(&mut self, keys: &Keys, chunk: &Chunk) {
        let Some(playing) = &mut self.playing else {
            return;
        };
        let Some(key) = keys.get(playing.key) else {
            return;
        };
        if !std::mem::replace(&mut playing.sounded, true) {
            self.network
                .transpose(key.transposition(playing.pitch[0] + playing.bend[0]));
        }
        self.network.render(&key.plan, chunk);
    }
}
