//! The keywords of the instrument file. Where two mean the same, the first is the one written.

use cymatic_lattice::{Edges, KeyboardMode, Senses, Shape, Waveform};

pub(super) const SHAPES: &[(&str, Shape)] = &[
    ("box", Shape::Box),
    ("ellipse", Shape::Ellipse),
    ("disc", Shape::Ellipse),
    ("sphere", Shape::Ellipse),
    ("ring", Shape::Ring { hole: 0.5 }),
    ("triangle", Shape::Triangle),
];

pub(super) const EDGES: &[(&str, Edges)] = &[("locked", Edges::Locked), ("free", Edges::Free)];

pub(super) const WAVEFORMS: &[(&str, Waveform)] = &[
    ("sine", Waveform::Sine),
    ("square", Waveform::Square),
    ("triangle", Waveform::Triangle),
    ("sawtooth", Waveform::Sawtooth),
    ("file", Waveform::File(String::new())),
];

pub(super) const SENSES: &[(&str, Senses)] = &[
    ("displacement", Senses::Displacement),
    ("velocity", Senses::Velocity),
    ("air", Senses::Air),
    ("magnet", Senses::Magnet),
];

pub(super) const MODES: &[(&str, KeyboardMode)] = &[
    ("poly", KeyboardMode::Poly),
    ("mono", KeyboardMode::Mono),
    ("keys", KeyboardMode::Keys),
];

/// The word for a value, unless it is the first, which is the default.
pub(super) fn word<T>(words: &[(&'static str, T)], value: &T) -> Option<&'static str> {
    use std::mem::discriminant;
    let found = words[1..]
        .iter()
        .find(|(_, known)| discriminant(known) == discriminant(value));
    found.map(|(word, _)| *word)
}
