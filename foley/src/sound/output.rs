//! Hands out a mixer's ticks in blocks of any length. Nothing here allocates or frees after `new`.

use cymatic_audio::Format;

use super::mixer::{Mixer, Tick, add};
use super::{Cue, TickCues};
use crate::clock::{RATE, TICK_FRAMES};

pub(crate) struct Output {
    mixer: Mixer,
    /// Those of the mix, of which there are `width`, and then each stem's.
    channels: Vec<Tick>,
    width: usize,
    felt: Tick,
    /// Frames of the tick that have been handed out.
    played: usize,
}

impl Output {
    pub(crate) fn new(width: usize, stems: usize) -> Self {
        Self {
            mixer: Mixer::new(0),
            channels: vec![[0.0; TICK_FRAMES]; width * (1 + stems)],
            width,
            felt: [0.0; TICK_FRAMES],
            played: TICK_FRAMES,
        }
    }

    pub(crate) fn format(&self) -> Format {
        Format {
            rate: RATE,
            inputs: 0,
            outputs: self.channels.len(),
            latency: cymatic_contact::Scene::LATENCY,
        }
    }

    /// Makes the next tick. With no frame, what rings goes on, and contacts soon let go.
    pub(crate) fn tick(&mut self, frame: Option<&mut TickCues>) {
        self.played = 0;
        let Some(TickCues { cues, retired }) = frame else {
            self.mixer.follow(&mut Cue::Step);
            return self
                .mixer
                .render(&mut self.channels, self.width, &mut self.felt);
        };
        // A new mixer is silent for its first tick, which leaves that for the old one to fade in.
        let restarts = matches!(cues.first(), Some(Cue::Restart(_)));
        if restarts {
            self.mixer
                .render(&mut self.channels, self.width, &mut self.felt);
            self.fade([1.0, 0.0]);
        }
        cues.iter_mut().for_each(|cue| self.mixer.follow(cue));
        self.mixer.render(
            if restarts {
                &mut []
            } else {
                &mut self.channels
            },
            self.width,
            &mut self.felt,
        );
        let room = retired.capacity() - retired.len();
        retired.extend(std::iter::from_fn(|| self.mixer.scene.take_retired()).take(room));
    }

    /// Scales the tick that was just made, from one gain to the other.
    pub(crate) fn fade(&mut self, gains: [f32; 2]) {
        for channel in &mut self.channels {
            let sound = std::mem::replace(channel, [0.0; TICK_FRAMES]);
            add(channel, 0, &sound, gains);
        }
    }

    /// Fills interleaved `output`, and as much of `felt` as there is. `next` must make a tick.
    pub(crate) fn fill(
        &mut self,
        output: &mut [f32],
        felt: &mut [f32],
        mut next: impl FnMut(&mut Self),
    ) {
        for (index, frame) in output.chunks_exact_mut(self.channels.len()).enumerate() {
            if self.played == TICK_FRAMES {
                next(self);
            }
            for (sample, channel) in frame.iter_mut().zip(&self.channels) {
                *sample = channel[self.played];
            }
            if let Some(felt) = felt.get_mut(index) {
                *felt = self.felt[self.played];
            }
            self.played += 1;
        }
    }

    /// Sheds the least audible tenth of the work, until the next restart.
    pub(crate) fn lighten(&mut self) {
        const LEAST: usize = 4000;
        let scene = &mut self.mixer.scene;
        scene.set_budget((scene.activity().cost * 9 / 10).max(LEAST));
    }

    /// Resonators that are awake.
    pub(crate) fn awake(&self) -> usize {
        self.mixer.scene.activity().awake
    }
}
