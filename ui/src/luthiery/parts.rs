//! An instrument's parts, whatever their kind.

use cymatic_lattice::{Cells, Id, Instrument, Part, Place, Point, Spot};
use egui::Color32;

use crate::theme;

/// A copy of the part in a place.
pub(super) fn get(instrument: &Instrument, place: Place) -> Option<Part> {
    match place {
        Place::Body(i) => instrument.bodies.get(i).cloned().map(Part::Body),
        Place::Join(i) => instrument.joins.get(i).cloned().map(Part::Join),
        Place::Contact(i) => instrument.contacts.get(i).cloned().map(Part::Contact),
        Place::Finger(i) => instrument.fingers.get(i).cloned().map(Part::Finger),
        Place::Exciter(i) => instrument.exciters.get(i).cloned().map(Part::Exciter),
        Place::Tool(i) => instrument.tools.get(i).cloned().map(Part::Tool),
        Place::Mic(i) => instrument.mics.get(i).cloned().map(Part::Mic),
        Place::Macro(i) => instrument.macros.get(i).cloned().map(Part::Macro),
        Place::Scaling(i) => instrument.scalings.get(i).cloned().map(Part::Scaling),
        Place::Modulator(i) => instrument.modulators.get(i).cloned().map(Part::Modulator),
        _ => None,
    }
}

pub(super) fn exists(instrument: &Instrument, place: Place) -> bool {
    place == Place::Top || all(instrument).any(|other| other == place)
}

/// Where a part will be once it is added.
pub(super) fn next_place(instrument: &Instrument, part: &Part) -> Place {
    match part {
        Part::Body(_) => Place::Body(instrument.bodies.len()),
        Part::Join(_) => Place::Join(instrument.joins.len()),
        Part::Contact(_) => Place::Contact(instrument.contacts.len()),
        Part::Finger(_) => Place::Finger(instrument.fingers.len()),
        Part::Exciter(_) => Place::Exciter(instrument.exciters.len()),
        Part::Tool(_) => Place::Tool(instrument.tools.len()),
        Part::Mic(_) => Place::Mic(instrument.mics.len()),
        Part::Macro(_) => Place::Macro(instrument.macros.len()),
        Part::Scaling(_) => Place::Scaling(instrument.scalings.len()),
        Part::Modulator(_) => Place::Modulator(instrument.modulators.len()),
        _ => Place::Top,
    }
}

/// Every part that the inspector can show.
pub(super) fn all(instrument: &Instrument) -> impl Iterator<Item = Place> + use<> {
    (0..instrument.bodies.len())
        .map(Place::Body)
        .chain((0..instrument.tools.len()).map(Place::Tool))
        .chain((0..instrument.exciters.len()).map(Place::Exciter))
        .chain((0..instrument.mics.len()).map(Place::Mic))
        .chain((0..instrument.joins.len()).map(Place::Join))
        .chain((0..instrument.fingers.len()).map(Place::Finger))
        .chain((0..instrument.contacts.len()).map(Place::Contact))
        .chain((0..instrument.macros.len()).map(Place::Macro))
        .chain((0..instrument.modulators.len()).map(Place::Modulator))
        .chain((0..instrument.scalings.len()).map(Place::Scaling))
}

/// A part's name (or its kind and number), a word or two about it, and its colour.
pub(super) fn describe(instrument: &Instrument, place: Place) -> (String, String, Color32) {
    let named = |name: &str, kind: &str, index: usize, colour| match name {
        "" => (format!("{kind} {}", index + 1), kind.into(), colour),
        _ => (name.into(), kind.into(), colour),
    };
    match place {
        Place::Body(i) => {
            let body = &instrument.bodies[i];
            let size = Vec::from_iter(body.size_at(instrument.rate).iter().map(usize::to_string));
            let unit = if size.len() == 1 { " cells" } else { "" };
            named(&body.name, &(size.join(" × ") + unit), i, theme::TEXT)
        }
        Place::Exciter(i) => {
            let part = &instrument.exciters[i];
            named(&part.name, part.kind.word(), i, theme::GREEN)
        }
        Place::Tool(i) => {
            let part = &instrument.tools[i];
            named(
                &part.name,
                &format!("held {}", part.kind().word()),
                i,
                theme::PINK,
            )
        }
        Place::Mic(i) => named(&instrument.mics[i].name, "mic", i, theme::BLUE),
        Place::Join(i) => named(&instrument.joins[i].name, "join", i, theme::VIOLET),
        Place::Finger(i) => named(&instrument.fingers[i].name, "finger", i, theme::CYAN),
        Place::Contact(i) => named(&instrument.contacts[i].name, "contact", i, theme::RED),
        Place::Macro(i) => named(&instrument.macros[i].name, "macro", i, theme::AMBER),
        Place::Modulator(i) => named(&instrument.modulators[i].name, "modulator", i, theme::AMBER),
        Place::Scaling(i) => named(&instrument.scalings[i].to, "scaling", i, theme::AMBER),
        _ => ("Instrument".into(), String::new(), theme::DIM),
    }
}

