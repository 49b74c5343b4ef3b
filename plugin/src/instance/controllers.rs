//! Joysticks, and the editor's keys and mouse. MIDI comes from the host alone.

use std::sync::atomic::Ordering::Relaxed;

use cymatic_haptics::{Controllers, Options, Rig};
use cymatic_lattice::{Event, Instrument};

use super::Work;

impl Work {
    /// Opens or closes the hardware.
    pub(super) fn set_joysticks(&mut self, is_on: bool) {
        if std::mem::replace(&mut self.has_joysticks, is_on) != is_on {
            self.renew_controllers();
        }
    }

    /// An open editor needs controllers to pass its keys and mouse to.
    pub(crate) fn set_editor(&mut self, is_open: bool) {
        if std::mem::replace(&mut self.has_editor, is_open) != is_open && !self.has_joysticks {
            self.renew_controllers();
        }
    }

    /// There are some for as long as there is an editor.
    pub(crate) fn controllers(&self) -> Option<&Controllers> {
        self.controllers.as_ref()
    }

    fn renew_controllers(&mut self) {
        if let Some(old) = self.controllers.take() {
            // The editor may hold them until its next frame.
            old.play(&Instrument::default(), |_| true);
        }
        if self.has_joysticks || self.has_editor {
            let mut options = Options::default();
            (options.mice, options.virtual_port) = (false, false);
            (options.hardware, options.midi_inputs) = (self.has_joysticks, Some(Vec::new()));
            options.force = self.has_joysticks;
            match Rig::load(None) {
                Ok(rig) => (options.rig, options.rig_file) = (rig, Some(Rig::own_path())),
                Err(error) => {
                    // Its limits on force are not known.
                    options.force = false;
                    self.faults.push(error.to_string());
                }
            }
            self.may_be_touched = true;
            self.controllers = Some(Controllers::start(options));
        }
        self.follow_with_controllers(true);
        self.publish();
    }

    pub(super) fn follow_with_controllers(&self, is_new: bool) {
        let (Some(controllers), instrument) = (&self.controllers, self.session.instrument()) else {
            return;
        };
        if !is_new {
            return controllers.follow(instrument);
        }
        let (shared, sender) = (self.shared.clone(), self.session.sender());
        controllers.play(instrument, move |event| {
            // A hand on a stick must not change a bounce.
            if shared.is_offline.load(Relaxed) {
                return true;
            }
            if let Event::Set { parameter, value } = event
                && let Some((knob, binding)) = shared.knobs.bound_to(parameter)
            {
                shared.knobs.turn(knob, binding.share(value));
                return true;
            }
            sender.send(event)
        });
    }
}
