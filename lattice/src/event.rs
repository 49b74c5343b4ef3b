//! What a performer does to a sounding instrument.

/// Stands for a parameter's address or a part's name, in any letter case.
///
/// It depends on the text alone, so it stays valid while the instrument is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(crate) u64);

impl Id {
    /// The id of an address such as `bow.force`, or of a name such as `pluck`.
    pub fn of(text: &str) -> Self {
        let fnv =
            |hash: u64, letter: char| (hash ^ u64::from(letter)).wrapping_mul(0x100_0000_01b3);
        Self(
            text.chars()
                .flat_map(char::to_lowercase)
                .fold(0xcbf2_9ce4_8422_2325, fnv),
        )
    }
}

/// The id as a number, to keep in an atomic.
impl From<Id> for u64 {
    fn from(id: Id) -> Self {
        id.0
    }
}

/// Tells one held note from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Note {
    /// The MIDI channel, from 0. Other sources of notes use any number.
    pub channel: u8,
    /// The MIDI key.
    pub key: u8,
}

/// One action. An event that names something the instrument lacks is ignored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Moves a live parameter, smoothly and within its range.
    Set {
        /// The parameter's address.
        parameter: Id,
        /// In the parameter's unit.
        value: f64,
    },
    /// Moves a live parameter in a straight line from where it is.
    Ramp {
        /// The parameter's address.
        parameter: Id,
        /// Where the ramp ends.
        value: f64,
        /// How long it takes.
        seconds: f64,
    },
    /// Fires a pluck or a hammer.
    Trigger {
        /// The exciter's name; `None` fires them all.
        exciter: Option<Id>,
        /// A multiple of its force or speed.
        strength: f32,
    },
    /// Starts or stops the bows, reeds, waves and noises that no key holds.
    ///
    /// They begin stopped, and a note stops them. Audio exciters always run.
    Run(bool),
    /// Presses a key. If its string is still free to ring, that string is struck again.
    NoteOn {
        /// Which note, for the events that follow.
        note: Note,
        /// In MIDI semitones; a tuning makes it differ from the key.
        pitch: f64,
        /// From 0 to 1.
        velocity: f32,
    },
    /// Lets a key go, which damps its voice.
    NoteOff {
        /// Which note.
        note: Note,
    },
    /// Bends a note, also while it dies away.
    Bend {
        /// Which note.
        note: Note,
        /// From the pitch that it began at.
        semitones: f32,
    },
    /// Leans on a held note, which drives its bow, reed, wave or noise harder.
    Pressure {
        /// Which note.
        note: Note,
        /// From 0 to 1.
        amount: f32,
    },
    /// Lets every key and every sustain pedal go.
    AllNotesOff,
    /// Fades all motion out at once, and stops the exciters.
    Silence,
    /// Plucks any cell, with no exciter there.
    Touch {
        /// The body's name.
        body: Id,
        /// The cell's [index](crate::Cells::index).
        cell: u32,
        /// 1 is about as loud as the instrument's own exciters.
        strength: f32,
    },
    /// Holds a bow on any cell until the next such event.
    Stroke {
        /// The body's name.
        body: Id,
        /// The cell's [index](crate::Cells::index).
        cell: u32,
        /// From -1 to 1; 0 lifts the bow.
        speed: f32,
    },
    /// Fades out the quietest voice, to lighten the load.
    Shed,
    /// Moves a pedal, wheel or fader, for every note of one channel.
    Control {
        /// As in [`Note::channel`].
        channel: u8,
        /// Which one.
        control: Control,
        /// Within its [limits](Control::limits).
        value: f32,
    },
    /// Chooses a preset of a setlist, or a channel's instrument in it. An engine ignores it.
    Program {
        /// As in [`Note::channel`].
        channel: u8,
        /// From 0 to 127, which people count from 1.
        program: u8,
    },
    /// Sets the beats a minute that modulators with [`beats`](crate::Modulator::beats) follow. It begins at 120.
    Tempo(f64),
    /// Lifts a [tool](crate::HeldTool) and sets it down elsewhere, so that it plays nothing on the
    /// way. One that is already there keeps its hold. For any other parameter, it is [`Set`](Self::Set).
    Place {
        /// The address of the tool's position.
        parameter: Id,
        /// From 0 to 1.
        value: f64,
    },
}

