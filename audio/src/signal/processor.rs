//! The chain, for a host that brings its own blocks.

use std::collections::VecDeque;

use super::{BLOCK, Chain, Layout, Pace, Source};
use crate::{Format, Renderer};

/// A renderer behind its resamplers and limiter, for a host that hands over input and takes output
/// in blocks of any length, as a plug-in's does. Its samples are those of [`render`](crate::render).
pub struct Processor<R> {
    chain: Chain<R>,
    format: Format,
    /// The chain reads ahead, so its input is delayed by this queue.
    input: VecDeque<f32>,
    /// Frames of silence that are still to come before time 0.
    lead_in: usize,
}

impl<R: Renderer> Processor<R> {
    /// For a host with this rate, which must be in [`RATES`](crate::RATES), and these channels.
    pub fn new(renderer: R, rate: u32, inputs: usize, outputs: usize) -> Self {
        Self::build(renderer, rate, [inputs, outputs], true)
    }

    /// The same with no limiter, for one voice of a mix that is limited later.
    pub fn unlimited(renderer: R, rate: u32, inputs: usize, outputs: usize) -> Self {
        Self::build(renderer, rate, [inputs, outputs], false)
    }

    fn build(renderer: R, rate: u32, [inputs, outputs]: [usize; 2], limited: bool) -> Self {
        let layout = Layout {
            rate,
            channels: outputs,
        };
        let latency = read_ahead(renderer.format(), layout, limited);
        let mut input = VecDeque::with_capacity((latency + 2 * BLOCK) * inputs);
        input.resize(latency * inputs, 0.0);
        Self {
            chain: Chain::new(
                renderer,
                (inputs > 0).then(|| source(rate, inputs)),
                layout,
                limited,
            ),
            format: Format {
                rate,
                inputs,
                outputs,
                latency,
            },
            input,
            lead_in: 0,
        }
    }

    /// Has a new processor begin with its latency in silence, in place of delaying its input. The
    /// renderer's time is then that of the input, and it never runs ahead of the host.
    pub fn keep_step(&mut self) {
        self.input.clear();
        self.lead_in = self.format.latency;
    }

    /// The host's rate and channels, and the frames from input to output.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What it plays.
    pub fn renderer(&mut self) -> &mut R {
        self.chain.renderer()
    }

    /// Overwrites `output` with the next frames. Input that is missing counts as silence.
    pub fn process(&mut self, input: &[f32], output: &mut [f32]) {
        let Format {
            inputs, outputs, ..
        } = self.format;
        let mut input = input.iter().copied().chain(std::iter::repeat(0.0));
        for block in output.chunks_mut(BLOCK * outputs) {
            let queue = &mut self.input;
            queue.extend(input.by_ref().take(block.len() / outputs * inputs));
            let early = self.lead_in.min(block.len() / outputs);
            self.lead_in -= early;
            let (silence, block) = block.split_at_mut(early * outputs);
            silence.fill(0.0);
            if !block.is_empty() {
                self.chain.process(block, &mut |samples| {
                    samples.fill_with(|| queue.pop_front().unwrap_or(0.0))
                });
            }
        }
    }
}

impl Format {
    /// The frames from input to output that a [`Processor`] has at this rate, for such a renderer.
    pub fn latency_at(self, rate: u32) -> usize {
        read_ahead(self, Layout { rate, channels: 1 }, true)
    }
}

fn source(rate: u32, channels: usize) -> Source {
    Source {
        layout: Layout { rate, channels },
        pace: Pace::Stored,
    }
}

/// The most frames by which a chain's reading of one channel leads its output.
fn read_ahead(own: Format, layout: Layout, limited: bool) -> usize {
    let mut chain = Chain::new(Silence(own), Some(source(layout.rate, 1)), layout, limited);
    let (mut read, mut most, mut frame) = (0, 0, vec![0.0; layout.channels]);
    for written in 1..=BLOCK {
        chain.process(&mut frame, &mut |samples| read += samples.len());
        most = most.max(read.saturating_sub(written));
    }
    // Between two rates the lead wavers, and its peak may not have come round yet.
    most + usize::from(own.rate != layout.rate)
}

struct Silence(Format);

impl Renderer for Silence {
    fn format(&self) -> Format {
        self.0
    }

    fn render(&mut self, _: &[f32], _: &mut [f32]) {}
}
