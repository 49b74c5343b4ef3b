//! From the mics' readings to the output channels.

use super::blocker::Blocker;
use super::level::Levels;
use super::prepared::Prepared;
use crate::controls::{Knob, Values};
use crate::exciters::tame;
use crate::network::{Buses, Chunk, DELAY};
use crate::tick::{Line, TICK, pace};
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
        buses: &mut Buses,
        chunk: &Chunk,
        output: &mut [f32],
        mut listen: impl FnMut(Id, &[f32]),
    ) {
        let frames = chunk.frames;
        for (strip, (middle, side)) in self
            .strips
            .iter_mut()
            .zip(buses.middle.iter_mut().zip(&mut buses.side))
        {
            let (middle, side) = (&mut middle[..frames], &mut side[..frames]);
            strip.blockers[0].filter(middle);
            strip.levelling.apply(middle, chunk.phase);
            listen(strip.id, middle);
            let mut signals = [&mut *middle, side];
            if buses.is_panned && strip.pan.is_some() {
                let [left, right] = &mut signals;
                strip.blockers[1].filter(right);
                strip.levelling.apply(right, chunk.phase);
                for (left, right) in left.iter_mut().zip(right.iter_mut()) {
                    (*left, *right) = (*left - *right, *left + *right);
                }
            }
            for (index, line) in strip
                .sending
                .iter()
                .enumerate()
                .filter(|(_, line)| !line.is_zero())
            {
                let signal = &signals[index * usize::from(buses.is_panned)];
                send(output, strip.sends[index].0, signal, line, chunk.phase);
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
