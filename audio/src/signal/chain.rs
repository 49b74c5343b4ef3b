//! The whole path of the sound: input, resampler, renderer, resampler, limiter.
//!
//! Each step pulls from the one before, and what a step would delay is pulled early. So output
//! frame 0 is time 0, and live the delay shows as rendering that much ahead.

use super::limiter::Limiter;
use super::{Layout, Resampler, approach, remix, sanitise};
use crate::{Format, Renderer};

/// The most frames that a renderer is asked for.
pub(crate) const BLOCK: usize = 1024;
/// Output frames of delay that the renderer, the resampler and the limiter share.
const DELAY_BUDGET: usize = 128;
const LEAST_LOOK_AHEAD: usize = 28;
const LEAST_REACH: usize = 16;

/// Where a chain's input comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub(crate) layout: Layout,
    pub(crate) pace: Pace,
}

/// When a source's frames are there to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// As far ahead as they are wanted.
    Stored,
    /// As a clock of its own brings them.
    Drifting,
    /// In the same cycle as the output that is made of them.
    InStep,
}

impl Pace {
    /// The frames that a source in step keeps in hand, as a resampler's appetite wavers.
    pub(crate) const SLACK: usize = 2;
}

/// Fills a buffer with the source's next frames.
type Pull<'a> = &'a mut dyn FnMut(&mut [f32]);

pub(crate) struct Chain<R> {
    fed: FedRenderer<R>,
    resampler: Option<Resampler>,
    limiter: Option<Limiter>,
    /// Room for the limiter's first frames, which are dropped.
    lead_in: Vec<f32>,
    started: bool,
    least_gain: f32,
}

/// A renderer with its input, giving the chain's channels at its own rate.
struct FedRenderer<R> {
    renderer: R,
    format: Format,
    channels: usize,
    source_channels: usize,
    resampler: Option<Resampler>,
    source: Vec<f32>,
    input: Vec<f32>,
    output: Vec<f32>,
    is_bypassed: bool,
    /// The share of the output that is the input.
    bypass: f32,
}

impl<R: Renderer> Chain<R> {
    pub(crate) fn new(renderer: R, source: Option<Source>, layout: Layout, limited: bool) -> Self {
        let format = renderer.format();
        let own = Layout {
            rate: format.rate,
            ..layout
        };
        let (reach, look_ahead) = share_delay(format, layout.rate, source);
        let source_channels = source.map_or(0, |source| source.layout.channels);
        let input_resampler = source
            .filter(|source| source.pace == Pace::Drifting || source.layout.rate != format.rate)
            .map(|source| {
                let reach = if source.pace != Pace::Stored {
                    LEAST_REACH
                } else {
                    Resampler::FULL_REACH
                };
                Resampler::new(source.layout, format.rate, reach)
            });
        Self {
            fed: FedRenderer {
                renderer,
                format,
                channels: layout.channels,
                source_channels,
                resampler: input_resampler,
                source: vec![0.0; BLOCK * source_channels],
                input: vec![0.0; BLOCK * format.inputs],
                output: vec![0.0; BLOCK * format.outputs],
                is_bypassed: false,
                bypass: 0.0,
            },
            resampler: (own != layout).then(|| Resampler::new(own, layout.rate, reach)),
            limiter: limited.then(|| Limiter::new(layout, look_ahead)),
            lead_in: vec![
                0.0;
                if limited {
                    look_ahead * layout.channels
                } else {
                    0
                }
            ],
            started: false,
            least_gain: 1.0,
        }
    }

    pub(crate) fn renderer(&mut self) -> &mut R {
        &mut self.fed.renderer
    }

    pub(crate) fn into_renderer(self) -> R {
        self.fed.renderer
    }

    /// Has the limiter listen to the first channels alone.
    pub(crate) fn limit_by(&mut self, channels: usize) {
        if let Some(limiter) = &mut self.limiter {
            limiter.guarded = channels;
        }
    }

    /// Trims how fast a drifting source is read.
    pub(crate) fn set_input_speed(&mut self, speed: f64) {
        if let Some(resampler) = &mut self.fed.resampler {
            resampler.set_speed(speed);
        }
    }

    /// Fades from the renderer to its input, or back. One that has no input is never bypassed.
    pub(crate) fn set_bypassed(&mut self, bypassed: bool) {
        self.fed.is_bypassed = bypassed && self.fed.format.inputs > 0;
        if !self.started {
            self.fed.bypass = self.fed.is_bypassed.into();
        }
    }

