//! Changes to a description, as values.

use std::collections::HashSet;

use super::macros::Travel;
use super::{
    Body, Contact, Exciter, Feedback, Finger, HeldTool, Instrument, Join, Macro, Mapping, Mic,
    Modulator, Numbers, Paint, Place, Region, Scaling,
};
use crate::{Error, Id};

/// Any part that an instrument keeps a list of.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is the type that it holds")]
pub enum Part {
    Body(Body),
    Join(Join),
    Contact(Contact),
    Finger(Finger),
    Exciter(Exciter),
    Mic(Mic),
    Macro(Macro),
    Mapping(Mapping),
    Feedback(Feedback),
    Scaling(Scaling),
    Modulator(Modulator),
    Tool(HeldTool),
}

/// One change to an instrument. What refers to a changed part follows it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    /// Gives a parameter a value. A body's `tension` replaces its `pitch`, `damping` replaces
    /// `decay`, and the reverse. A macro's value moves its targets, and it then rests there.
    Set {
        /// `name.key`.
        address: String,
        /// In the parameter's unit.
        value: f64,
    },
    /// Adds a part at the end of its list.
    Add(Part),
    /// Puts a part in the place of one of its kind, which may rename it. A body with a new size
    /// keeps its regions and what is on it at the same share of each axis.
    Replace(Place, Part),
    /// Removes a part, with everything that is on it or moves it.
    Remove(Place),
    /// Cuts, restores, locks, frees or scales cells of a body.
    Paint {
        /// The body's index.
        body: usize,
        /// The coordinates of each cell.
        cells: Vec<Vec<usize>>,
        /// What they are given.
        paint: Paint,
    },
}

impl Instrument {
    /// Makes a change, unless the result would fail its [check](Self::check).
    pub fn apply(&mut self, edit: Edit) -> Result<(), Error> {
        if let Edit::Add(part) | Edit::Replace(_, part) = &edit {
            self.check_aim(part)?;
        }
        let mut next = self.clone();
        match edit {
            Edit::Set { address, value } => next.set(&address, value)?,
            Edit::Add(part) => next.add(part),
            Edit::Replace(place, part) => next.replace(place, part)?,
            Edit::Remove(place) => next.remove(place)?,
            Edit::Paint { body, cells, paint } => next.paint(body, cells, paint)?,
        }
        next.check()?;
        *self = next;
        Ok(())
    }

    /// Refuses a scaling or a modulator that would do nothing.
    fn check_aim(&self, part: &Part) -> Result<(), Error> {
        let (place, to) = match part {
            Part::Scaling(part) => (Place::Scaling(self.scalings.len()), &part.to),
            Part::Modulator(part) => (Place::Modulator(self.modulators.len()), &part.to),
            _ => return Ok(()),
        };
        self.aim_fault(place, to, self.parameter(to).as_ref())
            .map_or(Ok(()), Err)
    }

    fn set(&mut self, address: &str, value: f64) -> Result<(), Error> {
        if let Some((name, key)) = address.rsplit_once('.')
            && let Some(index) = self.body_index(name)
        {
            let (body, key) = (&mut self.bodies[index], key.to_lowercase());
            if key == "tension" {
                body.size = body.size_at(self.rate);
            }
            body.set_number(&key, value);
        }
        let known = self
            .parameter(address)
            .ok_or_else(|| Error::new(self, Place::Top, self.no_such_parameter(address)))?;
        known
            .declaration
            .check(value)
            .map_err(|cause| Error::new(self, known.place, cause).at(known.declaration.key))?;
        if let Place::Macro(index) = known.place {
            self.macros[index].position = None;
            for target in self.macros[index].targets.clone() {
                let Some(moved) = self.parameter(&target.parameter) else {
                    continue;
                };
                let travel = Travel {
                    rest: known.value,
                    values: [target.min, moved.value, target.max],
                };
                self.store(&moved, travel.at(value, moved.declaration));
            }
        }
        self.store(&known, value);
        self.drop_orphans();
        Ok(())
    }

    fn add(&mut self, part: Part) {
        match part {
            Part::Body(part) => self.bodies.push(part),
            Part::Join(part) => self.joins.push(part),
            Part::Contact(part) => self.contacts.push(part),
            Part::Finger(part) => self.fingers.push(part),
            Part::Exciter(part) => self.exciters.push(part),
            Part::Tool(part) => self.tools.push(part),
            Part::Mic(part) => self.mics.push(part),
            Part::Macro(part) => self.macros.push(part),
            Part::Mapping(part) => self.mappings.push(part),
            Part::Feedback(part) => self.feedback.push(part),
            Part::Scaling(part) => self.scalings.push(part),
            Part::Modulator(part) => self.modulators.push(part),
        }
    }

