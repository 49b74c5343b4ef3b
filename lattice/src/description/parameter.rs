//! Every number that can be set, declared once for files, flags, mappings and the inspector.

use super::{Damping, ExciterKind, Instrument, Place, Route, Spot, Tension};
use crate::Id;

/// What a parameter means and which values it takes.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Declaration {
    /// Its key in a file.
    pub key: &'static str,
    /// Its unit; empty for a plain number.
    pub unit: &'static str,
    /// What it does, in a few words.
    pub about: &'static str,
    /// The lowest and highest value allowed.
    pub limits: [f64; 2],
    /// The span that suits a knob.
    pub usual: [f64; 2],
    /// Whether a knob should move it by ratios.
    pub logarithmic: bool,
    /// The time constant of a live change, in seconds; `None` if only an edit can change it.
    pub smoothing: Option<f64>,
}

impl Declaration {
    /// The value at `share` of the way from one value to another, by ratios where that suits.
    pub fn between(&self, from: f64, to: f64, share: f64) -> f64 {
        if self.logarithmic && from > 0.0 && to > 0.0 {
            from * (to / from).powf(share)
        } else {
            from + (to - from) * share
        }
    }

    /// Says why a value is not allowed.
    pub fn check(&self, value: f64) -> Result<(), String> {
        let (key, [min, max]) = (self.key, self.limits);
        if (min..=max).contains(&value) {
            return Ok(());
        }
        let short = |x: f64| {
            if x == 0.0 || (1e-3..1e6).contains(&x.abs()) {
                format!("{x}")
            } else {
                format!("{x:e}")
            }
        };
        let range = format!("from {} to {} {}", short(min), short(max), self.unit);
        let fault = match value {
            _ if value.is_nan() => "is not a number (NaN)".into(),
            _ if value < 0.0 && min >= 0.0 => format!("is negative ({})", short(value)),
            _ => format!("is {}", short(value)),
        };
        Err(format!("`{key}` {fault}; it must be {}", range.trim_end()))
    }
}

const QUICK: Option<f64> = Some(0.003);
const SMOOTH: Option<f64> = Some(0.008);
const FIXED: Option<f64> = None;
const LOG: bool = true;
const LINEAR: bool = false;

macro_rules! declare {
    ($($name:ident = $key:literal, $unit:literal, $limits:expr, $usual:expr, $scale:ident, $smoothing:ident, $about:literal;)*) => {$(
        #[doc = $about]
        pub static $name: Declaration = Declaration {
            key: $key, unit: $unit, about: $about, limits: $limits, usual: $usual, logarithmic: $scale, smoothing: $smoothing,
        };
    )*};
}

