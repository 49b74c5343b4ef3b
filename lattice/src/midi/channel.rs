//! What one MIDI channel remembers.

use crate::Control;
use crate::event::Console;

/// A set of keys, one bit each.
pub(super) type Keys = u128;

pub(super) fn each(keys: Keys) -> impl Iterator<Item = u8> {
    let rest = std::iter::successors(Some(keys), |keys| Some(keys & keys.wrapping_sub(1)));
    rest.take_while(|&keys| keys != 0)
        .map(|keys| keys.trailing_zeros() as u8)
}

/// The registered parameter that data entry leaves alone.
pub(super) const NO_PARAMETER: [u8; 2] = [127, 127];

/// The channel volume that leaves an instrument at its own level.
const USUAL_VOLUME: u8 = 100;
/// The sustain pedal begins to lift the dampers at the first, and holds notes from the second.
const PEDAL: [u8; 2] = [8, 64];

#[derive(Clone, Debug)]
pub(super) struct Channel {
    /// Keys that are down.
    pub(super) held: Keys,
    /// For each of those, how many of its notes overlap.
    pub(super) presses: [u8; 128],
    /// Keys that have had no note-off yet: those down, and those that a pedal holds.
    pub(super) sounding: Keys,
    /// Keys let go since the last note began. They still follow the wheel.
    pub(super) fading: Keys,
    /// CC7, CC10, CC11 and CC64, as they came.
    pub(super) volume: u8,
    pub(super) pan: u8,
    pub(super) expression: u8,
    pub(super) sustain: u8,
    /// The other controls, and all of them as the engine last heard.
    pub(super) console: Console,
    pub(super) sent: Console,
    /// While the sostenuto pedal is down, the keys that it caught.
    pub(super) sostenuto: Option<Keys>,
    /// From -1 to 1.
    pub(super) wheel: f64,
    /// Semitones at the end of the wheel's travel.
    pub(super) range: f64,
    pub(super) pressure: f32,
    pub(super) detune: Detune,
    /// Semitones added to each of C to B.
    pub(super) octave: [f64; 12],
    pub(super) parameter: [u8; 2],
    /// The coarse half of the last data entry.
    pub(super) entry: u8,
    pub(super) notes: [Sounded; 128],
}

/// Semitones added to every note.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Detune {
    pub(super) coarse: f64,
    pub(super) fine: f64,
}

/// The last note of a key, in semitones.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sounded {
    pub(super) began: f64,
    /// What its own channel's wheel last gave it.
    pub(super) wheel: f64,
    /// The bend that was last sent.
    pub(super) bend: f32,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            held: 0,
            sounding: 0,
            fading: 0,
            presses: [0; 128],
            volume: USUAL_VOLUME,
            pan: 64,
            expression: 127,
            sustain: 0,
            console: Console::default(),
            sent: Console::default(),
            sostenuto: None,
            wheel: 0.0,
            range: 2.0,
            pressure: 0.0,
            detune: Detune::default(),
            octave: [0.0; 12],
            parameter: NO_PARAMETER,
            entry: 0,
            notes: [Sounded::default(); 128],
        }
    }
}

impl Channel {
    pub(super) fn bend(&self) -> f64 {
        self.wheel * self.range
    }

    pub(super) fn is_pedalled(&self) -> bool {
        self.sustain >= PEDAL[1]
    }

    pub(super) fn lift_every_key(&mut self) {
        (self.held, self.presses) = (0, [0; 128]);
    }

    /// Where its controls stand. Volume and expression each go as their square, as General MIDI says.
    pub(super) fn controls(&self) -> Console {
        let mut console = self.console;
        let level =
            f32::from(self.volume) / f32::from(USUAL_VOLUME) * f32::from(self.expression) / 127.0;
        console[Control::Volume] = level * level;
        console[Control::Pan] = bipolar(self.pan);
        let lifted = self.sustain.clamp(PEDAL[0], PEDAL[1]) - PEDAL[0];
        console[Control::Pedal] = f32::from(lifted) / f32::from(PEDAL[1] - PEDAL[0]);
        console
    }
}

/// Two 7-bit halves as a value from -1 to just under 1.
pub(super) fn centred(high: u8, low: u8) -> f64 {
    (f64::from(high) * 128.0 + f64::from(low)) / 8192.0 - 1.0
}

/// A controller whose centre is 64, from -1 to 1.
pub(super) fn bipolar(value: u8) -> f32 {
    ((f32::from(value) - 64.0) / 63.0).max(-1.0)
}
