//! The edits that are made to a setlist.

use std::path::Path;

use cymatic_files::whole_path;
use cymatic_instruments::setlist::{Layer, Patch, Preset, Setlist};

use crate::luthiery::bench::Bench;
use crate::luthiery::scale::{Scale, is_keymap, lacks_scale};

impl Bench {
    /// Makes any change as one step that can be undone, and says whether it was accepted.
    pub(in crate::luthiery) fn change_setlist(&mut self, make: impl FnOnce(&mut Setlist)) -> bool {
        let changed = self.with_gig(|gig| gig.change(make));
        let tell = |error: cymatic_files::Error| self.notices.tell(error.cause());
        changed.is_some_and(|changed| changed.map_err(tell).is_ok())
    }

    /// The same, for the preset that is on.
    pub(in crate::luthiery) fn change_preset(&mut self, make: impl FnOnce(&mut Preset)) -> bool {
        let index = self.preset().map(|(index, _)| index);
        index.is_some_and(|index| self.change_setlist(|setlist| make(&mut setlist.presets[index])))
    }

    /// Puts a preset after the one that is on, and goes to it.
    pub(in crate::luthiery) fn add_preset(&mut self, preset: Preset) {
        let place = self.preset().map_or(0, |(index, _)| index + 1);
        if self.change_setlist(|setlist| setlist.presets.insert(place, preset)) {
            self.select_preset(place);
        }
    }

    pub(in crate::luthiery) fn duplicate_preset(&mut self) {
        if let Some((index, preset)) = self.preset() {
            let mut copy = preset.clone();
            copy.name = format!("{} again", super::title(index, preset));
            self.add_preset(copy);
        }
    }

    /// The last one stays, since a file with no preset is no setlist.
    pub(in crate::luthiery) fn delete_preset(&mut self) {
        match self.preset() {
            Some((index, _)) if self.presets().len() > 1 => {
                self.change_setlist(|setlist| _ = setlist.presets.remove(index));
            }
            _ => self.notices.tell("A setlist keeps at least one preset."),
        }
    }

    /// Moves the preset that is on up or down the list.
    pub(in crate::luthiery) fn shift_preset(&mut self, places: isize) {
        if let Some((index, _)) = self.preset() {
            self.move_preset(index, index.saturating_add_signed(places));
        }
    }

    /// Whichever is on stays on.
    pub(super) fn move_preset(&mut self, from: usize, to: usize) {
        let Some((on, _)) = self.preset() else { return };
        let mut order = Vec::from_iter(0..self.presets().len());
        let to = to.min(order.len() - 1);
        shift(&mut order, from, to);
        if self.change_setlist(|setlist| shift(&mut setlist.presets, from, to)) {
            self.select_preset(order.iter().position(|&old| old == on).unwrap_or(on));
        }
    }

    /// Gives the preset an instrument: as its last effect if it is one, and otherwise as a layer.
    pub(in crate::luthiery) fn add_patch(&mut self, name: &str) {
        let Some(gig) = self.live.gig() else { return };
        let is_effect = match gig.file().instrument(name) {
            Ok(file) => file.instrument().is_effect(),
            Err(error) => return self.notices.error(error),
        };
        let mut place = 0;
        let is_added = self.change_preset(|preset| {
            place = preset.layers.len();
            if is_effect {
                place += preset.effects.len();
                preset.effects.push(Patch::new(name));
            } else {
                preset.layers.push(Layer::new(name));
            }
        });
        if let Some(open) = self.setlist.as_mut().filter(|_| is_added) {
            open.patch = Some(place);
        }
    }

    /// Gives the preset a scale, or a keyboard mapping for the one that it has.
    pub(in crate::luthiery) fn tune_preset(&mut self, file: &Path) -> cymatic_files::Result<()> {
        let name = Some(self.name_in_setlist(file));
        match self.preset().and_then(|(_, preset)| preset.tuning.as_ref()) {
            _ if !is_keymap(file) => {
                Scale::read(file, None)?;
                self.change_preset(|preset| (preset.tuning, preset.keymap) = (name, None));
            }
            Some(scale) => {
                let folder = self.setlist_folder().unwrap_or(Path::new(""));
                Scale::read(&cymatic_files::resolve(folder, scale), Some(file))?;
                self.change_preset(|preset| preset.keymap = name);
            }
            None => return Err(lacks_scale(file)),
        }
        Ok(())
    }

    /// A file within the setlist's folder is named from there, so that the folder can be moved.
    pub(in crate::luthiery) fn name_in_setlist(&self, file: &Path) -> String {
        let within = || {
            let (folder, own) = (
                whole_path(self.setlist_folder()?)?,
                whole_path(file.parent()?)?,
            );
            Some(own.strip_prefix(folder).ok()?.join(file.file_name()?))
        };
        let name = within().or_else(|| std::path::absolute(file).ok());
        name.as_deref().unwrap_or(file).to_string_lossy().into()
    }

    fn setlist_folder(&self) -> Option<&Path> {
        self.live.gig()?.file().path()?.parent()
    }
}

/// Moves one item to another index.
pub(super) fn shift<T>(items: &mut Vec<T>, from: usize, to: usize) {
    let item = items.remove(from);
    items.insert(to.min(items.len()), item);
}
