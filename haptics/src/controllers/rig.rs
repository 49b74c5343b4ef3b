//! Changes to the rig while it plays, each saved in its file.

use std::path::Path;

use cymatic_files::Result;
use cymatic_lattice::Mapping;

use super::Controllers;
use crate::rig::midi::{MidiChoice, SERVER_MIDI};
use crate::{Rig, Travel, lock};

impl Controllers {
    /// The mappings that belong to the rig, and so work on every instrument and preset.
    pub fn rig_mappings(&self) -> Vec<Mapping> {
        self.0.router.lock().rig.mappings.clone()
    }

    /// Gives the rig a mapping, in the place of any on the same control that runs the same way.
    ///
    /// Like every change to the rig it is saved in [`Options::rig_file`](crate::Options::rig_file), with the comments kept.
    /// After an error nothing has changed.
    pub fn add_rig_mapping(&self, mapping: Mapping) -> Result<()> {
        self.change_rig_mappings(|all| {
            let is_rival = |old: &Mapping| {
                old.from.eq_ignore_ascii_case(&mapping.from) && old.invert == mapping.invert
            };
            let place = all.iter().position(is_rival).unwrap_or(all.len());
            all.retain(|old| !is_rival(old));
            all.insert(place, mapping);
        })
    }

    /// Changes one of the rig's mappings.
    pub fn replace_rig_mapping(&self, old: &Mapping, new: Mapping) -> Result<()> {
        self.change_rig_mappings(|all| match all.iter_mut().find(|known| *known == old) {
            Some(known) => *known = new,
            None => all.push(new),
        })
    }

    /// Takes a mapping from the rig.
    pub fn remove_rig_mapping(&self, mapping: &Mapping) -> Result<()> {
        self.change_rig_mappings(|all| all.retain(|known| known != mapping))
    }

    /// Whether a control is a hat or a stick that is held left or back. A step of a setlist that is
    /// learned from it then runs the other way.
    pub fn is_pushed_back(&self, control: &str) -> bool {
        let mut controls = (self.devices().into_iter()).flat_map(|device| device.controls);
        controls.any(|it| it.address == control && it.travel == Travel::Centred && it.value < 0.4)
    }

    /// Opens a MIDI input, or closes it and lets its notes go, by its name in
    /// [`devices`](Self::devices). That takes a moment, and is saved in the rig.
    pub fn switch_midi_input(&self, name: &str, is_open: bool) -> Result<()> {
        let (router, path) = (&self.0.router, lock(&self.0.rig_file));
        let (rig, present) = {
            let router = router.lock();
            (router.rig.clone(), router.midi_inputs())
        };
        let switch = |choice: &mut MidiChoice| choice.switch(name, is_open, &present);
        rig.amend(path.as_deref(), |rig| switch(&mut rig.midi))?;
        switch(router.lock().midi_choice());
        if let Some(inlet) = lock(&self.0.midi).as_mut().filter(|_| name == SERVER_MIDI) {
            inlet.close();
            *inlet = self.plug_server_midi();
        }
        for thread in &self.0.threads {
            thread.thread().unpark();
        }
        Ok(())
    }

    /// Saves to a rig file how far each axis has moved since it was plugged in, and where it rests
    /// now. Returns the roles of the devices that had moved; with none, nothing is saved.
    pub fn save_calibration(&self, path: &Path) -> Result<Vec<String>> {
        let entries = self.0.router.lock().calibrated();
        let roles: Vec<_> = entries.iter().map(|entry| entry.role.clone()).collect();
        if !roles.is_empty() {
            Rig::default().amend(Some(path), |rig| rig.calibrate(entries))?;
        }
        Ok(roles)
    }

    fn change_rig_mappings(&self, change: impl FnOnce(&mut Vec<Mapping>)) -> Result<()> {
        let (router, path) = (&self.0.router, lock(&self.0.rig_file));
        // The router is not locked meanwhile, so that no note waits for the disk.
        let rig = router.lock().rig.clone();
        let rig = rig.amend(path.as_deref(), |rig| change(&mut rig.mappings))?;
        router.change(|router, now| router.set_rig_mappings(rig.mappings, now));
        Ok(())
    }
}