pub(super) fn name_mut(part: &mut Part) -> Option<&mut String> {
    match part {
        Part::Body(part) => Some(&mut part.name),
        Part::Join(part) => Some(&mut part.name),
        Part::Contact(part) => Some(&mut part.name),
        Part::Finger(part) => Some(&mut part.name),
        Part::Exciter(part) => Some(&mut part.name),
        Part::Tool(part) => Some(&mut part.name),
        Part::Mic(part) => Some(&mut part.name),
        Part::Macro(part) => Some(&mut part.name),
        Part::Modulator(part) => Some(&mut part.name),
        _ => None,
    }
}

/// Where a part touches bodies: one point, both ends of a join or contact, or all of a tool's.
pub(super) fn points(instrument: &Instrument, place: Place) -> Vec<&Point> {
    match place {
        Place::Join(i) => vec![&instrument.joins[i].from, &instrument.joins[i].to],
        Place::Contact(i) => {
            let part = &instrument.contacts[i];
            [&part.from].into_iter().chain(&part.to).collect()
        }
        Place::Finger(i) => vec![&instrument.fingers[i].point],
        Place::Exciter(i) => vec![&instrument.exciters[i].point],
        Place::Tool(i) => instrument.tools[i].points.iter().collect(),
        Place::Mic(i) => vec![&instrument.mics[i].point],
        _ => Vec::new(),
    }
}

/// One of a part's [`points`].
pub(super) fn point_mut(part: &mut Part, end: usize) -> Option<&mut Point> {
    match (part, end) {
        (Part::Join(part), 0) => Some(&mut part.from),
        (Part::Join(part), _) => Some(&mut part.to),
        (Part::Contact(part), 0) => Some(&mut part.from),
        (Part::Contact(part), _) => part.to.as_mut(),
        (Part::Finger(part), _) => Some(&mut part.point),
        (Part::Exciter(part), _) => Some(&mut part.point),
        (Part::Tool(part), _) => part.points.get_mut(end),
        (Part::Mic(part), _) => Some(&mut part.point),
        _ => None,
    }
}

/// The cell that moves nearest to one of a body's, as a point: by fractions, which can move while
/// playing, or by its coordinates.
pub(super) fn landing(body: &str, cells: &Cells, index: usize, by_fractions: bool) -> Point {
    let cell = cells.coordinates(cells.nearest_moving(index).unwrap_or(index));
    Point {
        on: body.into(),
        spot: if by_fractions {
            Spot::over(&cell, cells.size())
        } else {
            Spot::Cell(cell)
        },
    }
}

/// Whether a mic is on a body, or on any that is joined to it.
pub(super) fn is_heard(instrument: &Instrument, body: usize) -> bool {
    let mut heard = Vec::from_iter(instrument.mics.iter().map(|mic| Id::of(&mic.point.on)));
    let links = all(instrument).filter(|place| !matches!(place, Place::Tool(_)));
    let mut spans = Vec::from_iter(links.map(|place| points(instrument, place)));
    while let Some(span) =
        (spans.iter()).position(|ends| ends.iter().any(|end| heard.contains(&Id::of(&end.on))))
    {
        heard.extend(spans.swap_remove(span).iter().map(|end| Id::of(&end.on)));
    }
    heard.contains(&Id::of(&instrument.bodies[body].name))
}

/// Visits every point of every part.
pub(super) fn each_point(instrument: &mut Instrument, visit: impl FnMut(&mut Point)) {
    let joins = (instrument.joins.iter_mut()).flat_map(|part| [&mut part.from, &mut part.to]);
    let contacts = (instrument.contacts.iter_mut())
        .flat_map(|part| [&mut part.from].into_iter().chain(&mut part.to));
    (joins.chain(contacts))
        .chain(instrument.fingers.iter_mut().map(|part| &mut part.point))
        .chain(instrument.exciters.iter_mut().map(|part| &mut part.point))
        .chain(instrument.mics.iter_mut().map(|part| &mut part.point))
        .chain(
            instrument
                .tools
                .iter_mut()
                .flat_map(|part| &mut part.points),
        )
        .for_each(visit);
}
