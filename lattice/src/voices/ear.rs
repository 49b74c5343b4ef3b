//! A player's ear, which pulls a note into tune.
//!
//! The sound is turned down to 0 Hz by an oscillator at the wanted pitch. What is left then turns
//! only as fast as the note is out of tune, and the player moves against that.

use std::f64::consts::{LN_2, TAU};

use crate::tick::TICK;

/// Semitones: the most that it corrects, and the widest error that it believes.
const REACH: f64 = 1.5;
const WIDEST_ERROR: f64 = 0.8;
/// Periods that pass before it judges a new note, and in which it can follow one at the quickest.
const PATIENCE: f64 = 10.0;
const QUICKEST: f64 = 16.0;
/// The share of the power that the note itself must have. Below that there is only noise to hear.
const CLEAR: f64 = 0.01;

type Complex = [f64; 2];

#[derive(Clone, Copy, Default)]
pub(super) struct Ear {
    /// The oscillator's phase at the start of the tick, and its cycles a frame.
    phase: f64,
    cycles: f64,
    oscillator: Complex,
    turn: Complex,
    /// Two low-passes in a row, the second one's output a tick ago, and the sound's power.
    smooth: [Complex; 2],
    last: Complex,
    power: f64,
    periods: f64,
    /// Semitones: what it adds to the note now, and what it thinks it should.
    pub(super) correction: f64,
    pub(super) verdict: f64,
}

impl Ear {
    pub(super) fn listen(&mut self, sound: &[f32]) {
        let pace = (TAU * self.cycles / 6.0).min(0.01);
        for sample in sound.iter().map(|&sample| f64::from(sample)) {
            let [first, second] = &mut self.smooth;
            for part in 0..2 {
                first[part] = (1.0 - pace) * first[part] + pace * sample * self.oscillator[part];
                second[part] = (1.0 - pace) * second[part] + pace * first[part];
            }
            self.power = (1.0 - pace / 2.0) * self.power + pace / 2.0 * sample * sample;
            self.oscillator = times(self.oscillator, self.turn);
        }
    }

    /// Judges the last tick, and listens for so many `cycles` a frame in the next. It corrects with
    /// a time constant of so many `frames`, and holds its judgement while the note is not steady.
    pub(super) fn tick(&mut self, cycles: f64, frames: f64, is_steady: bool) {
        let (now, periods) = (self.smooth[1], self.cycles * TICK as f64);
        let [re, im] = times(now, [self.last[0], -self.last[1]]);
        self.periods = if is_steady {
            self.periods + periods
        } else {
            0.0
        };
        if self.periods > PATIENCE && 2.0 * re > CLEAR * self.power {
            let sharp =
                (im.atan2(re) / (TAU * periods) * 12.0 / LN_2).clamp(-WIDEST_ERROR, WIDEST_ERROR);
            let pace = (TICK as f64 / frames.max(QUICKEST / self.cycles)).min(0.1);
            self.verdict += (self.correction - sharp - self.verdict) * (3.0 * pace);
            self.correction = (self.correction - sharp * pace).clamp(-REACH, REACH);
        }
        (self.phase, self.cycles, self.last) = ((self.phase + periods).fract(), cycles, now);
        [self.oscillator, self.turn] =
            [self.phase, cycles].map(|turns| [(TAU * turns).cos(), -(TAU * turns).sin()]);
    }
}

fn times([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}
