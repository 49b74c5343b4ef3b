//! What the audio thread knows of the open instrument. It is made and freed elsewhere.

use cymatic_haptics::Tap;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id, Instrument, Mapping, Reads};

use crate::instance::knob::Bindings;
use crate::instance::{Knob, Knobs};

#[derive(Default)]
pub(crate) struct Setup {
    pub(super) bindings: Bindings,
    pub(super) tuning: Tuning,
    /// The instrument's mappings from `midi.cc…`: a controller, its parameter, and each of its values.
    controls: Vec<(u8, Id, [f64; 128])>,
    /// The way to the joysticks' motors.
    pub(crate) tap: Option<Tap>,
}

impl Setup {
    pub(crate) fn new(instrument: &Instrument, knobs: &Knobs, tuning: Tuning) -> Self {
        let control = |mapping: &Mapping| {
            let from = mapping.from.to_lowercase();
            let number = from.strip_prefix("midi.cc")?.parse().ok()?;
            let declaration = instrument.parameter(&mapping.to)?.declaration;
            let values = std::array::from_fn(|step| {
                let step = if mapping.invert { 127 - step } else { step };
                mapping.value(step as f64 / 127.0, declaration)
            });
            (mapping.reads == Reads::Position).then(|| (number, Id::of(&mapping.to), values))
        };
        let mut bindings = Bindings::default();
        Knob::all().for_each(|knob| bindings[knob.index()] = knobs.binding(knob));
        Self {
            bindings,
            tuning,
            controls: instrument.mappings.iter().filter_map(control).collect(),
            tap: None,
        }
    }

    /// Moves what a MIDI message is mapped to, as a MIDI file does. Returns whether that takes the
    /// place of the channel's volume, pan or expression.
    pub(super) fn map(&self, message: [u8; 3], mut send: impl FnMut(Event)) -> bool {
        let [0xb0..0xc0, number, step @ ..128] = message else {
            return false;
        };
        let mut is_mapped = false;
        for &(_, parameter, ref values) in self.controls.iter().filter(|it| it.0 == number) {
            let value = values[usize::from(step)];
            send(Event::Set { parameter, value });
            is_mapped = true;
        }
        is_mapped && [7, 10, 11].contains(&number)
    }
}
