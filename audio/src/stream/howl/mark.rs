//! Makes the mark on the audio thread: random signs, through the filter that the judge sends.

use rtrb::Consumer;

use super::Signs;

/// Channels past these get no mark.
const CHANNELS: usize = 8;
/// A channel's mark follows its sound down with this time constant.
const RELEASE_SECONDS: f32 = 0.02;

pub(super) struct Mark {
    arriving: Consumer<f32>,
    /// The filter's, whose squares add up to 1.
    taps: Vec<f32>,
    /// What the signs so far add to the coming frames, as a circle that begins at `now`.
    coming: Vec<f32>,
    now: usize,
    signs: Signs,
    peaks: [f32; CHANNELS],
}

impl Mark {
    pub(super) fn new(arriving: Consumer<f32>, length: usize) -> Self {
        Self {
            arriving,
            taps: vec![0.0; length],
            coming: vec![0.0; length],
            now: 0,
            signs: Signs(0x9e37_79b9),
            peaks: [0.0; CHANNELS],
        }
    }

    pub(super) fn take_newest_filter(&mut self) {
        while self.arriving.pop_entire_slice(&mut self.taps).is_ok() {}
    }

    /// Marks a frame with noise of this amplitude, or with less in a channel that is under `level`,
    /// and so could not hide it. Returns the sign that it drew, times the mean of those amplitudes.
    pub(super) fn add(&mut self, frame: &mut [f32], amplitude: f32, level: f32, rate: u32) -> f32 {
        let sign = amplitude * self.signs.draw();
        if amplitude > 0.0 {
            let (later, sooner) = self.coming.split_at_mut(self.now);
            let (first, last) = self.taps.split_at(sooner.len());
            for (coming, taps) in [(sooner, first), (later, last)] {
                (coming.iter_mut().zip(taps)).for_each(|(sum, tap)| *sum += sign * tap);
            }
        }
        let noise = std::mem::take(&mut self.coming[self.now]);
        self.now = (self.now + 1) % self.coming.len();
        let (fall, mut shares) = (1.0 - 1.0 / (RELEASE_SECONDS * rate as f32), 0.0);
        for (sample, peak) in frame.iter_mut().zip(&mut self.peaks) {
            *peak = Some(*peak * fall)
                .filter(|&peak| peak > 1e-9)
                .unwrap_or(0.0);
            *peak = peak.max(sample.abs());
            let share = (*peak / level).min(1.0);
            *sample += share * noise;
            shares += share;
        }
        sign * shares / frame.len() as f32
    }
}
