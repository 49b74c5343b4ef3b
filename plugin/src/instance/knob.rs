//! The parameters that a host sees. Their number and ids never change, whatever is open.

use cymatic_lattice::{Declaration, Id, Parameter};

pub(crate) const MACROS: usize = 8;
pub(crate) const SLOTS: usize = 16;

/// Where the gain's fader gives 0 dB. The amplitude goes as a power of its travel.
const UNITY: f64 = 0.75;
const TAPER: f64 = 5.0;

/// Shares that differ by less are the same, as some hosts keep only 32 bits.
pub(super) const ROUNDING: f64 = 1e-6;

/// One of the host's parameters, which runs from 0 to 1. Where several move one parameter of the
/// instrument, the last to move wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Knob {
    Macro(usize),
    Mix,
    Gain,
    Bypass,
    Mpe,
    Joysticks,
    Slot(usize),
}

impl Knob {
    const FIXED: [Self; 5] = [
        Self::Mix,
        Self::Gain,
        Self::Bypass,
        Self::Mpe,
        Self::Joysticks,
    ];
    pub(crate) const COUNT: usize = MACROS + Self::FIXED.len() + SLOTS;

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let (macros, slots) = ((0..MACROS).map(Self::Macro), (0..SLOTS).map(Self::Slot));
        macros.chain(Self::FIXED).chain(slots)
    }

    pub(crate) fn with_id(id: u32) -> Option<Self> {
        Self::all().find(|knob| knob.id() == id)
    }

    /// What projects know it by.
    pub(crate) fn id(self) -> u32 {
        match self {
            Self::Mix => 1,
            Self::Gain => 2,
            Self::Bypass => 3,
            Self::Mpe => 4,
            Self::Joysticks => 5,
            Self::Macro(index) => 101 + index as u32,
            Self::Slot(index) => 201 + index as u32,
        }
    }

    /// Its place among [`all`](Self::all).
    pub(crate) fn index(self) -> usize {
        match self {
            Self::Macro(index) => index,
            Self::Slot(index) => MACROS + Self::FIXED.len() + index,
            fixed => MACROS + fixed.id() as usize - 1,
        }
    }

    pub(crate) fn is_switch(self) -> bool {
        matches!(self, Self::Bypass | Self::Mpe | Self::Joysticks)
    }

    pub(crate) fn can_be_automated(self) -> bool {
        !matches!(self, Self::Mpe | Self::Joysticks)
    }

    pub(crate) fn name(self, binding: Option<&Binding>) -> String {
        let name = match self {
            Self::Macro(index) => format!("Macro {}", index + 1),
            Self::Slot(index) => format!("Slot {}", index + 1),
            Self::Mpe => return "MPE".into(),
            fixed => return format!("{fixed:?}"),
        };
        match binding.map(|binding| binding.address.trim_end_matches(".value")) {
            Some(address) => format!("{name}: {address}"),
            None => name,
        }
    }

    /// Where it leaves the instrument as it is written.
    pub(crate) fn home(self, binding: Option<&Binding>) -> f64 {
        match (self, binding) {
            (_, Some(binding)) => binding.home(),
            (Self::Mix, _) => 1.0,
            (Self::Gain, _) => UNITY,
            _ => 0.0,
        }
    }

    pub(crate) fn text(self, binding: Option<&Binding>, share: f64) -> String {
        match (self, binding) {
            _ if self.is_switch() => if share >= 0.5 { "On" } else { "Off" }.into(),
            (Self::Gain, _) => format!("{:.1} dB", decibels(share)),
            (Self::Slot(_), Some(binding)) => {
                let figures = format!("{:.3e}", binding.value(share));
                let value: f64 = figures.parse().unwrap_or_default();
                format!("{value} {}", binding.declaration.unit)
                    .trim_end()
                    .into()
            }
            _ => format!("{:.1} %", 100.0 * share),
        }
    }

    /// Reads [`text`](Self::text), with or without its unit.
    pub(crate) fn share_in(self, binding: Option<&Binding>, text: &str) -> Option<f64> {
        let text = text.trim().to_lowercase().replace(',', ".");
        let mut starts = (1..=text.len()).rev().filter_map(|end| text.get(..end));
        let number = match text.as_str() {
            "on" => 1.0,
            "off" => 0.0,
            _ => starts.find_map(|start| start.parse::<f64>().ok())?,
        };
        let share = match (self, binding) {
            _ if self.is_switch() => number.round(),
            (Self::Gain, _) => share_at_decibels(number),
            (Self::Slot(_), Some(binding)) => binding.share(number),
            _ => number / 100.0,
        };
        (!share.is_nan()).then(|| share.clamp(0.0, 1.0))
    }
}

/// The amplitude at a share of the gain's travel.
pub(crate) fn amplitude(share: f64) -> f64 {
    (share / UNITY).powf(TAPER)
}

pub(crate) fn decibels(share: f64) -> f64 {
    20.0 * amplitude(share).log10()
}

pub(crate) fn share_at_decibels(decibels: f64) -> f64 {
    UNITY * 10f64.powf(decibels / 20.0 / TAPER)
}

/// The parameter of the instrument that a knob moves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Binding {
    pub(crate) address: String,
    pub(crate) parameter: Id,
    /// The values at the knob's two ends.
    pub(crate) range: [f64; 2],
    /// The value in the document.
    pub(crate) written: f64,
    declaration: &'static Declaration,
}

impl Binding {
    pub(crate) fn new(parameter: &Parameter, range: [f64; 2]) -> Self {
        Self {
            address: parameter.address.clone(),
            parameter: Id::of(&parameter.address),
            range,
            written: parameter.value,
            declaration: parameter.declaration,
        }
    }

    pub(crate) fn home(&self) -> f64 {
        self.share(self.written)
    }

    /// At home this is exactly the written value, even one that is out of the knob's range.
    pub(crate) fn value(&self, share: f64) -> f64 {
        match (share - self.home()).abs() < ROUNDING {
            true => self.written,
            false => (self.declaration).between(self.range[0], self.range[1], share),
        }
    }

    pub(crate) fn share(&self, value: f64) -> f64 {
        let [from, to] = self.range;
        let share = match self.declaration.logarithmic && from > 0.0 && to > 0.0 {
            true => (value / from).ln() / (to / from).ln(),
            false => (value - from) / (to - from),
        };
        if share.is_nan() {
            0.0
        } else {
            share.clamp(0.0, 1.0)
        }
    }
}

/// One for each knob, by its [index](Knob::index).
pub(crate) type Bindings = [Option<Binding>; Knob::COUNT];
