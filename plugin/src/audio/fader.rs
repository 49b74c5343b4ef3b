//! Gain and bypass, after the engine.

/// The most latency that the dry sound can be delayed to match. A power of two.
const MOST_DELAY: usize = 1 << 14;
/// A fade from nothing to all takes this long.
const FADE_SECONDS: f32 = 0.01;

pub(super) struct Fader {
    /// The latest input, and where its next frame goes.
    dry: Vec<[f32; 2]>,
    end: usize,
    /// Of the engine's sound and of the input; none before the first frame.
    gains: Option<[f32; 2]>,
    step: f32,
}

impl Fader {
    pub(super) fn new(rate: u32) -> Self {
        Self {
            dry: vec![[0.0; 2]; MOST_DELAY],
            end: 0,
            gains: None,
            step: 1.0 / (FADE_SECONDS * rate as f32),
        }
    }

    pub(super) fn reset(&mut self) {
        self.dry.fill([0.0; 2]);
        self.gains = None;
    }

    /// Mixes the input, `latency` frames late, into the engine's sound. The gains head for `wanted`.
    pub(super) fn mix(
        &mut self,
        input: &[[f32; 2]],
        sound: &mut [[f32; 2]],
        wanted: [f32; 2],
        latency: usize,
    ) {
        let [wet_gain, dry_gain] = self.gains.get_or_insert(wanted);
        for (frame, input) in sound.iter_mut().zip(input) {
            self.dry[self.end] = input.map(|sample| if sample.is_finite() { sample } else { 0.0 });
            let dry = self.dry[self.end.wrapping_sub(latency) % MOST_DELAY];
            self.end = (self.end + 1) % MOST_DELAY;
            *wet_gain = wanted[0].clamp(*wet_gain - self.step, *wet_gain + self.step);
            *dry_gain = wanted[1].clamp(*dry_gain - self.step, *dry_gain + self.step);
            *frame = [0, 1].map(|side| frame[side] * *wet_gain + dry[side] * *dry_gain);
        }
    }
}
