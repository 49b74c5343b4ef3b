//! Takes off the silence that an encoder adds at each end of a sound.

/// No encoder pads by more frames than this.
const MOST_PADDING: usize = 6000;

/// A declared length only ever takes padding off: if much more sound follows, it was wrong.
#[derive(Default)]
pub(super) struct Trim {
    /// Frames still to be dropped from the start.
    priming: u64,
    /// Frames until the declared end.
    left: Option<u64>,
    /// What has come since the declared end.
    held: Vec<f32>,
}

impl Trim {
    pub(super) fn new(priming: u64, frames: Option<u64>) -> Self {
        Self {
            priming,
            left: frames,
            held: Vec::new(),
        }
    }

    /// How many frames come out when `decoded` go in.
    pub(super) fn frames_from(&self, decoded: u64) -> u64 {
        let frames = decoded.saturating_sub(self.priming);
        let is_padded = |end: &u64| {
            frames
                .checked_sub(*end)
                .is_some_and(|excess| excess <= MOST_PADDING as u64)
        };
        self.left.filter(is_padded).unwrap_or(frames)
    }

    pub(super) fn apply(&mut self, samples: &mut Vec<f32>, channels: usize) {
        let dropped = self.priming.min((samples.len() / channels) as u64);
        samples.drain(..dropped as usize * channels);
        self.priming -= dropped;
        let Some(left) = &mut self.left else { return };
        let kept = (*left).min((samples.len() / channels) as u64);
        self.held.extend(samples.drain(kept as usize * channels..));
        *left -= kept;
        if self.held.len() > MOST_PADDING * channels {
            samples.append(&mut self.held);
            self.left = None;
        }
    }
}
