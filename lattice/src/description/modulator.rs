//! What moves a parameter while a note sounds.

use super::numbers::{Field, field, numbers};
use crate::declaration::declare;

declare! {
    DEPTH = "depth", "", [-1e6, 1e6], [-2.0, 2.0], LINEAR, SMOOTH, "How far it moves its parameter: in doublings if that has a slider of ratios, else in its unit.";
    WHEEL = "wheel", "", [-1e6, 1e6], [-2.0, 2.0], LINEAR, SMOOTH, "Depth added by the modulation wheel.";
    PRESSURE = "pressure", "", [-1e6, 1e6], [-2.0, 2.0], LINEAR, SMOOTH, "Depth added by pressure on the key.";
    TIMBRE = "timbre", "", [-1e6, 1e6], [-2.0, 2.0], LINEAR, SMOOTH, "Depth added or taken by MPE's slide, CC74.";
    PEDAL = "pedal", "", [-1e6, 1e6], [-2.0, 2.0], LINEAR, SMOOTH, "Depth added by the sustain pedal.";
    SOFT_PEDAL = "soft_pedal", "", [-1e6, 1e6], [-2.0, 2.0], LINEAR, SMOOTH, "Depth added by the soft pedal.";
    RATE = "rate", "Hz", [0.0, Modulator::FASTEST], [0.1, 12.0], LOG, SMOOTH, "Swings a second.";
    BEATS = "beats", "", [0.0, 1024.0], [0.0, 4.0], LINEAR, QUICK, "Beats of the tempo in one swing, in place of the rate. 0 keeps to the rate.";
    DELAY = "delay", "s", [0.0, 600.0], [0.0, 2.0], LINEAR, SMOOTH, "Time before it begins.";
    ATTACK = "attack", "s", [0.0, 600.0], [0.0, 2.0], LINEAR, SMOOTH, "Time that it takes to reach its depth.";
    DECAY = "decay", "s", [0.0, 600.0], [0.005, 10.0], LOG, SMOOTH, "Time to settle from there to its sustain.";
    SUSTAIN = "sustain", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "Share of its depth that stays while the key is held.";
    RELEASE = "release", "s", [0.0, 600.0], [0.005, 10.0], LOG, SMOOTH, "Time to die away once the key is let go.";
}

/// Moves one live parameter, separately for each voice. Its numbers are parameters too.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Modulator {
    /// Unique in the instrument.
    pub name: String,
    /// How it moves.
    pub kind: ModulatorKind,
    /// The parameter's address. `keyboard.detune` is the pitch of the note.
    pub to: String,
    /// In doublings for a [logarithmic](crate::Declaration::logarithmic) parameter, else in its unit.
    pub depth: f64,
    /// The depth that the modulation wheel adds.
    pub wheel: f64,
    /// The depth that pressure adds.
    pub pressure: f64,
    /// The depth that CC74 adds at its top, and takes away at its bottom.
    pub timbre: f64,
    /// The depth that the sustain pedal adds.
    pub pedal: f64,
    /// The depth that the soft pedal adds.
    pub soft_pedal: f64,
    /// Hz of a vibrato or a drift. Default 5.
    pub rate: f64,
    /// Above 0, the beats in one swing, which then follows the [tempo](crate::Event::Tempo) and not `rate`.
    pub beats: f64,
    /// Seconds before a vibrato, drift or envelope begins.
    pub delay: f64,
    /// Seconds that it then takes to reach its depth.
    pub attack: f64,
    /// Seconds for an envelope to settle. Default 0.3.
    pub decay: f64,
    /// The share of its depth at which it settles.
    pub sustain: f64,
    /// Seconds for it to die away after the key. Default 0.3.
    pub release: f64,
}

/// How a [`Modulator`] moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModulatorKind {
    /// Evenly to and fro.
    #[default]
    Vibrato,
    /// Up, and then down to its sustain.
    Envelope,
    /// Smoothly, at random.
    Drift,
    /// By one random amount for each note.
    Variation,
    /// Not at all, but for what the player's controls add to its depth.
    Steady,
}

impl ModulatorKind {
    /// Each kind, with its word in a file.
    pub const WORDS: &[(&str, Self)] = &[
        ("vibrato", Self::Vibrato),
        ("envelope", Self::Envelope),
        ("drift", Self::Drift),
        ("variation", Self::Variation),
        ("steady", Self::Steady),
    ];
}

impl Modulator {
    /// In Hz.
    pub(crate) const FASTEST: f64 = 100.0;

    /// A modulator with no depth.
    pub fn new(name: &str, kind: ModulatorKind, to: &str) -> Self {
        Self {
            name: name.into(),
            kind,
            to: to.into(),
            depth: 0.0,
            wheel: 0.0,
            pressure: 0.0,
            timbre: 0.0,
            pedal: 0.0,
            soft_pedal: 0.0,
            rate: 5.0,
            beats: 0.0,
            delay: 0.0,
            attack: 0.0,
            decay: 0.3,
            sustain: 0.0,
            release: 0.3,
        }
    }

    /// The lowest and highest amounts by which it can move its parameter.
    pub(crate) fn reach(&self) -> [f64; 2] {
        let depths = [
            self.depth,
            self.wheel,
            self.pressure,
            self.pedal,
            self.soft_pedal,
        ];
        let low = depths.iter().map(|depth| depth.min(0.0)).sum::<f64>() - self.timbre.abs();
        let high = depths.iter().map(|depth| depth.max(0.0)).sum::<f64>() + self.timbre.abs();
        match self.kind {
            ModulatorKind::Envelope | ModulatorKind::Steady => [low, high],
            _ => [low.min(-high), high.max(-low)],
        }
    }

    fn swings(&self) -> bool {
        matches!(self.kind, ModulatorKind::Vibrato | ModulatorKind::Drift)
    }

    fn is_envelope(&self) -> bool {
        self.kind == ModulatorKind::Envelope
    }

    fn sets_in(&self) -> bool {
        self.swings() || self.is_envelope()
    }
}

numbers! { Modulator:
    field!(DEPTH, depth = 0.0),
    field!(WHEEL, wheel = 0.0),
    field!(PRESSURE, pressure = 0.0),
    field!(TIMBRE, timbre = 0.0),
    field!(PEDAL, pedal = 0.0),
    field!(SOFT_PEDAL, soft_pedal = 0.0),
    field!(RATE, rate, if Self::swings),
    field!(BEATS, beats = 0.0, if Self::swings),
    field!(DELAY, delay = 0.0, if Self::sets_in),
    field!(ATTACK, attack = 0.0, if Self::sets_in),
    field!(DECAY, decay, if Self::is_envelope),
    field!(SUSTAIN, sustain = 0.0, if Self::is_envelope),
    field!(RELEASE, release = 0.3, if Self::is_envelope),
}
