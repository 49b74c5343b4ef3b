//! Changes to a scene, as values: they can be undone, and sent to other performers.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Listener, Material, Mic, Object, Scene, Take};
use crate::Error;

/// One change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Edit {
    /// Adds an object at this index, or at the end if there are fewer.
    Add(usize, Object),
    /// Replaces the object of this name. Whatever names it follows a change of name.
    Change(String, Object),
    /// Removes the object of this name, with the mics, gestures, joints and links that name it.
    Remove(String),
    /// Sets the gravity and the time scale.
    Physics([f32; 3], f32),
    /// Sets the listeners and mics.
    Pickups(Vec<Listener>, Vec<Mic>),
    /// Adds a take at this index, or at the end if there are fewer.
    AddTake(usize, Take),
    /// Replaces the take of this name.
    ChangeTake(String, Take),
    /// Removes the take of this name.
    RemoveTake(String),
    /// Sets the scene's name, the line about it and its seed.
    Heading(String, String, u32),
    /// Sets the scene's own materials.
    Materials(Vec<Material>),
}

impl Scene {
    /// The scene after `edits`, and the edits that undo them.
    pub fn edited(&self, edits: &[Edit]) -> Result<(Self, Vec<Edit>), Error> {
        let (mut scene, mut undo) = (self.clone(), Vec::new());
        for edit in edits {
            scene.apply(edit.clone(), &mut undo)?;
        }
        scene.check()?;
        undo.reverse();
        Ok((scene, undo))
    }

    /// The edits that turn it into `new`. Objects that stay as they are keep their motion.
    pub(crate) fn edits_to(&self, new: &Self) -> Vec<Edit> {
        let (mut edits, mut kept) = (Vec::new(), Vec::new());
        for object in &self.objects {
            // One that has changed places is taken out and put back.
            match new.index_of(&object.name) {
                Some(index) if kept.last().is_none_or(|&last| last < index) => {
                    kept.push(index);
                    if *object != new.objects[index] {
                        edits.push(Edit::Change(
                            object.name.clone(),
                            new.objects[index].clone(),
                        ));
                    }
                }
                _ => edits.push(Edit::Remove(object.name.clone())),
            }
        }
        let has_removed = kept.len() < self.objects.len();
        let added = new
            .objects
            .iter()
            .enumerate()
            .filter(|(index, _)| !kept.contains(index));
        edits.extend(added.map(|(index, object)| Edit::Add(index, object.clone())));
        // What is taken out and put back has lost its ties to the rest.
        let tied = new
            .objects
            .iter()
            .filter(|object| has_removed && object.is_tied());
        edits.extend(tied.map(|object| Edit::Change(object.name.clone(), object.clone())));
        if self.materials != new.materials {
            edits.push(Edit::Materials(new.materials.clone()));
        }
        if (self.gravity, self.time_scale) != (new.gravity, new.time_scale) {
            edits.push(Edit::Physics(new.gravity, new.time_scale));
        }
        if has_removed || (&self.listeners, &self.mics) != (&new.listeners, &new.mics) {
            edits.push(Edit::Pickups(new.listeners.clone(), new.mics.clone()));
        }
        if has_removed || self.takes != new.takes {
            edits.extend(
                self.takes
                    .iter()
                    .map(|take| Edit::RemoveTake(take.name.clone())),
            );
            edits.extend(
                new.takes
                    .iter()
                    .map(|take| Edit::AddTake(usize::MAX, take.clone())),
            );
        }
        if (&self.name, &self.about, self.seed) != (&new.name, &new.about, new.seed) {
            edits.push(Edit::Heading(new.name.clone(), new.about.clone(), new.seed));
        }
        edits
    }

