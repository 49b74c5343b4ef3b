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

pub(super) struct Inputs {
    reports: Vec<Report>,
    /// The last value of each field of each report.
    values: Vec<Vec<Option<i64>>>,
    axes: Vec<Axis>,
    kind: Kind,
}

impl Inputs {
    pub(super) fn new(descriptor: Descriptor, kind: Kind) -> Self {
        let mut reports = descriptor.inputs;
        // Of two fields with one usage, the second would fight the first.
        for report in &mut reports {
            let mut seen = Vec::new();
            report.fields.retain(|field| {
                let is_new = axis(field).is_none_or(|axis| !seen.contains(&axis));
                seen.extend(axis(field));
                is_new
            });
        }
        let unknown = |report: &Report| vec![None; report.fields.len()];
        Self {
            values: reports.iter().map(unknown).collect(),
            axes: axes(&reports),
            reports,
            kind,
        }
    }

    /// Passes on what has changed. None if the report is unknown or too short.
    pub(super) fn decode(
        &mut self,
        bytes: &[u8],
        mut read: impl FnMut(&str, Travel, f64),
    ) -> Option<()> {
        let id = *bytes.first()?;
        let mut reports = self.reports.iter().zip(&mut self.values);
        let (report, values) = reports.find(|(report, _)| report.id.is_none_or(|own| own == id))?;
        bytes.get(..report.length)?;
        for (field, last) in report.fields.iter().zip(values) {
            let value = field.read(bytes)?;
            let is_news = match field.is_relative {
                true => value != 0,
                false => last.replace(value) != Some(value),
            };
            match (axis(field), button(field)) {
                _ if !is_news => {}
                (Some(axis), _) if field.is_relative => {
                    let (name, travel) = match axis {
                        Axis::X => ("x", MOUSE_TRAVEL),
                        Axis::Y => ("y", -MOUSE_TRAVEL),
                        Axis::Wheel => ("wheel", WHEEL_TRAVEL),
                        _ => continue,
                    };
                    read(name, Travel::Endless, value as f64 / travel);
                }
                (Some(axis), _) => {
                    let named = names::name(axis, &self.axes, self.kind);
                    let share = named.share(value, field.min, field.max);
                    read(named.name, named.travel, share);
                }
                (_, Some(index)) => {
                    read(&names::button(index), Travel::Button, (value != 0).into())
                }
                _ if field.usages == [HAT] => {
                    let is_pushed = (field.min..=field.max).contains(&value);
                    let eighths = || (value - field.min) * 8 / (field.max - field.min + 1);
                    let direction = is_pushed.then(|| eighths() as usize);
                    read(
                        "hat_x",
                        Travel::Centred,
                        direction.map_or(0.5, |i| HAT_X[i]),
                    );
                    read(
                        "hat_y",
                        Travel::Centred,
                        direction.map_or(0.5, |i| HAT_Y[i]),
                    );
                }
                _ => {}
            }
        }
        Some(())
    }
}
