//! How controllers play an instrument, and what they feel of it.
//!
//! Both name a role, such as `stick` or `pedals`, and never hardware, so an instrument travels.

use super::parameter::{Declaration, GAIN, Parameter};
use super::{Instrument, Place};
use crate::{Error, Id};

/// Ties a control to a live parameter, or to a pluck or hammer that it fires.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mapping {
    /// The control, as `role.control`: `stick.x`, `pedals.left`, `midi.cc74`, `keys.space`.
    pub from: String,
    /// A parameter's address, or the name of a pluck or hammer.
    pub to: String,
    /// The parameter at the two ends of the control's travel; with none, its usual span.
    pub range: Option<[f64; 2]>,
    /// How the travel is spread over the range.
    pub curve: Curve,
    /// Whether the control works the other way round.
    pub invert: bool,
    /// The share of the travel, around the control's rest, that does nothing. Default 0.
    pub dead_zone: f64,
    /// The time constant with which the value follows the control, in seconds. Default 0.
    pub smoothing: f64,
    /// What is read from the control.
    pub reads: Reads,
    /// A button, as `role.control`. While it is down the control is ignored.
    pub hold: Option<String>,
}

/// How a control's travel is spread over a range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Curve {
    /// As suits the parameter: by ratios for a mass or a pitch, evenly for a force.
    #[default]
    Natural,
    /// Equal steps.
    Linear,
    /// Equal ratios.
    Exponential,
    /// Finest near the control's rest.
    Squared,
    /// Coarsest near the control's rest.
    Root,
}

impl Curve {
    /// Every curve, with its word in a file.
    pub const WORDS: &[(&str, Self)] = &[
        ("natural", Self::Natural),
        ("linear", Self::Linear),
        ("exponential", Self::Exponential),
        ("squared", Self::Squared),
        ("root", Self::Root),
    ];
}

/// What a mapping reads from its control.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reads {
    /// Where it is.
    #[default]
    Position,
    /// How fast it moves: signed if the range spans zero, else the same both ways.
    Speed,
}

impl Reads {
    /// Both readings, with their words in a file.
    pub const WORDS: &[(&str, Self)] = &[("position", Self::Position), ("speed", Self::Speed)];
}

/// Sends a mic, or the force on a tool, to the hand or foot that holds a controller.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feedback {
    /// The mic's name, or the tool's.
    pub from: String,
    /// The role that feels it. A role feels one mic.
    pub to: String,
    /// dB. At 0, a full-scale signal asks for the device's full force, and one newton on a
    /// tool for all that its cap allows. Default 0.
    pub gain: f64,
    /// Whether a motor that may be strong, such as a wheel's, stays still unless the player's rig
    /// turns it on. It suits an instrument that is given to others. Default false.
    pub weak_only: bool,
}

impl Feedback {
    /// The most roles that one instrument can send force to.
    pub const MOST: usize = 32;

    /// Feedback from a mic to a role, at 0 dB.
    pub fn new(mic: &str, role: &str) -> Self {
        Self {
            from: mic.into(),
            to: role.into(),
            gain: 0.0,
            weak_only: false,
        }
    }
}

impl Mapping {
    /// The largest dead zone.
    pub const MOST_DEAD_ZONE: f64 = 0.9;
    /// The longest smoothing, in seconds.
    pub(crate) const MOST_SMOOTHING: f64 = 10.0;