    fn replace(&mut self, place: Place, part: Part) -> Result<(), Error> {
        fn put<T>(list: &mut [T], index: usize, part: T) -> Option<()> {
            list.get_mut(index).map(|old| *old = part)
        }
        let old_name = self.name_of(place);
        let done = match (place, part) {
            (Place::Body(i), Part::Body(part)) => {
                (i < self.bodies.len()).then(|| self.replace_body(i, part))
            }
            (Place::Join(i), Part::Join(part)) => put(&mut self.joins, i, part),
            (Place::Contact(i), Part::Contact(part)) => put(&mut self.contacts, i, part),
            (Place::Finger(i), Part::Finger(part)) => put(&mut self.fingers, i, part),
            (Place::Exciter(i), Part::Exciter(part)) => put(&mut self.exciters, i, part),
            (Place::Tool(i), Part::Tool(part)) => put(&mut self.tools, i, part),
            (Place::Mic(i), Part::Mic(part)) => put(&mut self.mics, i, part),
            (Place::Macro(i), Part::Macro(part)) => {
                return put(&mut self.macros, i, part)
                    .map(|()| self.follow(old_name, place))
                    .ok_or_else(|| self.missing(place));
            }
            (Place::Modulator(i), Part::Modulator(part)) => put(&mut self.modulators, i, part),
            (Place::Scaling(i), Part::Scaling(part)) => {
                return put(&mut self.scalings, i, part).ok_or_else(|| self.missing(place));
            }
            (Place::Feedback(i), Part::Feedback(part)) => {
                return put(&mut self.feedback, i, part).ok_or_else(|| self.missing(place));
            }
            (Place::Mapping(i), Part::Mapping(part)) => {
                return put(&mut self.mappings, i, part).ok_or_else(|| self.missing(place));
            }
            _ => None,
        };
        done.ok_or_else(|| self.missing(place))?;
        self.follow(old_name, place);
        self.drop_orphans();
        Ok(())
    }

    pub(crate) fn replace_body(&mut self, index: usize, mut body: Body) {
        let old = &self.bodies[index];
        let (old_name, from, to) = (
            old.name.clone(),
            old.size_at(self.rate),
            body.size_at(self.rate),
        );
        let resized = from != to && from.len() == to.len() && !to.contains(&0);
        if resized && body.regions == old.regions {
            for corner in body
                .regions
                .iter_mut()
                .flat_map(|region| [&mut region.from, &mut region.to])
            {
                super::rescale(corner, &from, &to);
            }
        }
        for point in self.points_on(&old_name) {
            point.on.clone_from(&body.name);
            if resized {
                point.spot.rescale(&from, &to);
            }
        }
        self.bodies[index] = body;
    }

    fn remove(&mut self, place: Place) -> Result<(), Error> {
        fn take<T>(list: &mut Vec<T>, index: usize) -> Option<T> {
            (index < list.len()).then(|| list.remove(index))
        }
        let removed = match place {
            Place::Body(i) => {
                take(&mut self.bodies, i).map(|body| self.remove_parts_on(&body.name))
            }
            Place::Region(i, region) => self
                .bodies
                .get_mut(i)
                .and_then(|body| take(&mut body.regions, region))
                .map(drop),
            Place::Join(i) => take(&mut self.joins, i).map(drop),
            Place::Contact(i) => take(&mut self.contacts, i).map(drop),
            Place::Finger(i) => take(&mut self.fingers, i).map(drop),
            Place::Exciter(i) => take(&mut self.exciters, i).map(drop),
            Place::Tool(i) => take(&mut self.tools, i).map(drop),
            Place::Mic(i) => take(&mut self.mics, i).map(drop),
            Place::Macro(i) => take(&mut self.macros, i).map(drop),
            Place::Mapping(i) => take(&mut self.mappings, i).map(drop),
            Place::Feedback(i) => take(&mut self.feedback, i).map(drop),
            Place::Scaling(i) => take(&mut self.scalings, i).map(drop),
            Place::Modulator(i) => take(&mut self.modulators, i).map(drop),
            Place::Keyboard => self.keyboard.take().map(drop),
            Place::Effect => self.mix.take().map(drop),
            Place::Top => None,
        };
        removed.ok_or_else(|| self.missing(place))?;
        self.drop_orphans();
        Ok(())
    }

