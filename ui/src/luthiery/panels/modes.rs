//! The instrument's lowest modes. Choosing one draws it on the bodies, and dragging one repaints them.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use cymatic_lattice::{Error, Mode};
use egui::{Color32, CursorIcon, Sense, Ui};

use super::body::note;
use crate::luthiery::bench::Bench;
use crate::luthiery::design::Designer;
use crate::theme;
use crate::widgets::{self, Scale, quantity};

const COUNT: usize = 16;
/// Cents for each point of a drag, and with Shift.
const DRAG: [f64; 2] = [3.0, 0.3];

type Found = Result<Arc<[Mode]>, Error>;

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

    pub(in crate::luthiery) fn show(
        &mut self,
        ui: &mut Ui,
        bench: &mut Bench,
        designer: &mut Designer,
    ) {
        if let Some((revision, search)) = self.search.take_if(|(_, search)| search.is_finished()) {
            self.found = Some((revision, search.join().unwrap_or(Ok(Arc::default()))));
        }
        let is_stale = self
            .found
            .as_ref()
            .is_none_or(|found| found.0 != bench.revision);
        if is_stale && self.search.is_none() && designer.moving().is_none() {
            let (instrument, context) = (bench.instrument().clone(), ui.ctx().clone());
            let search = thread::spawn(move || {
                let found = cymatic_lattice::modes(&instrument, COUNT).map(Arc::from);
                context.request_repaint();
                found
            });
            self.search = Some((bench.revision, search));
        }
        widgets::section(ui, "Lowest modes");
        widgets::note(
            ui,
            "Choose one to see its shape. White marks where it stands still. Drag one sideways to repaint the body for a new pitch.",
        );
        let modes = match &self.found {
            None => return widgets::note(ui, "Working them out…"),
            Some((_, Err(error))) => return widgets::note(ui, &error.to_string()),
            Some((_, Ok(modes))) => modes,
        };
        // Through a drag the list stays as it was, so that the row stays under the pointer.
        let moving = designer
            .moving()
            .map(|it| (it.modes.clone(), it.index, it.hz));
        let modes = moving.as_ref().map_or(modes, |it| &it.0).clone();
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, mode) in modes.iter().enumerate() {
            let moved = moving.as_ref().filter(|it| it.1 == index).map(|it| it.2);
            let colour = match moved {
                Some(_) => theme::AMBER,
                None if is_stale && moving.is_none() => theme::DIM,
                None => theme::CYAN,
            };
            let hz = moved.unwrap_or(mode.hz);
            let wanted = self.row(ui, index, &modes, hz, colour);
            // Modes from before an edit are not the instrument's any more.
            if wanted != hz && (moved.is_some() || !is_stale) {
                designer.move_mode(bench, &modes, index, wanted);
            }
        }
    }

    /// Shows one mode at a pitch, and returns the pitch to which it has been moved.
    fn row(
        &mut self,
        ui: &mut Ui,
        index: usize,
        modes: &[Mode],
        mut hz: f64,
        colour: Color32,
    ) -> f64 {
        let (mode, is_chosen) = (&modes[index], self.chosen == Some(index));
        // A mode that is damped too much to swing has no pitch to count from.
        let lowest = modes.iter().map(|mode| mode.hz).find(|&hz| hz > 0.0);
        let (ratio, decay) = (hz / lowest.unwrap_or(1.0), quantity(mode.decay, "s"));
        let detail = format!("{}   ·   × {ratio:.2}   ·   {decay}", note(hz));
        let row = widgets::row(ui, colour, &format!("{hz:.1} Hz"), &detail, is_chosen);
        let row = row
            .interact(Sense::drag())
            .on_hover_cursor(CursorIcon::ResizeHorizontal);
        if row.clicked() {
            self.chosen = (!is_chosen).then_some(index);
        }
        let cents =
            f64::from(row.drag_delta().x) * DRAG[usize::from(ui.input(|it| it.modifiers.shift))];
        hz *= (cents / 1200.0).exp2();
        if is_chosen {
            let scale = Scale::ratios(mode.hz / 2.0, mode.hz * 2.0, "Hz");
            widgets::slider(ui, "Move to", &mut hz, scale)
                .on_hover_text("Drag, or click and type a note or Hz.");
        }
        hz
    }
}