/// What a player moves for a whole channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// A multiple of the channel's amplitude.
    Volume,
    /// From -1 on the left to 1 on the right.
    Pan,
    /// The modulation wheel.
    Wheel,
    /// MPE's slide, from -1 to 1.
    Timbre,
    /// A breath controller. Below 0 there is none, and velocity counts.
    Breath,
    /// How far the sustain pedal lifts the dampers from notes that have been let go.
    Pedal,
    /// The soft pedal.
    SoftPedal,
}

impl Control {
    /// Each one, with its word in a score.
    pub const WORDS: &[(&str, Self)] = &[
        ("volume", Self::Volume),
        ("pan", Self::Pan),
        ("wheel", Self::Wheel),
        ("timbre", Self::Timbre),
        ("breath", Self::Breath),
        ("pedal", Self::Pedal),
        ("soft_pedal", Self::SoftPedal),
    ];

    /// Its lowest and highest value.
    pub fn limits(self) -> [f32; 2] {
        match self {
            Self::Volume => [0.0, 4.0],
            Self::Pan | Self::Timbre | Self::Breath => [-1.0, 1.0],
            Self::Wheel | Self::Pedal | Self::SoftPedal => [0.0, 1.0],
        }
    }

    /// Where it stands until it is moved.
    pub fn rest(self) -> f32 {
        match self {
            Self::Volume => 1.0,
            Self::Breath => -1.0,
            Self::Pan | Self::Wheel | Self::Timbre | Self::Pedal | Self::SoftPedal => 0.0,
        }
    }
}

/// Where each [`Control`] of one channel stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Console([f32; Control::WORDS.len()]);

impl Default for Console {
    fn default() -> Self {
        let mut console = Self([0.0; _]);
        for &(_, control) in Control::WORDS {
            console[control] = control.rest();
        }
        console
    }
}

impl std::ops::Index<Control> for Console {
    type Output = f32;

    fn index(&self, control: Control) -> &f32 {
        &self.0[control as usize]
    }
}

impl std::ops::IndexMut<Control> for Console {
    fn index_mut(&mut self, control: Control) -> &mut f32 {
        &mut self.0[control as usize]
    }
}

/// Events in order of time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Score {
    events: Vec<(f64, Event)>,
}

impl Score {
    /// What happens with no score: every pluck fires at time 0, and the other exciters run.
    pub fn opening() -> Self {
        let pluck = Event::Trigger {
            exciter: None,
            strength: 1.0,
        };
        Self::from_iter([(0.0, Event::Run(true)), (0.0, pluck)])
    }

    /// Each event with its time in seconds. It sounds at the nearest sample.
    pub fn events(&self) -> &[(f64, Event)] {
        &self.events
    }

    /// Seconds until the last event, or the end of the last ramp.
    pub fn seconds(&self) -> f64 {
        let end = |(time, event): &(f64, Event)| match event {
            Event::Ramp { seconds, .. } => time + seconds,
            _ => *time,
        };
        self.events.iter().map(end).fold(0.0, f64::max)
    }

    /// Whether any key is pressed.
    pub fn has_notes(&self) -> bool {
        self.events
            .iter()
            .any(|(_, event)| matches!(event, Event::NoteOn { .. }))
    }
}

/// Sorts by time; events at one time keep their order.
impl FromIterator<(f64, Event)> for Score {
    fn from_iter<I: IntoIterator<Item = (f64, Event)>>(events: I) -> Self {
        let mut events = Vec::from_iter(events);
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { events }
    }
}
