//! The instrument's lowest modes. Choosing one draws it on the bodies.

use std::thread::{self, JoinHandle};

use cymatic_lattice::{Error, Mode};
use egui::Ui;

use super::body::note;
use crate::luthiery::bench::Bench;
use crate::theme;
use crate::widgets::{self, quantity};

const COUNT: usize = 16;

type Found = Result<Vec<Mode>, Error>;

#[derive(Default)]
pub(in crate::luthiery) struct Modes {
    chosen: Option<usize>,
    /// Each with the revision of the instrument that it is for.
    found: Option<(u64, Found)>,
    search: Option<(u64, JoinHandle<Found>)>,
}

impl Modes {
    /// The mode to draw. Through an edit the old one stays, until the new one is found.
    pub(in crate::luthiery) fn shown(&self, bench: &Bench) -> Option<&Mode> {
        let mode = self.found.as_ref()?.1.as_ref().ok()?.get(self.chosen?)?;
        let counts = bench.layout.bodies.iter().map(|body| body.cells.count());
        counts.eq(mode.shape.iter().map(Vec::len)).then_some(mode)
    }

    pub(in crate::luthiery) fn show(&mut self, ui: &mut Ui, bench: &Bench) {
        if let Some((revision, search)) = self.search.take_if(|(_, search)| search.is_finished()) {
            self.found = Some((revision, search.join().unwrap_or(Ok(Vec::new()))));
        }
        let is_stale = self
            .found
            .as_ref()
            .is_none_or(|found| found.0 != bench.revision);
        if is_stale && self.search.is_none() {
            let (instrument, context) = (bench.instrument().clone(), ui.ctx().clone());
            let search = thread::spawn(move || {
                let found = cymatic_lattice::modes(&instrument, COUNT);
                context.request_repaint();
                found
            });
            self.search = Some((bench.revision, search));
        }
        widgets::section(ui, "Lowest modes");
        widgets::note(
            ui,
            "Choose one to see its shape. White marks where it stands still.",
        );
        let modes = match &self.found {
            None => return widgets::note(ui, "Working them out…"),
            Some((_, Err(error))) => return widgets::note(ui, &error.to_string()),
            Some((_, Ok(modes))) => modes,
        };
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, mode) in modes.iter().enumerate() {
            let (ratio, decay) = (mode.hz / modes[0].hz, quantity(mode.decay, "s"));
            let detail = format!("{}   ·   × {ratio:.2}   ·   {decay}", note(mode.hz));
            let colour = if is_stale { theme::DIM } else { theme::CYAN };
            let is_chosen = self.chosen == Some(index);
            if widgets::row(
                ui,
                colour,
                &format!("{:.1} Hz", mode.hz),
                &detail,
                is_chosen,
            )
            .clicked()
            {
                self.chosen = (!is_chosen).then_some(index);
            }
        }
    }
}
