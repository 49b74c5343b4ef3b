//! A session's sound, for a host that calls for blocks.

use cymatic_audio::{Processor, Renderer};
use cymatic_lattice::Event;
use triple_buffer::TripleBuffer;

use super::hosting::Host;
use super::timed::Timed;
use crate::Player;

/// When an engine that was sounding makes way, its last samples die away with this time constant.
const STEP_SECONDS: f32 = 0.002;

/// The audio thread's end of a [`Session`](crate::Session): its engine, resampler and limiter.
///
/// It never allocates, frees or locks. It waits only if the session was given several threads.
pub struct Output {
    /// The newest engine is always the one that is read, and old ones are freed by the writer.
    engines: triple_buffer::Output<Option<Arrival>>,
    last_frame: Vec<f32>,
    /// What is left of the step at the last change of engine, in each channel.
    step: Vec<f32>,
    step_decay: f32,
    has_restarted: bool,
    is_live: bool,
}

struct Arrival {
    processor: Processor<Timed>,
    /// How many the host has been given.
    frames: u64,
    is_reset: bool,
}

/// The session's end.
pub(super) struct Supply {
    engines: triple_buffer::Input<Option<Arrival>>,
    rate: u32,
    inputs: usize,
    outputs: usize,
    /// Whether the last engine written followed a reset.
    was_reset: bool,
    keeps_step: bool,
}

pub(super) fn connect(
    rate: u32,
    inputs: usize,
    outputs: usize,
    keeps_step: bool,
) -> (Supply, Output) {
    let (engines, read) = TripleBuffer::default().split();
    let output = Output {
        engines: read,
        last_frame: vec![0.0; outputs],
        step: vec![0.0; outputs],
        step_decay: (-1.0 / (STEP_SECONDS * rate as f32)).exp(),
        has_restarted: false,
        is_live: false,
    };
    let supply = Supply {
        engines,
        rate,
        inputs,
        outputs,
        was_reset: false,
        keeps_step,
    };
    (supply, output)
}

impl Host for Supply {
    fn take(&mut self, player: Player, is_reset: bool) {
        // An engine that takes the place of one that was never heard takes over its reset too.
        let is_reset = is_reset || (self.was_reset && !self.engines.consumed());
        self.was_reset = is_reset;
        let mut processor =
            Processor::new(Timed::new(player), self.rate, self.inputs, self.outputs);
        if self.keeps_step {
            processor.keep_step();
        }
        self.engines.write(Some(Arrival {
            processor,
            frames: 0,
            is_reset,
        }));
        *self.engines.input_buffer_mut() = None;
    }
}

impl Output {
    /// Overwrites `output` with any number of interleaved frames, given as many of `input`.
    pub fn process(&mut self, input: &[f32], output: &mut [f32]) {
        self.take_arrival();
        self.render(input, output);
    }

    /// The same, and hands the mics' signals to the controllers of a tap, if there is one.
    #[cfg(feature = "devices")]
    pub fn process_and_feel(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        tap: &mut Option<cymatic_haptics::Tap>,
    ) {
        let mut swap_tap = |output: &mut Self| {
            if let Some(arrival) = output.engines.output_buffer_mut() {
                std::mem::swap(tap, &mut arrival.processor.renderer().tap.0);
            }
        };
        self.take_arrival();
        swap_tap(self);
        self.render(input, output);
        swap_tap(self);
    }

    fn render(&mut self, input: &[f32], output: &mut [f32]) {
        let channels = self.step.len();
        match self.engines.output_buffer_mut() {
            Some(arrival) => {
                arrival.processor.renderer().keep_time(self.is_live);
                arrival.processor.process(input, output);
                arrival.frames += (output.len() / channels) as u64;
            }
            None => output.fill(0.0),
        }
        for frame in output.chunks_exact_mut(channels) {
            if self.step.iter().all(|step| step.abs() < 1e-6) {
                break;
            }
            for (sample, step) in frame.iter_mut().zip(&mut self.step) {
                *step *= self.step_decay;
                *sample = (*sample + *step).clamp(-cymatic_audio::CEILING, cymatic_audio::CEILING);
            }
        }
        if let Some(frame) = output.chunks_exact(channels).next_back() {
            self.last_frame.copy_from_slice(frame);
        }
    }

    /// Acts on an event between two blocks. Split a block to place one within it.
    pub fn send(&mut self, event: Event) {
        if let Some(Arrival {
            processor, frames, ..
        }) = self.take_arrival()
        {
            let seconds = *frames as f64 / f64::from(processor.format().rate);
            processor.renderer().send_at(seconds, event);
        }
    }

    /// Says whether blocks have a deadline. If so, voices are shed or limited rather than let one
    /// be late, as [`Engine::keep_time`](cymatic_lattice::Engine::keep_time) tells. At first they have none.
    pub fn keep_time(&mut self, is_live: bool) {
        self.is_live = is_live;
    }

    /// Whether another engine has taken over since the last call. It knows nothing of what was
    /// [sent](Self::send) to the old one.
    pub fn has_restarted(&mut self) -> bool {
        self.take_arrival();
        std::mem::take(&mut self.has_restarted)
    }

    /// Frames from input to output. It changes only with the instrument's rate.
    pub fn latency(&mut self) -> usize {
        self.take_arrival()
            .map_or(0, |arrival| arrival.processor.format().latency)
    }

    fn take_arrival(&mut self) -> Option<&mut Arrival> {
        let is_new = self.engines.update();
        let arrival = self.engines.output_buffer_mut().as_mut()?;
        if is_new {
            self.has_restarted = true;
            if arrival.is_reset {
                self.last_frame.fill(0.0);
            }
            self.step.copy_from_slice(&self.last_frame);
        }
        Some(arrival)
    }
}
