//! Turns input reports into axes and buttons.

use super::descriptor::{Descriptor, Field, Report};
use crate::drivers::names::{self, Axis, MOUSE_TRAVEL, WHEEL_TRAVEL};
use crate::{Kind, Travel};

const HAT: u32 = 0x01_0039;
const BUTTON_PAGE: u32 = 0x09;

/// A hat's eight directions, clockwise from forward, as shares of two axes.
const HAT_X: [f64; 8] = [0.5, 1.0, 1.0, 1.0, 0.5, 0.0, 0.0, 0.0];
const HAT_Y: [f64; 8] = [1.0, 1.0, 0.5, 0.0, 0.0, 0.0, 0.5, 1.0];

fn axis(field: &Field) -> Option<Axis> {
    Some(match field.usages[..] {
        _ if field.is_selector => return None,
        [0x01_0030] => Axis::X,
        [0x01_0031] => Axis::Y,
        [0x01_0032 | 0x02_00c6] => Axis::Z,
        [0x01_0033] => Axis::Rx,
        [0x01_0034] => Axis::Ry,
        [0x01_0035] => Axis::Rz,
        [0x01_0036 | 0x02_00bb] => Axis::Throttle,
        [0x01_0037 | 0x02_00ba] => Axis::Rudder,
        [0x01_0038 | 0x02_00c8] => Axis::Wheel,
        [0x02_00c4] => Axis::Gas,
        [0x02_00c5] => Axis::Brake,
        _ => return None,
    })
}

/// Counted from 0.
fn button(field: &Field) -> Option<usize> {
    match field.usages[..] {
        [usage] if usage >> 16 == BUTTON_PAGE && !field.is_selector => {
            usize::from(usage as u16).checked_sub(1)
        }
        _ => None,
    }
}

fn fields(reports: &[Report]) -> impl Iterator<Item = &Field> {
    reports.iter().flat_map(|report| &report.fields)
}

fn axes(reports: &[Report]) -> Vec<Axis> {
    let mut axes: Vec<_> = fields(reports).filter_map(axis).collect();
    axes.sort();
    axes.dedup();
    axes
}

pub(super) fn kind(name: &str, descriptor: &Descriptor, pushes: bool) -> Kind {
    let has_buttons = fields(&descriptor.inputs).any(|field| button(field).is_some());
    names::kind(name, &axes(&descriptor.inputs), has_buttons || pushes)
}

/// What a field is to a player. Buttons and hats are counted from 0.
#[derive(Clone, Copy)]
pub(in crate::drivers) enum Meaning {
    Axis(Axis),
    Button(usize),
    Hat(usize),
}

/// Of two fields with one usage, the second is an axis or a hat of its own.
fn meanings(report: &Report) -> Vec<Option<Meaning>> {
    let (mut seen, mut hats, mut extras) = (Vec::new(), 0.., 0..);
    let meaning = |field: &Field| match axis(field) {
        Some(axis) if seen.contains(&axis) => Some(Meaning::Axis(Axis::Extra(extras.next()?))),
        Some(axis) => {
            seen.push(axis);
            Some(Meaning::Axis(axis))
        }
        None if field.usages == [HAT] => hats.next().map(Meaning::Hat),
        None => button(field).map(Meaning::Button),
    };
    report.fields.iter().map(meaning).collect()
}

pub(in crate::drivers) struct Inputs {
    reports: Vec<Report>,
    /// The meaning of each field of each report, and its last value.
    fields: Vec<Vec<(Option<Meaning>, Option<i64>)>>,
    axes: Vec<Axis>,
    kind: Kind,
}

#[cfg(target_os = "linux")]
impl Inputs {
    pub(in crate::drivers) fn of_stick(descriptor: &[u8]) -> Option<Self> {
        Some(Self::new(Descriptor::parse(descriptor).ok()?, Kind::Stick))
    }

    pub(in crate::drivers) fn meanings(&self) -> impl Iterator<Item = Meaning> {
        self.fields.iter().flatten().filter_map(|field| field.0)
    }
}

impl Inputs {
    pub(super) fn new(descriptor: Descriptor, kind: Kind) -> Self {
        let reports = descriptor.inputs;
        let unread = |report| {
            meanings(report)
                .into_iter()
                .map(|meaning| (meaning, None))
                .collect()
        };
        Self {
            fields: reports.iter().map(unread).collect(),
            axes: axes(&reports),
            reports,
            kind,
        }
    }

    /// Passes on what has changed. None if the report is unknown or too short.
    pub(in crate::drivers) fn decode(
        &mut self,
        bytes: &[u8],
        mut read: impl FnMut(&str, Travel, f64),
    ) -> Option<()> {
        let id = *bytes.first()?;
        let mut reports = self.reports.iter().zip(&mut self.fields);
        let (report, known) = reports.find(|(report, _)| report.id.is_none_or(|own| own == id))?;
        bytes.get(..report.length)?;
        for (field, (meaning, last)) in report.fields.iter().zip(known) {
            let value = field.read(bytes)?;
            let is_news = match field.is_relative {
                true => value != 0,
                false => last.replace(value) != Some(value),
            };
            match meaning.filter(|_| is_news) {
                Some(Meaning::Axis(axis)) if field.is_relative => {
                    let (name, travel) = match axis {
                        Axis::X => ("x", MOUSE_TRAVEL),
                        Axis::Y => ("y", -MOUSE_TRAVEL),
                        Axis::Wheel => ("wheel", WHEEL_TRAVEL),
                        _ => continue,
                    };
                    read(name, Travel::Endless, value as f64 / travel);
                }
                Some(Meaning::Axis(axis)) => {
                    let named = names::name(axis, &self.axes, self.kind);
                    let share = named.share(value, field.min, field.max);
                    read(&named.name, named.travel, share);
                }
                Some(Meaning::Button(index)) => {
                    read(&names::button(index), Travel::Button, (value != 0).into())
                }
                Some(Meaning::Hat(index)) => {
                    let is_pushed = (field.min..=field.max).contains(&value);
                    let eighths = || (value - field.min) * 8 / (field.max - field.min + 1);
                    let direction = is_pushed.then(|| eighths() as usize);
                    for (axis, shares) in [('x', HAT_X), ('y', HAT_Y)] {
                        let share = direction.map_or(0.5, |i| shares[i]);
                        read(&names::hat(index, axis), Travel::Centred, share);
                    }
                }
                None => {}
            }
        }
        Some(())
    }
}