    /// A mapping with every setting at its default.
    pub fn new(from: &str, to: &str) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            range: None,
            curve: Curve::Natural,
            invert: false,
            dead_zone: 0.0,
            smoothing: 0.0,
            reads: Reads::Position,
            hold: None,
        }
    }

    /// A mapping whose range is a playable span around the parameter's present value.
    pub fn around(from: &str, parameter: &Parameter) -> Self {
        let (value, declaration) = (parameter.value, parameter.declaration);
        let span = match declaration.key {
            "pitch" | "frequency" => Some([value / 2.0, value * 2.0]),
            "force" | "pressure" => Some([0.0, value * 2.0]),
            _ if declaration.logarithmic => Some([value / 4.0, value * 4.0]),
            _ => None,
        };
        let [min, max] = declaration.limits;
        let span = span.filter(|_| value > 0.0).unwrap_or(declaration.usual);
        Self {
            range: Some(span.map(|end| end.clamp(min, max))),
            ..Self::new(from, &parameter.address)
        }
    }

    /// The parameter's value when the control is `share` of the way along its travel.
    pub fn value(&self, share: f64, declaration: &Declaration) -> f64 {
        let [from, to] = self.range.unwrap_or(declaration.usual);
        let bent = |power: f64| {
            // A range that spans zero rests in the middle, and bends alike on both sides.
            let rest = if from * to < 0.0 { 0.5 } else { 0.0 };
            let offset = (share - rest) / (1.0 - rest);
            let bent = rest + offset.abs().powf(power).copysign(offset) * (1.0 - rest);
            from + (to - from) * bent
        };
        match self.curve {
            Curve::Natural => declaration.between(from, to, share),
            Curve::Exponential if from * to > 0.0 => from * (to / from).powf(share),
            Curve::Linear | Curve::Exponential => bent(1.0),
            Curve::Squared => bent(2.0),
            Curve::Root => bent(0.5),
        }
    }

    /// The parameter that this moves and the ends of its travel, for which the lattice leaves room.
    pub(crate) fn reach(&self) -> Option<(&str, [f64; 2])> {
        Some((&self.to, self.range?))
    }

    /// The name or address that this refers to, which a rename changes and a removal orphans.
    pub(crate) fn target_mut(&mut self) -> &mut String {
        &mut self.to
    }

    /// Checks what does not depend on an instrument. The error is the key at fault, and the cause.
    pub fn check_alone(&self) -> Result<(), (&'static str, String)> {
        check_control("from", &self.from)?;
        if let Some(hold) = &self.hold {
            check_control("hold", hold)?;
        }
        for (key, value, most) in [
            ("dead_zone", self.dead_zone, Self::MOST_DEAD_ZONE),
            ("smoothing", self.smoothing, Self::MOST_SMOOTHING),
        ] {
            if !(0.0..=most).contains(&value) {
                let cause = format!("`{key}` is {value}; it must be from 0 to {most}");
                return Err((key, cause));
            }
        }
        Ok(())
    }

    fn check(&self, instrument: &Instrument, parameters: &[Parameter]) -> Result<(), Fault> {
        self.check_alone()?;
        let to = &self.to;
        let is_target = |name: &str| Id::of(name) == Id::of(to);
        let mut exciters = instrument.exciters.iter();
        if exciters.any(|part| is_target(&part.name) && part.kind.is_triggered()) {
            let cause = format!("`{to}` is fired, so it takes no `range`");
            return self.range.map_or(Ok(()), |_| Err(("range", cause)));
        }
        let known = parameters.iter().find(|known| is_target(&known.address));
        let known = known.ok_or_else(|| ("to", instrument.no_such_parameter(to)))?;
        if known.declaration.smoothing.is_none() {
            return Err(("to", format!("`{to}` cannot change while playing")));
        }
        let [low, high] = self.range.unwrap_or(known.declaration.usual);
        for end in [low, high] {
            let allowed = known.declaration.check(end);
            allowed.map_err(|cause| ("range", cause))?;
        }
        if self.curve == Curve::Exponential && low * high <= 0.0 {
            let cause = "an exponential curve cannot reach or cross 0; try \"squared\"";
            return Err(("curve", cause.into()));
        }
        Ok(())
    }
}

/// A key at fault, and the cause.
type Fault = (&'static str, String);

fn check_control(key: &'static str, text: &str) -> Result<(), Fault> {
    match text.split_once('.') {
        Some((role, control)) if is_role(role) && !control.trim().is_empty() => Ok(()),
        _ => Err((
            key,
            format!("`{text}` is not a control; write a role and a control, such as \"stick.x\""),
        )),
    }
}

/// Whether this can be a role's name: letters, digits, `_` and `-`.
pub fn is_role(text: &str) -> bool {
    let allowed = |letter: char| letter.is_alphanumeric() || "_-".contains(letter);
    !text.is_empty() && text.chars().all(allowed)
}

impl Instrument {
    /// Mappings and feedback must be well formed, and name parts that exist.
    pub(super) fn check_controllers(&self, parameters: &[Parameter]) -> Result<(), Error> {
        let error = |place, (key, cause): Fault| Error::new(self, place, cause).at(key);
        for (index, mapping) in self.mappings.iter().enumerate() {
            let checked = mapping.check(self, parameters);
            checked.map_err(|fault| error(Place::Mapping(index), fault))?;
        }
        (0..self.feedback.len()).try_for_each(|index| {
            let checked = self.check_feedback(index);
            checked.map_err(|fault| error(Place::Feedback(index), fault))
        })
    }

    fn check_feedback(&self, index: usize) -> Result<(), Fault> {
        let Feedback { from, to, gain, .. } = &self.feedback[index];
        if index >= Feedback::MOST {
            let cause = format!("at most {} roles can feel a mic", Feedback::MOST);
            return Err(("to", cause));
        }
        let mics = self.mics.iter().map(|mic| mic.name.as_str());
        let felt = Vec::from_iter(mics.chain(self.tools.iter().map(|tool| tool.name.as_str())));
        if !felt.iter().any(|name| Id::of(name) == Id::of(from)) {
            let kinds = if self.tools.is_empty() {
                "mic"
            } else {
                "mic or tool"
            };
            let cause = format!(
                "there is no {kinds} named `{from}`; try {}",
                felt.join(", ")
            );
            return Err(("from", cause));
        }
        if !is_role(to) {
            let cause = format!("`{to}` is not a role; write one word, such as \"stick\"");
            return Err(("to", cause));
        }
        let mut earlier = self.feedback[..index].iter();
        if let Some(other) = earlier.find(|other| Id::of(&other.to) == Id::of(to)) {
            let cause = format!(
                "`{to}` already feels `{}`; a role feels one mic",
                other.from
            );
            return Err(("to", cause));
        }
        GAIN.check(*gain).map_err(|cause| ("gain", cause))
    }
}
