//! What one MIDI channel remembers.

/// A set of keys, one bit each.
pub(super) type Keys = u128;

pub(super) fn each(keys: Keys) -> impl Iterator<Item = u8> {
    let rest = std::iter::successors(Some(keys), |keys| Some(keys & keys.wrapping_sub(1)));
    rest.take_while(|&keys| keys != 0)
        .map(|keys| keys.trailing_zeros() as u8)
}

/// The registered parameter that data entry leaves alone.
pub(super) const NO_PARAMETER: [u8; 2] = [127, 127];

#[derive(Clone, Debug)]
pub(super) struct Channel {
    /// Keys that are down.
    pub(super) held: Keys,
    /// Keys that have had no note-off yet: those down, and those that a pedal holds.
    pub(super) sounding: Keys,
    /// Keys let go since the last note began. They still follow the wheel.
    pub(super) fading: Keys,
    pub(super) sustain: bool,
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
            sustain: false,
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
}

/// Two 7-bit halves as a value from -1 to just under 1.
pub(super) fn centred(high: u8, low: u8) -> f64 {
    (f64::from(high) * 128.0 + f64::from(low)) / 8192.0 - 1.0
}
