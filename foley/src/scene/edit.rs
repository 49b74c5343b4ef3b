//! Changes to a scene, as values: they can be undone, and sent to other performers.

use serde::{Deserialize, Serialize};

use super::{Listener, Mic, Object, Scene, Take};
use crate::Error;

/// One change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Edit {
    /// Adds an object at this index, or at the end if there are fewer.
    Add(usize, Object),
    /// Replaces the object of this name. Mics and takes follow a change of name.
    Change(String, Object),
    /// Removes the object of this name, with its mics and the gestures that name it.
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
                self.rename(&name, &object.name);
                Edit::Change(
                    object.name.clone(),
                    replace(&mut self.objects[index], object),
                )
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

    fn rename(&mut self, old: &str, new: &str) {
        let events = self.takes.iter_mut().flat_map(|take| &mut take.events);
        let in_takes = events.filter_map(|event| event.gesture.object_mut());
        let in_mics = self.mics.iter_mut().map(|mic| &mut mic.object);
        in_takes
            .chain(in_mics)
            .filter(|name| *name == old)
            .for_each(|name| *name = new.into());
    }

    /// Removes whatever names an object.
    fn forget(&mut self, name: &str, undo: &mut Vec<Edit>) {
        if self.mics.iter().any(|mic| mic.object == name) {
            undo.push(Edit::Pickups(self.listeners.clone(), self.mics.clone()));
            self.mics.retain(|mic| mic.object != name);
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