declare! {
    MASS = "mass", "kg", [1e-12, 1e6], [1e-6, 1e-3], LOG, SMOOTH, "Mass of each cell.";
    TENSION = "tension", "N/m", [0.0, 1e15], [10.0, 1e5], LOG, SMOOTH, "Strength of each spring.";
    PITCH = "pitch", "Hz", [4.0, 20_000.0], [20.0, 4000.0], LOG, SMOOTH, "Frequency of the lowest mode.";
    DAMPING = "damping", "N·s/m", [0.0, 1e9], [1e-6, 1e-2], LOG, SMOOTH, "Drag of the medium on each cell.";
    DECAY = "decay", "s", [1e-3, 1e9], [0.05, 30.0], LOG, SMOOTH, "Time for the lowest mode to fall 60 dB.";
    TREBLE_DECAY = "treble_decay", "s", [1e-3, 1e9], [0.01, 10.0], LOG, SMOOTH, "Time to fall 60 dB at 4 kHz.";
    STIFFNESS = "stiffness", "", [0.0, 1.0], [0.0, 1.0], LINEAR, FIXED, "Share of bending: 0 for a string, 1 for a bar.";
    STIFFEN = "stiffen", "1/m", [0.0, 1e9], [1.0, 1e5], LOG, SMOOTH, "How soon the springs stiffen as they stretch.";
    HOLE = "hole", "", [0.0, 0.99], [0.1, 0.9], LINEAR, FIXED, "Width of a ring's hole, as a fraction of the whole.";
    MASS_SCALE = "mass_scale", "", [1e-6, 1e6], [0.1, 10.0], LOG, FIXED, "Multiple of the body's mass.";
    TENSION_SCALE = "tension_scale", "", [0.0, 1e6], [0.1, 10.0], LOG, FIXED, "Multiple of the body's tension.";
    DAMPING_SCALE = "damping_scale", "", [0.0, 1e6], [0.1, 100.0], LOG, FIXED, "Multiple of the body's damping.";
    AT = "at", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "Position along an axis.";
    GAP = "gap", "m", [0.0, 1e3], [1e-6, 1e-2], LOG, SMOOTH, "Distance to the barrier at rest.";
    CONTACT_HARDNESS = "hardness", "N/m", [0.0, 1e12], [1e2, 1e7], LOG, SMOOTH, "How hard the barrier pushes back.";
    PRESS = "press", "", [0.0, 1.0], [0.0, 1.0], LINEAR, QUICK, "From lifted, through damping, to stopping.";
    FORCE = "force", "N", [0.0, 1e6], [0.0, 2.0], LINEAR, QUICK, "How hard it pushes.";
    DURATION = "duration", "s", [0.0, 60.0], [1e-4, 0.05], LOG, QUICK, "How long the force rises before it lets go.";
    HAMMER_MASS = "mass", "kg", [1e-9, 1e3], [1e-5, 1e-2], LOG, QUICK, "Mass of the hammer.";
    SPEED = "speed", "m/s", [0.0, 1e3], [0.1, 8.0], LOG, QUICK, "Speed of the hammer as it lands.";
    FELT_HARDNESS = "hardness", "N", [1e-3, 1e9], [1.0, 1e5], LOG, QUICK, "Force of the felt when squeezed by 1 mm.";
    FREQUENCY = "frequency", "Hz", [0.0, 192_000.0], [20.0, 4000.0], LOG, SMOOTH, "Cycles of the wave a second.";
    VELOCITY = "velocity", "m/s", [-100.0, 100.0], [-0.5, 0.5], LINEAR, QUICK, "Speed and direction of the bow.";
    PRESSURE = "pressure", "", [0.0, 10.0], [0.0, 1.0], LINEAR, QUICK, "Breath, as a fraction of what closes the reed.";
    PAN = "pan", "", [-1.0, 1.0], [-1.0, 1.0], LINEAR, SMOOTH, "Position from left to right.";
    GAIN = "gain", "dB", [-200.0, 120.0], [-36.0, 12.0], LINEAR, SMOOTH, "Added to the automatic level.";
    RELEASE = "release", "s", [5e-3, 1e9], [0.02, 30.0], LOG, SMOOTH, "Time for a released note to fall 60 dB.";
    GLIDE = "glide", "s", [0.0, 60.0], [0.0, 1.0], LINEAR, SMOOTH, "Time for a legato note to reach its pitch.";
    MIX = "mix", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "From the input alone to the mics alone.";
    VALUE = "value", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "Position of the macro.";
}

/// One number of one part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// `name.key`. A position is `name.at` on a string, else `name.at0`, `name.at1` and so on.
    /// A join or contact with no name goes by its number from 1: `#join1.tension`.
    pub address: String,
    /// The part that it belongs to.
    pub place: Place,
    /// Its value in the description.
    pub value: f64,
    /// What it means.
    pub declaration: &'static Declaration,
}

/// The name in the addresses of a join or contact, which may have none of its own.
pub(crate) fn link_name(name: &str, kind: &str, index: usize) -> String {
    if name.is_empty() {
        format!("#{kind}{}", index + 1)
    } else {
        name.into()
    }
}

/// The key in the address of a position along one of `axes` axes.
pub(crate) fn at_key(axis: usize, axes: usize) -> String {
    if axes == 1 {
        "at".into()
    } else {
        format!("at{axis}")
    }
}

