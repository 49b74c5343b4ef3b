//! The quick checks: everything that can be told without building the lattice.

use std::collections::HashSet;

use super::parameter::{DAMPING_SCALE, MASS_SCALE, Parameter, TENSION_SCALE};
use super::{Body, Instrument, KeyboardMode, Place, Point, Route, Shape, Spot, Tension};
use crate::exciters::ExciterKind;
use crate::{Error, Id, limits};

type Fault = (&'static str, String);

/// Cells that regions may paint in all, which keeps a file of many huge regions quick to refuse.
const MOST_PAINTED: usize = 100 * limits::CELLS;

impl Instrument {
    /// Finds the first fault. An unfinished instrument, with no body or no mic, passes.
    pub fn check(&self) -> Result<(), Error> {
        self.check_counts()?;
        self.check_tools()?;
        self.check_names()?;
        let parameters = self.parameters();
        for Parameter {
            place,
            value,
            declaration,
            ..
        } in &parameters
        {
            declaration
                .check(*value)
                .map_err(|cause| Error::new(self, *place, cause).at(declaration.key))?;
        }
        self.check_bodies()?;
        let body_named = self.body_finder();
        for (place, key, point) in self.points() {
            self.check_point(point, body_named(&point.on))
                .map_err(|fault| Error::new(self, place, fault.1).at(key.unwrap_or(fault.0)))?;
        }
        self.check_channels()?;
        self.check_keyboard()?;
        self.check_controllers(&parameters)?;
        self.check_references(&parameters)
    }

    /// Like [`check`](Self::check), but it must also have a body and a mic.
    pub fn check_playable(&self) -> Result<(), Error> {
        self.check()?;
        let cause = match (self.bodies.is_empty(), self.mics.is_empty()) {
            (true, _) => "it has no body; add a [[body]] with a `name`, a `size` and a `pitch`",
            (_, true) => {
                "it has no mic, so nothing would be heard; add a [[mic]] on one of its bodies"
            }
            _ => return Ok(()),
        };
        Err(Error::new(self, Place::Top, cause))
    }

    fn check_counts(&self) -> Result<(), Error> {
        if !limits::RATE.contains(&self.rate) {
            let cause = format!(
                "`rate` is {}; it must be from {} to {}",
                self.rate,
                limits::RATE.start(),
                limits::RATE.end()
            );
            return Err(Error::new(self, Place::Top, cause).at("rate"));
        }
        let counts = [
            ("bodies", self.bodies.len()),
            ("joins", self.joins.len()),
            ("contacts", self.contacts.len()),
            ("fingers", self.fingers.len()),
            ("exciters", self.exciters.len()),
            ("mics", self.mics.len()),
            ("macros", self.macros.len()),
            ("mappings", self.mappings.len()),
            ("scalings", self.scalings.len()),
            ("modulators", self.modulators.len()),
        ];
        match counts.iter().find(|(_, count)| *count > limits::PARTS) {
            Some((kind, count)) => Err(Error::new(
                self,
                Place::Top,
                format!("it has {count} {kind}; the limit is {}", limits::PARTS),
            )),
            None => Ok(()),
        }
    }

    fn check_names(&self) -> Result<(), Error> {
        let mut seen = HashSet::new();
        for (place, name) in self.names() {
            let cause = if name.trim().is_empty() {
                "its name is empty".into()
            } else if name.starts_with('#') {
                "a name cannot begin with `#`".into()
            } else if !seen.insert(Id::of(name)) {
                format!("the name `{name}` is already used; names must be unique")
            } else {
                continue;
            };
            return Err(Error::new(self, place, cause).at("name"));
        }
        Ok(())
    }

    fn check_bodies(&self) -> Result<(), Error> {
        let (mut cells, mut painted) = (0.0, 0);
        for (index, body) in self.bodies.iter().enumerate() {
            let fail = |place, (key, cause): Fault| Error::new(self, place, cause).at(key);
            let size = body.size_at(self.rate);
            check_body(body, &size, self.rate).map_err(|fault| fail(Place::Body(index), fault))?;
            cells += size.iter().map(|&cells| cells as f64).product::<f64>();
            if cells > limits::CELLS as f64 {
                let cause = format!(
                    "it brings the instrument to {cells} cells; the limit is {}",
                    limits::CELLS
                );
                return Err(fail(Place::Body(index), ("size", cause)));
            }
            for (number, region) in body.regions.iter().enumerate() {
                let fail = |fault| fail(Place::Region(index, number), fault);
                for (key, cell) in [("from", &region.from), ("to", &region.to)] {
                    check_cell(cell, body, &size).map_err(|cause| fail((key, cause)))?;
                }
                let paint = &region.paint;
                let scales = [
                    (&MASS_SCALE, paint.mass_scale),
                    (&TENSION_SCALE, paint.tension_scale),
                    (&DAMPING_SCALE, paint.damping_scale),
                ];
                for (declaration, value) in scales {
                    declaration
                        .check(value.unwrap_or(1.0))
                        .map_err(|cause| fail((declaration.key, cause)))?;
                }
                painted += region
                    .from
                    .iter()
                    .zip(&region.to)
                    .map(|(a, b)| a.abs_diff(*b) + 1)
                    .product::<usize>();
                if painted > MOST_PAINTED {
                    return Err(fail((
                        "from",
                        format!(
                            "its regions cover more than {MOST_PAINTED} cells in all, which is the limit"
                        ),
                    )));
                }
            }
        }
        Ok(())
    }

    fn check_point(&self, point: &Point, body: Option<usize>) -> Result<(), Fault> {
        let Some(index) = body else {
            let names: Vec<_> = self
                .bodies
                .iter()
                .take(12)
                .map(|body| format!("`{}`", body.name))
                .collect();
            let known = if names.is_empty() {
                "there are none".into()
            } else {
                format!("the bodies are {}", names.join(", "))
            };
            return Err((
                "on",
                format!("there is no body named `{}`; {known}", point.on),
            ));
        };
        let body = &self.bodies[index];
        let size = body.size_at(self.rate);
        match &point.spot {
            Spot::Cell(cell) => check_cell(cell, body, &size).map_err(|cause| ("cell", cause)),
            Spot::At(at) => check_axes(at.len(), body, &size)
                .and_then(|()| at.iter().try_for_each(|&at| super::parameter::AT.check(at)))
                .map_err(|cause| ("at", cause)),
        }
    }

    fn check_channels(&self) -> Result<(), Error> {
        let inputs =
            self.exciters
                .iter()
                .enumerate()
                .filter_map(|(i, exciter)| match exciter.kind {
                    ExciterKind::Audio {
                        channel: Some(channel),
                        ..
                    } => Some((Place::Exciter(i), channel)),
                    _ => None,
                });
        let outputs = self
            .mics
            .iter()
            .enumerate()
            .filter_map(|(i, mic)| match mic.route {
                Route::Channel(channel) => Some((Place::Mic(i), channel)),
                Route::Pan(_) => None,
            });
        match inputs
            .chain(outputs)
            .find(|(_, channel)| !(1..=limits::CHANNELS).contains(channel))
        {
            Some((place, channel)) => {
                let cause = format!(
                    "`channel` is {channel}; it must be from 1 to {}",
                    limits::CHANNELS
                );
                Err(Error::new(self, place, cause).at("channel"))
            }
            None => Ok(()),
        }
    }

    fn check_keyboard(&self) -> Result<(), Error> {
        let Some(keyboard) = &self.keyboard else {
            return Ok(());
        };
        let fail = |key, cause: String| Err(Error::new(self, Place::Keyboard, cause).at(key));
        if !(1..=limits::VOICES).contains(&keyboard.voices) {
            return fail(
                "voices",
                format!(
                    "`voices` is {}; it must be from 1 to {}",
                    keyboard.voices,
                    limits::VOICES
                ),
            );
        }
        if keyboard.lowest > keyboard.highest || keyboard.highest > 127 {
            return fail("highest", "`highest` must be from `lowest` to 127".into());
        }
        if keyboard.mode != KeyboardMode::Keys
            && self.bodies.first().is_some_and(|body| body.shared)
        {
            return Err(Error::new(
                self,
                Place::Body(0),
                "the first body is tuned to each note, so it cannot be shared",
            )
            .at("shared"));
        }
        let body_named = self.body_finder();
        let shared = |point: &Point| body_named(&point.on).map(|body| self.bodies[body].shared);
        let straddles = self.contacts.iter().position(|part| {
            part.to
                .as_ref()
                .is_some_and(|to| shared(to) != shared(&part.from))
        });
        match straddles.filter(|_| keyboard.mode != KeyboardMode::Keys) {
            Some(i) => Err(Error::new(
                self,
                Place::Contact(i),
                "only a join can link a voice to a shared body",
            )
            .at("to")),
            None => Ok(()),
        }
    }
}

fn check_body(body: &Body, size: &[usize], rate: u32) -> Result<(), Fault> {
    let fault = |key, cause: &str| Err((key, cause.to_owned()));
    if size.is_empty() {
        return fault(
            "size",
            "it has no `size`; only a string with a `pitch` may leave that out",
        );
    }
    if size.len() > limits::AXES {
        return fault(
            "size",
            &format!("it has {} axes; the limit is {}", size.len(), limits::AXES),
        );
    }
    if size.contains(&0) {
        return fault("size", "every axis needs at least one cell");
    }
    if !body.wrap.is_empty() {
        check_axes(body.wrap.len(), body, size).map_err(|cause| ("wrap", cause))?;
    }
    if body
        .wrap
        .iter()
        .zip(size)
        .any(|(&wraps, &cells)| wraps && cells < 3)
    {
        return fault("wrap", "a wrapped axis needs at least 3 cells");
    }
    if body.shape != Shape::Box && size.len() < 2 {
        return fault("shape", "a shape needs at least two axes");
    }
    if body
        .position
        .is_some_and(|position| position.iter().any(|x| !x.is_finite()))
    {
        return fault("position", "`position` must be three finite numbers");
    }
    if body.inharmonicity > 0.0 && size.len() > 1 {
        return fault(
            "inharmonicity",
            "only a body with one axis can have an `inharmonicity`",
        );
    }
    for (index, map) in body.maps.iter().enumerate() {
        let (key, axes) = (map.layer().key(), map.size().len());
        if axes > size.len() {
            return fault(
                key,
                &format!("`{key}` has {axes} axes, which is more than the body"),
            );
        }
        if body.maps[..index]
            .iter()
            .any(|it| it.layer() == map.layer())
        {
            return fault(key, &format!("it has more than one `{key}`"));
        }
    }
    check_bore(body, size)?;
    match body.tension {
        Tension::Pitch(hz) if hz >= 0.45 * f64::from(rate) => fault(
            "pitch",
            &format!("a pitch of {hz} Hz is too high for a `rate` of {rate}"),
        ),
        _ => Ok(()),
    }
}

fn check_bore(body: &Body, size: &[usize]) -> Result<(), Fault> {
    let fault = |key, cause: &str| Err((key, cause.to_owned()));
    let is_line = size.len() == 1 && size[0] > 2 && body.wrap != [true];
    let widths = || body.profile.iter().map(|point| point[1]);
    let [narrowest, widest] = [f64::min, f64::max].map(|pick| widths().reduce(pick).unwrap_or(1.0));
    if !is_line && body.open_end > 0.0 {
        fault(
            "open_end",
            "only a body with one axis and two ends can have an `open_end`",
        )
    } else if !is_line && !body.profile.is_empty() {
        fault(
            "profile",
            "only a body with one axis and two ends can have a `profile`",
        )
    } else if body.profile.len() > limits::PARTS {
        fault(
            "profile",
            &format!("a `profile` may have {} points at most", limits::PARTS),
        )
    } else if !body
        .profile
        .iter()
        .all(|point| (0.0..=1.0).contains(&point[0]))
        || !body.profile.is_sorted_by(|a, b| a[0] < b[0])
    {
        fault(
            "profile",
            "each point of a `profile` is [place, width], and the places rise from 0 to 1",
        )
    } else if !(widths().all(|width| width.is_finite() && width > 0.0)
        && widest <= 100.0 * narrowest)
    {
        fault(
            "profile",
            "the widths of a `profile` must be above 0, and within 100 times each other",
        )
    } else {
        Ok(())
    }
}

fn check_axes(given: usize, body: &Body, size: &[usize]) -> Result<(), String> {
    if given == size.len() {
        return Ok(());
    }
    Err(format!(
        "`{}` has size {size:?}, so give one value for each axis: {}, not {given}",
        body.name,
        size.len()
    ))
}

pub(super) fn check_cell(cell: &[usize], body: &Body, size: &[usize]) -> Result<(), String> {
    check_axes(cell.len(), body, size)?;
    if cell.iter().zip(size).all(|(index, cells)| index < cells) {
        return Ok(());
    }
    let last: Vec<_> = size.iter().map(|cells| cells - 1).collect();
    Err(format!(
        "cell {cell:?} is outside `{}`, whose cells run from {:?} to {last:?}",
        body.name,
        vec![0; size.len()]
    ))
}
