//! An instrument as plain data: what a file holds and an editor changes.

mod body;
mod cells;
mod check;
mod edit;
mod exciter;
mod keyboard;
mod link;
mod macros;
mod mapping;
mod mic;
pub mod parameter;

pub(crate) use body::MOST_CELLS;
pub use body::{Body, Damping, Edges, Paint, Region, Shape, Tension};
pub use cells::{Cell, Cells};
pub use edit::{Edit, Part};
pub use exciter::{Exciter, ExciterKind, Waveform};
pub use keyboard::{Keyboard, KeyboardMode};
pub use link::{Contact, Finger, Join};
pub(crate) use macros::Travel;
pub use macros::{Macro, MacroTarget};
pub use mapping::{Curve, Feedback, Mapping, Reads, is_role};
pub use mic::{Mic, Route, Senses};

use crate::Id;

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
    /// What listens to it.
    pub mics: Vec<Mic>,
    /// How it meets a keyboard.
    pub keyboard: Option<Keyboard>,
    /// For an effect, `effect.mix`: 0 is the input alone and 1 the mics alone.
    pub mix: Option<f64>,
    /// Named controls that each move several parameters.
    pub macros: Vec<Macro>,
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
            mics: Vec::new(),
            keyboard: None,
            mix: None,
            macros: Vec::new(),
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
}

/// A spot on a named body.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    /// The body's name.
    pub on: String,
    /// Where on it.
    pub spot: Spot,
}

/// Where on a body, with one number for each axis.
#[derive(Clone, Debug, PartialEq)]
pub enum Spot {
    /// One cell, counted from 0.
    Cell(Vec<usize>),
    /// From 0 at the first cell to 1 at the last, spread over the nearest cells.
    At(Vec<f64>),
}

impl Point {
    /// One cell of a body.
    pub fn cell(on: &str, cell: &[usize]) -> Self {
        Self {
            on: on.into(),
            spot: Spot::Cell(cell.into()),
        }
    }

    /// A fraction of each axis of a body.
    pub fn at(on: &str, at: &[f64]) -> Self {
        Self {
            on: on.into(),
            spot: Spot::At(at.into()),
        }
    }
}

impl Spot {
    /// The position along each axis, in cells, on a body of this size.
    pub fn position(&self, size: &[usize]) -> Vec<f64> {
        match self {
            Self::Cell(cell) => cell.iter().map(|&index| index as f64).collect(),
            Self::At(at) => at
                .iter()
                .zip(size)
                .map(|(at, &cells)| at * (cells - 1) as f64)
                .collect(),
        }
    }

    /// Moves a cell to the same share of a resized body. An inner cell stays an inner cell.
    pub(crate) fn rescale(&mut self, old: &[usize], new: &[usize]) {
        if let Self::Cell(cell) = self {
            rescale(cell, old, new);
        }
    }
}

pub(crate) fn rescale(cell: &mut [usize], old: &[usize], new: &[usize]) {
    for ((index, &old), &new) in cell.iter_mut().zip(old).zip(new) {
        let moved = (*index as f64 * (new - 1) as f64 / (old - 1).max(1) as f64).round() as usize;
        let inner = (1..old - 1).contains(index) && new > 2;
        *index = if inner {
            moved.clamp(1, new - 2)
        } else {
            moved.min(new - 1)
        };
    }
}

impl Instrument {
    /// The index of the body with this name.
    pub fn body_index(&self, name: &str) -> Option<usize> {
        let id = Id::of(name);
        self.bodies.iter().position(|body| Id::of(&body.name) == id)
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
        add!(bodies: Body, joins: Join, contacts: Contact, fingers: Finger, exciters: Exciter, mics: Mic, macros: Macro);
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
            Place::Mic(i) => ("mic", i),
            Place::Macro(i) => ("macro", i),
            Place::Mapping(i) => ("mapping", i),
            Place::Feedback(i) => ("feedback", i),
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

    /// Every point on a body, with the part that it belongs to and the key that holds it.
    pub(crate) fn points(&self) -> Vec<(Place, Option<&'static str>, &Point)> {
        let mut points = Vec::new();
        for (i, join) in self.joins.iter().enumerate() {
            points.push((Place::Join(i), Some("from"), &join.from));
            points.push((Place::Join(i), Some("to"), &join.to));
        }
        for (i, contact) in self.contacts.iter().enumerate() {
            points.push((Place::Contact(i), Some("from"), &contact.from));
            points.extend(
                contact
                    .to
                    .as_ref()
                    .map(|to| (Place::Contact(i), Some("to"), to)),
            );
        }
        points.extend(
            self.fingers
                .iter()
                .enumerate()
                .map(|(i, part)| (Place::Finger(i), None, &part.point)),
        );
        points.extend(
            self.exciters
                .iter()
                .enumerate()
                .map(|(i, part)| (Place::Exciter(i), None, &part.point)),
        );
        points.extend(
            self.mics
                .iter()
                .enumerate()
                .map(|(i, part)| (Place::Mic(i), None, &part.point)),
        );
        points
    }

    pub(crate) fn points_on(&mut self, body: &str) -> impl Iterator<Item = &mut Point> + use<'_> {
        let body = Id::of(body);
        let joins = self
            .joins
            .iter_mut()
            .flat_map(|join| [&mut join.from, &mut join.to]);
        let contacts = self
            .contacts
            .iter_mut()
            .flat_map(|part| [Some(&mut part.from), part.to.as_mut()]);
        joins
            .chain(contacts.flatten())
            .chain(self.fingers.iter_mut().map(|part| &mut part.point))
            .chain(self.exciters.iter_mut().map(|part| &mut part.point))
            .chain(self.mics.iter_mut().map(|part| &mut part.point))
            .filter(move |point| Id::of(&point.on) == body)
    }

    /// The sound files that exciters name, as they are written, each with whether it is a
    /// one-cycle table, which must not be resampled.
    pub fn sound_files(&self) -> impl Iterator<Item = (&str, bool)> {
        self.exciters
            .iter()
            .filter_map(|exciter| exciter.kind.file())
    }

    /// Whether an audio exciter waits for the engine's input.
    pub fn takes_input(&self) -> bool {
        self.exciters
            .iter()
            .any(|exciter| matches!(exciter.kind, ExciterKind::Audio { file: None, .. }))
    }
}