/// Writes one walk over every parameter, so that reading and setting cannot disagree.
macro_rules! walk {
    ($function:ident, $iter:ident, $($mut:tt)?) => {
        fn $function(instrument: &$($mut)? Instrument, mut visit: impl FnMut(String, Place, &'static Declaration, &$($mut)? f64)) {
            macro_rules! one {
                ($place:expr, $name:expr, $declaration:ident, $value:expr) => {
                    visit(format!("{}.{}", $name, $declaration.key), $place, &$declaration, $value)
                };
            }
            macro_rules! position {
                ($place:expr, $part:ident) => {
                    if let Spot::At(at) = &$($mut)? $part.point.spot {
                        let axes = at.len();
                        for (axis, at) in at.$iter().enumerate() {
                            visit(format!("{}.{}", $part.name, at_key(axis, axes)), $place, &AT, at);
                        }
                    }
                };
            }
            for (i, part) in instrument.macros.$iter().enumerate() {
                one!(Place::Macro(i), part.name, VALUE, &$($mut)? part.value);
            }
            for (i, body) in instrument.bodies.$iter().enumerate() {
                let (place, name) = (Place::Body(i), &body.name);
                one!(place, name, MASS, &$($mut)? body.mass);
                match &$($mut)? body.tension {
                    Tension::Spring(value) => one!(place, name, TENSION, value),
                    Tension::Pitch(value) => one!(place, name, PITCH, value),
                }
                match &$($mut)? body.damping {
                    Damping::Drag(value) => one!(place, name, DAMPING, value),
                    Damping::Decay(value) => one!(place, name, DECAY, value),
                }
                if let Some(value) = &$($mut)? body.treble_decay {
                    one!(place, name, TREBLE_DECAY, value);
                }
                one!(place, name, STIFFNESS, &$($mut)? body.stiffness);
                one!(place, name, STIFFEN, &$($mut)? body.stiffen);
                if let super::Shape::Ring { hole } = &$($mut)? body.shape {
                    one!(place, name, HOLE, hole);
                }
            }
            for (i, join) in instrument.joins.$iter().enumerate() {
                let (place, name) = (Place::Join(i), link_name(&join.name, "join", i));
                one!(place, name, TENSION, &$($mut)? join.tension);
                one!(place, name, STIFFEN, &$($mut)? join.stiffen);
            }
            for (i, contact) in instrument.contacts.$iter().enumerate() {
                let (place, name) = (Place::Contact(i), link_name(&contact.name, "contact", i));
                one!(place, name, GAP, &$($mut)? contact.gap);
                one!(place, name, CONTACT_HARDNESS, &$($mut)? contact.hardness);
            }
            for (i, finger) in instrument.fingers.$iter().enumerate() {
                one!(Place::Finger(i), finger.name, PRESS, &$($mut)? finger.press);
                position!(Place::Finger(i), finger);
            }
            for (i, exciter) in instrument.exciters.$iter().enumerate() {
                let (place, name) = (Place::Exciter(i), &exciter.name);
                match &$($mut)? exciter.kind {
                    ExciterKind::Pluck { force, duration } => {
                        one!(place, name, FORCE, force);
                        one!(place, name, DURATION, duration);
                    }
                    ExciterKind::Hammer { mass, speed, hardness } => {
                        one!(place, name, HAMMER_MASS, mass);
                        one!(place, name, SPEED, speed);
                        one!(place, name, FELT_HARDNESS, hardness);
                    }
                    ExciterKind::Wave { force, frequency, .. } => {
                        one!(place, name, FORCE, force);
                        one!(place, name, FREQUENCY, frequency);
                    }
                    ExciterKind::Noise { force } | ExciterKind::Audio { force, .. } => one!(place, name, FORCE, force),
                    ExciterKind::Bow { force, velocity } => {
                        one!(place, name, FORCE, force);
                        one!(place, name, VELOCITY, velocity);
                    }
                    ExciterKind::Reed { pressure } => one!(place, name, PRESSURE, pressure),
                }
                position!(place, exciter);
            }
            for (i, mic) in instrument.mics.$iter().enumerate() {
                one!(Place::Mic(i), mic.name, GAIN, &$($mut)? mic.gain);
                if let Route::Pan(pan) = &$($mut)? mic.route {
                    one!(Place::Mic(i), mic.name, PAN, pan);
                }
                position!(Place::Mic(i), mic);
            }
            if let Some(keyboard) = &$($mut)? instrument.keyboard {
                one!(Place::Keyboard, "keyboard", RELEASE, &$($mut)? keyboard.release);
                one!(Place::Keyboard, "keyboard", GLIDE, &$($mut)? keyboard.glide);
            }
            if let Some(mix) = &$($mut)? instrument.mix {
                one!(Place::Effect, "effect", MIX, mix);
            }
        }
    };
}
walk!(walk, iter,);
walk!(walk_mut, iter_mut, mut);

impl Instrument {
    /// Every parameter, part by part.
    pub fn parameters(&self) -> Vec<Parameter> {
        let mut all = Vec::new();
        walk(self, |address, place, declaration, &value| {
            all.push(Parameter {
                address,
                place,
                value,
                declaration,
            })
        });
        all
    }

    /// The parameter with this address, in any letter case.
    pub fn parameter(&self, address: &str) -> Option<Parameter> {
        let id = Id::of(address);
        self.parameters()
            .into_iter()
            .find(|parameter| Id::of(&parameter.address) == id)
    }

    pub(crate) fn clear_live_values(&mut self) {
        walk_mut(self, |_, _, declaration, value| {
            if declaration.smoothing.is_some() {
                *value = 0.0;
            }
        });
    }

    /// Stores a value unchecked.
    pub(crate) fn store(&mut self, address: &str, new: f64) {
        let id = Id::of(address);
        walk_mut(self, |address, _, _, value| {
            if Id::of(&address) == id {
                *value = new;
            }
        });
    }
}
