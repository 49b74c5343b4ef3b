//! The motion of one modulator during one note.

use std::f64::consts::{PI, TAU};

use super::{Controls, Knob, Values};
use crate::{Modulator, ModulatorKind};

/// Where the player's hands and feet are: the wheel, pressure, timbre, the pedal and the soft pedal.
pub(super) type Hands = [f64; 5];

/// A modulator's knobs. Those that its kind lacks count as 0.
pub(super) struct Knobs {
    kind: ModulatorKind,
    depth: Knob,
    /// In the order of [`Hands`].
    hands: [Knob; 5],
    /// Rate, delay, attack, decay, sustain and release.
    times: [Option<Knob>; 6],
    beats: Option<Knob>,
}

impl Knobs {
    pub(super) fn new(modulator: &Modulator, controls: &Controls) -> Self {
        let (name, kind) = (&modulator.name, modulator.kind);
        Self {
            kind,
            depth: controls.knob(name, "depth"),
            hands: ["wheel", "pressure", "timbre", "pedal", "soft_pedal"]
                .map(|key| controls.knob(name, key)),
            times: ["rate", "delay", "attack", "decay", "sustain", "release"]
                .map(|key| controls.knob_if_any(name, key)),
            beats: controls.knob_if_any(name, "beats"),
        }
    }
}

#[derive(Clone)]
pub(super) struct Modulation {
    /// Seconds since the note began, and since it was let go.
    age: f64,
    released: Option<f64>,
    /// In cycles.
    phase: f64,
    /// The random values that a drift is between.
    ends: [f64; 2],
    random: fastrand::Rng,
}

impl Modulation {
    /// Before any note: an envelope is over, and a vibrato runs.
    pub(super) fn idle() -> Self {
        Self {
            released: Some(f64::INFINITY),
            ends: [0.0; 2],
            ..Self::begin(0)
        }
    }

    pub(super) fn begin(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self {
            age: 0.0,
            released: None,
            phase: 0.0,
            ends: [(); 2].map(|()| 2.0 * random.f64() - 1.0),
            random,
        }
    }

    pub(super) fn release(&mut self) {
        self.released.get_or_insert(0.0);
    }

    pub(super) fn advance(&mut self, knobs: &Knobs, values: &Values, tempo: f64, seconds: f64) {
        self.age += seconds;
        self.released = self.released.map(|since| since + seconds);
        let rate = match knobs.beats.map(|beats| values[beats]) {
            Some(beats) if beats > 0.0 => (tempo / 60.0 / beats).min(Modulator::FASTEST),
            _ => knobs.times[0].map_or(0.0, |rate| values[rate]),
        };
        self.phase += rate * seconds;
        if self.phase >= 1.0 {
            self.phase = self.phase.fract();
            self.ends = [self.ends[1], 2.0 * self.random.f64() - 1.0];
        }
    }

    /// How far it moves its parameter now. What the player adds to a swing does not wait for its delay.
    pub(super) fn amount(&self, knobs: &Knobs, values: &Values, hands: &Hands) -> f64 {
        let [_, delay, attack, decay, sustain, release] = knobs
            .times
            .map(|knob| knob.map_or(0.0, |knob| values[knob]));
        let added: f64 = knobs
            .hands
            .iter()
            .zip(hands)
            .map(|(&knob, hand)| values[knob] * hand)
            .sum();
        let (depth, [from, to]) = (values[knobs.depth], self.ends);
        let risen = |age: f64| {
            if age < delay {
                0.0
            } else {
                ((age - delay) / attack).min(1.0)
            }
        };
        let swing = depth * risen(self.age) + added;
        match knobs.kind {
            ModulatorKind::Vibrato => swing * (TAU * self.phase).sin(),
            ModulatorKind::Drift => {
                swing * (from + (to - from) * (1.0 - (PI * self.phase).cos()) / 2.0)
            }
            ModulatorKind::Variation => (depth + added) * from,
            ModulatorKind::Steady => depth + added,
            ModulatorKind::Envelope if self.released == Some(f64::INFINITY) => 0.0,
            ModulatorKind::Envelope => {
                let since = self.released.unwrap_or(0.0);
                let held = self.age - since;
                let settled = sustain + (1.0 - sustain) * fall(held - delay - attack, decay);
                (depth + added) * risen(held) * settled * fall(since, release)
            }
        }
    }
}

/// What is left after so many seconds of something that falls 60 dB in `length`. It ends at 80 dB.
fn fall(seconds: f64, length: f64) -> f64 {
    match seconds {
        ..=0.0 => 1.0,
        _ if seconds > length * 4.0 / 3.0 => 0.0,
        _ => 1e-3_f64.powf(seconds / length),
    }
}