    /// The limiter's least gain in the last block.
    pub(crate) fn least_gain(&self) -> f32 {
        self.least_gain
    }

    pub(crate) fn process(&mut self, output: &mut [f32], pull: Pull) {
        if !self.started {
            self.started = true;
            let latency = self.fed.format.latency;
            for start in (0..latency).step_by(BLOCK) {
                self.fed.render(BLOCK.min(latency - start), pull);
            }
            let mut lead_in = std::mem::take(&mut self.lead_in);
            self.process(&mut lead_in, pull);
            self.lead_in = lead_in;
        }
        let (fed, limited) = (&mut self.fed, self.limiter.is_some());
        let mut fill = |output: &mut [f32]| {
            fed.fill(output, pull);
            if limited {
                sanitise(output);
            }
        };
        match &mut self.resampler {
            Some(resampler) => resampler.process(output, fill),
            None => fill(output),
        }
        if let Some(limiter) = &mut self.limiter {
            self.least_gain = limiter.process(output);
        }
    }
}

impl<R: Renderer> FedRenderer<R> {
    fn fill(&mut self, output: &mut [f32], pull: Pull) {
        for output in output.chunks_mut(BLOCK * self.channels) {
            let frames = output.len() / self.channels;
            self.render(frames, pull);
            let outputs = self.format.outputs;
            remix(
                &self.output[..frames * outputs],
                outputs,
                output,
                self.channels,
            );
            if self.is_bypassed || self.bypass > 0.0 {
                self.mix_in_input(output);
            }
        }
    }

    /// Only the first two channels get it, since any others may be shakers.
    fn mix_in_input(&mut self, output: &mut [f32]) {
        let inputs = self.input.chunks_exact(self.format.inputs);
        for (frame, input) in output.chunks_exact_mut(self.channels).zip(inputs) {
            self.bypass = approach(self.bypass, self.is_bypassed.into(), self.format.rate);
            let dry = input.iter().cycle().take(2).chain(std::iter::repeat(&0.0));
            for (sample, dry) in frame.iter_mut().zip(dry) {
                *sample = *sample * (1.0 - self.bypass) + dry * self.bypass;
            }
        }
    }

    fn render(&mut self, frames: usize, pull: Pull) {
        let input = &mut self.input[..frames * self.format.inputs];
        if self.source_channels > 0 {
            let source = &mut self.source[..frames * self.source_channels];
            let mut pull = |buffer: &mut [f32]| {
                pull(buffer);
                sanitise(buffer);
            };
            match &mut self.resampler {
                Some(resampler) => resampler.process(source, pull),
                None => pull(source),
            }
            if !input.is_empty() {
                remix(source, self.source_channels, input, self.format.inputs);
            }
        }
        self.renderer
            .render(input, &mut self.output[..frames * self.format.outputs]);
    }
}

/// Shares the delay budget between the resampler's reach and the limiter's look-ahead.
///
/// A source that is in step has its share first, so that the budget holds from input to output.
fn share_delay(format: Format, rate: u32, source: Option<Source>) -> (usize, usize) {
    let ratio = f64::from(rate) / f64::from(format.rate);
    // A frame of the lower rate, in output frames.
    let frame = ratio.max(1.0);
    let input = match source.map(|source| source.pace) {
        Some(Pace::InStep) if rate == format.rate => Pace::SLACK as f64,
        Some(Pace::InStep) => (Pace::SLACK + 5) as f64 + LEAST_REACH as f64 * frame,
        _ => 0.0,
    };
    let spare = DELAY_BUDGET as f64 - format.latency as f64 * ratio - input;
    if rate == format.rate {
        return (0, (spare as usize).max(LEAST_LOOK_AHEAD));
    }
    let reach = ((spare - LEAST_LOOK_AHEAD as f64) / frame) as usize / 4 * 4;
    let reach = reach.clamp(LEAST_REACH, Resampler::FULL_REACH);
    // Input comes in whole frames, and going down the taps are rounded up by as many as 4.
    let reached = reach as f64 * frame + if ratio < 1.0 { 5.0 } else { frame };
    (reach, ((spare - reached) as usize).max(LEAST_LOOK_AHEAD))
}
