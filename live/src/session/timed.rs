//! An engine whose events wait for their own frames.

use std::collections::VecDeque;

use cymatic_audio::{Format, Renderer};
use cymatic_lattice::Event;

use crate::Player;

/// Beyond this many, the oldest event is acted on early.
const MOST_WAITING: usize = 4096;

pub(super) struct Timed {
    player: Player,
    /// Frames rendered.
    frame: u64,
    waiting: VecDeque<(u64, Event)>,
    /// Where the mics' signals go, with room for the shaker's channel that a host does not have.
    #[cfg(feature = "devices")]
    pub(super) tap: (Option<cymatic_haptics::Tap>, Vec<f32>),
}

impl Timed {
    pub(super) fn new(player: Player) -> Self {
        Self {
            player,
            frame: 0,
            waiting: VecDeque::with_capacity(MOST_WAITING),
            #[cfg(feature = "devices")]
            tap: (None, vec![0.0; Self::MOST_FRAMES]),
        }
    }

    /// The most that are rendered in one piece.
    const MOST_FRAMES: usize = 1024;

    /// Events must come in order of time.
    pub(super) fn send_at(&mut self, seconds: f64, event: Event) {
        let engine = &mut self.player.engine;
        let due = (seconds * f64::from(engine.rate())).round() as u64;
        if self.waiting.len() == MOST_WAITING
            && let Some((_, oldest)) = self.waiting.pop_front()
        {
            engine.send(oldest);
        }
        self.waiting.push_back((due, event));
    }

    fn render_piece(&mut self, input: &[f32], output: &mut [f32]) {
        #[cfg(feature = "devices")]
        if let (Some(tap), unheard) = &mut self.tap {
            let feel = |mic, offset, samples: &[f32]| tap.listen(mic, offset, samples);
            self.player.process(input, output, feel);
            let frames = output.len() / self.player.engine.outputs();
            return tap.finish(&mut unheard[..frames], 1);
        }
        self.player.render(input, output);
    }
}

impl Renderer for Timed {
    fn format(&self) -> Format {
        self.player.format()
    }

    fn keep_time(&mut self, is_live: bool) {
        self.player.keep_time(is_live);
    }

    fn render(&mut self, input: &[f32], output: &mut [f32]) {
        let Format {
            inputs, outputs, ..
        } = self.format();
        let (total, mut done) = (output.len() / outputs, 0);
        while done < total {
            while let Some((_, event)) = self.waiting.pop_front_if(|next| next.0 <= self.frame) {
                self.player.engine.send(event);
            }
            let until_next = (self.waiting.front()).map_or(u64::MAX, |next| next.0 - self.frame);
            let frames = until_next.min((total - done).min(Self::MOST_FRAMES) as u64) as usize;
            self.render_piece(
                &input[done * inputs..][..frames * inputs],
                &mut output[done * outputs..][..frames * outputs],
            );
            (done, self.frame) = (done + frames, self.frame + frames as u64);
        }
    }
}
