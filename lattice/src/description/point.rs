//! Where on a body a part acts.

use super::{Cells, Instrument, Place};
use crate::Id;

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
    /// The fractions, to five places, that lie over a cell of a body of this size.
    pub fn over(cell: &[usize], size: &[usize]) -> Self {
        let fraction = |(&at, &cells): (&usize, &usize)| {
            (at as f64 / (cells - 1).max(1) as f64 * 1e5).round() / 1e5
        };
        Self::At(cell.iter().zip(size).map(fraction).collect())
    }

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
        for (i, tool) in self.tools.iter().enumerate() {
            let key = tool.only_point().is_none().then_some("across");
            points.extend(tool.points.iter().map(|point| (Place::Tool(i), key, point)));
        }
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
            .chain(self.tools.iter_mut().flat_map(|part| &mut part.points))
            .filter(move |point| Id::of(&point.on) == body)
    }

    /// Moves whatever stands on a cut or locked cell of this body to the nearest cell that moves.
    pub fn settle_parts_on(&mut self, body: usize) {
        let (cells, name) = (
            Cells::new(&self.bodies[body], self.rate),
            self.bodies[body].name.clone(),
        );
        for point in self.points_on(&name) {
            let position = point.spot.position(cells.size());
            let under = cells.index(&Vec::from_iter(
                position.iter().map(|at| at.round() as usize),
            ));
            let Some(nearest) = cells.nearest_moving(under).filter(|&it| it != under) else {
                continue;
            };
            let cell = cells.coordinates(nearest);
            point.spot = match point.spot {
                Spot::Cell(_) => Spot::Cell(cell),
                Spot::At(_) => Spot::over(&cell, cells.size()),
            };
        }
    }

    /// The body that a part is, or is on. A join counts as on the body that it comes from.
    pub(crate) fn body_under(&self, place: Place) -> Option<usize> {
        let point = match place {
            Place::Body(index) => return Some(index),
            Place::Join(i) => &self.joins[i].from,
            Place::Contact(i) => &self.contacts[i].from,
            Place::Finger(i) => &self.fingers[i].point,
            Place::Exciter(i) => &self.exciters[i].point,
            Place::Mic(i) => &self.mics[i].point,
            _ => return None,
        };
        self.body_index(&point.on)
    }
}
