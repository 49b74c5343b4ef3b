//! Tests of sound files, the signal chain and streams. Real sound servers are tested through the command.

mod chain;
mod files;
#[cfg(feature = "devices")]
mod stream;

use std::f64::consts::TAU;

use cymatic_audio::{Format, Renderer};
use cymatic_test_support::hearing::{largest_difference, peak};

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// A mono renderer made of a function of the frame's number and the input, late by `LATENCY`.
struct Signal<F> {
    rate: u32,
    frame: u64,
    late: [f32; LATENCY],
    sample: F,
}

const LATENCY: usize = 8;

fn signal<F: FnMut(u64, f32) -> f32>(rate: u32, sample: F) -> Signal<F> {
    Signal {
        rate,
        frame: 0,
        late: [0.0; LATENCY],
        sample,
    }
}

impl<F: FnMut(u64, f32) -> f32> Renderer for Signal<F> {
    fn format(&self) -> Format {
        Format {
            rate: self.rate,
            inputs: 1,
            outputs: 1,
            latency: LATENCY,
        }
    }

    fn render(&mut self, input: &[f32], output: &mut [f32]) {
        for (output, &input) in output.iter_mut().zip(input) {
            let slot = &mut self.late[self.frame as usize % LATENCY];
            *output = std::mem::replace(slot, (self.sample)(self.frame, input));
            self.frame += 1;
        }
    }
}

fn sine(hz: f64, frame: u64, rate: u32) -> f32 {
    (TAU * hz * frame as f64 / f64::from(rate)).sin() as f32
}
