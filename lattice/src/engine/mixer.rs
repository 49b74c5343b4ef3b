//! From the mics' readings to the output channels.

use super::blocker::Blocker;
use super::level::Levels;
use super::options::Options;
use super::prepared::Prepared;
use crate::controls::{Knob, Values};
use crate::exciters::tame;
use crate::network::{Buses, Chunk, DELAY};
use crate::tick::{Bus, Line, Memo, TICK, pace};
use crate::{Id, Route, Senses};

/// The time constant, in seconds, with which a mic reaches a level newly found for it.
const RELEVEL: f64 = 0.03;

struct Strip {
    id: Id,
    senses: Senses,
    /// For the middle, and for the side.
    blockers: [Blocker; 2],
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
    /// The outputs that it uses, before they are interleaved.
    channels: Vec<Bus>,
    /// Room for the right of one mic.
    right: Bus,
    slant: Memo<f64, f64>,
    mix: Option<Knob>,
    dry_share: Line,
    /// The input's left and right, as late as the mics.
    dry: [[f32; TICK + DELAY]; 2],
    relevel: f64,
    fresh: bool,
}

impl Mixer {
    pub(super) fn new(prepared: &Prepared, levels: &Levels) -> Self {
        let Prepared {
            instrument,
            controls,
            plan,
            ..
        } = prepared;
        let strip = |(bus, mic): (usize, &crate::Mic)| Strip {
            id: Id::of(&mic.name),
            senses: mic.senses,
            blockers: [(); 2].map(|()| Blocker::new(prepared, bus)),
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
            channels: vec![[0.0; TICK]; Options::default().outputs_for(instrument)],
            right: [0.0; TICK],
            slant: Memo::EMPTY,
            mix: instrument.mix.map(|_| controls.knob("effect", "mix")),
            dry_share: Line::default(),
            dry: [[0.0; TICK + DELAY]; 2],
            relevel: pace(RELEVEL, plan.rate),
            fresh: true,
        }
    }

    pub(super) fn tick(&mut self, controls: &Values) {
        let at_once = std::mem::take(&mut self.fresh);
        let wet = self.mix.map_or(1.0, |knob| controls[knob]);
        self.dry_share.head_for(1.0 - wet, at_once);
        for strip in &mut self.strips {
            if controls.moved || at_once {
                let gain = wet * 10.0_f64.powf(controls[strip.gain] / 20.0);
                strip.sends = strip
                    .pan
                    .map_or(strip.route, |knob| Route::Pan(controls[knob]))
                    .shares()
                    .map(|(channel, share)| (channel, gain * share));
            }
            strip.blockers.iter_mut().for_each(Blocker::settle);
            strip.level[0] += (strip.level[1] - strip.level[0]) * self.relevel;
            strip.levelling.head_for(strip.level[0], at_once);
            strip
                .sending
                .iter_mut()
                .zip(strip.sends)
                .for_each(|(line, send)| line.head_for(send.1, at_once));
        }
    }

    /// Levels the buses in place, and mixes them and the dry input into `output`.
    pub(super) fn mix(
        &mut self,
        buses: &mut Buses,
        chunk: &Chunk,
        output: &mut [f32],
        mut listen: impl FnMut(Id, &[f32]),
    ) {
        let (frames, phase) = (chunk.frames, chunk.phase);
        let slant = self.slant.get(buses.lean, Buses::slant) as f32;
        self.channels
            .iter_mut()
            .for_each(|channel| channel.fill(0.0));
        let signals = buses.middle.iter_mut().zip(&mut buses.side);
        for (strip, (middle, side)) in self.strips.iter_mut().zip(signals) {
            let (middle, side) = (&mut middle[..frames], &mut side[..frames]);
            let mut level = |index: usize, signal: &mut [f32]| {
                let is_heard = strip.blockers[index].filter(signal);
                is_heard
                    .then(|| strip.levelling.apply(signal, phase))
                    .is_some()
            };
            let has_side = buses.is_panned && strip.pan.is_some() && level(1, side);
            let is_heard = level(0, middle) || has_side;
            listen(strip.id, middle);
            if !is_heard {
                continue;
            }
            let is_stereo = has_side || (slant != 0.0 && strip.pan.is_some());
            let right = &mut self.right[..frames];
            if is_stereo {
                for ((left, right), side) in middle.iter_mut().zip(right.iter_mut()).zip(&*side) {
                    let side = slant * *left + if has_side { *side } else { 0.0 };
                    (*left, *right) = (*left - side, *left + side);
                }
            }
            let signals = [&*middle, if is_stereo { right } else { middle }];
            for ((line, (channel, _)), signal) in strip.sending.iter().zip(strip.sends).zip(signals)
            {
                if !line.is_zero() {
                    line.add_to(&mut self.channels[channel], signal, phase);
                }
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
            self.dry_share
                .add_to(&mut self.channels[side], &dry[..frames], phase);
            dry.copy_within(frames..frames + DELAY, 0);
        }
        interleave(&self.channels, output, frames);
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
            for (blocker, was) in strip
                .blockers
                .iter_mut()
                .zip(was.iter().flat_map(|was| &was.blockers))
            {
                blocker.adopt(was);
            }
        }
    }
}

/// Any outputs beyond the channels are silent.
fn interleave(channels: &[Bus], output: &mut [f32], frames: usize) {
    match (channels, output.len() / frames) {
        ([left, right], 2) => {
            let pairs = output
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(left.iter().zip(right));
            pairs.for_each(|(pair, (&left, &right))| *pair = [left, right]);
        }
        (_, outputs) => {
            output.fill(0.0);
            for (at, frame) in output.chunks_exact_mut(outputs).enumerate() {
                frame
                    .iter_mut()
                    .zip(channels)
                    .for_each(|(sample, channel)| *sample = channel[at]);
            }
        }
    }
}
