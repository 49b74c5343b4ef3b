//! A seeded performer, who goes round the library and plays and edits each instrument.

use cymatic_instruments::{InstrumentFile, library};
use cymatic_lattice::{
    Engine, Event, ExciterKind, Id, Instrument, KeyboardMode, Note, Options, Waveform,
};
use fastrand::Rng;

use crate::abuse::{random_edit, with};

pub(crate) struct Performer {
    pub(crate) random: Rng,
    /// As the edits so far have left it.
    pub(crate) instrument: Instrument,
    presets: Vec<InstrumentFile>,
}

impl Performer {
    /// What it starts with, and what memory is measured with.
    pub(crate) fn home() -> Instrument {
        library::find("string").unwrap().instrument().clone()
    }

    /// Changes to it twice, since an editor keeps the meshes of the instrument before.
    pub(crate) fn go_home(change: impl FnMut(Instrument)) {
        std::iter::repeat_with(Self::home).take(2).for_each(change);
    }

    pub(crate) fn new(seed: u64) -> Self {
        // Each wave's table is built once, on first use.
        for shape in [
            Waveform::Sine,
            Waveform::Square,
            Waveform::Triangle,
            Waveform::Sawtooth,
        ] {
            let mut waving = Self::home();
            waving.exciters[0].kind = ExciterKind::Wave {
                force: 0.1,
                frequency: 220.0,
                shape,
            };
            Engine::new(
                &waving,
                &with(Options::default(), |options| options.raw = true),
            )
            .unwrap();
        }
        let mut random = Rng::with_seed(seed);
        let built_in = library::list()
            .into_iter()
            .filter(|entry| entry.path.is_none());
        let mut presets = Vec::from_iter(built_in.map(|entry| entry.file.unwrap()));
        random.shuffle(&mut presets);
        Self {
            random,
            instrument: Self::home(),
            presets,
        }
    }

    pub(crate) fn next_preset(&mut self) -> InstrumentFile {
        self.presets.rotate_left(1);
        self.instrument = self.presets[0].instrument().clone();
        self.presets[0].clone()
    }

    /// Keeps a few keys and voices, since an edit tunes and levels every key anew.
    pub(crate) fn narrow_keyboard(&mut self) {
        if let Some(keyboard) = &mut self.instrument.keyboard
            && keyboard.mode != KeyboardMode::Keys
        {
            keyboard.lowest = self.random.u8(keyboard.lowest..=keyboard.highest - 4);
            (keyboard.highest, keyboard.voices) = (keyboard.lowest + 4, keyboard.voices.min(4));
        }
    }

    /// The instrument after an edit that passes its checks.
    pub(crate) fn edited(&mut self) -> Instrument {
        let mut edited = self.instrument.clone();
        while edited
            .apply(random_edit(&mut self.random, &self.instrument))
            .is_err()
        {}
        edited
    }

    /// A note, or a movement within a knob's usual range.
    pub(crate) fn gesture(&mut self) -> Event {
        let (random, keyboard) = (&mut self.random, self.instrument.keyboard.as_ref());
        let keys = keyboard.map_or(40..=80, |keyboard| keyboard.lowest..=keyboard.highest);
        let note = Note {
            channel: 0,
            key: random.u8(keys),
        };
        match random.u8(..10) {
            0 | 1 => Event::NoteOn {
                note,
                pitch: note.key.into(),
                velocity: random.f32(),
            },
            2..=4 => Event::NoteOff { note },
            5 => Event::Bend {
                note,
                semitones: 4.0 * random.f32() - 2.0,
            },
            6 => Event::Pressure {
                note,
                amount: random.f32(),
            },
            7 => Event::Trigger {
                exciter: None,
                strength: random.f32(),
            },
            _ => {
                let knob = random.choice(self.instrument.parameters()).unwrap();
                let [from, to] = knob.declaration.usual;
                Event::Set {
                    parameter: Id::of(&knob.address),
                    value: knob.declaration.between(from, to, random.f64()),
                }
            }
        }
    }
}
