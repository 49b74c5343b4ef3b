//! One frame of the editor. The luthiery can be thrown away at any time, as it owns none of the work.

use std::sync::Arc;

use cymatic_ui::headless::{Luthiery, Screen};

use super::lease::Lease;
use crate::guard::caught;
use crate::instance::Instance;

/// After this many panics the luthiery is not made again until the editor is reopened.
const MOST_FAULTS: u32 = 3;

pub(super) struct EditorScreen {
    instance: Arc<Instance>,
    /// With the count of loaded states at which it was made.
    luthiery: Option<(Luthiery, u64)>,
    faults: u32,
}

impl EditorScreen {
    pub(super) fn new(instance: Arc<Instance>) -> Self {
        instance.work().set_editor(true);
        Self {
            instance,
            luthiery: None,
            faults: 0,
        }
    }

    fn show_luthiery(&mut self, ui: &mut egui::Ui) {
        let loan = self.instance.work();
        let loads = loan.loads;
        if let Some((outdated, _)) = self.luthiery.take_if(|(_, made_at)| *made_at != loads) {
            outdated.leave();
        }
        // While it is out of `self`, a panic drops it, which gives the work back.
        let mut luthiery = match self.luthiery.take() {
            Some((mut luthiery, _)) => {
                lease(&mut luthiery).loan = Some(loan);
                luthiery
            }
            None => Luthiery::hosted(Lease::new(loan), &cymatic_files::folders::data()),
        };
        luthiery.show(ui);
        if let Some(mut work) = lease(&mut luthiery).loan.take() {
            work.follow();
        }
        self.luthiery = Some((luthiery, loads));
    }

    pub(super) fn show(&mut self, ui: &mut egui::Ui) {
        let knobs = &self.instance.shared.knobs;
        knobs.hold(ui.input(|input| input.pointer.any_down()));
        if self.faults >= MOST_FAULTS {
            ui.label("The editor has failed. The sound goes on, and your work is safe.");
        } else if caught(|| self.show_luthiery(ui)).is_none() {
            self.faults += 1;
            let fault = "The editor had a fault, and has begun again. Your work is as it was.";
            self.instance.work().faults.push(fault.into());
            ui.ctx().request_repaint();
        }
    }
}

fn lease(luthiery: &mut Luthiery) -> &mut Lease {
    luthiery.host().expect("it was made with a lease")
}

impl Drop for EditorScreen {
    fn drop(&mut self) {
        if let Some((luthiery, _)) = self.luthiery.take() {
            luthiery.leave();
        }
        self.instance.shared.knobs.let_go();
        let mut work = self.instance.work();
        work.session.end_step();
        work.set_editor(false);
    }
}
