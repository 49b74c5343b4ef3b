//! From the mics' readings to the output channels.

use std::f64::consts::{SQRT_2, TAU};

use super::level::{Levels, shares};
use super::stage::Blueprint;
use crate::exciters::tame;
use crate::network::{Bus, Chunk, Controls, DELAY, Knob, Line, TICK, pace};
use crate::{Id, Route, Senses};

/// The time constant, in seconds, with which a mic reaches a level newly found for it.
const RELEVEL: f64 = 0.03;

/// Removes DC: one or two second-order Butterworth high-passes.
#[derive(Clone)]
pub(super) struct Blocker {
    gain: f64,
    feedback: [f64; 2],
    /// For each section, its last two inputs and outputs.
    memory: [[f64; 4]; 2],
    sections: usize,
}

/// A floating body swings slowly and far, so its mics are cut more steeply and closer to its pitch.
pub(super) fn blocker_for(blueprint: &Blueprint, bus: usize) -> Blocker {
    let Blueprint {
        instrument,
        plan,
        controls,
        ..
    } = blueprint;
    let body = instrument
        .mics
        .get(bus)
        .and_then(|mic| instrument.body_index(&mic.point.on))
        .map(|body| &plan.bodies[body]);
    let floats = body.filter(|body| body.floating.contains(&true));
    let hz = floats
        .map_or(0.0, |body| 0.25 * body.recipe(controls).ideal_pitch())
        .clamp(
            8.0,
            if instrument.keyboard.is_some() {
                20.0
            } else {
                40.0
            },
        );
    let k = (TAU / 2.0 * hz / plan.rate).tan();
    let gain = 1.0 / (1.0 + SQRT_2 * k + k * k);
    let feedback = [
        2.0 * (1.0 - k * k) * gain,
        -(1.0 - SQRT_2 * k + k * k) * gain,
    ];
    Blocker {
        gain,
        feedback,
        memory: [[0.0; 4]; 2],
        sections: 1 + usize::from(floats.is_some()),
    }
}

impl Blocker {
    pub(super) fn filter(&mut self, signal: &mut [f32]) {
        for memory in &mut self.memory[..self.sections] {
            let [mut x1, mut x2, mut y1, mut y2] = *memory;
            for sample in signal.iter_mut() {
                let x = f64::from(*sample);
                let y =
                    self.gain * (x - 2.0 * x1 + x2) + self.feedback[1] * y2 + self.feedback[0] * y1;
                (x2, x1, y2, y1, *sample) = (x1, x, y1, y, y as f32);
            }
            *memory = [x1, x2, y1, y2];
        }
    }
}

struct Strip {
    id: Id,
    senses: Senses,
    blocker: Blocker,
    route: Route,
    pan: Option<Knob>,
    gain: Knob,
    /// From the trial: where it is, and where it is heading.
    level: [f64; 2],
    /// Its own gain times its share of each of two channels.
    sends: [(usize, f64); 2],
    levelling: Line,
    sending: [Line; 2],
}

pub(super) struct Mixer {
    strips: Vec<Strip>,
    mix: Option<Knob>,
    dry_share: Line,
    /// The input's left and right, as late as the mics.
    dry: [[f32; TICK + DELAY]; 2],
    relevel: f64,
    fresh: bool,
}

impl Mixer {
    pub(super) fn new(blueprint: &Blueprint, levels: &Levels) -> Self {
        let Blueprint {
            instrument,
            controls,
            plan,
            ..
        } = blueprint;
        let strip = |(bus, mic): (usize, &crate::Mic)| Strip {
            id: Id::of(&mic.name),
            senses: mic.senses,
            blocker: blocker_for(blueprint, bus),
            route: mic.route,
            pan: matches!(mic.route, Route::Pan(_)).then(|| controls.knob(&mic.name, "pan")),
            gain: controls.knob(&mic.name, "gain"),
            level: [levels.mic(mic); 2],
            sends: [(0, 0.0); 2],
            levelling: Line::default(),
            sending: [Line::default(); 2],
        };
        Self {
            strips: instrument.mics.iter().enumerate().map(strip).collect(),
            mix: instrument.mix.map(|_| controls.knob("effect", "mix")),
            dry_share: Line::default(),
            dry: [[0.0; TICK + DELAY]; 2],
            relevel: pace(RELEVEL, plan.rate),
            fresh: true,
        }
    }

    pub(super) fn tick(&mut self, controls: &Controls) {
        let at_once = std::mem::take(&mut self.fresh);
        let wet = self.mix.map_or(1.0, |knob| controls[knob]);
        self.dry_share.head_for(1.0 - wet, at_once);
        for strip in &mut self.strips {
            if controls.moved || at_once {
                let gain = wet * 10.0_f64.powf(controls[strip.gain] / 20.0);
                strip.sends = shares(
                    strip
                        .pan
                        .map_or(strip.route, |knob| Route::Pan(controls[knob])),
                )
                .map(|(channel, share)| (channel, gain * share));
            }
            strip.level[0] += (strip.level[1] - strip.level[0]) * self.relevel;
            strip.levelling.head_for(strip.level[0], at_once);
            strip
                .sending
                .iter_mut()
                .zip(strip.sends)
                .for_each(|(line, send)| line.head_for(send.1, at_once));
        }
    }

    /// Levels the buses in place, and adds them and the dry input to `output`.
    pub(super) fn mix(
        &mut self,
        buses: &mut [Bus],
        chunk: &Chunk,
        output: &mut [f32],
        mut listen: impl FnMut(Id, &[f32]),
    ) {
        let frames = chunk.frames;
        for (strip, bus) in self.strips.iter_mut().zip(buses) {
            let signal = &mut bus[..frames];
            strip.blocker.filter(signal);
            strip.levelling.apply(signal, chunk.phase);
            listen(strip.id, signal);
            for (line, (channel, _)) in strip
                .sending
                .iter()
                .zip(strip.sends)
                .filter(|(line, _)| !line.is_zero())
            {
                send(output, channel, signal, line, chunk.phase);
            }
        }
        for (side, dry) in self
            .dry
            .iter_mut()
            .enumerate()
            .filter(|_| self.mix.is_some())
        {
            dry[DELAY..].fill(0.0);
            for (sample, frame) in dry[DELAY..]
                .iter_mut()
                .zip(chunk.input.chunks_exact(chunk.inputs.max(1)))
            {
                *sample = tame(frame[side.min(frame.len() - 1)]);
            }
            send(output, side, &dry[..frames], &self.dry_share, chunk.phase);
            dry.copy_within(frames..frames + DELAY, 0);
        }
    }

    /// Carries on from the mixer before an edit.
    pub(super) fn adopt(&mut self, old: &Self) {
        self.dry = old.dry;
        for strip in &mut self.strips {
            let was = old
                .strips
                .iter()
                .find(|was| was.id == strip.id && was.senses == strip.senses);
            strip.level[0] = was.map_or(0.0, |was| was.level[0]);
            was.inspect(|was| strip.blocker.memory = was.blocker.memory);
        }
    }
}

/// Adds a signal to one channel of interleaved output.
fn send(output: &mut [f32], channel: usize, signal: &[f32], gain: &Line, phase: usize) {
    let channels = output.len() / signal.len();
    assert!(channel < channels);
    let frames = output.chunks_exact_mut(channels).zip(signal);
    match gain.steady() {
        Some(gain) => frames.for_each(|(frame, sample)| frame[channel] += sample * gain),
        None => (phase..)
            .zip(frames)
            .for_each(|(at, (frame, sample))| frame[channel] += sample * gain.at(at)),
    }
}