    fn apply(&mut self, edit: Edit, undo: &mut Vec<Edit>) -> Result<(), Error> {
        use std::mem::replace;
        let missing =
            |kind: &str, name: &str| Error::Invalid(format!("there is no {kind} `{name}`"));
        let object_at = |name: &str| self.index_of(name).ok_or_else(|| missing("object", name));
        let take_at = |name: &str| {
            self.takes
                .iter()
                .position(|take| take.name == name)
                .ok_or_else(|| missing("take", name))
        };
        let inverse = match edit {
            Edit::Add(index, object) => {
                let name = object.name.clone();
                self.objects.insert(index.min(self.objects.len()), object);
                Edit::Remove(name)
            }
            Edit::Change(name, object) => {
                let index = object_at(&name)?;
                let new_name = object.name.clone();
                let old = replace(&mut self.objects[index], object);
                self.rename(&name, &new_name);
                Edit::Change(new_name, old)
            }
            Edit::Remove(name) => {
                let index = object_at(&name)?;
                self.forget(&name, undo);
                Edit::Add(index, self.objects.remove(index))
            }
            Edit::Physics(gravity, time_scale) => Edit::Physics(
                replace(&mut self.gravity, gravity),
                replace(&mut self.time_scale, time_scale),
            ),
            Edit::Pickups(listeners, mics) => Edit::Pickups(
                replace(&mut self.listeners, listeners),
                replace(&mut self.mics, mics),
            ),
            Edit::Heading(name, about, seed) => Edit::Heading(
                replace(&mut self.name, name),
                replace(&mut self.about, about),
                replace(&mut self.seed, seed),
            ),
            Edit::Materials(materials) => Edit::Materials(replace(&mut self.materials, materials)),
            Edit::AddTake(index, take) => {
                let name = take.name.clone();
                self.takes.insert(index.min(self.takes.len()), take);
                Edit::RemoveTake(name)
            }
            Edit::ChangeTake(name, take) => {
                let index = take_at(&name)?;
                Edit::ChangeTake(take.name.clone(), replace(&mut self.takes[index], take))
            }
            Edit::RemoveTake(name) => {
                let index = take_at(&name)?;
                Edit::AddTake(index, self.takes.remove(index))
            }
        };
        undo.push(inverse);
        Ok(())
    }

    /// Every mention of an object.
    fn names_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let events = self.takes.iter_mut().flat_map(|take| &mut take.events);
        let in_takes = events.filter_map(|event| event.gesture.object_mut());
        let in_mics = self.mics.iter_mut().map(|mic| &mut mic.object);
        in_takes
            .chain(in_mics)
            .chain(self.objects.iter_mut().flat_map(Object::names_mut))
    }

    fn rename(&mut self, old: &str, new: &str) {
        self.names_mut()
            .filter(|name| *name == old)
            .for_each(|name| *name = new.into());
    }

    /// Removes whatever names an object that is not there, and returns those names.
    pub(crate) fn forget_missing(&mut self) -> BTreeSet<String> {
        let mut missing = BTreeSet::from_iter(self.names_mut().map(|name| name.clone()));
        missing.retain(|name| self.index_of(name).is_none());
        missing
            .iter()
            .for_each(|name| self.forget(name, &mut Vec::new()));
        missing
    }

    /// Removes whatever names an object.
    fn forget(&mut self, name: &str, undo: &mut Vec<Edit>) {
        if self.mics.iter().any(|mic| mic.object == name) {
            undo.push(Edit::Pickups(self.listeners.clone(), self.mics.clone()));
            self.mics.retain(|mic| mic.object != name);
        }
        for object in &mut self.objects {
            if object.name != name && object.names_mut().any(|named| named == name) {
                undo.push(Edit::Change(object.name.clone(), object.clone()));
                object.untie(name);
            }
        }
        for take in &mut self.takes {
            if take
                .events
                .iter()
                .any(|event| event.gesture.object() == Some(name))
            {
                undo.push(Edit::ChangeTake(take.name.clone(), take.clone()));
                take.events
                    .retain(|event| event.gesture.object() != Some(name));
            }
        }
    }
}
