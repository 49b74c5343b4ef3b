//! An instrument as plain data: what a file holds and an editor changes.

mod body;
mod cells;
mod check;
mod edit;
mod exciter;
mod joins;
mod keyboard;
mod macros;
pub(crate) mod map;
mod mapping;
mod mic;
mod modulator;
mod numbers;
pub mod parameter;
mod point;
mod references;
mod scaling;
mod tool;

pub(crate) use body::MOST_CELLS;
use std::collections::HashMap;

pub use body::{Body, Damping, Edges, Paint, Region, Shape, Tension};
pub use cells::{Cell, Cells};
pub use edit::{Edit, Part};
pub use exciter::Exciter;
pub use joins::{Contact, Finger, Join};
pub use keyboard::{Keyboard, KeyboardMode};
pub(crate) use macros::Travel;
pub use macros::{Macro, MacroTarget};
pub use mapping::{Curve, Feedback, Mapping, Reads, is_role};
pub use mic::{Mic, Route, Senses};
pub use modulator::{Modulator, ModulatorKind};
pub use numbers::{Number, Numbers};
pub(crate) use point::rescale;
pub use point::{Point, Spot};
pub use scaling::{Across, Operation, Scaling};
pub use tool::{HeldTool, ToolSignal};

use crate::Id;
use crate::exciters::ExciterKind;

/// Everything that defines an instrument. Names are unique in any letter case.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instrument {
    /// A title; may be empty.
    pub name: String,
    /// A description; may be empty.
    pub about: String,
    /// Samples a second at which the lattice runs. Default 48000.
    pub rate: u32,
    /// The lattices. A keyboard tunes the first to each note.
    pub bodies: Vec<Body>,
    /// Springs between cells.
    pub joins: Vec<Join>,
    /// One-sided barriers.
    pub contacts: Vec<Contact>,
    /// Fingers that damp or stop a body.
    pub fingers: Vec<Finger>,
    /// What sets it moving.
    pub exciters: Vec<Exciter>,
    /// What the player holds in it.
    pub tools: Vec<HeldTool>,
    /// What listens to it.
    pub mics: Vec<Mic>,
    /// How it meets a keyboard.
    pub keyboard: Option<Keyboard>,
    /// For an effect, `effect.mix`: 0 is the input alone and 1 the mics alone.
    pub mix: Option<f64>,
    /// Named controls that each move several parameters.
    pub macros: Vec<Macro>,
    /// How its parameters change across the keys and across velocity.
    pub scalings: Vec<Scaling>,
    /// What moves its parameters while a note sounds.
    pub modulators: Vec<Modulator>,
    /// How controllers play it.
    pub mappings: Vec<Mapping>,
    /// What controllers feel of it.
    pub feedback: Vec<Feedback>,
    /// A phrase to play when there is no score, in the text score's syntax; may be empty.
    pub demo: String,
}

impl Default for Instrument {
    fn default() -> Self {
        Self {
            name: String::new(),
            about: String::new(),
            rate: 48_000,
            bodies: Vec::new(),
            joins: Vec::new(),
            contacts: Vec::new(),
            fingers: Vec::new(),
            exciters: Vec::new(),
            tools: Vec::new(),
            mics: Vec::new(),
            keyboard: None,
            mix: None,
            macros: Vec::new(),
            scalings: Vec::new(),
            modulators: Vec::new(),
            mappings: Vec::new(),
            feedback: Vec::new(),
            demo: String::new(),
        }
    }
}

/// Picks out one part of an instrument, by its index in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// The instrument as a whole.
    Top,
    /// A body.
    Body(usize),
    /// A body, and one of its regions.
    Region(usize, usize),
    /// A join.
    Join(usize),
    /// A contact.
    Contact(usize),
    /// A finger.
    Finger(usize),
    /// An exciter.
    Exciter(usize),
    /// A mic.
    Mic(usize),
    /// A macro.
    Macro(usize),
    /// A mapping.
    Mapping(usize),
    /// A feedback route.
    Feedback(usize),
    /// The keyboard section.
    Keyboard,
    /// The effect section.
    Effect,
    /// A scaling.
    Scaling(usize),
    /// A modulator.
    Modulator(usize),
    /// A tool.
    Tool(usize),
}