    pub(crate) fn remove_parts_on(&mut self, body: &str) {
        let body = Id::of(body);
        let off = |point: &super::Point| Id::of(&point.on) != body;
        self.joins.retain(|part| off(&part.from) && off(&part.to));
        self.contacts
            .retain(|part| off(&part.from) && part.to.as_ref().is_none_or(off));
        self.fingers.retain(|part| off(&part.point));
        self.exciters.retain(|part| off(&part.point));
        self.tools.retain_mut(|part| {
            part.points.retain(off);
            !part.points.is_empty()
        });
        self.mics.retain(|part| off(&part.point));
    }

    fn paint(&mut self, index: usize, cells: Vec<Vec<usize>>, paint: Paint) -> Result<(), Error> {
        let body = self
            .bodies
            .get(index)
            .ok_or_else(|| self.missing(Place::Body(index)))?;
        let size = body.size_at(self.rate);
        let inside = cells
            .iter()
            .try_for_each(|cell| super::check::check_cell(cell, body, &size));
        inside.map_err(|cause| Error::new(self, Place::Body(index), cause))?;
        let painted = boxes(cells, paint);
        let covers = |new: &Region, old: &Region| {
            (0..size.len())
                .all(|axis| new.from[axis] <= old.span(axis).0 && old.span(axis).1 <= new.to[axis])
        };
        let body = &mut self.bodies[index];
        body.regions
            .retain(|old| !(paint.hides(&old.paint) && painted.iter().any(|new| covers(new, old))));
        body.regions.extend(painted);
        body.size = size;
        Ok(())
    }

    fn missing(&self, place: Place) -> Error {
        Error::new(self, place, "there is no such part")
    }

    fn name_of(&self, place: Place) -> Option<String> {
        self.names()
            .iter()
            .find(|(other, _)| *other == place)
            .map(|(_, name)| (*name).to_owned())
    }

    /// Points whatever refers to a part at its new name.
    fn follow(&mut self, old: Option<String>, place: Place) {
        let (Some(old), Some(new)) = (old, self.name_of(place)) else {
            return;
        };
        let macros = self
            .macros
            .iter_mut()
            .flat_map(|part| &mut part.targets)
            .map(|target| &mut target.parameter);
        let mappings = self.mappings.iter_mut().map(Mapping::target_mut);
        let felt = self.feedback.iter_mut().map(|part| &mut part.from);
        let scaled = self.scalings.iter_mut().map(|part| &mut part.to);
        let modulated = self.modulators.iter_mut().map(|part| &mut part.to);
        for target in macros
            .chain(mappings)
            .chain(felt)
            .chain(scaled)
            .chain(modulated)
        {
            match target.rsplit_once('.') {
                _ if Id::of(target) == Id::of(&old) => target.clone_from(&new),
                Some((name, key)) if Id::of(name) == Id::of(&old) => {
                    *target = format!("{new}.{key}")
                }
                _ => {}
            }
        }
    }

    /// Drops whatever refers to something gone.
    fn drop_orphans(&mut self) {
        let addresses = self
            .parameters()
            .into_iter()
            .map(|known| Id::of(&known.address));
        let known: HashSet<Id> = addresses
            .chain(self.names().iter().map(|(_, name)| Id::of(name)))
            .collect();
        let modulators = self.modulators.len();
        self.modulators
            .retain(|part| known.contains(&Id::of(&part.to)));
        if self.modulators.len() < modulators {
            return self.drop_orphans();
        }
        self.scalings
            .retain(|part| known.contains(&Id::of(&part.to)));
        for part in &mut self.macros {
            part.targets
                .retain(|target| known.contains(&Id::of(&target.parameter)));
        }
        self.mappings
            .retain_mut(|part| known.contains(&Id::of(part.target_mut())));
        self.feedback
            .retain(|part| known.contains(&Id::of(&part.from)));
    }
}

/// Merges cells into few boxes, one axis at a time, so that a file stays readable.
fn boxes(mut cells: Vec<Vec<usize>>, paint: Paint) -> Vec<Region> {
    cells.sort();
    cells.dedup();
    let axes = cells.first().map_or(0, Vec::len);
    let mut boxes: Vec<_> = cells
        .into_iter()
        .map(|cell| Region {
            from: cell.clone(),
            to: cell,
            paint,
        })
        .collect();
    for axis in 0..axes {
        let section = |region: &Region| -> Vec<_> {
            (0..axes)
                .filter(|&other| other != axis)
                .map(|other| region.span(other))
                .collect()
        };
        boxes.sort_by_cached_key(|region| (section(region), region.from[axis]));
        boxes.dedup_by(|next, kept| {
            let adjoins = kept.to[axis] + 1 == next.from[axis] && section(kept) == section(next);
            if adjoins {
                kept.to[axis] = next.to[axis];
            }
            adjoins
        });
    }
    boxes
}