impl Instrument {
    /// The index of the body with this name.
    pub fn body_index(&self, name: &str) -> Option<usize> {
        let id = Id::of(name);
        self.bodies.iter().position(|body| Id::of(&body.name) == id)
    }

    /// The same, for many names, without searching the bodies for each.
    pub(crate) fn body_finder(&self) -> impl Fn(&str) -> Option<usize> + use<> {
        let bodies = self.bodies.iter().enumerate().rev();
        let indices: HashMap<Id, usize> = bodies
            .map(|(index, body)| (Id::of(&body.name), index))
            .collect();
        move |name| indices.get(&Id::of(name)).copied()
    }

    /// Every part that has a name, with that name.
    pub fn names(&self) -> Vec<(Place, &str)> {
        let mut names: Vec<(Place, &str)> = Vec::new();
        macro_rules! add {
            ($($list:ident: $place:ident),*) => {
                $(names.extend(self.$list.iter().enumerate().map(|(i, part)| (Place::$place(i), part.name.as_str())));)*
            };
        }
        names.extend(
            self.keyboard
                .as_ref()
                .map(|_| (Place::Keyboard, "keyboard")),
        );
        names.extend(self.mix.map(|_| (Place::Effect, "effect")));
        add!(bodies: Body, joins: Join, contacts: Contact, fingers: Finger, exciters: Exciter, tools: Tool, mics: Mic, macros: Macro, modulators: Modulator);
        names.retain(|(place, name)| {
            !name.is_empty() || !matches!(place, Place::Join(_) | Place::Contact(_))
        });
        names
    }

    /// `stem`, or `stem` and a number, such that no part has that name yet.
    pub fn free_name(&self, stem: &str) -> String {
        let taken: Vec<Id> = self.names().iter().map(|(_, name)| Id::of(name)).collect();
        let mut name = stem.to_owned();
        for number in 2.. {
            if !taken.contains(&Id::of(&name)) {
                break;
            }
            name = format!("{stem}{number}");
        }
        name
    }

    /// A part in words, for messages.
    pub(crate) fn label(&self, place: Place) -> String {
        let (kind, index) = match place {
            Place::Top => return "instrument".into(),
            Place::Keyboard => return "keyboard".into(),
            Place::Effect => return "effect".into(),
            Place::Region(body, _) => return self.label(Place::Body(body)),
            Place::Body(i) => ("body", i),
            Place::Join(i) => ("join", i),
            Place::Contact(i) => ("contact", i),
            Place::Finger(i) => ("finger", i),
            Place::Exciter(i) => ("exciter", i),
            Place::Tool(i) => ("tool", i),
            Place::Mic(i) => ("mic", i),
            Place::Macro(i) => ("macro", i),
            Place::Mapping(i) => ("mapping", i),
            Place::Feedback(i) => ("feedback", i),
            Place::Scaling(i) => ("scaling", i),
            Place::Modulator(i) => ("modulator", i),
        };
        match self
            .names()
            .iter()
            .find(|(other, name)| *other == place && !name.is_empty())
        {
            Some((_, name)) => format!("{kind} `{name}`"),
            None => format!("{kind} {}", index + 1),
        }
    }

    /// The sound files that exciters name, as they are written, each with whether it is a
    /// one-cycle table, which must not be resampled.
    pub fn sound_files(&self) -> impl Iterator<Item = (&str, bool)> {
        self.exciters
            .iter()
            .filter_map(|exciter| exciter.kind.file())
    }

    /// Whether each note has a copy of its bodies, but for the shared ones.
    pub(crate) fn has_voices(&self) -> bool {
        let mode = self.keyboard.as_ref().map(|keyboard| keyboard.mode);
        mode.is_some_and(|mode| mode != KeyboardMode::Keys)
    }

    /// Whether an audio exciter waits for the engine's input.
    pub fn takes_input(&self) -> bool {
        self.exciters
            .iter()
            .any(|exciter| matches!(exciter.kind, ExciterKind::Audio { file: None, .. }))
    }

    /// Whether it is there to be fed sound, with no keys to play.
    pub fn is_effect(&self) -> bool {
        self.takes_input() && self.keyboard.is_none()
    }
}
